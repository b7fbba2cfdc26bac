/** Parses the types and the variables of Structured Text. */
import { ast } from "../../plc/syntax/build.js";
import type { AstArgument, AstInitial, AstName, AstType, AstVariable } from "../../plc/syntax/tree.js";
import { CodeParser } from "./code-parser.js";
import type { StCursor } from "./lexer.js";

/** A variable, and the edge that it stands for if it is an input with R_EDGE or F_EDGE. */
export type ParsedVariable = AstVariable & { readonly edge?: string };

export class VariableParser {
  readonly code: CodeParser;

  constructor(private readonly cursor: StCursor) {
    this.code = new CodeParser(cursor);
  }

  /** A type's name, less that of its library. */
  typeName(): AstName {
    let name = this.cursor.name("a type");
    while (this.cursor.accept(".")) name = this.cursor.name("a type");
    return name;
  }

  type(): AstType {
    const { cursor } = this;
    const start = cursor.token.location;
    return cursor.nesting.within(start, () => ({ ...this.bareType(), span: cursor.since(start) }));
  }

  private bareType(): AstType {
    const { cursor, code } = this;
    const { location: span } = cursor.token;
    if (cursor.accept("ARRAY")) {
      cursor.expect("[");
      const ranges = cursor.list(() => (cursor.accept("*") ? [] : code.range())).flat();
      cursor.expect("]");
      cursor.expect("OF", "OF");
      const element = this.type();
      // An array of any length is always a VAR_IN_OUT, which stands for the caller's own.
      return ranges.length > 0
        ? { form: "array", ranges, element, span }
        : { form: "pointer", isReference: true, span };
    }
    if (cursor.accept("STRUCT"))
      return { form: "struct", members: this.variables("STRUCT", false, "END_STRUCT"), span };
    if (cursor.at(":", 2) && cursor.acceptWord("UNION")) {
      this.variables("STRUCT", false, "END_UNION");
      return { form: "opaque", what: "a union", span };
    }
    const word = cursor.word();
    if ((cursor.at("TO", 1) && cursor.acceptWord("POINTER", "REFERENCE")) || cursor.acceptWord("REF_TO")) {
      cursor.accept("TO");
      this.type();
      return { form: "pointer", isReference: word === "REFERENCE", span };
    }
    // The standard writes the base type before the values, and CODESYS after them.
    const hasBase = /^(U?[SDL]?INT|BYTE|[DL]?WORD)$/.test(word) && cursor.at(":=", 3) && cursor.at("(", 1);
    const before = hasBase ? cursor.name() : undefined;
    if (cursor.accept("(")) {
      const value = () => ({ name: cursor.name(), value: cursor.accept(":=") ? code.expression() : undefined });
      const values = cursor.list(value, ")");
      cursor.expect(")", '"," or ")"');
      const base = cursor.at("<name>") && !cursor.at(":", 1) ? cursor.name() : before;
      return { form: "enumeration", values, base, span };
    }
    const name = this.typeName();
    if (name.key.endsWith("STRING") && (cursor.at("[") || cursor.at("("))) {
      const closer = cursor.next().kind === "[" ? "]" : ")";
      code.expression();
      cursor.expect(closer);
    }
    if (!cursor.at("(") || !this.holdsRange()) return { form: "named", name, span };
    cursor.next();
    const range = code.range();
    cursor.expect(")");
    return { form: "named", name, range, span };
  }

  /** Whether the brackets that open here hold a subrange, and not the arguments of an FB_init. */
  private holdsRange(): boolean {
    let ahead = 1;
    while (![";", "..", ":=", "<end>"].includes(this.cursor.peek(ahead).kind)) ahead++;
    return this.cursor.at("..", ahead);
  }

  initialIfAny(): AstInitial | undefined {
    const { cursor } = this;
    if (cursor.word() === "REF" && cursor.at("=", 1)) cursor.position += 2;
    else if (!cursor.accept(":=")) return undefined;
    return this.initial();
  }

  initial(): AstInitial {
    const { cursor, code } = this;
    const { location: span } = cursor.token;
    return cursor.nesting.within(span, (): AstInitial => {
      if (cursor.accept("[")) {
        const items = cursor.listUpTo("]", () => this.item());
        return { form: "items", items, span: cursor.since(span) };
      }
      if (cursor.at("(", 1)) cursor.accept("STRUCT");
      if (!(cursor.at(":=", 2) || cursor.at(")", 1)) || !cursor.accept("(")) return code.expression();
      const fields = cursor.listUpTo(")", () => {
        const name = cursor.name();
        cursor.expect(":=");
        return { name, value: this.initial() };
      });
      return { form: "fields", fields, span: cursor.since(span) };
    });
  }

  /** A value of an array, or `3(value)` for three of them. */
  private item(): { count: number; value?: AstInitial } {
    const { cursor } = this;
    if (!cursor.at("<integer>") || !cursor.at("(", 1)) return { count: 1, value: this.initial() };
    const count = this.code.integer();
    // The brackets may be those of a structure's value too.
    if (cursor.at(":=", 2)) return { count, value: this.initial() };
    cursor.next();
    const value = cursor.at(")") ? undefined : this.initial();
    cursor.expect(")");
    return { count, value };
  }

  private variableName(section: string, wanted: string): AstName {
    const { cursor } = this;
    if (cursor.at("AT") && cursor.at("<address>", 1)) return ast.name(cursor.peek(1).text, cursor.peek(1).location);
    let name = cursor.name(wanted);
    while (section === "VAR_CONFIG" && !["AT", ":", "<end>"].includes(cursor.token.kind))
      name = ast.name(name.text + cursor.next().text, name.span);
    return name;
  }

  variables(section: string, constant: boolean, closer: string): ParsedVariable[] {
    const { cursor } = this;
    const variables: ParsedVariable[] = [];
    while (!cursor.accept(closer)) {
      if (cursor.accept(";") || cursor.accept("<c>")) continue;
      const start = cursor.position;
      const names = cursor.list(() =>
        this.variableName(section, cursor.position > start ? "a name" : `a name or ${closer}`),
      );
      const address = cursor.accept("AT")
        ? cursor.expect("<address>", "an address, such as %IX0.0").text.toUpperCase()
        : undefined;
      if (cursor.at(":=")) throw cursor.unexpected(`":" and a type, or ${closer} before the first statement`);
      cursor.expect(":");
      let type = this.type();
      let given: AstArgument[] | undefined;
      if (cursor.at("(")) given = this.code.arguments();
      else if (type.form === "array" && cursor.accept("[")) {
        given = cursor.list(() => this.code.arguments(), "]").flat();
        cursor.expect("]");
        // Matching the arguments with the elements would need the bounds, so unknown bounds make the array opaque.
        const what = "an array whose instances each have their own FB_init";
        const unknown = { form: "opaque", what, span: type.span } as const;
        type = { ...type, ranges: [{ low: unknown, high: unknown }] };
      }
      const edge = /^[RF]_EDGE$/.test(cursor.word()) ? cursor.name().key : undefined;
      let initial = this.initialIfAny();
      // CODESYS 2 writes the values of an array with no brackets.
      if (initial && type.form === "array" && cursor.accept(",")) {
        const items = [{ count: 1, value: initial }, ...cursor.list(() => this.item())];
        initial = { form: "items", items, span: initial.span };
      }
      if (type.form !== "struct") cursor.endStatement();
      for (const name of names)
        variables.push({ name, section, constant, address, type, initial, arguments: given, edge });
    }
    return variables;
  }
}
