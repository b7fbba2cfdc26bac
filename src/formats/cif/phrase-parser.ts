// The grammar of names, expressions and types.
import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { TokenCursor } from "../token-cursor.js";
import type { CifDialect, Token } from "./lexer.js";
import { MAX_DEPTH, misspelt, tooDeep, unsupported } from "./refusals.js";
import {
  type Branch,
  type Identifier,
  type Phrase,
  type Reference,
  type Switch,
  spelling,
  type TypePhrase,
} from "./syntax.js";

const LEVELS = ["=> <=>", "or", "and", "< <= = != >= >", "+ -", "* div mod"];
const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  LEVELS.flatMap((level, at) => level.split(" ").map((operator) => [operator, at] as const)),
);

const ARITY: ReadonlyMap<string, number> = new Map([
  ["abs", 1],
  ["min", 2],
  ["max", 2],
]);

const OTHER_TYPES: ReadonlyMap<string, string> = new Map([
  ["real", "real numbers"],
  ["string", "strings"],
  ["list", "lists"],
  ["set", "sets"],
  ["dict", "dictionaries"],
  ["tuple", "tuples"],
  ["func", "functions"],
  ["dist", "distributions"],
]);

const OTHER_OPERANDS: ReadonlyMap<string, string> = new Map([
  ["<real>", "real numbers"],
  ["<string>", "strings"],
  ["time", "time"],
  ["[", "lists"],
  ["{", "sets or dictionaries"],
  ["<", "casts"],
  ["sample", 'distributions ("sample")'],
]);

const OTHER_OPERATORS: ReadonlyMap<string, readonly [what: string, instead?: string]> = new Map([
  ["/", ['real numbers, which "/" gives', '"div" divides integers']],
  ["in", ['sets or lists ("in")', 'join the comparisons with "or"']],
  ["sub", ['sets ("sub")']],
  ["[", ['lists or tuples ("[")']],
  ["'", ["derivatives, which need time"]],
]);

/** The operators of C, and how CIF writes each. */
const HABITS: ReadonlyMap<string, string> = new Map([
  ["==", "="],
  ["&&", "and"],
  ["&", "and"],
  ["||", "or"],
  ["|", "or"],
  ["!", "not"],
]);

export const unquoted = (text: string): string => text.slice(1, -1).replace(/\\(["\\])/g, "$1");

export class PhraseParser extends TokenCursor<Token> {
  /** If it is set, the text of each operand of an `and` or an `or` is recorded in it. */
  texts?: Map<Phrase, string>;
  private depth = 0;

  constructor(
    tokens: readonly Token[],
    private readonly dialect: CifDialect,
  ) {
    super(tokens);
  }

  unexpected(wanted: string, hint = ""): InputError {
    const { kind, text, location } = this.token;
    const found = kind === "<end>" ? `the end of the ${this.dialect.noun}` : quote(text);
    const habit = HABITS.get(kind);
    const advice = habit ? `; CIF writes "${habit}"` : hint;
    return new InputError(`expected ${wanted}, but found ${found}${advice}`, location);
  }

  protected reference(wanted = "a name"): Reference {
    const { kind, text, location } = this.token;
    if (kind !== "<name>") {
      throw this.unexpected(wanted, this.dialect.keywords.has(kind) ? `; as a name, this keyword is $${kind}` : "");
    }
    this.position++;
    const anchor = text[0] === "." ? "." : text[0] === "^" ? "^" : "";
    const rest = text.slice(anchor.length);
    const path = rest.includes('"')
      ? (rest.match(/"(?:[^"\\]|\\.)*"|[^.$]+/g) ?? []).map((part) => (part[0] === '"' ? unquoted(part) : part))
      : rest.replaceAll("$", "").split(".");
    return { form: "reference", anchor, path, location };
  }

  protected identifier(wanted = "a name"): Identifier {
    if (this.at("<name>") && /[.^]/.test(this.token.text)) throw this.unexpected(`${wanted} without dots`);
    const { path, location } = this.reference(wanted);
    return { name: path[0], location };
  }

  /** The text from an earlier position to this one, on one line and without comments. */
  textSince(start: number): string {
    let text = this.tokens[start].text;
    for (let at = start + 1; at < this.position; at++)
      text += (this.tokens[at].spaced ? " " : "") + this.tokens[at].text;
    return text;
  }

  /** Reads a list of one or more items, and the bracket that closes it. */
  protected listUpTo<T>(closer: string, item: () => T): T[] {
    const items = this.list(item, closer);
    this.expect(closer);
    return items;
  }

  protected phrases(closer?: string): Phrase[] {
    return this.list(() => this.phrase(), closer);
  }

  /** Reads an expression, as far as its operators bind at least as tightly as `level`. */
  phrase(level = 0): Phrase {
    const start = this.position;
    let left = this.operand();
    for (;;) {
      const { kind: operator, location } = this.token;
      const other = OTHER_OPERATORS.get(operator);
      if (other) throw unsupported(other[0], location, other[1]);
      if (operator === "<" && this.at(">", 1)) throw misspelt("<>", location);
      if (operator === "<name>" && /^(and|or|xor|mod|div)$/i.test(this.token.text))
        throw misspelt(this.token.text, location);
      const precedence = PRECEDENCE.get(operator) ?? -1;
      if (precedence < level) return left;
      const operands = [left];
      const chains = operator === "and" || operator === "or";
      if (chains) this.texts?.set(left, this.textSince(start));
      do {
        this.next();
        const from = this.position;
        const right = this.nested(precedence + 1);
        if (chains) this.texts?.set(right, this.textSince(from));
        operands.push(right);
      } while (chains && this.at(operator));
      if (precedence === 0 && PRECEDENCE.get(this.token.kind) === 0) {
        throw new InputError(`brackets must say whether "${operator}" or this comes first`, this.token.location);
      }
      left = { form: "operation", operator, operands, location };
    }
  }

  private nested(level: number): Phrase {
    if (++this.depth > MAX_DEPTH) throw tooDeep(this.token.location);
    const phrase = this.phrase(level);
    this.depth--;
    return phrase;
  }

  private operand(): Phrase {
    const { kind, text, location } = this.token;
    switch (kind) {
      case "<name>":
        if (/^not$/i.test(text) && ["<name>", "(", "true", "false"].some((next) => this.at(next, 1)))
          throw misspelt(text, location);
        return this.at("(", 1) ? this.call() : this.reference();
      case "<number>":
      case "true":
      case "false":
        this.next();
        return { form: "literal", value: kind === "<number>" ? Number(text) : kind === "true", location };
      case "self":
      case "?":
        this.next();
        return { form: kind === "self" ? kind : "received", location };
      case "not":
      case "-":
      case "+":
        this.next();
        return { form: "operation", operator: kind, operands: [this.nested(LEVELS.length)], location };
      case "(": {
        this.next();
        const inner = this.nested(0);
        if (this.at(",")) throw unsupported("tuples", location);
        this.expect(")");
        return inner;
      }
      case "if": {
        const branches = this.branches(() => this.nested(0));
        if (branches.at(-1)?.guards.length !== 0) throw new InputError('this "if" needs an "else"', location);
        return { form: "if", branches, location };
      }
      case "switch":
        return this.switch();
    }
    const other = OTHER_OPERANDS.get(kind);
    if (other) throw unsupported(other, location);
    return this.reference("an expression");
  }

  private call(): Phrase {
    const reference = this.reference();
    const [operator, location] = [spelling(reference), reference.location];
    const arity = ARITY.get(operator);
    if (!arity) throw unsupported(`the function ${quote(operator)}`, location, "it reads min, max and abs");
    this.next();
    const operands = this.listUpTo(")", () => this.nested(0));
    if (operands.length === arity) return { form: "operation", operator, operands, location };
    throw new InputError(`${operator} takes ${arity === 1 ? "one integer" : "two integers"}`, location);
  }

  /** Reads the branches from `if` to its `end`. */
  protected branches<T>(body: () => T): Branch<T>[] {
    const branches: Branch<T>[] = [];
    if (++this.depth > MAX_DEPTH) throw tooDeep(this.token.location);
    do {
      this.next();
      const guards = this.phrases();
      this.expect(":");
      branches.push({ guards, body: body() });
    } while (this.at("elif"));
    if (this.accept("else")) branches.push({ guards: [], body: body() });
    this.expect("end");
    this.depth--;
    return branches;
  }

  private switch(): Switch {
    const { location } = this.next();
    const subject = this.nested(0);
    this.expect(":");
    const cases: Switch["cases"][number][] = [];
    while (this.accept("case")) {
      const key = this.nested(0);
      this.expect(":");
      cases.push({ key, body: this.nested(0) });
    }
    if (this.accept("else")) cases.push({ body: this.nested(0) });
    if (cases.length === 0) throw this.unexpected('"case"');
    this.expect("end");
    return { form: "switch", subject, cases, location };
  }

  protected atType(): boolean {
    const { kind } = this.token;
    return kind === "bool" || kind === "int" || OTHER_TYPES.has(kind);
  }

  protected type(): TypePhrase {
    const { kind, location } = this.token;
    const other = OTHER_TYPES.get(kind);
    if (other) throw unsupported(`${other} ("${kind}")`, location, "its types are bool, int and enumerations");
    if (this.accept("bool")) return { form: "bool", location };
    if (!this.accept("int")) return this.reference("a type");
    if (!this.accept("[")) return { form: "int", location };
    const lower = this.phrase();
    this.expect("..");
    const upper = this.phrase();
    this.expect("]");
    return { form: "int", range: [lower, upper], location };
  }
}
