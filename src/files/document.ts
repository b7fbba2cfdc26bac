// YAML, JSON and plain objects as a tree of text, lists and maps. Every scalar stays text exactly as typed.
import {
  Composer,
  type CST,
  type Document,
  isAlias,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  Parser,
  type YAMLError,
} from "yaml";
import { InputError, type SourceLocation } from "../base/errors.js";
import { quote } from "../base/text.js";
import { lineAt } from "./decode.js";
import {
  checkItemCount,
  countUpTo,
  type FileLimits,
  MAX_NESTING,
  megabytes,
  nestedTooDeep,
  pastFileLimit,
} from "./limits.js";

export type Path = readonly PropertyKey[];

export interface Tree {
  /** The document's data, in which `null` stands for a key with nothing after it. */
  readonly value: unknown;
  /** The line of the value at `path` or, if there is none, of its nearest parent. */
  location(path: Path): SourceLocation;
}

/** The value at a path, if there is one. */
export const valueAtPath = ({ value }: Tree, path: Path): unknown =>
  path.reduce((parent, step) => (parent as Record<PropertyKey, unknown> | undefined)?.[step], value);

/** A location given as a path of keys, for data that has no line numbers. */
const locationByKeys = (file: string, path: Path): SourceLocation => ({
  file: path.length > 0 ? `${file} (at ${path.map(String).join(".")})` : file,
});

const JSON_TOKEN = /("[^"\\]*(?:\\.[^"\\]*)*"?|[\w.+-]+)(\s*:)?/g;

/**
 * JSON.parse is a hundred times as fast as the YAML parser, but turns 1.10 into 1.1 and lets a repeated key win. So
 * bare words are quoted first and keys are counted. Anything unusual is left to the YAML parser, which has the messages.
 */
function parseJson(text: string): unknown {
  if (!/^\s*\{/.test(text)) return undefined;
  let keys = 0;
  const plain = (value: unknown, depth: number): unknown => {
    if (typeof value === "string") return value.normalize("NFC");
    if (depth > MAX_NESTING) throw new RangeError();
    if (Array.isArray(value)) return value.map((item) => plain(item, depth + 1));
    const map: Record<string, unknown> = Object.create(null);
    for (const [key, item] of Object.entries(value as object)) map[key.normalize("NFC")] = plain(item, depth + 1);
    keys -= Object.keys(map).length;
    return map;
  };
  try {
    const quoted = text.replace(JSON_TOKEN, (token, word: string, colon?: string) => {
      if (colon) keys++;
      return word[0] === '"' ? token : `"${word}"${colon ?? ""}`;
    });
    const value = plain(JSON.parse(quoted), 0);
    return keys === 0 ? value : undefined;
  } catch {
    return undefined;
  }
}

/** Gives the location of an offset in a file's text. */
type Locator = (offset: number) => Required<Pick<SourceLocation, "file" | "line">>;

/** Explains the YAML parser's error on a line. */
function syntaxFault({ code, message }: YAMLError, line = ""): string {
  if (code === "TAB_AS_INDENT" || /^ *\t/.test(line))
    return "this line is indented with a tab, which YAML forbids; use spaces";
  if (line.includes("\u00a0")) return "this line has a no-break space; type a plain one";
  if (/^Alias cannot be an empty/.test(message)) return 'put the pattern * in quotes: "*"';
  if (line.startsWith("```")) return "this line is a Markdown fence; remove it";
  const hint = code === "BAD_DQ_ESCAPE" ? "; put text with backslashes in 'single quotes'" : "";
  return `this is not valid YAML: ${message}${hint}`;
}

/** Parses YAML token by token, so that deep nesting is refused before it has filled the memory. */
function parseYaml(text: string, locationAt: Locator): Document {
  const parser = new Parser();
  const tokens: CST.Token[] = [];
  for (const lexeme of new Lexer().lex(text)) {
    for (const token of parser.next(lexeme)) tokens.push(token);
    if (tokens.at(-1)?.type === "error") break;
    if (parser.stack.length > 2 * MAX_NESTING) throw nestedTooDeep(locationAt(parser.offset));
  }
  const composer = new Composer({ schema: "failsafe", uniqueKeys: false, resolveKnownTags: false });
  const [document, second] = composer.compose([...tokens, ...parser.end()], true, text.length);
  const [error] = document.errors;
  if (error) {
    const location = locationAt(error.pos[0]);
    throw new InputError(syntaxFault(error, text.split("\n")[location.line - 1]), location);
  }
  if (second) throw new InputError("a second YAML document starts here; a file holds one", locationAt(second.range[0]));
  return document;
}

function valueOfYaml(document: Document, locationAt: Locator, limits: FileLimits): unknown {
  const anchors = new Map<string, { value: unknown; size: number }>();
  const chargeAlias = countUpTo(limits.aliasedValues, "YAML aliases expand to", "values");
  let size = 0;
  const locationOf = (node: unknown): SourceLocation => locationAt((isNode(node) && node.range?.[0]) || 0);
  const fault = (node: unknown, cause: string): InputError => new InputError(cause, locationOf(node));

  function convert(node: unknown, depth: number): unknown {
    if (depth > MAX_NESTING) throw nestedTooDeep(locationOf(node));
    if (isAlias(node)) {
      const anchor = anchors.get(node.source);
      if (!anchor) {
        const cause = `the alias *${node.source} names no anchor that ends before it`;
        throw fault(node, `${cause}; put a pattern that starts with * in quotes`);
      }
      size += anchor.size;
      chargeAlias(anchor.size, () => locationOf(node));
      return anchor.value;
    }
    if (isNode(node) && node.tag && !node.tag.startsWith("tag:yaml.org"))
      throw fault(node, `YAML reads ${quote(node.tag)} as a tag; put a name that starts with ! in quotes`);
    const before = size++;
    let value: unknown = null;
    if (isSeq(node)) value = node.items.map((item) => convert(item, depth + 1));
    else if (isScalar(node) && (node.source !== "" || node.type !== "PLAIN"))
      value = String(node.source).normalize("NFC");
    else if (isMap(node)) {
      const map: Record<string, unknown> = Object.create(null);
      for (const pair of node.items) {
        const key = convert(pair.key, depth + 1);
        if (typeof key !== "string") throw fault(pair.key ?? node, "a key must be a name");
        if (key in map) throw fault(pair.key, `the key ${quote(key)} is given twice`);
        map[key] = convert(pair.value, depth + 1);
      }
      value = map;
    }
    if (isNode(node) && node.anchor) anchors.set(node.anchor, { value, size: size - before });
    return value;
  }
  return convert(document.contents, 0);
}

/** The offset of a value in the text. For a map's entry it is that of the key. */
function offsetOf(document: Document, path: Path): number {
  let node: unknown = document.contents;
  let offset = 0;
  for (const step of path) {
    const pair = isMap(node) ? node.items.find(({ key }) => isScalar(key) && key.source === step) : undefined;
    const marker = pair?.key ?? (isSeq(node) && typeof step === "number" ? node.items[step] : undefined);
    if (!isNode(marker)) break;
    offset = marker.range?.[0] ?? offset;
    node = pair ? pair.value : marker;
  }
  return offset;
}

export function parseTree(text: string, file: string, limits: FileLimits): Tree {
  checkItemCount(text, /[,[{]/, "values", file, limits);
  const locationAt: Locator = (offset) => ({ file, line: lineAt(text, offset) });
  const fitsYaml = text.length <= limits.yamlBytes;
  let document: Document | undefined;
  let value = parseJson(text);
  if (value === undefined) {
    if (!fitsYaml) {
      const cause = `the file is not plain JSON, and is over the ${megabytes(limits.yamlBytes)} allowed for YAML`;
      throw pastFileLimit(cause, { file });
    }
    document = parseYaml(text, locationAt);
    value = valueOfYaml(document, locationAt, limits);
  }
  if (value === null) throw new InputError("the file is empty", { file, line: 1 });
  return {
    value,
    location(path) {
      if (!fitsYaml) return locationByKeys(file, path);
      document ??= parseYaml(text.replaceAll("\t", " "), locationAt);
      return locationAt(offsetOf(document, path));
    },
  };
}

/** A library user's object as a tree: numbers and Booleans become text, and a location is a path of keys. */
export function treeOfObject(root: unknown, file: string): Tree {
  const location = (path: Path): SourceLocation => locationByKeys(file, path);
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
      const cause = `a scenario holds only text, numbers, lists and plain objects, not ${found}`;
      throw new InputError(cause, location(path));
    }
    const map: Record<string, unknown> = Object.create(null);
    for (const [key, item] of Object.entries(value as object))
      if (item !== undefined) map[key.normalize("NFC")] = inside(key, item);
    return map;
  }
  return { value: convert(root), location };
}
