/** Parses the expressions and statements of Structured Text. */
import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { ast } from "../../plc/syntax/build.js";
import { checkProgramLimit } from "../../plc/syntax/limits.js";
import type { AstArgument, AstExpression, AstOperator, AstRange, AstStatement, Span } from "../../plc/syntax/tree.js";
import { MISSPELT_KEYWORDS, refusalOf, type StCursor } from "./lexer.js";
import { parseDuration, parseInteger } from "./literals.js";

/** The binary operators, from the loosest to the tightest. Signs and NOT bind tighter than all, as in matiec. */
const PRECEDENCE = new Map(
  ["OR OR_ELSE", "XOR", "AND & AND_THEN", "= <>", "< > <= >=", "+ -", "* / MOD", "**"].flatMap((operators, level) =>
    operators.split(" ").map((operator) => [operator, level]),
  ),
);
const STATEMENT_STARTS = "<name> <address> <c> ; IF CASE FOR WHILE REPEAT EXIT RETURN".split(" ");
const LABEL_TOKENS = "<name> <integer> TRUE FALSE # . .. , - +".split(" ");

const OPAQUE_VALUES: Readonly<Record<string, string>> = {
  "<string>": "a string",
  "<date>": "a date or a time of day",
  "<defined>": "conditional compilation",
};

/**
 * C in a pragma, which matiec passes to its compiler. It may write each variable that it names, but for those that it
 * only reads by matiec's macros. If it can change the control flow around it, it may write any.
 */
function codeInC(text: string, span: Span): AstStatement {
  const code = text.replace(/"(?:[^"\\\n]|\\.)*"/g, "").replace(/(GetFbVar\s*\(|__GET_\w+\s*\(\s*data__->)\s*\w+/g, "");
  const steers = /\b(goto|return)\b/.test(code) || code.split("{").length !== code.split("}").length;
  // matiec writes the names of variables in capitals, and C minds the case.
  const mentions = [...new Set(code.match(/\b[A-Z_][A-Z\d_]*\b/g))];
  return { form: "opaque", what: "C code in a pragma", writes: steers ? "unit" : [], mentions, span };
}

export class CodeParser {
  /** The depth of each expression's tree. */
  private readonly depths = new WeakMap<AstExpression, number>();
  /** The last expression that stood in brackets. */
  private bracketed: AstExpression | undefined;

  constructor(private readonly cursor: StCursor) {}

  expression(): AstExpression {
    return this.cursor.nesting.within(this.cursor.token.location, () => this.binary(0));
  }

  /** Notes how deep a node's tree is, since a chain of operators is deep though the parser does not recurse on it. */
  private above<T extends AstExpression>(node: T, ...parts: AstExpression[]): T {
    const depth = 1 + Math.max(0, ...parts.map((part) => this.depths.get(part) ?? 0));
    checkProgramLimit("chain", depth, node.span);
    const whole = { ...node, span: this.cursor.since(node.span) };
    this.depths.set(whole, depth);
    return whole;
  }

  private binary(loosest: number): AstExpression {
    let left = this.unary();
    for (;;) {
      const level = PRECEDENCE.get(this.cursor.token.kind);
      if (level === undefined || level < loosest) return left;
      const { kind, location: span } = this.cursor.next();
      const right = this.binary(level + 1);
      const operator = (kind === "&" ? "AND" : kind) as AstOperator;
      const hasBareXor = right.form === "binary" && right.operator === "XOR" && right !== this.bracketed;
      left = this.above({ form: "binary", operator, left, right, hasBareXor, span }, left, right);
    }
  }

  private unary(): AstExpression {
    const { cursor } = this;
    const { kind, location: span } = cursor.token;
    const callsNot = kind === "NOT" && cursor.at("(", 1) && (cursor.at(":=", 3) || cursor.at("=>", 3));
    if ((kind !== "-" && kind !== "+" && kind !== "NOT") || callsNot) return this.postfix(this.primary());
    cursor.next();
    const operand = cursor.nesting.within(span, () =>
      cursor.grammar === "logix" ? this.binary(PRECEDENCE.get("**") as number) : this.unary(),
    );
    if (kind === "-" && operand.form === "literal" && operand.kind !== "bool")
      return { ...operand, value: 0 - operand.value, span };
    return this.above({ form: "unary", operator: kind, operand, span }, operand);
  }

  integer(): number {
    const { text, location: span } = this.cursor.expect("<integer>", "a whole number");
    const value = parseInteger(text);
    if (value === undefined) throw new InputError(`${quote(text)} is not a number of base 2, 8, 10 or 16`, span);
    return value;
  }

  private duration(): AstExpression {
    const { text, location: span } = this.cursor.next();
    const value = parseDuration(text);
    if (value === undefined) throw new InputError(`${quote(text)} is not a duration, such as T#1m30s or T#250ms`, span);
    if (Number.isSafeInteger(value)) return ast.time(value, span);
    return { form: "opaque", what: `${text}, which is not a whole number of milliseconds`, span };
  }

  private primary(): AstExpression {
    const { cursor } = this;
    const { kind, text, location: span } = cursor.token;
    if (kind === "<integer>") {
      const value = this.integer();
      if (Number.isSafeInteger(value)) return ast.integer(value, span);
      return { form: "opaque", what: `${text}, which has more than 53 bits`, span };
    }
    if (kind === "<duration>") return this.duration();
    if (cursor.accept("<real>")) return ast.real(Number(text.replaceAll("_", "")), span);
    if (cursor.accept("TRUE") || cursor.accept("FALSE")) return ast.bool(kind === "TRUE", span);
    // Siemens writes a name in double quotes, where others write a string.
    if (text[0] === '"' && [".", "(", "["].includes(cursor.word(1))) throw cursor.unexpected("a value");
    if (Object.hasOwn(OPAQUE_VALUES, kind) && cursor.accept(kind))
      return { form: "opaque", what: OPAQUE_VALUES[kind], span };
    if (cursor.accept("<address>")) return { form: "address", address: text.toUpperCase(), span };
    if (cursor.accept("(")) {
      const inner = this.expression();
      cursor.expect(")");
      this.bracketed = inner;
      return inner;
    }
    if (["AND", "OR", "XOR", "NOT", "MOD"].includes(kind) && cursor.at("(", 1))
      return ast.variable(cursor.next().text, span);
    const name = cursor.name("a value");
    if (!cursor.accept("#")) return { form: "name", name, span };
    if (cursor.at("<name>"))
      return { form: "typed", type: name, value: { form: "name", name: cursor.name(), span }, span };
    return { form: "typed", type: name, value: cursor.nesting.within(span, () => this.unary()), span };
  }

  private postfix(start: AstExpression): AstExpression {
    const { cursor } = this;
    const { span } = start;
    for (let of = start; ; ) {
      if (!["name", "member", "index", "address", "dereference", "call"].includes(of.form)) return of;
      if (cursor.accept("[")) {
        const indices = cursor.list(() => this.expression());
        checkProgramLimit("nesting", indices.length, cursor.expect("]").location);
        of = this.above({ form: "index", of, indices, span }, of, ...indices);
      } else if (cursor.at(".%X") || (cursor.at(".") && cursor.at("<integer>", 1))) {
        cursor.next();
        of = this.above({ form: "bit", of, bit: ast.integer(this.integer(), span), span }, of);
      } else if (cursor.at(".") && cursor.at("[", 1)) {
        cursor.position += 2;
        const bit = this.expression();
        cursor.expect("]");
        of = this.above({ form: "bit", of, bit, span }, of, bit);
      } else if (cursor.token.kind.startsWith(".%")) {
        const what = `the part ${cursor.next().text}${this.integer()} of a word`;
        of = this.above({ form: "index", of, indices: [{ form: "opaque", what, span }], span }, of);
      } else if (cursor.accept("."))
        of = this.above({ form: "member", of, name: cursor.name("a member's name"), span }, of);
      else if (cursor.accept("^")) of = this.above({ form: "dereference", of, span }, of);
      else if (cursor.at("(") && of.form !== "call") {
        const given = this.arguments();
        of = this.above({ form: "call", callee: of, arguments: given, span }, of, ...given.map(({ value }) => value));
      } else return of;
    }
  }

  arguments(): AstArgument[] {
    const { cursor } = this;
    const { location } = cursor.expect("(");
    const given = cursor.listUpTo(")", () => this.argument());
    checkProgramLimit("chain", given.length, location);
    return given.filter((argument) => argument !== undefined);
  }

  /** Editors write an argument that is left out as a name with nothing after its sign. */
  private argument(): AstArgument | undefined {
    const { cursor } = this;
    if (cursor.grammar === "logix" && cursor.at(","))
      return ast.input(undefined, { form: "opaque", what: "an operand that is left out", span: cursor.token.location });
    const negated = cursor.at("=>", 2) && cursor.accept("NOT");
    if (!cursor.at(":=", 1) && !cursor.at("=>", 1)) return { negated, value: this.expression() };
    const name = cursor.name();
    const output = cursor.next().kind === "=>";
    return cursor.at(",") || cursor.at(")") ? undefined : { name, output, negated, value: this.expression() };
  }

  range(): AstRange {
    const low = this.expression();
    return this.cursor.accept("..") ? { low, high: this.expression() } : { low };
  }

  /** Whether the labels of a CASE's next branch start here. */
  private atLabels(): boolean {
    let ahead = 0;
    while (LABEL_TOKENS.some((kind) => this.cursor.at(kind, ahead))) ahead++;
    return ahead > 0 && this.cursor.at(":", ahead);
  }

  statements(inCase = false): AstStatement[] {
    const { cursor } = this;
    return cursor.nesting.within(cursor.token.location, () => {
      const body: AstStatement[] = [];
      while (STATEMENT_STARTS.includes(cursor.token.kind) && !(inCase && this.atLabels()) && !cursor.atPart())
        if (!cursor.accept(";"))
          for (const statement of [this.statement()].flat())
            body.push({ ...statement, span: cursor.since(statement.span) });
      return body;
    });
  }

  private statement(): AstStatement | AstStatement[] {
    const { cursor } = this;
    const { kind, text, location: span } = cursor.token;
    /** Takes the keyword that ends the statement. Many compilers need no semicolon after it. */
    const closed = <T>(statement: T): T => {
      cursor.expect(`END_${kind}`, `END_${kind} for the ${kind} of line ${span.line}`);
      return statement;
    };
    const bodyAfter = (keyword: string): AstStatement[] => {
      cursor.expect(keyword, keyword);
      return this.statements();
    };
    const otherwise = (): AstStatement[] => (cursor.accept("ELSE") ? this.statements() : []);
    if (cursor.accept("<c>")) return codeInC(text, span);
    if (cursor.accept("IF")) {
      const branches = [];
      do branches.push({ condition: this.expression(), body: bodyAfter("THEN") });
      while (cursor.accept("ELSIF"));
      return closed({ form: "if", branches, otherwise: otherwise(), span });
    }
    if (cursor.accept("CASE")) {
      const selector = this.expression();
      const branches = [];
      cursor.expect("OF", "OF");
      while (this.atLabels()) {
        const labels = cursor.list(() => this.range());
        checkProgramLimit("chain", labels.length, cursor.expect(":").location);
        branches.push({ labels, body: this.statements(true) });
      }
      if (branches.length === 0 && !cursor.at("ELSE") && !cursor.at("END_CASE"))
        throw cursor.unexpected('a label, such as "1:"');
      return closed({ form: "case", selector, branches, otherwise: otherwise(), span });
    }
    if (cursor.accept("FOR")) {
      const counter = this.unary();
      cursor.expect(":=");
      const from = this.expression();
      cursor.expect("TO", "TO");
      const to = this.expression();
      const by = cursor.accept("BY") ? this.expression() : undefined;
      return closed({ form: "for", counter, from, to, by, body: bodyAfter("DO"), span });
    }
    if (cursor.accept("WHILE"))
      return closed({ form: "while", condition: this.expression(), body: bodyAfter("DO"), span });
    if (cursor.accept("REPEAT")) {
      const body = this.statements();
      cursor.expect("UNTIL", `UNTIL for the REPEAT of line ${span.line}`);
      const condition = this.expression();
      cursor.accept(";");
      return closed({ form: "repeat", condition, body, span });
    }
    const word = cursor.word();
    if (kind === "EXIT" || kind === "RETURN" || (word === "CONTINUE" && cursor.at(";", 1))) {
      cursor.next();
      cursor.endStatement();
      return { form: word === "EXIT" ? "exit" : word === "RETURN" ? "return" : "continue", span };
    }
    if (word === "JMP" && (cursor.at("<name>", 1) || cursor.at("(", 1))) {
      cursor.next();
      const condition = cursor.accept("(") ? this.expression() : undefined;
      if (condition) cursor.expect(")");
      const jump: AstStatement = { form: "jump", name: cursor.name("a label"), span };
      cursor.endStatement();
      return condition ? ast.if(condition, [jump]) : jump;
    }
    if (kind === "<name>" && cursor.at(":", 1) && !cursor.at(";", 3) && !refusalOf(word, span)) {
      const name = cursor.name();
      cursor.next();
      return { form: "label", name, span };
    }
    const isName = word === "BREAK" ? !cursor.at(";", 1) : cursor.at(":=", 1);
    if (MISSPELT_KEYWORDS.has(word) && !isName) throw cursor.unexpected("a statement");
    const target = this.unary();
    if (target.form === "call") {
      if (!cursor.at(";")) this.refuse(word, target);
      cursor.endStatement();
      return target;
    }
    // CODESYS takes a variable alone for a statement that does nothing.
    if (cursor.at(";") && target.form !== "name" && cursor.accept(";")) return [];
    if (!this.assignmentSign()) {
      this.refuse(word, target);
      throw cursor.unexpected(cursor.at("=") ? '":=", which assigns' : `":=" or "(" after ${quote(text)}`);
    }
    const statements = this.assignments(target);
    cursor.endStatement();
    return statements;
  }

  /** The sign of an assignment that stands here: `:=`, Rockwell's `[:=]`, or CODESYS's `S=`, `R=` or `REF=`. */
  private assignmentSign(): string | undefined {
    const word = this.cursor.word();
    if (word === ":=" || word === "[:=]") return word;
    return /^(S|R|REF)$/.test(word) && this.cursor.at("=", 1) ? `${word}=` : undefined;
  }

  /** An assignment, or a chain of them, which is made from its right end. */
  private assignments(first: AstExpression): AstStatement[] {
    const { cursor } = this;
    const links: [target: AstExpression, sign: string][] = [];
    let last = first;
    for (let sign = this.assignmentSign(); sign; sign = this.assignmentSign()) {
      cursor.position += sign.includes(":") ? 1 : 2;
      checkProgramLimit("chain", links.push([last, sign]), first.span);
      last = this.expression();
    }
    let value = last;
    return links.reverse().map(([target, sign]): AstStatement => {
      const { span } = target;
      if (sign === "S=" || sign === "R=")
        return ast.if(value, [ast.assign(target, ast.bool(sign === "S=", span))], [], span);
      const given = sign === "REF=" ? ast.call(ast.variable("ADR", span), [ast.input(undefined, value)]) : value;
      value = target;
      return { form: "assign", target, value: given, nonRetentive: sign === "[:=]" || undefined, span };
    });
  }

  /** Throws if what is no statement starts with a word of another language. */
  private refuse(word: string, { span }: AstExpression): void {
    const refusal = refusalOf(word, span);
    if (refusal) throw refusal;
  }
}
