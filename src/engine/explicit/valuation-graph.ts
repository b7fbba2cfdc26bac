import { Rows } from "../../automata/rows.js";
import { checkedWeight, type StateGraph } from "../../automata/state-graph.js";
import { TupleTable } from "../../automata/tuple-table.js";
import type { Budget } from "../../base/budget.js";
import { ABSENT, type Model, type Valuation } from "../../model/model.js";
import { Stepper } from "../../model/stepper.js";
import { type System, stateName } from "../../model/system.js";
import { initialValuations } from "../../model/valuations.js";

/**
 * Any system as a graph. A state is its valuation, packed into words of bit fields, and a row is in ascending order of
 * event. Writing a row tries every event's rule.
 */
export class ValuationGraph implements StateGraph {
  readonly rows: Rows;
  readonly initial: number[] = [];
  readonly mostStates: number = 1;
  private readonly stepper: Stepper;
  private readonly tuples = new TupleTable();
  // By variable of the model.
  private readonly word: Int32Array;
  private readonly shift: Int32Array;
  private readonly mask: Int32Array;
  private readonly least: Int32Array;
  /** The state being expanded, what a step writes, and the tuple under construction. */
  private readonly before: Valuation;
  private readonly after: Valuation;
  private readonly next: Int32Array;

  constructor(
    private readonly model: Model,
    private readonly system: System,
    private readonly budget: Budget,
    private readonly stage: string,
  ) {
    const count = model.variables.length;
    [this.word, this.shift, this.mask, this.least, this.after] = Array.from({ length: 5 }, () => new Int32Array(count));
    let [word, used] = [0, 0];
    for (const variable of system.variables) {
      const { min, max } = model.variables[variable];
      const bits = 32 - Math.clz32(max - min);
      if (used + bits > 32) [word, used] = [word + 1, 0];
      [this.word[variable], this.shift[variable], this.mask[variable]] = [word, used, 2 ** bits - 1];
      this.least[variable] = min;
      this.mostStates *= max - min + 1;
      used += bits;
    }
    this.before = new Int32Array(count).fill(ABSENT);
    this.next = new Int32Array(word + 1);
    this.rows = new Rows(model.events.length);
    this.stepper = new Stepper(system);
    for (const values of initialValuations(system, count)) this.initial.push(this.numberOf(values));
  }

  get size(): number {
    return this.tuples.size;
  }

  /** The state that has these values, whether or not any step leads there. */
  numberOf(values: Valuation): number {
    return this.intern(this.system.variables, values);
  }

  part(state: number, position: number): number {
    const variable = this.system.variables[position];
    const word = this.tuples.data[state * this.next.length + this.word[variable]];
    return (((word >>> this.shift[variable]) & this.mask[variable]) + this.least[variable]) | 0;
  }

  name(state: number): string {
    return stateName(this.model, this.system, this.load(state));
  }

  weight(state: number, arc: number): number {
    const { rows, stepper } = this;
    const event = rows.event[arc];
    stepper.steps(this.load(state), event);
    return checkedWeight(stepper.weight(arc - rows.event.indexOf(event, rows.start(state))), this, state);
  }

  /** This is always false, since whether two guards exclude each other is not known before the states are. */
  isOwnObserver(): boolean {
    return false;
  }

  expand(state: number): void {
    if (!this.rows.has(state)) this.writeRow(state);
  }

  private load(state: number): Valuation {
    const { variables } = this.system;
    for (let at = 0; at < variables.length; at++) this.before[variables[at]] = this.part(state, at);
    return this.before;
  }

  private writeRow(state: number): void {
    const { stepper, rows, next, after } = this;
    const before = this.load(state);
    for (let event = 0, events = this.model.events.length; event < events; event++) {
      const steps = stepper.steps(before, event);
      if (steps === 0) continue;
      for (let i = 0; i < next.length; i++) next[i] = this.tuples.data[state * next.length + i];
      for (let step = 0; step < steps; step++) {
        stepper.apply(step, after);
        rows.push(event, this.intern(stepper.written(event), after));
      }
    }
    rows.close(state);
  }

  /** Writes some variables into the tuple under construction, and numbers it. */
  private intern(variables: readonly number[], values: Valuation): number {
    const { next, word, shift, mask, least, tuples } = this;
    for (let i = 0; i < variables.length; i++) {
      const v = variables[i];
      next[word[v]] = (next[word[v]] & ~(mask[v] << shift[v])) | ((values[v] - least[v]) << shift[v]);
    }
    const known = tuples.size;
    const state = tuples.intern(next, next.length);
    if (state === known) this.budget.charge(this.stage, known + 1);
    return state;
  }
}
