import { InputError, type SourceLocation } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { countUpTo } from "../../files/limits.js";
import type { Lexeme } from "../token-cursor.js";

/** A keyword or a symbol is its own `kind`. The others are `<name>`, `<number>`, `<real>`, `<string>` and `<end>`. */
export interface Token extends Lexeme {
  /** Whether space or a comment comes before it. */
  readonly spaced: boolean;
}

/** The words and names of a CIF file, or of a formula over any model. */
export interface CifDialect {
  readonly keywords: ReadonlySet<string>;
  /** The sticky pattern of a token. Its groups are: what is skipped, a name, a number, a string, an annotation, a symbol. */
  readonly pattern: RegExp;
  /** What the text is called in a message. */
  readonly noun: string;
}

const IN_EXPRESSIONS = "and case div elif else end false if mod not or switch true";
// CIF also reserves the names of its functions and the words within its I/O declarations. Feint allows them as names.
const IN_FILES = `alg alphabet any automaton bool const cont controllable def der dict disables disc dist do edge enum
  equation event func goto group import in initial input int invariant list location marked monitor namespace needs now
  plant print printfile real requirement sample self set string sub supervisor svgcopy svgfile svgin svgmove svgout tau
  time tuple type uncontrollable urgent void when`;

const STRING = String.raw`"(?:[^"\\\n]|\\.){0,10000}"`;

function dialect(noun: string, keywords: string, name: string, flags: string): CifDialect {
  const groups = [
    String.raw`\s+|//.*|/\*[^]*?\*/`,
    name,
    String.raw`\d+(?:\.\d+)?(?:[eE][-+]?\d+)?`,
    STRING,
    String.raw`@@?[A-Za-z_][\w:]*`,
    String.raw`<=>|=>|<=|>=|!=|:=|==|&&|\|\||\.\.|/(?!\*)|[-+*<>=:;,()[\]{}!?~'&|]`,
  ];
  const pattern = new RegExp(groups.map((group) => `(${group})`).join("|"), flags);
  return { noun, keywords: new Set(keywords.split(/\s+/)), pattern };
}

export const FILE = dialect(
  "file",
  `${IN_EXPRESSIONS} ${IN_FILES}`,
  String.raw`[.^]?\$?[A-Za-z_]\w*(?:\.\$?[A-Za-z_]\w*){0,100}`,
  "y",
);

/** The dialect of conditions. A part of a name may be in any script, be a number, or stand in quotes, as formats allow. */
export function formulaDialect(): CifDialect {
  const rest = String.raw`[\p{L}\p{M}\p{N}_]`;
  const name = String.raw`[.^]?(?:\$?[\p{L}_]${rest}*|${STRING})(?:\.(?:\$?${rest}+|${STRING})){0,100}`;
  return dialect("condition", IN_EXPRESSIONS, name, "yu");
}

function strayCharacter(text: string, at: number, location: SourceLocation): InputError {
  if (text.startsWith("/*", at)) return new InputError("this comment is never closed", location);
  if (text[at] === '"') return new InputError("this string is not closed on its line", location);
  const character = String.fromCodePoint(text.codePointAt(at) ?? 0);
  const hint = character === "#" ? "; a comment starts with //" : "";
  return new InputError(`the character ${quote(character)} has no meaning here${hint}`, location);
}

/** Splits text into tokens, of which the last is `<end>`. Annotations may stand almost anywhere, and are dropped here. */
export function tokenize(
  text: string,
  { keywords, pattern }: CifDialect,
  locationAt: (line: number, column: number) => SourceLocation,
  most: number,
  onAnnotation?: (name: string, location: SourceLocation) => void,
): Token[] {
  const tokens: Token[] = [];
  const charge = countUpTo(most, "the file has", "words and symbols");
  let [at, line, lineStart, spaced] = [0, 1, 0, false];
  let annotation: SourceLocation | undefined;
  let brackets = 0;
  while (at < text.length) {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (!match) throw strayCharacter(text, at, locationAt(line, at - lineStart + 1));
    const [word, start] = [match[0], at];
    at += word.length;
    if (match[1] !== undefined) {
      for (let end = word.indexOf("\n"); end >= 0; end = word.indexOf("\n", end + 1)) {
        line++;
        lineStart = start + end + 1;
      }
      spaced = true;
      continue;
    }
    if (annotation && (brackets > 0 || word === "(")) {
      if (word === "(") brackets++;
      else if (word === ")" && --brackets === 0) annotation = undefined;
      continue;
    }
    const location = locationAt(line, start - lineStart + 1);
    annotation = match[5] === undefined ? undefined : location;
    if (annotation) {
      onAnnotation?.(word.replaceAll("@", ""), location);
      continue;
    }
    let kind = word;
    if (match[2] !== undefined) kind = keywords.has(word) ? word : "<name>";
    else if (match[3] !== undefined) kind = /\D/.test(word) ? "<real>" : "<number>";
    else if (match[4] !== undefined) kind = "<string>";
    charge(1, location);
    tokens.push({ kind, text: word, spaced, location });
    spaced = false;
  }
  if (brackets > 0) throw new InputError("this annotation's bracket is never closed", annotation);
  tokens.push({ kind: "<end>", text: "", spaced, location: locationAt(line, at - lineStart + 1) });
  return tokens;
}
