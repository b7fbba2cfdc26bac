/** From the syntax tree of a project, and a dialect, to the checked program that its PLC runs. */

import { ascending } from "../../base/arrays.js";
import { InputError } from "../../base/errors.js";
import { joined, quote } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import { BOOL, durationLiteral, TIME } from "../data-types.js";
import { type Dialect, MATIEC } from "../dialect.js";
import type { PlcProgram, PlcStatement, Slot } from "../program.js";
import { ast } from "../syntax/build.js";
import type { AstExpression, AstName, AstProject, AstUnit, AstVariable } from "../syntax/tree.js";
import { slotsUsed } from "../traversal.js";
import { declaredRole } from "./builder.js";
import { withChartsExpanded } from "./charts/chart.js";
import { Declarations } from "./declarations.js";
import { programsLeftOut, type RunningProgram, runningPrograms } from "./entry.js";
import { type ConstantEvaluator, Shapes } from "./layout.js";
import { LoweringContext } from "./lowering.js";
import { declaredOnce } from "./names.js";
import { withOverlaps } from "./overlap.js";
import { standardBlocksOf } from "./standard-blocks.js";
import { emitStartUp } from "./start-up.js";
import { StatementLowering } from "./statements.js";
import { constantFolded, logicalNot } from "./typing.js";
import type { CodeScope, Frame, Variables } from "./variables.js";
import { WireTypes } from "./wire-types.js";

export interface LoweringChoices {
  /** The first of the project's files, for a message that has no better location. */
  readonly file: string;
  readonly name?: AstName;
  readonly alarm?: AstExpression;
  /** The dialect, if the scenario or the kind of file says which. */
  readonly dialect?: Dialect;
  /** Gives the one unit that a Structured Text declares. The standard blocks are written so. */
  readonly parseUnit: (text: string, file: string) => AstUnit;
}

/** Applies VAR_CONFIG, which gives the variables of an instance their addresses and initial values. */
function configure(programs: readonly RunningProgram[], { declarations, shapes, builder }: LoweringContext): void {
  const { slots } = builder;
  const { settings, instances } = declarations.project;
  const known = new Set([...programs, ...instances].map(({ name }) => name.key));
  for (const setting of settings) {
    const { name, address, initial } = setting;
    const path = name.key.split(".");
    const start = path.findIndex((step) => known.has(step));
    if (start >= 0 && !programs.some((program) => program.name.key === path[start])) continue;
    const key = path.slice(programs.length > 1 ? Math.max(start, 0) : start + 1).join(".");
    const shape = shapes.of(setting);
    const slot = slots.findLastIndex((other) => other.role !== "hidden" && other.name.toUpperCase() === key);
    // A library's block, or a program that another calls, has no slots here.
    if (slot < 0 && declarations.project.usesLibraries) continue;
    if (slot < 0 || shape.form !== "scalar" || shape.type !== slots[slot].type)
      throw new InputError(`the program has no single value ${quote(name.text)} of type ${shape.name}`, name.span);
    if (address && !address.endsWith("*") && slots.some((other) => other.address === address))
      throw new InputError(`${address} is taken; use one variable for it`, name.span);
    if (initial) slots[slot] = { ...slots[slot], initial: shape.initial[0], hasInitialValue: true };
    if (address) slots[slot] = { ...slots[slot], address, role: declaredRole(setting) };
  }
}

/** The slots, where one at %Q or %M that is read and never written is an input: an operator's button or setpoint. */
function withOperatorInputs(slots: readonly Slot[], body: readonly PlcStatement[]): Slot[] {
  const { read, written } = slotsUsed(body);
  return slots.map((slot, at) =>
    slot.address && slot.role !== "constant" && read.has(at) && !written.has(at) ? { ...slot, role: "input" } : slot,
  );
}

/** Lets a variable such as `Main.Pump` or `GVL.Pump` also be called `Pump`, if that is unambiguous. */
function withBareNames(slots: readonly Slot[], { qualifiers }: Variables): readonly Slot[] {
  if (qualifiers.size === 0) return slots;
  const qualifierOf = (name: string) => qualifiers.get(name.slice(0, Math.max(0, name.indexOf("."))));
  const bare = (name: string): string => (qualifierOf(name) ? name.slice(name.indexOf(".") + 1) : name);
  const holders = new Map<string, Set<number>>();
  slots.forEach(({ name, aliases = [], role }, slot) => {
    for (const key of role === "hidden" ? [] : [name, ...aliases].map((each) => bare(each).toUpperCase()))
      holders.set(key, (holders.get(key) ?? new Set()).add(slot));
  });
  return slots.map((slot) => {
    if (slot.role === "hidden") return slot;
    const names = [slot.name, ...(slot.aliases ?? [])].flatMap((name) => {
      if (holders.get(bare(name).toUpperCase())?.size !== 1) return name;
      return qualifierOf(name) === "optional" ? [bare(name), name] : [name, bare(name)];
    });
    const [name, ...aliases] = new Set(names);
    return aliases.length > 0 ? { ...slot, name, aliases } : slot;
  });
}

/** The alarm may use the variables of every program: by their bare names, where those are unambiguous. */
function alarmScope(frames: readonly Frame[]): CodeScope {
  if (frames.length === 1) return frames[0];
  const all = frames.flatMap(({ variables }) => [...variables]);
  const starts = new Map<string, Set<number>>();
  for (const [key, storage] of all) starts.set(key, (starts.get(key) ?? new Set()).add(storage.starts[0]));
  return { variables: new Map(all.filter(([key]) => starts.get(key)?.size === 1)) };
}

/** Refuses a program that is wholly in a language which is not read, since all that it does would be unknown. */
function checkRunnable(programs: readonly RunningProgram[]): void {
  const bodies = programs.map(({ unit: { body } }) =>
    body.length === 1 && body[0].form === "opaque" ? body[0] : undefined,
  );
  const [first] = bodies;
  if (first?.wayRound && bodies.every((body) => body?.wayRound))
    throw new InputError(`${first.what} is not read; ${first.wayRound}`, first.span);
  for (const { unit } of programs)
    if (unit.base)
      throw new InputError(`${quote(unit.base.text)} has no source; add the file that declares it`, unit.base.span);
}

function periodWarnings(programs: readonly RunningProgram[], intervals: readonly number[]): Warning[] {
  const periods = ascending(intervals).map(durationLiteral);
  if (periods.length < 2) return [];
  const cause = `the tasks have different periods (${joined(periods)}), and Feint runs each program once in every scan; give them one period, or judge one program with "name"`;
  return [{ code: "different-periods", cause, location: programs[1].name.span }];
}

/** Notes the memory that a program which is not run may write. Feint would take it to keep its value. */
function noteSharedWith(others: readonly AstUnit[], lowering: LoweringContext): void {
  const { declarations, variables, builder, assumptions } = lowering;
  for (const other of others) {
    const { name } = other;
    const reached = declarations.reachedFrom([name.key]);
    const written = (variable: AstVariable): boolean => reached.has(variable.name.key);
    const own = [...reached].flatMap((key) => declarations.units.get(key)?.variables ?? []);
    const addresses = new Set(
      own.filter(written).flatMap(({ address }) => (address?.endsWith("*") ? [] : (address ?? []))),
    );
    const shared = variables.declared.filter(
      ({ variable, scope }) =>
        ((!scope.unit || scope.unit === other) && written(variable)) || addresses.has(variable.address ?? ""),
    );
    const cause = `${name.text} is not run, and may write what the outputs depend on; run it too, by a configuration or a task and no "name"`;
    const slots = variables
      .writable(shared.map(({ storage }) => storage))
      .filter((slot) => builder.slots[slot].role !== "constant");
    if (slots.length > 0) assumptions.push({ code: "program-left-out", cause, location: name.span, slots });
  }
}

export function lowerProject(project: AstProject, choices: LoweringChoices): PlcProgram {
  const dialect = choices.dialect ?? MATIEC;
  const units = project.units.map((unit) => withChartsExpanded(unit, dialect));
  const declarations = new Declarations({ ...project, units }, standardBlocksOf(dialect, choices.parseUnit));
  const programs = runningPrograms(declarations, choices.file, choices.name);
  declaredOnce(programs);
  checkRunnable(programs);
  const wireTypes = new WireTypes(declarations, dialect);
  const constant: ConstantEvaluator = (...given) => checker.constant(...given);
  const shapes = new Shapes(declarations, dialect, constant, (wire, unit) => wireTypes.of(wire, unit));
  const lowering = new LoweringContext(shapes, choices.dialect !== undefined);
  const { builder, variables, opaque } = lowering;
  const statements = new StatementLowering(lowering);
  const { checker, calls }: StatementLowering = statements;

  shapes.declareEnumerations();
  for (const variable of project.globals) variables.sharedStorage(variable);
  for (const { name, kind, ...parts } of project.timers ?? []) {
    const keys = [parts.running, parts.clock, parts.preset, parts.output];
    const [running, clock, preset, output] = variables.mentioned(keys, {}).map(({ starts }) => starts[0]);
    builder.timers.push({ name: name.text, kind, running, clock, preset, output, location: name.span });
  }
  const frames = programs.map(({ name, unit, arguments: given = [] }) => {
    if (programs.length > 1) variables.qualifiers.set(name.text, "optional");
    const isConnected = (variable: { name: AstName }) =>
      given.some((argument) => argument.name?.key === variable.name.key);
    return variables.declareProgram(unit, programs.length > 1 ? name.text : undefined, isConnected);
  });
  configure(programs, lowering);

  const globally: CodeScope = { variables: new Map() };
  const [scan, alarm] = builder.collected(() => {
    for (const [at, { name, arguments: given, trigger, unit }] of programs.entries()) {
      const { text, span } = name;
      const run = (): void =>
        given
          ? calls.program(frames[at], ast.call(ast.variable(text, span), given), globally)
          : calls.run(frames[at], unit, span);
      if (!trigger) {
        run();
        continue;
      }
      const now = builder.snapshot(checker.condition(trigger, globally), span);
      const before = builder.temporary(BOOL, span);
      builder.branch(constantFolded("and", BOOL, [now, logicalNot(before, span)], span), run);
      builder.assign(before, now, span);
    }
    if (!choices.alarm) return undefined;
    const { span } = choices.alarm;
    const slot = builder.temporary(BOOL, span, "the alarm");
    declarations.isAlarm = true;
    builder.assign(slot, checker.condition(choices.alarm, alarmScope(frames)), span);
    declarations.isAlarm = false;
    return slot.slot;
  });
  const [startUp] = builder.collected(() => emitStartUp(lowering, statements));
  noteSharedWith(programsLeftOut(declarations, programs), lowering);
  const finished = opaque.finish([...startUp, ...scan]);
  const body = withOverlaps(finished.body, finished.opaque, lowering);
  const slots = withBareNames(withOperatorInputs(builder.slots, body), variables);
  const intervals = programs
    .flatMap(({ interval }) => interval ?? [])
    .map((interval) => (interval.form === "literal" ? interval.value : checker.constant(interval, TIME, undefined)))
    .filter((interval) => interval > 0);
  return {
    name: [...new Set(programs.map(({ unit }) => unit.name.text))].join(", "),
    location: programs[0].unit.name.span,
    slots,
    body,
    timers: builder.timers,
    alarm,
    interval: intervals.length > 0 ? Math.max(...intervals) : undefined,
    opaque: finished.opaque,
    assumptions: lowering.assumptions.map((one) => ({ ...one, slots: one.slots ?? [...slots.keys()] })),
    warnings: [...project.warnings, ...lowering.warnings, ...periodWarnings(programs, intervals)],
  };
}
