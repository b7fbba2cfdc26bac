// The supervisor as it runs. With a monitor its states are Y, the reachable part of Obs(G) × S: what it believes, paired
// with the state of its automaton. Building Y is linear in its states times the number of events.

import { PairTable } from "../../automata/pair-table.js";
import { type GraphPath, shortestPath } from "../../automata/reach.js";
import { type LazyGraph, Rows } from "../../automata/rows.js";
import { grown, range } from "../../base/arrays.js";
import type { Budget } from "../../base/budget.js";
import type { InputError } from "../../base/errors.js";
import type { Valuation } from "../../model/model.js";
import type { SupervisedScenario } from "../../scenario/scenario.js";
import type { SupervisorView } from "../arena.js";
import { copyNames, joinBeliefs, ownName } from "../beliefs.js";
import { forcedForEver, notAdmissible } from "../refusals.js";
import { type ChoiceCheck, choiceCheck } from "./choices.js";
import { BLOCKED, buildController, type ExplicitController } from "./controller.js";
import { type CommandCheck, commandCheck, firstLasso } from "./forcing.js";
import { estimateNames, type Plant } from "./plant.js";
import { loopStarts } from "./starts.js";

/** The supervisor as it runs. Its rows hold the events that it follows. */
export interface Supervisor extends LazyGraph, Omit<SupervisorView, "isAlarm" | "controlInput"> {
  /** Y, which is the closed loop with no attack. With a monitor, it is this very supervisor. */
  readonly monitored: MonitoredSupervisor;
  /** The dummy state y∅. Nothing leaves it. With no monitor, it is a number that no state has. */
  readonly alarm: number;
  /** Its state when the closed loop with no attack is in state `y` of Y. */
  stateAt(y: number): number;
  /** Whether it disables an event, at any state but the alarm. */
  disables(state: number, event: number): boolean;
}

export class MonitoredSupervisor implements Supervisor {
  /** States are numbered breadth first, and every row is written. */
  readonly rows: Rows;
  readonly monitored = this;
  /** The plant's initial states, each with its state of Y. Those are the first `initialCount` states, in this order. */
  readonly starts: readonly { readonly plantState: number; readonly state: number }[];
  readonly initialCount: number;
  /** The forced events that are possible at an estimate. It is missing where nothing is forced. */
  readonly checkCommands: CommandCheck | undefined;
  /** Checks that no requirement is nondeterministic in an estimate of the plant, and in a state of S. */
  readonly checkEstimate: ChoiceCheck | undefined;
  readonly checkOwn: ChoiceCheck | undefined;
  private readonly pairs = new PairTable();
  /** A bit for each event that is disabled, `words` words for each state of S. */
  private disabled: Int32Array = new Int32Array(64);
  private readonly words: number;
  private readonly disablesUnlisted: boolean;

  /** Refuses a supervisor that is not admissible, or whose commands can go on for ever. */
  constructor(
    private readonly scenario: SupervisedScenario,
    private readonly plant: Plant,
    readonly controller: ExplicitController,
    budget: Budget,
  ) {
    const { events } = scenario;
    this.rows = new Rows(events.names.length);
    this.words = (events.names.length + 31) >> 5;
    this.checkCommands = commandCheck(scenario, plant);
    this.disablesUnlisted =
      scenario.unlisted === "disabled" || scenario.monitor !== "model" || this.checkCommands !== undefined;
    this.checkEstimate = choiceCheck(scenario, scenario.plant, (b) => plant.observer.members(b).map(plant.values));
    this.checkOwn = choiceCheck(scenario, scenario.supervisor.system, controller.valuations);
    this.starts = loopStarts(scenario, plant, controller).map(({ plantState, estimate, own }) => ({
      plantState,
      state: this.pairs.intern(estimate, own),
    }));
    this.initialCount = this.pairs.size;
    for (let state = 0; state < this.pairs.size; state++) {
      budget.charge("the supervisor", state + 1);
      this.writeRow(state);
    }
    if (this.checkCommands) this.refuseForcedCycle();
  }

  get size(): number {
    return this.pairs.size;
  }

  get alarm(): number {
    return this.pairs.size;
  }

  expand(): void {}

  belief(state: number): number {
    return this.pairs.left[state];
  }

  /** The state of S in a state of Y. */
  own(state: number): number {
    return this.pairs.right[state];
  }

  stateAt(y: number): number {
    return y;
  }

  /** The state after a reading. Anything but an expected event raises the alarm. */
  read(state: number, event: number): number {
    const next = state === this.alarm ? -1 : this.rows.follow(state, event);
    return next < 0 ? this.alarm : next;
  }

  disables(state: number, event: number): boolean {
    return (this.disabled[this.pairs.right[state] * this.words + (event >> 5)] & (1 << event)) !== 0;
  }

  beliefs(state: number): Valuation[] {
    if (state === this.alarm) return [];
    const believed = this.plant.observer.members(this.belief(state)).map(this.plant.values);
    return joinBeliefs(this.scenario, believed, this.controller.valuations(this.pairs.right[state]));
  }

  beliefNames(state: number): string[] {
    return state === this.alarm ? [] : estimateNames(this.plant, this.belief(state));
  }

  ownState(state: number): string {
    return state === this.alarm ? "" : ownName(this.scenario, this.controller.valuations(this.pairs.right[state]));
  }

  /** A shortest path of expected events to a state at which `isGoal` holds. There must be one. */
  pathTo(isGoal: (state: number) => boolean): GraphPath {
    return shortestPath(this, range(this.initialCount), isGoal) as GraphPath;
  }

  private writeRow(state: number): void {
    const { pairs, rows, words } = this;
    const { controllable, forced } = this.scenario.events;
    const { observer } = this.plant;
    const belief = pairs.left[state];
    const own = pairs.right[state];
    this.checkEstimate?.(belief);
    this.checkOwn?.(own);
    const next = this.controller.successors(own);
    observer.expand(belief);
    if ((own + 1) * words > this.disabled.length) this.disabled = grown(this.disabled, (own + 1) * words);
    const { disabled } = this;
    const possible = observer.rows;
    const isPending = this.checkCommands?.(belief).some((event) => next[event] !== BLOCKED) === true;
    for (let arc = possible.start(belief), end = possible.end(belief); arc < end; arc++) {
      const event = possible.event[arc];
      if (isPending && forced[event] === 0) continue;
      if (next[event] !== BLOCKED) rows.push(event, pairs.intern(possible.target[arc], next[event]));
      else if (controllable[event] === 1) disabled[own * words + (event >> 5)] |= 1 << event;
      else throw this.inadmissible(state, event);
    }
    rows.close(state);
    if (!this.disablesUnlisted) return;
    for (let event = 0; event < next.length; event++) {
      if (next[event] === BLOCKED && controllable[event] === 1) disabled[own * words + (event >> 5)] |= 1 << event;
    }
  }

  private inadmissible(state: number, event: number): InputError {
    const { events } = this.pathTo((other) => other === state);
    return notAdmissible(this.scenario, events, event, this.controller.valuations(this.own(state))[0]);
  }

  private refuseForcedCycle(): void {
    const { rows, size, scenario } = this;
    const lasso = firstLasso(rows.digraph(size), (arc) => scenario.events.forced[rows.event[arc]] === 1);
    if (!lasso) return;
    const { events } = this.pathTo((state) => state === lasso.start);
    const eventsOf = (arcs: number[]): number[] => arcs.map((arc) => rows.event[arc]);
    throw forcedForEver(scenario, [...events, ...eventsOf(lasso.stem)], eventsOf(lasso.cycle));
  }
}

/** S alone, built as far as readings take it, which may be far outside Y. It ignores a reading that it has no arc for. */
class UnmonitoredSupervisor implements Supervisor {
  readonly rows: Rows;
  readonly alarm = -1;
  size: number;

  constructor(
    private readonly scenario: SupervisedScenario,
    readonly monitored: MonitoredSupervisor,
  ) {
    this.rows = new Rows(scenario.events.names.length);
    this.size = monitored.starts.reduce((size, { state }) => Math.max(size, monitored.own(state) + 1), 1);
  }

  stateAt(y: number): number {
    return this.monitored.own(y);
  }

  expand(state: number): void {
    if (this.rows.has(state)) return;
    const next = this.monitored.controller.successors(state);
    for (let event = 0; event < next.length; event++) {
      if (next[event] === BLOCKED || this.scenario.events.observable[event] === 0) continue;
      this.rows.push(event, next[event]);
      this.size = Math.max(this.size, next[event] + 1);
    }
    this.rows.close(state);
  }

  read(state: number, event: number): number {
    this.expand(state);
    const next = this.rows.follow(state, event);
    return next < 0 ? state : next;
  }

  disables(state: number, event: number): boolean {
    this.expand(state);
    return this.scenario.events.controllable[event] === 1 && this.rows.follow(state, event) < 0;
  }

  beliefs(state: number): Valuation[] {
    return this.monitored.controller.valuations(state);
  }

  beliefNames(state: number): string[] {
    return copyNames(this.scenario, this.beliefs(state));
  }

  ownState(state: number): string {
    return ownName(this.scenario, this.beliefs(state));
  }
}

export function buildSupervisor(scenario: SupervisedScenario, plant: Plant, budget: Budget): Supervisor {
  const monitored = new MonitoredSupervisor(scenario, plant, buildController(scenario, plant, budget), budget);
  return scenario.monitor === "model" ? monitored : new UnmonitoredSupervisor(scenario, monitored);
}
