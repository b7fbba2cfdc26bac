/** Reads a Rockwell Logix export (.L5X) into the syntax tree, as one program whose variables are all global. */
import { unlessRefused } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { BOOL } from "../../plc/data-types.js";
import { CODESYS } from "../../plc/dialect.js";
import { ast } from "../../plc/syntax/build.js";
import type { AstExpression, Span } from "../../plc/syntax/tree.js";
import type { ProgramChoices, ProjectReader } from "../program-source.js";
import { childrenOf, type XmlElement, XmlFile } from "../xml.js";
import { hasSource } from "./add-ons.js";
import { CannotRun, Code } from "./code.js";
import { move } from "./copies.js";
import { LogixTypes } from "./data-types.js";
import { byName, itemsOf } from "./elements.js";
import { evaluated } from "./expressions.js";
import { Memory } from "./memory.js";
import { Operands, type Translation } from "./operands.js";
import { parseOperand } from "./paths.js";
import { encrypted, overwriteAsBy, Routines } from "./routines.js";
import { type Schedule, type ScheduledCode, scheduleOf } from "./schedule.js";
import type { Tag } from "./tag-part.js";
import { moduleWarnings, TagScope, Tags } from "./tags.js";
import { Timers, type TimerUses } from "./timers.js";
import { FALSE, TRUE } from "./values.js";

/** One end of a connection between a program's parameter and a tag, or another parameter. */
interface Endpoint {
  readonly text: string;
  readonly program?: string;
  readonly parameter?: XmlElement;
}

class ExportReader {
  private readonly tags: Tags;
  private readonly routines: Routines;
  private readonly scopes = new Map<XmlElement, TagScope>();
  private readonly timerUses: TimerUses = new Map();
  /** Each connection is there twice, once from each end. */
  private readonly connections: { readonly own: Endpoint; readonly other: Endpoint; readonly span: Span }[];

  constructor(
    private readonly xml: XmlFile,
    private readonly controller: XmlElement,
    private readonly schedule: Schedule,
  ) {
    const types = new LogixTypes(xml, controller);
    this.tags = new Tags(xml, types, controller);
    this.routines = new Routines(xml, types);
    for (const { owner } of schedule.entries) this.scopes.set(owner, this.scopeOf(owner));
    this.connections = itemsOf(controller, "ParameterConnections").flatMap((connection) => {
      const [a, b] = ["EndPoint1", "EndPoint2"].map((attribute): Endpoint => {
        const text = xml.required(connection, attribute);
        const [, program, key] = /^\\(\w+)\.(\w+)/.exec(text.toUpperCase()) ?? [];
        return { text, program, parameter: this.tags.programs.get(program)?.declared.get(key) };
      });
      const span = xml.location(connection);
      return [
        { own: a, other: b, span },
        { own: b, other: a, span },
      ];
    });
    for (const { own, other } of this.connections)
      if (own.parameter?.attributes.Usage === "InOut")
        this.tags.programs
          .get(own.program as string)
          ?.references.set(own.parameter.attributes.Name.toUpperCase(), other.text);
  }

  /** An Add-On Instruction that runs alone has its parameters and local tags as a program has its tags. */
  private scopeOf(owner: XmlElement): TagScope {
    const { Name } = owner.attributes;
    if (owner.name === "Program") return this.tags.programs.get(Name.toUpperCase()) as TagScope;
    if (!hasSource(this.routines.of(owner)))
      throw encrypted(`the Add-On Instruction ${quote(Name)}`, this.xml.location(owner));
    const declared = byName(this.xml, [...itemsOf(owner, "Parameters"), ...itemsOf(owner, "LocalTags")]);
    return new TagScope(this.tags, declared, (name) => [name]);
  }

  private operandsIn(translation: Translation, scope: TagScope): Operands {
    return new Operands(translation, {
      has: (key) => scope.has(key),
      root: (name) => ({ parts: [scope.find(name, translation.code.span)] }),
    });
  }

  /** A program's Input parameters are copied in before it runs, and its Output parameters are copied out after. */
  private connect(translation: Translation, { owner }: ScheduledCode, usage: "Input" | "Output"): void {
    if (translation.memory.isPrescan) return;
    const operands = this.operandsIn(translation, this.tags.controller);
    for (const { own, other, span } of this.connections) {
      if (own.program !== owner.attributes.Name.toUpperCase() || own.parameter?.attributes.Usage !== usage) continue;
      translation.code.span = span;
      const [inner, outer] = [own, other].map(({ text }) => parseOperand(text, span));
      // An export of one program may name the other end and leave it out.
      if (!this.schedule.isWhole && !unlessRefused(() => operands.at(outer))) continue;
      const [from, to] = usage === "Input" ? [outer, inner] : [inner, outer];
      move(operands, from, operands.at(to));
    }
  }

  private runEntries(translation: Translation): void {
    for (const entry of this.schedule.entries) {
      const { owner: element, routines, irregular } = entry;
      const scope = this.scopes.get(element) as TagScope;
      const operands = this.operandsIn(translation, scope);
      const owner = { name: element.attributes.Name, routines: this.routines.of(element), operands };
      const run = (): void => {
        this.connect(translation, entry, "Input");
        translation.code.span = this.xml.location(element);
        if (element.name !== "Program" && scope.has("ENABLEIN")) operands.write(operands.names.root("EnableIn"), TRUE);
        for (const routine of routines) this.routines.routine(owner, routine);
        this.connect(translation, entry, "Output");
      };
      translation.code.span = this.xml.location(element);
      if (irregular) overwriteAsBy(operands, irregular, run);
      else run();
    }
  }

  /** The alarm may use the tags of the controller, and those of any program that runs. */
  private alarm(translation: Translation, text: string, location: Span = { file: "alarm" }): AstExpression {
    const scopes = [this.tags.controller, ...this.scopes.values()];
    const holder = (key: string): TagScope | undefined => scopes.find((scope) => scope.has(key));
    const root = (name: string) => ({ parts: [(holder(name.toUpperCase()) ?? scopes[1]).find(name, location)] });
    translation.code.span = location;
    const operands = new Operands(translation, { has: (key) => holder(key) !== undefined, root });
    const value = evaluated(operands, parseOperand(text, location), BOOL);
    return ast.term(translation.code.holding(value), location);
  }

  /** The statements of a scan, and their variables. */
  read(isDraft: boolean, condition: ProgramChoices["alarm"]) {
    const code = new Code(this.xml.location(this.xml.root), isDraft);
    const memory = new Memory(code);
    const firstScan = code.hidden(BOOL, 1);
    const translation = { code, memory, firstScan, timers: new Timers(code, memory, this.timerUses) };
    const named = [this.tags.controller, ...this.scopes.values()].flatMap((scope) => scope.all());
    try {
      const [body, alarm] = code.collected(() => {
        const [prescan] = code.collected(() => this.runEntries(translation));
        code.when(firstScan, () => code.emitAll(prescan));
        memory.phase = "scan";
        this.runEntries(translation);
        const result = condition && this.alarm(translation, condition.text, condition.location);
        if (isDraft) memory.finishPostponed();
        else memory.expose(named);
        code.assign(firstScan, FALSE);
        return result;
      });
      const isShared = ({ element }: Tag): boolean =>
        !this.schedule.isWhole &&
        (element?.parent?.parent === this.controller || (element?.name === "Tag" && "Usage" in element.attributes));
      const variables = isDraft ? [] : [...memory.declarations(isShared), ...code.variables];
      const warnings = [...code.warnings, ...[...memory.tags()].flatMap(moduleWarnings)];
      return { body, alarm, variables, timers: translation.timers.declared, warnings };
    } catch (error) {
      if (error instanceof CannotRun) throw code.error(`Feint cannot run ${error.message} here`);
      throw error;
    }
  }
}

export const readLogix: ProjectReader = ({ file, text }, project, choices) => {
  const xml = new XmlFile(text, file, choices.limits);
  const { root } = xml;
  if (root.name !== "RSLogix5000Content")
    throw xml.error(root, `this is no Logix export: it starts with <${root.name}>, and not with <RSLogix5000Content>`);
  const advice = 'export the whole controller, or list each export under "plcs"';
  if (project.units.length > 0) throw xml.error(root, `an export is a PLC of its own; ${advice}`);
  const [controller] = childrenOf(root, "Controller");
  if (!controller && childrenOf(root, "EncodedData").length > 0) throw encrypted("this export", xml.location(root));
  if (!controller) throw xml.error(root, "this export has no <Controller>");
  const schedule = scheduleOf(xml, controller, choices.name);
  const reader = new ExportReader(xml, controller, schedule);
  reader.read(true, choices.alarm);
  const { body, alarm, variables, timers, warnings } = reader.read(false, choices.alarm);
  const span = xml.location(controller);
  const title = choices.name?.text ?? root.attributes.TargetName ?? controller.attributes.Name ?? "Controller";
  const name = ast.name(title, span);
  for (const variable of variables) project.globals.push(variable);
  project.units.push({ kind: "PROGRAM", name, variables: [], body });
  const interval = schedule.period ? ast.time(schedule.period, span) : undefined;
  project.instances.push({ name, program: name, interval });
  project.warnings.push(...schedule.warnings, ...warnings);
  project.timers = timers;
  project.alarm = alarm;
  project.dialect = { ...CODESYS, name: "logix", unsignedTime: false };
};
