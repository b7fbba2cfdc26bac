// Checks a tree against a zod schema, and words the first fault for the person who typed it.
import * as z from "zod/mini";
import { InputError, resultOrError } from "../base/errors.js";
import { suggestion } from "../base/nearest.js";
import { quote } from "../base/text.js";
import { type Path, type Tree, valueAtPath } from "./document.js";

type Issue = z.core.$ZodIssue;

/** One name, a list of them, or nothing. */
export type NameList = string | readonly string[] | null | undefined;

export const name = z.string({ error: "a name" }).check(z.minLength(1, { error: "a name" }));

export function described<T extends z.ZodMiniType>(schema: T, description: string): T {
  return schema.check(z.meta({ description }));
}

/** A key that may be left out, with its description for editors. */
export const optionalKey = <T extends z.ZodMiniType>(schema: T, description: string): z.ZodMiniOptional<T> =>
  z.optional(described(schema, description));

export function nameList(description: string): z.ZodMiniOptional<z.ZodMiniType<NameList, NameList>> {
  return optionalKey(z.union([name, z.array(name), z.null()], { error: "a name or a list of names" }), description);
}

/** A map that refuses an unknown key, and suggests the nearest known one. */
export function strictMap<T extends z.core.$ZodLooseShape>(shape: T): z.ZodMiniObject<T, z.core.$strict> {
  const keys = Object.keys(shape);
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys" ? suggestion(issue.keys[0], keys) : `a map with keys among ${keys.join(", ")}`,
  });
}

/** The names of a list, each with the path at which it is written. */
export function namesAt(list: NameList, path: Path): [string, Path][] {
  if (typeof list === "string") return [[list, path]];
  return (list ?? []).map((item, index) => [item, [...path, index]]);
}

/** The fault to report, with its path. Within a union, that of the alternative with the right type says the most. */
function innermost(issues: readonly Issue[], path: Path): [Issue, Path] {
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? issues[0];
  const here = [...path, ...issue.path];
  if (issue.code !== "invalid_union") return [issue, here];
  const fitting = issue.errors.find((faults) =>
    faults.some((fault) => fault.code !== "invalid_type" || fault.path.length > 0),
  );
  return fitting ? innermost(fitting, here) : [issue, here];
}

function sketch(value: unknown): string {
  if (typeof value === "string") return quote(value);
  return value === null ? "nothing" : Array.isArray(value) ? "a list" : "a map";
}

/** Checks a tree, and returns its own value rather than zod's copy, which would lose a key named `__proto__`. */
export function checkShape<T extends z.ZodMiniType>(schema: T, tree: Tree): z.input<T> {
  // zod spreads its issues into a call, which overflows the stack if there are very many.
  const result = resultOrError(RangeError, () => schema.safeParse(tree.value));
  if (result instanceof Error)
    throw new InputError("a list has a great many items of the wrong kind", tree.location([]));
  if (result.success) return tree.value as z.input<T>;
  const [issue, path] = innermost(result.error.issues, []);
  if (issue.code === "unrecognized_keys") {
    const [unknown] = issue.keys;
    throw new InputError(`unknown key ${quote(unknown)}${issue.message}`, tree.location([...path, unknown]));
  }
  const found = valueAtPath(tree, path);
  const key = path.findLast((step) => typeof step === "string");
  const subject = key === undefined ? "the file" : `${key === path.at(-1) ? "" : "an item of "}${quote(key)}`;
  const cause =
    found === undefined ? `${subject} is missing` : `${subject} must be ${issue.message}, not ${sketch(found)}`;
  throw new InputError(cause, tree.location(path));
}
