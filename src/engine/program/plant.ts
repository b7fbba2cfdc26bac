// The plant of a cone, as a graph that grows as it is asked about. All attackers share it.
import { PairTable } from "../../automata/pair-table.js";
import { IntList } from "../../base/arrays.js";
import type { Valuation } from "../../model/model.js";
import { Stepper } from "../../model/stepper.js";
import { initialValuations, someValuation } from "../../model/valuations.js";
import type { Cone, ProgramScenario } from "./cone.js";
import type { Plc } from "./plc.js";
import { StateTable } from "./state-table.js";

/** The event of a step outside the cone. */
const OTHER_STEP = -1;

/** A state holds the driven variables too. State 0 is the initial one. */
export class DrivenPlant {
  readonly states: StateTable;
  private readonly stepper: Stepper;
  /** For each state: its reading, its command, and where its steps start in `steps` with their count, or 0. */
  private readonly known = new IntList();
  private readonly steps = new IntList();
  private readonly driving = new PairTable();
  private readonly driven = new IntList();
  private readonly before: Valuation;
  private readonly after: Valuation;

  constructor(
    private readonly scenario: ProgramScenario,
    private readonly cone: Cone,
    private readonly plc: Plc,
  ) {
    const { model, plant } = scenario;
    const rules = new Map(cone.steps.map((step) => [step.event, step.rules]));
    this.stepper = new Stepper({ ...plant, rules: (event) => rules.get(event) ?? [] });
    this.states = new StateTable(cone.variables.map((index) => ({ ...model.variables[index], index })));
    [this.before] = initialValuations(plant, model.variables.length);
    this.after = this.before.slice();
    this.steps.push(0);
    this.intern(this.before);
  }

  intern(values: Valuation): number {
    const { known, plc } = this;
    const state = this.states.intern(values);
    if (3 * state === known.length) {
      known.push(plc.readings.intern(values));
      known.push(plc.commands.intern(values));
      known.push(0);
    }
    return state;
  }

  /** The values of a state, which are good until the next call of any method. */
  values(state: number): Valuation {
    this.states.load(state, this.before);
    return this.before;
  }

  reading(state: number): number {
    return this.known.items[3 * state];
  }

  /** The state once the driven variables have taken a command's values. */
  obeying(state: number, command: number): number {
    if (command === this.known.items[3 * state + 1]) return state;
    const pair = this.driving.intern(state, command);
    if (pair === this.driven.length) {
      this.plc.commands.load(command, this.values(state));
      this.driven.push(this.intern(this.before));
    }
    return this.driven.items[pair];
  }

  /** Calls `visit` on each step out of a state, in order of event. */
  eachStep(state: number, visit: (event: number, target: number) => void): void {
    if (this.known.items[3 * state + 2] === 0) this.findSteps(state);
    const start = this.known.items[3 * state + 2];
    const { items } = this.steps;
    for (let at = start + 1; at < start + 2 * items[start]; at += 2) visit(items[at], items[at + 1]);
  }

  private findSteps(state: number): void {
    const { stepper, steps, after } = this;
    const before = this.values(state);
    const start = steps.length;
    steps.push(0);
    let first = start + 1;
    function add(event: number, target: number): void {
      for (let at = first; at < steps.length; at += 2) if (steps.items[at + 1] === target) return;
      steps.push(event);
      steps.push(target);
    }
    const take = (event: number): boolean => {
      const count = stepper.steps(before, event);
      if (count > 0) after.set(before);
      for (let step = 0; step < count; step++) {
        stepper.apply(step, after);
        add(event, this.intern(after));
      }
      return false;
    };
    for (const { event, unknown } of this.cone.steps) {
      if (unknown.length === 0) take(event);
      else someValuation(unknown, this.scenario.model.variables, before, () => take(event));
      first = steps.length;
    }
    if (this.cone.hasOtherSteps) add(OTHER_STEP, state);
    steps.items[start] = (steps.length - start - 1) / 2;
    this.known.items[3 * state + 2] = start;
  }
}
