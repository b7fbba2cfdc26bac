// Every way in which an attacker can end a reaction, found on the graph of single scans.

import type { ForgeryClasses } from "../forgery-classes.js";
import { ALARMED, FAILED, type Forgery, HONEST, type Machine, type State } from "../machine.js";
import { cutOff, endsOf, type Hold, hold, type PlcReaction, stretchesOf } from "../reactions.js";
import type { StateTable } from "./state-table.js";

interface Scan {
  readonly target: number;
  readonly isAlarmed: boolean;
  readonly forgery: Forgery;
}

/** A state within a reaction, with the first path to it that was found. */
interface Visit {
  readonly state: number;
  readonly isAlarmed: boolean;
  readonly from?: Visit;
  readonly forgery: Forgery;
}

/** The most scans of an honest reaction in a model with no `tick`, where nothing makes it end. */
const MOST_SCANS = 100_000;

function forgeriesTo(end: Visit): Forgery[] {
  const forgeries: Forgery[] = [];
  for (let visit = end; visit.from; visit = visit.from) forgeries.push(visit.forgery);
  return forgeries.reverse();
}

export class ScanGraph {
  /** Whether the reactions so far are all that there are. They are not where a class of forgeries was left out. */
  isComplete = true;
  /** Whether any reaction so far was overdue. */
  hasOverdue = false;
  /** The states that some scan has led to. */
  readonly scanned = new Set<number>();
  private readonly scans: (readonly Scan[] | undefined)[] = [];
  private readonly returns = new Map<number, boolean>();

  constructor(
    private readonly machine: Machine,
    private readonly classes: ForgeryClasses,
    private readonly states: StateTable,
  ) {}

  /**
   * The reactions from a state, the honest ones first, and some perhaps twice. If a scan can fail, it gives just the
   * reaction that is cut off there. It gives nothing once the machine's work passes `mostWork`.
   */
  reactionsFrom(start: State, mostWork: number): PlcReaction[] | undefined {
    const { machine, classes } = this;
    if (machine.plc.forger.signals.length === 0) return this.honestReactions(start);
    const holds = classes.at(start).forgeries.map((forgery) => hold(machine, start, forgery));
    const failed = holds.find(({ hasFailed }) => hasFailed);
    if (failed) return [cutOff(failed)];
    const reactions = holds.flatMap((one) => this.ends(one));

    const visits: Visit[] = [{ state: this.states.numberOf(start), isAlarmed: false, forgery: HONEST }];
    const met = new Set<number>();
    for (const from of visits) {
      if (machine.work > mostWork) return undefined;
      for (const { target, isAlarmed: raises, forgery } of this.scansFrom(from.state)) {
        const visit = { state: target, isAlarmed: raises || from.isAlarmed, from, forgery };
        if (target < 0) return [{ stretches: stretchesOf(forgeriesTo(visit)), end: start, isAlarmed: false }];
        if (met.size < met.add(2 * target + Number(visit.isAlarmed)).size) visits.push(visit);
      }
    }

    const found = new Set(reactions.map(({ end, isAlarmed }) => 2 * this.states.numberOf(end) + Number(isAlarmed)));
    let hasTransient = false;
    for (const visit of visits.slice(1)) {
      if (machine.work > mostWork) return undefined;
      const isQuietlySteady = this.isOnCycle(visit.state, true);
      hasTransient ||= !isQuietlySteady;
      const isAlarmed = visit.isAlarmed || !isQuietlySteady;
      if (found.has(2 * visit.state + Number(isAlarmed)) || !this.isOnCycle(visit.state, false)) continue;
      const [end, forgeries] = [this.states.stateOf(visit.state), forgeriesTo(visit)];
      if (isAlarmed !== visit.isAlarmed)
        forgeries.push(...this.cycleThrough(visit.state, false).map((scan) => scan.forgery));
      const isHeld = this.scansFrom(visit.state).some(({ target }) => target === visit.state);
      reactions.push({ stretches: stretchesOf(forgeries), end, isAlarmed, ending: isHeld ? "steady" : "rhythm" });
    }

    // A reaction can be overdue only if it passes through more distinct states than there are scans due.
    if (!hasTransient || visits.length <= machine.scansDue(start)) return reactions;
    for (const visit of visits.slice(1)) {
      if (machine.work > mostWork) return undefined;
      const state = this.states.stateOf(visit.state);
      for (const forgery of classes.at(state).forgeries) {
        const held = hold(machine, state, forgery);
        for (const { stretches, end, isAlarmed, ending } of held.period > 0 ? [] : this.ends(held)) {
          const all = [...stretchesOf(forgeriesTo(visit)), ...stretches];
          reactions.push({ stretches: all, end, isAlarmed: isAlarmed || visit.isAlarmed, ending });
        }
      }
    }
    this.isComplete &&= classes.areConstant;
    return reactions;
  }

  private ends(held: Hold): PlcReaction[] {
    this.hasOverdue ||= held.period === 0;
    return endsOf(held);
  }

  /** With no `tick` in the model, an honest reaction may end after any scan from the one that is due. */
  private honestReactions(start: State): PlcReaction[] {
    const { machine } = this;
    const due = machine.scansDue(start);
    const held = hold(machine, start, HONEST, machine.loop.isTimed ? due : MOST_SCANS);
    if (held.hasFailed) return [cutOff(held)];
    for (const state of held.states) this.scanned.add(this.states.numberOf(state));
    if (held.states.length <= due) return this.ends(held);
    this.hasOverdue = true;
    this.isComplete &&= held.period > 0;
    const late = held.states
      .slice(due - 1, -1)
      .map((_, at): PlcReaction => ({ ...cutOff(held, due + at), ending: "overdue" }));
    return [...late, ...endsOf(held)];
  }

  /** The scans from a state, no two with the same result. One that fails has the target -1. */
  private scansFrom(number: number): readonly Scan[] {
    const { machine, states } = this;
    const known = this.scans[number];
    machine.work += 2 + (known?.length ?? 0);
    if (known) return known;
    const state = states.stateOf(number);
    const { forgeries, isComplete } = this.classes.at(state);
    this.isComplete &&= isComplete;
    const scans = new Map<number, Scan>();
    for (const forgery of forgeries) {
      const next = machine.scan(state, forgery);
      const target = machine.outcome === FAILED ? -1 : states.numberOf(next);
      const isAlarmed = machine.outcome === ALARMED;
      const key = 2 * target + Number(isAlarmed);
      if (!scans.has(key)) scans.set(key, { target, isAlarmed, forgery });
      if (target >= 0) this.scanned.add(target);
    }
    while (this.scans.length <= number) this.scans.push(undefined);
    this.scans[number] = [...scans.values()];
    return this.scansFrom(number);
  }

  private isOnCycle(state: number, isQuiet: boolean): boolean {
    const key = 2 * state + Number(isQuiet);
    if (!this.returns.has(key)) {
      const cycle = this.cycleThrough(state, isQuiet);
      this.returns.set(key, cycle.length > 0);
      for (const { target } of cycle) this.returns.set(2 * target + Number(isQuiet), true);
    }
    return this.returns.get(key) as boolean;
  }

  /**
   * The shortest cycle of scans through a state, or an empty list. With `isQuiet`, none of them may raise the alarm.
   */
  private cycleThrough(start: number, isQuiet: boolean): Scan[] {
    const parents = new Map<number, { from: number; scan?: Scan }>([[start, { from: start }]]);
    for (const from of parents.keys()) {
      for (const scan of this.scansFrom(from)) {
        if (isQuiet && scan.isAlarmed) continue;
        if (!parents.has(scan.target)) parents.set(scan.target, { from, scan });
        if (scan.target !== start) continue;
        const cycle = [scan];
        for (let step = parents.get(from); step?.scan; step = parents.get(step.from)) cycle.push(step.scan);
        return cycle.reverse();
      }
    }
    return [];
  }
}
