/** Declared names, which have no letter case. */
import { InputError } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import type { AstName, AstVariable } from "../syntax/tree.js";

/** The end of a message about an unknown name. Case plays no part. */
export function nearestName(name: AstName, candidates: Iterable<string>, mostEdits?: number): string {
  const others = [...candidates].filter((other) => other.toUpperCase() !== name.key);
  return suggestion(name.text, others, mostEdits);
}

/**
 * The same, for a name that may be a library's: it is empty unless the name is plainly a typo. Of the `standard` names,
 * those within this one are ignored, since vendors extend them (TONR, LTON), and so are those of one or two letters.
 */
export function typoHint(name: AstName, own: readonly string[], standard: readonly string[]): string {
  const similar = standard.filter((other) => other.length > 2 && !name.key.includes(other));
  return nearestName(name, [...own, ...similar], 1);
}

/** The error for a name that is none of the `members` of `owner`. */
export function noSuchMember(owner: string, name: AstName, members: readonly AstVariable[]): InputError {
  const names = members.map((member) => member.name.text);
  return new InputError(`${owner} has nothing named ${quote(name.text)}${nearestName(name, names)}`, name.span);
}

/** Declarations by their names in capitals. Two of one name are refused. */
export function declaredOnce<T extends { readonly name: AstName }>(declarations: readonly T[]): Map<string, T> {
  const named = new Map<string, T>();
  for (const declaration of declarations) {
    const { key, text, span } = declaration.name;
    const first = named.get(key)?.name.span;
    if (first) {
      const where = first.file === span.file ? `on line ${first.line}` : `in ${first.file}`;
      throw new InputError(`${quote(text)} is already declared, ${where}`, span);
    }
    named.set(key, declaration);
  }
  return named;
}
