// Y, the reachable part of Obs(G) × S: what the supervisor believes, paired with the state of its automaton.
// Linear in its states times the number of events.
import { grown } from "../automata/arrays.js";
import { PairTable } from "../automata/pair-table.js";
import { shortestPath } from "../automata/reach.js";
import { Rows } from "../automata/rows.js";
import type { Budget } from "../base/budget.js";
import { InputError } from "../base/errors.js";
import { abridged, quote } from "../base/text.js";
import type { Scenario } from "../scenario/scenario.js";
import { BLOCKED, type Controller, givenController, synthesizedController } from "./controller.js";
import { estimateNames, type Plant } from "./plant.js";

export class Supervisor {
  /** The expected events of each state. States are numbered breadth first from 0. */
  readonly rows: Rows;
  private readonly pairs = new PairTable();
  private readonly controller: Controller;
  /** A bit for each event that is disabled, `words` words for each state of S. */
  private disabled: Int32Array = new Int32Array(64);
  private readonly words: number;
  private readonly disablesUnlisted: boolean;

  /** Refuses a supervisor that is not admissible. */
  constructor(
    private readonly scenario: Scenario,
    private readonly plant: Plant,
    budget: Budget,
  ) {
    const { events, supervisor } = scenario;
    this.controller =
      supervisor.kind !== "synthesized"
        ? givenController(supervisor.system.modules ?? [], events, budget)
        : synthesizedController(plant);
    this.rows = new Rows(events.names.length);
    this.words = (events.names.length + 31) >> 5;
    this.disablesUnlisted = scenario.unlisted === "disabled";
    this.pairs.intern(0, 0);
    for (let state = 0; state < this.pairs.size; state++) {
      budget.charge("the supervisor", state + 1);
      this.writeRow(state);
    }
  }

  get size(): number {
    return this.pairs.size;
  }

  /** The dummy state y∅. Nothing leaves it. */
  get alarm(): number {
    return this.pairs.size;
  }

  belief(state: number): number {
    return this.pairs.left[state];
  }

  /** Where reading an event leads: anything but an expected event raises the alarm. */
  read(state: number, event: number): number {
    const next = state === this.alarm ? -1 : this.rows.follow(state, event);
    return next < 0 ? this.alarm : next;
  }

  disables(state: number, event: number): boolean {
    return (this.disabled[this.pairs.right[state] * this.words + (event >> 5)] & (1 << event)) !== 0;
  }

  /** The control input: the events that are disabled. On the alarm, that is every controllable one. */
  controlInput(state: number): number[] {
    const { controllable } = this.scenario.events;
    return [...controllable.keys()].filter((event) =>
      state === this.alarm ? controllable[event] : this.disables(state, event),
    );
  }

  /** The state of S, by name. Empty at the alarm, and if S is synthesized. */
  ownState(state: number): string {
    return state === this.alarm ? "" : this.controller.name(this.pairs.right[state]);
  }

  beliefNames(state: number): string[] {
    return state === this.alarm ? [] : estimateNames(this.plant, this.belief(state));
  }

  /** A shortest string of expected events that leads to a state at which `isGoal` holds. */
  stringTo(isGoal: (state: number) => boolean): number[] | undefined {
    const { rows, size } = this;
    const every = new Uint8Array(this.scenario.events.names.length).fill(1);
    const path = shortestPath({ rows, size, expand: () => {} }, [0], every, isGoal);
    return path?.arcs.map((arc) => rows.event[arc]);
  }

  private writeRow(state: number): void {
    const { pairs, rows, words } = this;
    const { controllable } = this.scenario.events;
    const { observer } = this.plant;
    const belief = pairs.left[state];
    const own = pairs.right[state];
    const next = this.controller.successors(own);
    observer.expand(belief);
    if ((own + 1) * words > this.disabled.length) this.disabled = grown(this.disabled, (own + 1) * words);
    const { disabled } = this;
    const possible = observer.rows;
    for (let arc = possible.start(belief), end = possible.end(belief); arc < end; arc++) {
      const event = possible.event[arc];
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
    const { names } = this.scenario.events;
    const string = (this.stringTo((other) => other === state) ?? []).map((step) => names[step]);
    const when = string.length === 0 ? "at the start" : `after the string ${abridged(string, 200, " ")}`;
    const fault = `the uncontrollable event ${quote(names[event])} can happen, but has no transition at ${quote(this.ownState(state))}`;
    return new InputError(`the supervisor is not admissible: ${when}, ${fault}`, this.scenario.supervisorPlace());
  }
}
