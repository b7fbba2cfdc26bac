// libFAUDES names states and events by symbols: printable ASCII with no space, " or #. Feint writes a symbol for any
// other name, and lists the names in a last section, which libFAUDES passes over as it does any that it does not know.
import { distinct } from "../../base/text.js";
import { type FaudesToken, type Tokens, unescaped } from "./tokens.js";

export const NAMES_SECTION = "OriginalNames";

const ENTITIES: Readonly<Record<string, string>> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };
const SYMBOL = /^[!$-~]+$/;

export function quoted(name: string): string {
  return `"${name.replace(/[&<>"]|[^ -~]/gu, (character) => ENTITIES[character] ?? `&#${character.codePointAt(0)};`)}"`;
}

function likeness(name: string): string {
  const bare = name.normalize("NFKD").replace(/\p{M}/gu, "").replace(/, /g, ",");
  return bare.replace(/[\s"#]/g, "_").replace(/[^!-~]/gu, (other) => `u${other.codePointAt(0)?.toString(16)}`) || "_";
}

/** A symbol for each name that is not one, which differs from every other. */
export function symbolsFor(names: readonly string[]): Map<string, string> {
  const unfit = [...new Set(names.filter((name) => !SYMBOL.test(name)))];
  if (unfit.length === 0) return new Map();
  const fit = [...new Set(names.filter((name) => SYMBOL.test(name)))];
  const symbols = distinct([...fit, ...unfit.map(likeness)]);
  return new Map(unfit.map((name, at) => [name, symbols[fit.length + at]]));
}

/** Reads the rest of the section, as a name for each symbol. */
export function readNames(tokens: Tokens, section: FaudesToken): Map<string, string> {
  const names = new Map<string, string>();
  while (tokens.within(section)) {
    const [symbol, name] = [tokens.take(), tokens.take()];
    if (symbol.kind !== "name" || name.kind !== "name" || name.text === "")
      throw tokens.error(symbol, `<${NAMES_SECTION}> holds pairs of a symbol and a name`);
    names.set(unescaped(symbol.text), unescaped(name.text));
  }
  return names;
}

export function respelt(symbols: readonly string[], names: ReadonlyMap<string, string>): readonly string[] {
  return names.size === 0 ? symbols : distinct(symbols.map((symbol) => names.get(symbol) ?? symbol));
}
