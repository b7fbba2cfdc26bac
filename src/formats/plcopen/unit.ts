/** Reads a program, a function block or a function, with its actions, transitions, methods and properties. */
import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import type { NetworkOrder } from "../../plc/dialect.js";
import { ast } from "../../plc/syntax/build.js";
import type { AstBody, AstName, AstOpaqueCode, AstUnit, AstVariable } from "../../plc/syntax/tree.js";
import { instructionList } from "../st/parser.js";
import { parseExpression } from "../st/reader.js";
import { childOf, childrenOf, tagOf, type XmlElement } from "../xml.js";
import { type ChartCode, ChartReader } from "./chart.js";
import { chartFlags } from "./chart-flags.js";
import { baseOf, type DeclarationReader } from "./declarations.js";
import { diagramBody, noteLooseElements } from "./diagram.js";
import { DrawnBody } from "./drawing.js";
import { type DrawnCondition, Networks } from "./networks.js";
import { additionsOf, attributeOf, codeOf, type ProjectFile } from "./project-file.js";
import { UnitScope } from "./unit-scope.js";
import { Unread, wordsIn } from "./unread.js";

const KINDS: ReadonlyMap<string, AstUnit["kind"]> = new Map([
  ["program", "PROGRAM"],
  ["functionblock", "FUNCTION_BLOCK"],
  ["function", "FUNCTION"],
]);

const COMMENTS = /\(\*.*?\*\)|\/\/[^\n]*/gs;

/** What the units of one file share. */
export interface UnitContext {
  readonly file: ProjectFile;
  readonly declarations: DeclarationReader;
  /** The variables of each unit, by its name in capitals. */
  readonly units: ReadonlyMap<string, readonly AstVariable[]>;
  readonly order: NetworkOrder | undefined;
}

function kindOf(pou: XmlElement, file: ProjectFile): AstUnit["kind"] {
  const written = file.required(pou, "pouType");
  const kind = KINDS.get(written.trim().toLowerCase());
  if (kind) return kind;
  throw file.error(pou, `pouType is program, functionBlock or function, not ${quote(written)}`);
}

/** The variables in the `<interface>` of an element. A value that it returns goes by its `name`. */
export function interfaceOf(element: XmlElement, name: AstName, declarations: DeclarationReader): AstVariable[] {
  const face = childOf(element, "interface");
  const returned = childOf(face, "returnType");
  const variables = declarations.lists(face, name.text);
  if (childrenOf(returned).length === 0) return variables;
  return [{ name, section: "FUNCTION", type: declarations.type(returned, name.span) }, ...variables];
}

/** The element that says what language a `<body>` or an `<inline>` is in. CODESYS adds a CFC beside an empty `<ST>`. */
const languageOf = (holder: XmlElement): XmlElement | undefined =>
  additionsOf(holder, "CFC")[0] ?? childrenOf(holder).find((child) => !/^(addData|documentation)$/.test(tagOf(child)));

type Code = Pick<AstUnit, "body" | "chart" | "refusal" | "warnings">;

export class UnitReader implements ChartCode {
  readonly actions: ReadonlySet<string>;
  private readonly file: ProjectFile;
  private readonly name: AstName;
  private readonly scope: UnitScope;
  private readonly transitions: ReadonlyMap<string, XmlElement>;
  /** The hidden variables that each part has added to the unit. */
  private readonly hidden: AstVariable[][] = [];

  constructor(
    private readonly pou: XmlElement,
    private readonly variables: AstVariable[],
    private readonly context: UnitContext,
  ) {
    this.file = context.file;
    this.name = this.file.name(pou);
    this.scope = new UnitScope(context.units);
    this.actions = new Set(this.listed("action").map((action) => this.file.name(action).key));
    this.transitions = new Map(this.listed("transition").map((one) => [this.file.name(one).key, one]));
  }

  read(): AstUnit {
    const { pou, name, file, variables } = this;
    const kind = kindOf(pou, file);
    const parts = [
      ...this.listed("action").map((action) => this.part("ACTION", action, file.name(action), [])),
      ...(file.isCodesys ? this.listed("transition").map((transition) => this.transitionProperty(transition)) : []),
      ...additionsOf(pou, "Method").map((method) => this.member("METHOD", method, method)),
      ...additionsOf(pou, "Property").flatMap((property) => [
        ...childrenOf(property, "GetAccessor").map((accessor) => this.member("GET", accessor, property)),
        ...childrenOf(property, "SetAccessor").map((accessor) => this.member("SET", accessor, property)),
      ]),
    ];
    const code = this.deferring(pou, () => this.code(pou, name.text));
    const base = baseOf(childOf(pou, "interface"));
    return {
      kind,
      name,
      variables: [...variables, ...this.hidden.flat(), ...this.scope.hidden],
      parts,
      base: base === undefined ? undefined : ast.name(base, name.span),
      ...code,
    };
  }

  body(holder: XmlElement, within: string): AstBody {
    const { file } = this;
    const language = languageOf(holder);
    const vendors = additionsOf(holder).map(tagOf);
    const tag = language ? tagOf(language) : "";
    const isBlank = !language || (tag === "ST" && codeOf(language).trim() === "");
    if (isBlank && vendors.length > 0) throw this.foreign(holder, vendors[0], within);
    if (!language) return [];
    if (tag === "ST") return file.statements(language, within);
    if (tag === "IL") return [this.instructionList(language, within)];
    if (!["LD", "FBD", "CFC"].includes(tag)) throw this.foreign(holder, tag, within);
    return diagramBody(new DrawnBody(file, language, within), this.scope, this.context.order);
  }

  condition(holder: XmlElement, within: string): DrawnCondition {
    const { file } = this;
    if (tagOf(holder) === "inline") return this.conditionIn(holder, attributeOf(holder, "name") ?? "", within);
    const { key, text, span } = file.name(holder, within);
    const transition = this.transitions.get(key);
    if (file.isCodesys || !transition) return { calls: [], readings: [], value: ast.variable(text, span) };
    return this.conditionIn(childOf(transition, "body") ?? transition, text, `${this.name.text}.${text}`);
  }

  private listed(tag: string): XmlElement[] {
    return childrenOf(childOf(this.pou, `${tag}s`), tag);
  }

  /** Editors save unfinished units that nothing uses, so an error in a body is reported only if it runs. */
  private deferring(owner: XmlElement, work: () => Code): Code {
    try {
      return { ...work(), warnings: this.scope.warnings.splice(0) };
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      this.scope.warnings.length = 0;
      return error instanceof Unread ? { body: [error.codeFor(owner)] } : { body: [], refusal: error };
    }
  }

  /** The code in the `<body>` children of an element. Some editors save one for each worksheet. */
  private code(element: XmlElement, within: string): Code {
    const holders = childrenOf(element, "body");
    const chart = holders.map(languageOf).find((language) => language && tagOf(language) === "SFC");
    if (!chart) return { body: holders.flatMap((holder) => this.body(holder, within)) };
    if (holders.length > 1) throw this.file.error(holders[1], "a chart must be the only body of its unit");
    const { file } = this;
    const flags = file.isCodesys ? chartFlags(this.pou, this.variables, file.location(chart, within)) : {};
    return {
      body: [],
      chart: { ...new ChartReader(new DrawnBody(file, chart, within), this.scope, this).read(), ...flags },
    };
  }

  private part(kind: AstUnit["kind"], element: XmlElement, name: AstName, variables: readonly AstVariable[]): AstUnit {
    const code = this.deferring(element, () => this.code(element, `${this.name.text}.${name.text}`));
    return this.withWires({ kind, name, variables, ...code });
  }

  /** Gives a method or a property the wires that were declared for it, since they may carry its own variables. */
  private withWires(part: AstUnit): AstUnit {
    const added = this.scope.hidden.splice(0);
    const isOwn = ({ type }: AstVariable): boolean => part.kind !== "ACTION" && type.form === "wire";
    this.hidden.push(added.filter((variable) => !isOwn(variable)));
    return { ...part, variables: [...part.variables, ...added.filter(isOwn)] };
  }

  /** A method, a getter or a setter. `owner` has its name and type: it is the method itself, or the property. */
  private member(kind: AstUnit["kind"], element: XmlElement, owner: XmlElement): AstUnit {
    const name = this.file.name(owner);
    const { declarations } = this.context;
    const variables = [...new Set([owner, element])].flatMap((one) => interfaceOf(one, name, declarations));
    return this.part(kind, element, name, variables);
  }

  /** CODESYS runs a named transition as it runs a property, whenever its name is read. */
  private transitionProperty(transition: XmlElement): AstUnit {
    const name = this.file.name(transition);
    const holder = childOf(transition, "body") ?? transition;
    const within = `${this.name.text}.${name.text}`;
    const language = languageOf(holder);
    const code = this.deferring(transition, () => {
      const isExpression =
        language && tagOf(language) === "ST" && !codeOf(language).replace(COMMENTS, "").includes(":=");
      if (!isExpression) return { body: this.body(holder, within) };
      return { body: [ast.assign(ast.variable(name.text, name.span), this.conditionIn(holder, "", within).value)] };
    });
    const variables = [ast.declare(name.text, "BOOL", name.span, { section: "FUNCTION" })];
    return this.withWires({ kind: "GET", name, variables, ...code });
  }

  private conditionIn(holder: XmlElement, name: string, within: string): DrawnCondition {
    const { file, scope } = this;
    const language = languageOf(holder);
    const tag = language ? tagOf(language) : "";
    if (!language) throw new InputError("this transition has no condition", file.location(holder, within));
    if (tag === "ST") {
      // Editors write `a > b`, `:= a > b;` and `Name := a > b;`.
      const text = codeOf(language).replace(COMMENTS, (comment) => comment.replace(/[^\n]/g, " "));
      const bare = text
        .replace(/^\s*(\w+\s*)?:=/, (start) => start.replace(/\S/g, " "))
        .trimEnd()
        .replace(/;$/, "");
      return { calls: [], readings: [], value: parseExpression(bare, file.locator(language, within)) };
    }
    if (tag === "IL") {
      const value = scope.variable("the condition", file.location(language, within));
      return { calls: [], readings: [{ ...this.instructionList(language, within), writes: [value] }], value };
    }
    if (tag !== "LD" && tag !== "FBD") throw this.foreign(holder, tag, within);
    const drawing = new DrawnBody(file, language, within);
    const result = drawing.elements.findLast(
      ({ kind, text }) => (kind === "coil" || kind === "outVariable") && text.toUpperCase() === name.toUpperCase(),
    );
    if (!result)
      throw new InputError(
        `this transition needs a coil or a box named ${quote(name)}`,
        file.location(language, within),
      );
    noteLooseElements(drawing, scope, [result]);
    return new Networks(drawing, scope).condition(result.wires, result, new Set());
  }

  private instructionList(code: XmlElement, within: string): AstOpaqueCode {
    return instructionList(wordsIn(code), this.file.location(code, within));
  }

  private foreign(holder: XmlElement, language: string, within: string): InputError {
    const wayRound = "write it in Structured Text, ladder or blocks";
    return new Unread(`code in the form ${quote(language)}`, wayRound, this.file.location(holder, within));
  }
}
