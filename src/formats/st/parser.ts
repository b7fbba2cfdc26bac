/** Parses the units, the types and the configurations of a file of Structured Text. */
import { parse } from "node:path";
import { InputError } from "../../base/errors.js";
import { ast } from "../../plc/syntax/build.js";
import { rewriteAst } from "../../plc/syntax/rewrite.js";
import type {
  AstBody,
  AstExpression,
  AstOpaqueCode,
  AstProject,
  AstUnit,
  AstVariable,
  Span,
} from "../../plc/syntax/tree.js";
import { ChartParser, isAtChart } from "./chart-parser.js";
import type { CodeParser } from "./code-parser.js";
import type { StCursor } from "./lexer.js";
import { parseDuration } from "./literals.js";
import { type ParsedVariable, VariableParser } from "./variable-parser.js";

const UNIT_SECTIONS = /^VAR(_(INPUT|OUTPUT|IN_OUT|TEMP|EXTERNAL|GLOBAL|ACCESS|STAT|INST))?$/;
const MODIFIERS = ["PUBLIC", "PRIVATE", "PROTECTED", "INTERNAL", "FINAL", "ABSTRACT", "OVERRIDE"];
const INSTRUCTIONS = /^(LDN?|STN?|CALC?N?|JMPC?N?)$/;

/** A body in Instruction List, by the words in it. */
export function instructionList(mentions: readonly string[], span: Span): AstOpaqueCode {
  const wayRound = "write the same in Structured Text, or have the editor convert it to ladder and export PLCopen XML";
  return { form: "opaque", what: "Instruction List (IL)", writes: [], mentions, wayRound, span };
}

/** An input with R_EDGE or F_EDGE is read through a trigger of its own. */
export function withEdgeInputs(unit: AstUnit): AstUnit {
  const edged = (unit.variables as readonly ParsedVariable[]).filter(({ edge }) => edge);
  if (edged.length === 0) return unit;
  const trigger = ({ name }: AstVariable): AstExpression => ast.variable(`${name.text} edge`, name.span);
  const triggers = edged.map(({ name, edge = "" }) =>
    ast.declare(`${name.text} edge`, `${edge[0]}_TRIG`, name.span, { role: "hidden" }),
  );
  const calls = edged.map((input) =>
    ast.call(trigger(input), [ast.input("CLK", ast.variable(input.name.text, input.name.span))]),
  );
  const body = rewriteAst(unit.body, {
    expression(node) {
      const input = node.form === "name" ? edged.find(({ name }) => name.key === node.name.key) : undefined;
      return input && ast.member(trigger(input), "Q", node.span);
    },
  });
  return { ...unit, variables: [...unit.variables, ...triggers], body: [...calls, ...body] };
}

/** A getter or a setter. It has the variables of its property's heading, and its own. */
export function accessorOf(heading: AstUnit, kind: "GET" | "SET", own: readonly AstVariable[], body: AstBody): AstUnit {
  return { kind, name: heading.name, variables: [...heading.variables, ...own], body };
}

export class DeclarationParser {
  private readonly code: CodeParser;
  private readonly variables: VariableParser;

  constructor(
    private readonly cursor: StCursor,
    private readonly project: AstProject,
  ) {
    this.variables = new VariableParser(cursor);
    this.code = this.variables.code;
  }

  file(): void {
    const { cursor, project } = this;
    while (!cursor.at("<end>")) {
      const word = cursor.word();
      const last = project.units.at(-1);
      if (word === "PROGRAM" || word === "FUNCTION_BLOCK" || word === "FUNCTION") project.units.push(this.unit());
      else if (last && /^(ACTION|METHOD|PROPERTY)$/.test(word))
        // CODESYS exports the parts of a unit after it.
        project.units[project.units.length - 1] = { ...last, parts: [...(last.parts ?? []), ...this.part()] };
      else if (cursor.acceptWord("INTERFACE")) this.interface();
      else if (cursor.acceptWord("TYPE")) this.types();
      else if (cursor.accept("CONFIGURATION")) this.configuration();
      else if (word === "VAR_GLOBAL" || word === "VAR_CONFIG") this.section();
      else if (UNIT_SECTIONS.test(word)) this.withoutHeading();
      else if (!cursor.accept(";") && !cursor.accept("<c>"))
        throw cursor.unexpected("PROGRAM, FUNCTION_BLOCK, FUNCTION, TYPE or CONFIGURATION");
    }
  }

  /** Variables outside any unit are globals. If statements follow, they make a program named after the file. */
  private withoutHeading(): void {
    const { cursor, project } = this;
    const { location } = cursor.token;
    const variables = this.sections();
    const body = cursor.word() === "TYPE" ? [] : this.code.statements();
    if (body.length > 0) {
      if (!cursor.accept("END_PROGRAM")) cursor.expect("<end>", "a statement");
      project.units.push({ kind: "PROGRAM", name: ast.name(parse(location.file).name, location), variables, body });
    } else for (const variable of variables) project.globals.push(variable);
  }

  private skipModifiers(): void {
    while (this.cursor.at("<name>", 1) && this.cursor.acceptWord(...MODIFIERS));
  }

  private types(): void {
    const { cursor, variables } = this;
    while (!cursor.accept("END_TYPE")) {
      this.skipModifiers();
      const name = cursor.name("a type's name or END_TYPE");
      const base = cursor.acceptWord("EXTENDS") ? variables.typeName() : undefined;
      cursor.expect(":");
      const own = variables.type();
      const type = own.form === "struct" ? { ...own, base } : own;
      this.project.types.push({ name, section: "TYPE", type, initial: variables.initialIfAny() });
      while (cursor.accept(";"));
    }
  }

  /** An interface has no code, and a variable of its type is a pointer. */
  private interface(): void {
    const { cursor } = this;
    this.skipModifiers();
    const name = cursor.name();
    this.project.types.push({ name, section: "TYPE", type: { form: "pointer", span: name.span } });
    for (; !cursor.at("<end>") && !cursor.acceptWord("END_INTERFACE"); cursor.next())
      if (/^(PROGRAM|FUNCTION|FUNCTION_BLOCK|CONFIGURATION|VAR_GLOBAL)$/.test(cursor.token.kind))
        throw cursor.unexpected("END_INTERFACE");
  }

  /** Reads one section, and gives its variables unless they go to the project. */
  private section(): AstVariable[] {
    const { cursor, project } = this;
    const section = cursor.next().kind;
    if (section === "VAR_ACCESS") {
      // Access paths only give variables a name on the network.
      while (!cursor.at("END_VAR") && !cursor.at("<end>")) cursor.next();
      cursor.expect("END_VAR", "END_VAR");
      return [];
    }
    let constant = false;
    for (let word = cursor.word(); !cursor.at(":", 1); word = cursor.word()) {
      if (!cursor.acceptWord("CONSTANT", "RETAIN", "NON_RETAIN", "PERSISTENT", ...MODIFIERS)) break;
      constant ||= word === "CONSTANT" && ["VAR", "VAR_GLOBAL", "VAR_STAT", "VAR_INST"].includes(section);
    }
    const variables = this.variables.variables(section, constant, "END_VAR");
    if (section !== "VAR_GLOBAL" && section !== "VAR_CONFIG") return variables;
    for (const variable of variables) (section === "VAR_GLOBAL" ? project.globals : project.settings).push(variable);
    return [];
  }

  sections(): AstVariable[] {
    const { cursor } = this;
    const sections: AstVariable[][] = [];
    while (
      UNIT_SECTIONS.test(cursor.token.kind) ||
      cursor.at(";") ||
      (cursor.at("<c>") && UNIT_SECTIONS.test(cursor.word(1)))
    )
      if (!cursor.accept(";") && !cursor.accept("<c>")) sections.push(this.section());
    return sections.flat();
  }

  /** A unit, a method or a property as far as the end of its variables. A property is given as its GET. */
  heading(): AstUnit {
    const { cursor, variables } = this;
    const word = cursor.word();
    const kinds = ["PROGRAM", "FUNCTION_BLOCK", "FUNCTION", "METHOD"] as const;
    const kind = word === "PROPERTY" ? "GET" : kinds.find((known) => known === word);
    if (!kind) throw cursor.unexpected("PROGRAM, FUNCTION_BLOCK, FUNCTION, METHOD or PROPERTY");
    cursor.next();
    this.skipModifiers();
    const name = cursor.name();
    const base = cursor.acceptWord("EXTENDS") ? variables.typeName() : undefined;
    if (cursor.acceptWord("IMPLEMENTS")) cursor.list(() => variables.typeName());
    const hasValue = kind !== "PROGRAM" && kind !== "FUNCTION_BLOCK" && cursor.accept(":");
    const value = hasValue ? [{ name, section: "FUNCTION", type: variables.type() }] : [];
    return { kind, name, base, variables: [...value, ...this.sections()], body: [] };
  }

  /** Statements as far as `closer`. Instruction List is passed over, and cannot be run. */
  private body(closer: string): AstBody {
    const { cursor } = this;
    const first = cursor.at(":", 1) ? 2 : 0;
    const isList =
      INSTRUCTIONS.test(cursor.word(first)) && ![":=", "(", ".", "[", "=", "^"].includes(cursor.word(first + 1));
    if (!isList) return this.code.statements();
    const [{ location }, mentions] = [cursor.token, [] as string[]];
    for (; !cursor.at("<end>") && cursor.word() !== closer; cursor.next()) mentions.push(cursor.word());
    return [instructionList(mentions, cursor.since(location))];
  }

  private close(word: string, line: number | undefined): void {
    const closer = `END_${word}`;
    if (!this.cursor.accept(closer))
      throw this.cursor.unexpected(`a statement, or ${closer} for the ${word} of line ${line}`);
  }

  private part(): AstUnit[] {
    const { cursor } = this;
    const [word, { line }] = [cursor.word(), cursor.token.location];
    if (cursor.acceptWord("ACTION")) {
      const name = cursor.name();
      cursor.accept(":");
      const body = this.body("END_ACTION");
      this.close(word, line);
      return [{ kind: "ACTION", name, variables: [], body }];
    }
    const heading = this.heading();
    const parts: AstUnit[] = word === "METHOD" ? [{ ...heading, body: this.body("END_METHOD") }] : [];
    for (let half = cursor.word(); word === "PROPERTY" && (half === "GET" || half === "SET"); half = cursor.word()) {
      cursor.next();
      parts.push(accessorOf(heading, half, this.sections(), this.body(`END_${half}`)));
      this.close(half, line);
    }
    this.close(word, line);
    return parts;
  }

  private unit(): AstUnit {
    const { cursor } = this;
    const { line } = cursor.token.location;
    const heading = this.heading();
    const parts: AstUnit[] = [];
    const takeParts = (): void => {
      while (cursor.atPart()) parts.push(...this.part());
    };
    takeParts();
    const chart = isAtChart(cursor)
      ? new ChartParser(cursor, this.code, (closer) => this.body(closer)).chart()
      : undefined;
    const body = chart ? [] : this.body(`END_${heading.kind}`);
    takeParts();
    // CODESYS's editor does not show END_PROGRAM and the like, so code that is copied from it often lacks them.
    if (cursor.at("<end>") && body.length + parts.length > 0) {
      const cause = `${heading.name.text} has no END_${heading.kind}, so the file may be cut short; add that word if it is whole`;
      this.project.warnings.push({ code: "unclosed-unit", cause, location: cursor.token.location });
    } else this.close(heading.kind, line);
    const edged = chart && (heading.variables as readonly ParsedVariable[]).find(({ edge }) => edge);
    if (edged)
      throw new InputError("an edge input of a chart is not read; pass it an R_TRIG's output", edged.name.span);
    return withEdgeInputs({ ...heading, body, chart, parts });
  }

  private configuration(): void {
    const { cursor } = this;
    const tasks = new Map<string, { interval?: AstExpression; trigger?: AstExpression }>();
    cursor.name();
    while (!cursor.accept("END_CONFIGURATION")) {
      if (["VAR_GLOBAL", "VAR_ACCESS", "VAR_CONFIG"].includes(cursor.token.kind)) this.section();
      else if (cursor.acceptWord("RESOURCE")) {
        cursor.name();
        if (cursor.acceptWord("ON")) cursor.name();
      } else if (cursor.acceptWord("TASK")) tasks.set(cursor.name().key, this.task());
      else if (cursor.accept("PROGRAM")) {
        cursor.acceptWord("RETAIN", "NON_RETAIN");
        const name = cursor.name();
        const task = cursor.acceptWord("WITH") ? cursor.name() : undefined;
        if (task && !tasks.has(task.key))
          throw new InputError(`no TASK before this is named "${task.text}"`, task.span);
        cursor.expect(":");
        const program = cursor.name("a program's name");
        const given = cursor.at("(") ? this.code.arguments() : undefined;
        this.project.instances.push({ name, program, ...tasks.get(task?.key ?? ""), arguments: given });
      } else if (!cursor.accept(";") && !cursor.accept("END_RESOURCE") && !cursor.accept("<c>"))
        throw cursor.unexpected("RESOURCE, TASK, PROGRAM, VAR_GLOBAL or END_CONFIGURATION");
    }
  }

  private task(): { interval?: AstExpression; trigger?: AstExpression } {
    const { cursor } = this;
    cursor.expect("(");
    const settings = new Map(
      cursor.list(() => {
        const { key } = cursor.name("INTERVAL or PRIORITY");
        cursor.expect(":=");
        // A period may be finer than the times that a program computes with.
        const period = cursor.at("<duration>") ? parseDuration(cursor.token.text) : undefined;
        return [key, period === undefined ? this.code.expression() : ast.time(period, cursor.next().location)];
      }),
    );
    cursor.expect(")");
    return { interval: settings.get("INTERVAL"), trigger: settings.get("SINGLE") };
  }
}
