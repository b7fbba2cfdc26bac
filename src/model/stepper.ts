// Applies a system's rules to one state at a time. An event's rule is compiled when the event is first tried.
import { TupleTable } from "../automata/tuple-table.js";
import { getOrCompute } from "../base/cached.js";
import { type Compiled, compile } from "./compile.js";
import { type Expression, TRUE } from "./expression.js";
import type { Update, Valuation } from "./model.js";
import type { Participant, Rule, System } from "./system.js";

/** A compiled condition. It is missing if it always holds. */
type Test = Compiled | undefined;

/** A compiled update. Its slot is a position in the event's `written`. */
interface CompiledUpdate {
  readonly slot: number;
  readonly value: Compiled;
  readonly when: Test;
}

interface CompiledEdge {
  readonly guard: Test;
  readonly to: number;
  readonly assignments: readonly CompiledUpdate[];
  readonly weight: number;
}

/**
 * A compiled participant. The combinations of the participants' edges are counted through as on an odometer, with this
 * as a wheel.
 */
interface Wheel {
  readonly location: number;
  readonly slot: number;
  readonly byLocation: readonly (readonly CompiledEdge[] | undefined)[];
  /** The first `count` of these are the edges enabled in the current state, and `open[at]` is the one being taken. */
  readonly open: CompiledEdge[];
  count: number;
  at: number;
}

interface CompiledRule {
  readonly guard: Test;
  readonly wheels: readonly Wheel[];
  readonly assignments: readonly CompiledUpdate[];
  readonly after: Test;
  readonly intact: Test;
  readonly brokenSlot: number;
}

interface CompiledEvent {
  readonly rules: readonly CompiledRule[];
  /** The variables that a step may change. */
  readonly written: readonly number[];
}

const testOf = (condition: Expression): Test => (condition === TRUE ? undefined : compile(condition));

function compileEvent(rules: readonly Rule[], broken: number | undefined): CompiledEvent {
  const slots = new Map<number, number>();
  const slotOf = (variable: number): number => getOrCompute(slots, variable, () => slots.size);
  const assignmentOf = ({ variable, value, when }: Update): CompiledUpdate => ({
    slot: slotOf(variable),
    value: compile(value),
    when: testOf(when),
  });
  const wheelOf = ({ location, options }: Participant): Wheel => {
    const byLocation: CompiledEdge[][] = [];
    for (const { from, to, guard, updates, weight } of options) {
      byLocation[from] ??= [];
      byLocation[from].push({ guard: testOf(guard), to, assignments: updates.map(assignmentOf), weight });
    }
    return { location, slot: slotOf(location), byLocation, open: [], count: 0, at: 0 };
  };
  const ruleOf = (rule: Rule): CompiledRule => {
    const isWatched = broken !== undefined && rule.intact !== TRUE;
    return {
      guard: testOf(rule.guard),
      wheels: rule.participants.map(wheelOf),
      assignments: rule.updates.map(assignmentOf),
      after: testOf(rule.after),
      intact: isWatched ? compile(rule.intact) : undefined,
      brokenSlot: isWatched ? slotOf(broken) : -1,
    };
  };
  return { rules: rules.map(ruleOf), written: [...slots.keys()] };
}

/** Whether an edge has the same effect as one already enabled. Skipping those avoids needless combinations. */
function isRepeat({ open, count }: Wheel, { to, assignments }: CompiledEdge): boolean {
  if (assignments.length > 0 || count > 8) return false;
  for (let i = 0; i < count; i++) if (open[i].to === to && open[i].assignments.length === 0) return true;
  return false;
}

function findChoices(wheel: Wheel, values: Valuation): boolean {
  const choices = wheel.byLocation[values[wheel.location]];
  if (choices === undefined) return false;
  wheel.count = wheel.at = 0;
  for (let i = 0; i < choices.length; i++) {
    const choice = choices[i];
    if ((choice.guard === undefined || choice.guard(values) === 1) && !isRepeat(wheel, choice))
      wheel.open[wheel.count++] = choice;
  }
  return wheel.count > 0;
}

function turn(wheels: readonly Wheel[]): boolean {
  for (let i = 0; i < wheels.length; i++) {
    if (++wheels[i].at < wheels[i].count) return true;
    wheels[i].at = 0;
  }
  return false;
}

/** Finds a system's steps, with no allocation. What `steps` finds is good until its next call, or one of `isPossible`. */
export class Stepper {
  private readonly events: (CompiledEvent | undefined)[] = [];
  private lastWritten: readonly number[] = [];
  /** The steps found, each as the new values of the variables that the event writes. */
  private readonly found = new TupleTable();
  private readonly weights: number[] = [];
  // By slot, for the step at hand.
  private readonly next: Int32Array;
  private readonly isAssigned: Uint8Array;

  constructor(private readonly system: System) {
    this.next = new Int32Array(system.variables.length);
    this.isAssigned = new Uint8Array(system.variables.length);
  }

  isPossible(values: Valuation, event: number): boolean {
    return this.search(values, event, 1) > 0;
  }

  /** Finds the steps on an event, and counts them. Those with equal successors are one, with the first's weight. */
  steps(values: Valuation, event: number): number {
    return this.search(values, event, Number.POSITIVE_INFINITY);
  }

  /** Turns the state before a step, or after another step that was found with it, into the state after this one. */
  apply(step: number, values: Valuation): void {
    const written = this.lastWritten;
    const { data } = this.found;
    for (let slot = 0; slot < written.length; slot++) values[written[slot]] = data[step * written.length + slot];
  }

  weight(step: number): number {
    return this.weights[step];
  }

  /** The variables that a step on the event may change. */
  written(event: number): readonly number[] {
    return this.compiled(event).written;
  }

  /** The state after the first step on an event, as a new valuation; missing if there is none. */
  successor(values: Valuation, event: number): Valuation | undefined {
    if (!this.isPossible(values, event)) return undefined;
    const after = values.slice();
    this.apply(0, after);
    return after;
  }

  private compiled(event: number): CompiledEvent {
    this.events[event] ??= compileEvent(this.system.rules(event), this.system.broken);
    return this.events[event];
  }

  private search(values: Valuation, event: number, most: number): number {
    const { rules, written } = this.compiled(event);
    const { found, next } = this;
    let count = 0;
    for (let r = 0; r < rules.length && count < most; r++) {
      const rule = rules[r];
      const { wheels, guard } = rule;
      let ready = 0;
      let hasChoice = rules.length > 1;
      for (; ready < wheels.length && findChoices(wheels[ready], values); ready++)
        hasChoice ||= wheels[ready].count > 1;
      if (ready < wheels.length || (guard !== undefined && guard(values) === 0)) continue;
      this.lastWritten = written;
      if (count === 0) found.clear();
      do {
        const weight = this.take(rule, written, values);
        if (weight < 0) continue;
        const step = hasChoice ? found.intern(next, written.length) : found.append(next, written.length);
        if (step === count) this.weights[count++] = weight;
      } while (count < most && hasChoice && turn(wheels));
    }
    return count;
  }

  /** Fills `next` for the choices that the wheels show. Gives the step's weight, or -1 if there is no such step. */
  private take(rule: CompiledRule, written: readonly number[], values: Valuation): number {
    const { wheels, assignments, after, intact, brokenSlot } = rule;
    const { next, isAssigned } = this;
    for (let slot = 0; slot < written.length; slot++) {
      next[slot] = values[written[slot]];
      isAssigned[slot] = 0;
    }
    let weight = 1;
    for (let i = 0; i < wheels.length; i++) {
      const choice = wheels[i].open[wheels[i].at];
      next[wheels[i].slot] = choice.to;
      weight *= choice.weight;
      if (!this.assign(choice.assignments, values)) return -1;
    }
    if (!this.assign(assignments, values)) return -1;
    if (after === undefined && intact === undefined) return weight;
    this.exchange(written, values);
    const isAllowed = after === undefined || after(values) === 1;
    if (intact !== undefined && intact(values) === 0) values[written[brokenSlot]] = 1;
    this.exchange(written, values);
    return isAllowed ? weight : -1;
  }

  /** Whether the assignments agree with those made so far. */
  private assign(assignments: readonly CompiledUpdate[], values: Valuation): boolean {
    const { next, isAssigned } = this;
    for (let i = 0; i < assignments.length; i++) {
      const { slot, value, when } = assignments[i];
      if (when !== undefined && when(values) === 0) continue;
      const result = value(values);
      if (isAssigned[slot] === 1 && next[slot] !== result) return false;
      next[slot] = result;
      isAssigned[slot] = 1;
    }
    return true;
  }

  /** Swaps the written variables between `values` and `next`. Doing that twice is cheaper than copying the state. */
  private exchange(written: readonly number[], values: Valuation): void {
    const { next } = this;
    for (let slot = 0; slot < written.length; slot++) {
      const value = values[written[slot]];
      values[written[slot]] = next[slot];
      next[slot] = value;
    }
  }
}
