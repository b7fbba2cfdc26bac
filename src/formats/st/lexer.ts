/** Splits Structured Text into tokens, and says what a token is that the parser cannot take. */
import { InputError, type SourceLocation } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { checkProgramLimit, Nesting } from "../../plc/syntax/limits.js";
import type { AstName, Span } from "../../plc/syntax/tree.js";
import { type Lexeme, TokenCursor } from "../token-cursor.js";

/** Gives the location of a line and a column of some text, which may be a piece of a larger file. */
export type Locate = (line: number, column: number) => Span;

/** Rockwell's Structured Text has `[:=]`, names such as `Local:1:I`, and `**` before signs. */
export type Grammar = "logix";

/** The standard reserves many more, such as STEP, ON and TASK. People use those as names, so they are read as names. */
const KEYWORDS = new Set(
  `AND AND_THEN OR_ELSE END_ACTION END_METHOD END_PROPERTY END_GET END_SET END_UNION VAR_STAT VAR_INST
  ARRAY AT BY CASE CONFIGURATION DO ELSE ELSIF END_CASE END_CONFIGURATION END_FOR END_FUNCTION END_FUNCTION_BLOCK
  END_IF END_PROGRAM END_REPEAT END_RESOURCE END_STRUCT END_TYPE END_VAR END_WHILE EXIT FALSE FOR FUNCTION
  FUNCTION_BLOCK IF MOD NOT OF OR PROGRAM REPEAT RETURN STRUCT THEN TO TRUE UNTIL VAR VAR_ACCESS VAR_CONFIG VAR_EXTERNAL
  VAR_GLOBAL VAR_INPUT VAR_IN_OUT VAR_OUTPUT VAR_TEMP WHILE XOR`.split(/\s+/),
);

/** The kinds of token, in the order in which they are tried. A keyword or a symbol then becomes its own kind. */
const KINDS = {
  // OpenPLC appends its debugger's C code as one `(*DBG:` comment a line, and that code may itself hold `*)`.
  "<skipped>": /\s+|\/\/.*|\(\*DBG:.*/,
  "<opener>": /\(\*|\/\*|\{\{?/,
  "<duration>": /L?T(?:IME)?#[ \t]*[-+]?\w*(?:\.\d\w*)?/,
  "<date>": /L?(?:D|DT|TOD|DATE|TIME_OF_DAY|DATE_AND_TIME)#\d[-\d:.]*/,
  "<name>": /[A-Z_\xc0-\xd6\xd8-\xf6\xf8-\u1fff\u3040-\ud7af][\w\xc0-\xd6\xd8-\xf6\xf8-\u1fff\u3040-\ud7af]*/,
  "<real>": /\d[\d_]*(?:\.\d[\d_]*(?:E[-+]?\d+)?|\.?E[-+]?\d+|\.(?![.\w%[]))/,
  "<integer>": /\d[\d_]*(?:#\w+)?/,
  "<address>": /%[IQM](?:\*|[XBWDL]?\d+(?:\.\d+){0,9})/,
  "<string>": /'(?:[^'$\n]|\$.){0,10000}'|"(?:[^"$\n]|\$.){0,10000}"/,
  "<symbol>": /:=|=>|<=|>=|<>|\*\*|\.\.|\.%[XBWD]|==|!=|&&|\|\||[-+*/]=(?!>)|[\ud800-\udbff]?./,
};
const CLOSERS: Readonly<Record<string, string>> = { "(*": "*)", "/*": "*/", "{": "}", "{{": "}}" };

function vocabulary(kinds: Readonly<Record<string, RegExp>>, keywords: ReadonlySet<string>) {
  const groups = Object.values(kinds).map(({ source }) => `(${source})`);
  return { pattern: new RegExp(groups.join("|"), "iy"), kinds: Object.keys(kinds), keywords };
}

const STANDARD = vocabulary(KINDS, KEYWORDS);
/** Logix has no declarations, so their keywords are names. So are its words for units, such as `%ofMaximum`. */
const LOGIX = vocabulary(
  {
    ...KINDS,
    "<skipped>": /\s+|\/\/.*|#(?:end)?region\b.*/,
    "<name>": /[\\%]?[A-Z_]\w*(?:(?::\d+)?:[A-Z]\w*)?/,
    "<real>": new RegExp(`${KINDS["<real>"].source}|${/(?<![\w\].])\.\d+(?:E[-+]?\d+)?/.source}`),
    "<symbol>": new RegExp(`\\[:=\\]|${KINDS["<symbol>"].source}`),
  },
  new Set(
    `AND BY CASE DO ELSE ELSIF END_CASE END_FOR END_IF END_REPEAT END_WHILE EXIT FALSE FOR IF MOD NOT OF OR REPEAT THEN
    TO TRUE UNTIL WHILE XOR`.split(/\s+/),
  ),
);

/** The constructs that are not read, each with the words by which it is recognized, and what to do instead. */
const REFUSED: readonly (readonly [words: string, message: string])[] = [
  [
    "_LD_BODY _FBD_BODY NETWORK RUNG END_RUNG XIC XIO OTE",
    "ladder as text is not read; export the project as PLCopen XML or as L5X",
  ],
  ["LD LDN ST STN CAL JMPC", "Instruction List (IL) is not read; write the same in Structured Text"],
  ["CLASS", "a CLASS is not read; use a FUNCTION_BLOCK"],
  ["NAMESPACE USING", "namespaces are not read; declare their contents at the top level"],
  [
    '" # BEGIN REGION DATA_BLOCK ORGANIZATION_BLOCK TITLE VERSION',
    "the dialect of Siemens (SCL) is not read; remove BEGIN and REGION, the quotes around names and the # before them",
  ],
  ["GOTO", "GOTO is not read; use IF, a loop or RETURN"],
];

/** The error for a word that belongs to a construct which is not read, if it does. */
export function refusalOf(word: string, location: SourceLocation): InputError | undefined {
  const found = REFUSED.find(([words]) => words.split(" ").includes(word));
  return found && new InputError(found[1], location);
}

/** The operators of C, and what Structured Text has for each. */
const HABITS: ReadonlyMap<string, string> = new Map([
  ["==", "="],
  ["!=", "<>"],
  ["&&", "AND"],
  ["||", "OR"],
  ["|", "OR"],
  ["!", "NOT"],
  ["%", "MOD"],
  ...["+", "-", "*", "/"].map((sign): [string, string] => [`${sign}=`, `x := x ${sign} y`]),
]);

/** The spellings of keywords in other languages. */
export const MISSPELT_KEYWORDS: ReadonlyMap<string, string> = new Map([
  ["ELSEIF", "ELSIF"],
  ["ELIF", "ELSIF"],
  ["ELSE_IF", "ELSIF"],
  ["BREAK", "EXIT"],
  ...["IF", "CASE", "FOR", "WHILE", "VAR"].map((word): [string, string] => [`END${word}`, `END_${word}`]),
]);

/** The kinds of the tokens that each pragma of conditional compilation stands for. Either branch may be compiled. */
const CONDITIONALS: Readonly<Record<string, readonly string[]>> = {
  IF: ["IF", "<defined>", "THEN"],
  ELSIF: ["ELSIF", "<defined>", "THEN"],
  ELSE: ["ELSE"],
  END_IF: ["END_IF"],
};

/** The kinds of the tokens that a pragma stands for. It has none unless it holds C, or chooses what is compiled. */
function pragmaKinds(text: string): readonly string[] {
  const word = /^\{\s*(IF|ELSIF|ELSE|END_IF)\b[^;{]*\}$/i.exec(text)?.[1];
  if (word) return CONDITIONALS[word.toUpperCase()];
  // Other compilers have semicolons in a pragma only within quotes, or between settings such as `a := 'b'`.
  const isSetting = text.includes(":=") || /^\{\s*(attribute|warning|info|text|error|region|endregion)\b/i.test(text);
  const hasStatements = !isSetting && text.replace(/'[^']*'|"[^"]*"/g, "").includes(";");
  return hasStatements || /^\{\s*(?:\{|#)|__SET_\w+\s*\(|SetFbVar/.test(text) ? ["<c>"] : [];
}

/** The end of a comment that may hold others, or -1. */
function nestedCommentEnd(text: string, start: number): number {
  const marks = /\(\*|\*\)/g;
  marks.lastIndex = start;
  for (let [depth, mark] = [0, marks.exec(text)]; mark; mark = marks.exec(text)) {
    depth += mark[0] === "(*" ? 1 : -1;
    if (depth === 0) return marks.lastIndex;
  }
  return -1;
}

function tokensOf(text: string, locationAt: Locate, grammar: Grammar | undefined): Lexeme[] {
  const tokens: Lexeme[] = [];
  let [at, line, lineStart] = [0, 1, 0];
  // Comments nest in the standard's third edition, and not in its second. They nest here until one has no end.
  let nesting = grammar !== "logix";
  const { pattern, kinds, keywords } = grammar === "logix" ? LOGIX : STANDARD;
  while (at < text.length) {
    pattern.lastIndex = at;
    const match = pattern.exec(text) as RegExpExecArray;
    const kind = kinds[match.indexOf(match[0], 1) - 1];
    const location = locationAt(line, at - lineStart + 1);
    let word = match[0];
    if (kind === "<opener>") {
      let end: number = word === "(*" && nesting ? nestedCommentEnd(text, at) : -1;
      if (word === "(*" && end < 0) nesting = false;
      if (end < 0) {
        const closer = CLOSERS[word];
        end = text.indexOf(closer, at + word.length);
        if (end < 0) throw new InputError(`this ${word[0] === "{" ? "pragma" : "comment"} is never closed`, location);
        end += closer.length;
      }
      word = text.slice(at, end);
      for (const kind of word[0] === "{" ? pragmaKinds(word) : []) tokens.push({ kind, text: word, location });
    } else if (kind !== "<skipped>") {
      const upper = word.toUpperCase();
      const own = kind === "<symbol>" || (kind === "<name>" && keywords.has(upper));
      checkProgramLimit("tokens", tokens.push({ kind: own ? upper : kind, text: word, location }), location);
    }
    for (let end = word.indexOf("\n"); end >= 0; end = word.indexOf("\n", end + 1)) {
      line++;
      lineStart = at + end + 1;
    }
    at += word.length;
  }
  tokens.push({ kind: "<end>", text: "", location: locationAt(line, at - lineStart + 1) });
  return tokens;
}

/** A parser's position among the tokens of Structured Text. */
export class StCursor extends TokenCursor<Lexeme> {
  readonly nesting = new Nesting();

  /** `noun` is what the text is called in a message. */
  constructor(
    text: string,
    locationAt: Locate,
    private readonly noun = "file",
    readonly grammar?: Grammar,
  ) {
    super(tokensOf(text, locationAt, grammar));
  }

  /** The span from `start` to the end of the last token taken. */
  since({ file, line, column, within }: Span): Span {
    const { location, text } = this.tokens[Math.max(0, this.position - 1)];
    const endColumn = location.column === undefined ? undefined : location.column + text.length;
    return { file, line, column, within, endLine: location.line, endColumn };
  }

  /** Whether a method or a property starts here. Neither word is reserved. */
  atPart(): boolean {
    return (this.word() === "METHOD" || this.word() === "PROPERTY") && this.at("<name>", 1) && !this.at("=", 2);
  }

  peek(ahead: number): Lexeme {
    return this.tokens[Math.min(this.position + ahead, this.tokens.length - 1)];
  }

  /** The token that is `ahead` in capitals, if it is a name; or else its kind. */
  word(ahead = 0): string {
    const { kind, text } = this.peek(ahead);
    return kind === "<name>" ? text.toUpperCase() : kind;
  }

  /** Takes a word that is a keyword only in this position. */
  acceptWord(...words: string[]): boolean {
    return words.includes(this.word()) && this.accept("<name>");
  }

  /** A list with commas, which may end in one, and the bracket that closes it. */
  listUpTo<Item>(closer: string, item: () => Item): Item[] {
    const items = this.at(closer) ? [] : this.list(item, closer);
    this.expect(closer, `"," or "${closer}"`);
    return items;
  }

  name(wanted = "a name"): AstName {
    const { text, location } = this.expect("<name>", wanted);
    return { text, key: text.toUpperCase(), span: this.since(location) };
  }

  unexpected(wanted: string): InputError {
    const { kind, text, location } = this.token;
    const found = kind === "<end>" ? `the end of the ${this.noun}` : quote(text);
    const habit = HABITS.get(kind) ?? MISSPELT_KEYWORDS.get(this.word());
    let hint = habit ? `; Structured Text writes "${habit}"` : "";
    if (wanted.includes("name") && KEYWORDS.has(kind)) hint = ", which is a keyword";
    if (kind > "\x7f") hint = "; outside comments, Structured Text has only the signs of ASCII";
    if (text[0] === "{" && kind !== "<c>") {
      const cause = "conditional compilation is read only between statements; keep the branch that is compiled";
      return new InputError(cause, location);
    }
    // A short word such as ST or DT is more likely a variable's name.
    const word = text[0] === '"' ? '"' : this.word();
    const refusal = kind === "<name>" && text.length < 4 ? undefined : refusalOf(word, location);
    return refusal ?? new InputError(`expected ${wanted}, but found ${found}${hint}`, location);
  }
}
