import { InputError, type SourceLocation } from "../../base/errors.js";
import type { Path, Tree } from "../../files/document.js";
import { MAX_NESTING, nestedTooDeep } from "../../files/limits.js";

/** A program's own data as if a file held it: numbers and truth values become text, and a place is a path of keys. */
export function treeOfObject(root: unknown, file: string): Tree {
  const place = (path: Path): SourceLocation => ({
    file: path.length > 0 ? `${file} (at ${path.map(String).join(".")})` : file,
  });
  const path: PropertyKey[] = [];

  function inside(step: PropertyKey, value: unknown): unknown {
    if (path.push(step) > MAX_NESTING) throw nestedTooDeep({ file });
    const result = convert(value);
    path.pop();
    return result;
  }

  function convert(value: unknown): unknown {
    if (value === null) return null;
    if (["string", "number", "boolean", "bigint"].includes(typeof value)) return String(value).normalize("NFC");
    if (Array.isArray(value)) return Array.from(value, (item, at) => inside(at, item));
    const kind = Object.prototype.toString.call(value).slice(8, -1);
    if (kind !== "Object") {
      const found = value === undefined ? "undefined" : `a ${kind}`;
      throw new InputError(`a scenario holds only text, numbers, lists and plain objects, not ${found}`, place(path));
    }
    const map: Record<string, unknown> = Object.create(null);
    for (const [key, item] of Object.entries(value as object))
      if (item !== undefined) map[key.normalize("NFC")] = inside(key, item);
    return map;
  }
  return { value: convert(root), place };
}
