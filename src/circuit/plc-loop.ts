// A plant and its PLCs as one word-level transition system. Its state is a vector of latches. A scan gives each latch
// its next value, as a term over the latches and over input variables that stand for the attacker's forgeries.
import { cached, once } from "../base/cached.js";
import { type Expression, not } from "../model/expression.js";
import type { Variable } from "../model/model.js";
import { conjunctsOf } from "../model/substitute.js";
import { initialValuations } from "../model/valuations.js";
import { BOOL, type DataType, LINT, LREAL } from "../plc/data-types.js";
import { type PlcSlice, sliceProgram } from "../plc/slice.js";
import { slotsUsed } from "../plc/traversal.js";
import { drivenValue, type OutputSignal, resultSlots, type Signal } from "../scenario/program/wired-program.js";
import type { ProgramScenario } from "../scenario/scenario.js";
import { intervalFrom } from "./intervals.js";
import { scanTerms } from "./scan-terms.js";
import { isReal, isTruth, numericOperands, subterms, type Term, Terms } from "./terms.js";
import { everyValueOf, listedSet, multiples, type ValueSet } from "./value-sets.js";

/** A state variable. */
export interface Latch {
  /** Its position in a state. The plant's variables come first, under their numbers in the model. */
  readonly index: number;
  readonly name: string;
  readonly term: Term;
  readonly initial: number;
  /** The variable of the plant that it is, if any. */
  readonly variable?: Variable;
  /** The slot of the program that it is, if any. */
  readonly slot?: number;
}

/** The variables by which an attacker forges one signal in one scan. */
export interface ForgeryTerms {
  readonly isForged: Term;
  readonly value: Term;
  /** Whether a forged output is also written to the program's variable. It is `false` where that changes nothing. */
  readonly isStored: Term;
  /** Whether the forgery takes effect: it is made, and lies within the signal's `bias`. */
  readonly applies: Term;
}

export interface LoopTimer {
  /** Whether it is a TON, a TOF or a TP. Those stop at their preset, and have their clock at zero while they do not run. */
  readonly isStandard: boolean;
  readonly running: Latch;
  readonly clock: Latch;
}

/** The disjuncts of a condition. */
export const alternativesOf = (condition: Expression): Expression[] =>
  condition.op === "or" ? [...new Set(condition.operands.flatMap(alternativesOf))] : [condition];

/** The variable `x`, if a condition has the form `x` or `x = true`. */
function assertedVariable(condition: Expression): number | undefined {
  if (condition.op === "variable" || (condition.op === "in" && String(condition.values) === "1"))
    return condition.variable;
  if (condition.op !== "=") return undefined;
  const [left, right] = condition.operands;
  return right.op === "constant" && right.value === 1 ? assertedVariable(left) : undefined;
}

export class PlcLoop {
  readonly terms = new Terms();
  readonly slice: PlcSlice;
  readonly latches: Latch[] = [];
  /** The value of each latch after a scan. */
  readonly next: Term[] = [];
  /** The conditions that a scan ends with the alarm on, and that it fails. */
  readonly alarm: Term;
  readonly fault: Term;
  /** The forgery of each signal, in the order of the program's signals. */
  readonly forgeries: ForgeryTerms[] = [];
  readonly timers: readonly LoopTimer[];
  /** For each output that gives pulses, the latch that holds a pulse until the plant has seen it. */
  readonly pulses = new Map<OutputSignal, Latch>();
  /** A sticky latch for each disjunct of a hazard that does damage even if it holds after just one scan. */
  readonly instantHazards = new Map<Expression, Latch>();
  /** The term for an expression over the plant. */
  readonly termOf: (expression: Expression) => Term;
  readonly latchOfSlot = new Map<number, Latch>();
  readonly latchOfTerm = new Map<Term, Latch>();
  /** How many scans with the same forgeries make a reaction overdue: after a `tick`, and after any other step. */
  readonly scansDue: { readonly afterTick: number; readonly otherwise: number };
  /** The latch that holds whether the last step was a `tick`. It exists only if those two counts differ. */
  readonly afterTick?: Latch;
  /** Whether the model has `tick`, so that an honest reaction ends when its scans are due. */
  readonly isTimed: boolean;

  constructor(readonly scenario: ProgramScenario) {
    const { model, plant, program } = scenario;
    const { code, signals, tick, scanMilliseconds, operatorSteps } = program;
    const { terms, latches, next } = this;
    const outputs = signals.filter((signal) => signal.direction === "output");
    const outputSlots = outputs.map(({ slot }) => slot);
    const inputs = new Set(signals.flatMap(({ direction, slot }) => (direction === "input" ? slot : [])));
    this.slice = sliceProgram(code, resultSlots(code, outputSlots), inputs);
    this.isTimed = tick?.isInModel === true;
    const inTick = tick?.isInModel && scanMilliseconds ? Math.floor(tick.milliseconds / scanMilliseconds) || 1 : 10;
    this.scansDue = { afterTick: inTick, otherwise: Math.min(inTick, 10) };

    const [start] = initialValuations(plant, model.variables.length);
    for (const [at, variable] of model.variables.entries())
      this.addLatch(variable.name, variable.type === "bool" ? BOOL : LINT, start[at], { variable });
    this.termOf = terms.translation((variable) => latches[variable].term);
    if (inTick > 10) this.afterTick = this.addLatch("after a tick", BOOL, 0);
    const { written } = slotsUsed(this.slice.body);
    for (const slot of new Set([
      ...this.slice.memory,
      ...this.slice.timers.flatMap(({ running, clock }) => [running, clock]),
      ...operatorSteps.map((step) => step.slot),
      ...outputSlots.filter((slot) => !written.has(slot)),
    ])) {
      const { name, type, initial } = code.slots[slot];
      this.latchOfSlot.set(slot, this.addLatch(name, type, initial, { slot }));
    }
    const latchAt = (slot: number): Latch => this.latchOfSlot.get(slot) as Latch;
    this.timers = this.slice.timers.map((timer) => ({
      isStandard: ["TON", "TOF", "TP"].includes(timer.kind),
      running: latchAt(timer.running),
      clock: latchAt(timer.clock),
    }));

    const kept = (slot: number): Term =>
      this.latchOfSlot.get(slot)?.term ?? terms.constant(code.slots[slot].type, code.slots[slot].initial);
    const read = new Map<number, Term>();
    signals.forEach((signal, at) => {
      if (signal.direction === "output") return;
      const { type } = code.slots[signal.slot];
      const truth =
        signal.direction === "input" ? terms.apply("convert", type, this.termOf(signal.wire)) : kept(signal.slot);
      read.set(signal.slot, this.received(at, type, truth));
    });
    const scan = scanTerms(terms, this.slice.body, (slot) => read.get(slot) ?? kept(slot));
    for (const [slot, { index }] of this.latchOfSlot) if (written.has(slot)) next[index] = scan.after(slot);
    this.alarm = code.alarm === undefined ? terms.false : scan.after(code.alarm);
    const outOfRange = signals.flatMap((signal, at) =>
      signal.direction === "output" ? this.drive(signal, at, scan.after(signal.slot)) : [],
    );
    this.fault = terms.any([scan.fault, ...outOfRange]);

    const driven = new Set(outputs.flatMap((output) => output.driven));
    const afterScan = terms.translation((variable) => next[variable]);
    for (const alternative of scenario.hazards.flatMap(({ holds }) => alternativesOf(holds))) {
      const asserted = conjunctsOf(alternative).map(assertedVariable);
      const isDriven = (variable?: number): boolean =>
        variable !== undefined && driven.has(variable) && model.variables[variable].type === "bool";
      if (new Set(asserted.filter(isDriven)).size < 2) continue;
      const latch = this.addLatch("hazard", BOOL, 0);
      next[latch.index] = terms.or(latch.term, terms.compare("eq", afterScan(not(alternative)), 0));
      this.instantHazards.set(alternative, latch);
    }
  }

  /** The condition that a hazard has done damage, at the end of a reaction. */
  damageOf(hazard: Expression): Term {
    const { terms } = this;
    const holds = (alternative: Expression): Term =>
      this.instantHazards.get(alternative)?.term ?? terms.apply("convert", BOOL, this.termOf(alternative));
    return terms.any(alternativesOf(hazard).map(holds));
  }

  /** Whether a scan computes a latch from its own earlier value, as for a count or a filter. */
  readonly feedsItself = cached(({ term, index }: Latch): boolean => {
    const computed = subterms([this.next[index]], numericOperands).filter((part) => part.operator !== "select");
    return !isTruth(term) && subterms(computed.flatMap(numericOperands), numericOperands).includes(term);
  });

  /** Of some signals, those whose forgery can affect a scan. */
  influential(signals: readonly number[]): number[] {
    return signals.filter((at) => this.read().has(this.forgeries[at].isForged));
  }

  private readonly read = once(() => new Set(subterms([...this.next, this.alarm, this.fault])));

  /** What a variable is called in an exported circuit. */
  nameOf(term: Term): string {
    const latch = this.latchOfTerm.get(term);
    if (latch) return `${latch.variable ? "plant" : "program"}:${latch.name}`;
    const at = this.forgeries.findIndex(({ isForged, value, isStored }) => [isForged, value, isStored].includes(term));
    if (at < 0) return "unknown";
    const role = term === this.forgeries[at].value ? "value" : term === this.forgeries[at].isStored ? "store" : "forge";
    return `${role}:${this.scenario.program.signals[at].name}`;
  }

  /** What a variable is called in a message. */
  plainNameOf(term: Term): string {
    return this.nameOf(term).replace(/^\w+:/, "");
  }

  /** The values that a signal can be forged to: any of its type, or of what it drives, within its `min` and `max`. */
  forgeableValues(signal: Signal, { min = -Infinity, max = Infinity, ...others } = signal.limits ?? {}): ValueSet {
    const { type } = this.scenario.program.code.slots[signal.slot];
    if (signal.direction !== "output") {
      if (type.kind !== "real") return multiples(Math.max(min, type.min), Math.min(max, type.max));
      const isLimited = Number.isFinite(min) || Number.isFinite(max) || "bias" in others;
      return isLimited ? { ...intervalFrom(min, max), stride: 1 } : everyValueOf(type);
    }
    const driven = signal.driven.map((variable) => this.scenario.model.variables[variable]);
    const fits = (value: number): boolean =>
      driven.every((variable) => {
        const given = drivenValue(signal, variable, value);
        return given >= variable.min && given <= variable.max;
      });
    if (signal.labels) return listedSet(LINT, [...signal.labels.keys()].filter(fits));
    const least = Math.max(min, ...driven.map((variable) => variable.min));
    return multiples(least, Math.max(least, Math.min(max, ...driven.map((variable) => variable.max))));
  }

  private addLatch(name: string, type: DataType, initial: number, what?: Pick<Latch, "variable" | "slot">): Latch {
    const latch = { index: this.latches.length, name, term: this.terms.variable(type), initial, ...what };
    this.latches.push(latch);
    this.next.push(latch.term);
    this.latchOfTerm.set(latch.term, latch);
    return latch;
  }

  /** What is received of a signal whose true value is `truth`. */
  private received(at: number, type: DataType, truth: Term, isStored = this.terms.false): Term {
    const { terms } = this;
    const { bias } = this.scenario.program.signals[at].limits ?? {};
    const [isForged, value] = [terms.variable(BOOL), terms.variable(type)];
    const wide = isReal(truth) ? LREAL : LINT;
    const [lie, exact] = [value, truth].map((side) => terms.apply("convert", wide, side));
    const distance = terms.apply("abs", wide, terms.apply("sub", wide, lie, exact));
    const applies = bias === undefined ? isForged : terms.and(isForged, terms.compare("le", distance, bias));
    this.forgeries[at] = { isForged, value, isStored, applies };
    return terms.select(applies, isReal(truth) ? terms.apply("convert", truth.type, value) : value, truth);
  }

  /**
   * Sets the next values of the variables that an output drives. It returns the condition that each leaves its range.
   */
  private drive(output: OutputSignal, at: number, computed: Term): Term[] {
    const { terms, next } = this;
    const own = this.latchOfSlot.get(output.slot);
    const isSwitch = computed.type.kind === "bool" && output.type === "bool";
    const type = isSwitch ? BOOL : LINT;
    const truth = isReal(computed) ? computed : terms.apply("convert", type, computed);
    let sent = this.received(at, type, truth, own && terms.variable(BOOL));
    if (own) {
      const { applies, isStored, value } = this.forgeries[at];
      const stores = terms.and(applies, isStored);
      next[own.index] = terms.select(stores, terms.apply("convert", own.term.type, value), computed);
    }
    if (output.isPulse) {
      const pulse = this.addLatch(`${output.name}:pulse`, BOOL, 0);
      sent = next[pulse.index] = terms.or(pulse.term, terms.apply("convert", BOOL, sent));
      this.pulses.set(output, pulse);
    }
    return output.driven.map((index) => {
      const { term, variable = this.scenario.model.variables[index] } = this.latches[index];
      const valueFor = (label: number): Term => terms.constant(LINT, drivenValue(output, variable, label));
      const byName = (rest: Term, label: number): Term =>
        terms.select(terms.compare("eq", sent, label), valueFor(label), rest);
      const given = output.labels ? [...output.labels.keys()].reduce(byName, terms.constant(LINT, -1)) : sent;
      next[index] = terms.apply("convert", term.type, given);
      if (isSwitch && variable.min <= 0 && variable.max >= 1) return terms.false;
      const whole = isReal(given) ? terms.apply("round", given.type, given) : given;
      const isFraction = whole === given ? terms.false : terms.apply("ne", BOOL, whole, given);
      const [isBelow, isAbove] = [terms.compare("lt", given, variable.min), terms.compare("gt", given, variable.max)];
      return terms.any([isBelow, isAbove, isFraction]);
    });
  }
}

export const plcLoopOf = cached((scenario: ProgramScenario) => new PlcLoop(scenario));
