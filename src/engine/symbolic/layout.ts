// Where each variable's bits lie in the BDDs. A bit has four levels: its believed copy before and after a step, then
// its true copy before and after. The closed loop uses the believed copy alone. Above all of them are the levels
// of a bounded attacker's counters, two for each bit.

import { range } from "../../base/arrays.js";
import { grouped } from "../../base/text.js";
import { type Assignment, bitOf } from "../../bdd/assignments.js";
import { type Hyperedge, orderOf } from "../../bdd/order.js";
import { ABSENT, type Valuation } from "../../model/model.js";
import { variablesOfRule } from "../../model/system.js";
import type { SupervisedScenario } from "../../scenario/scenario.js";
import { COUNTED_BOUNDS, COUNTER_BITS, type CountedBound, MOST_COUNTED } from "../powers.js";
import { Obstacle } from "./obstacle.js";

/** What to add to the level of a believed bit. */
export const AFTER = 1;
export const TRUTH = 2;
/** Operations on BDDs recurse once for each level in use, and this many fit on the stack that Node has by default. */
const MOST_BITS = 4000;

const FIRST_VARIABLE_LEVEL = 2 * COUNTER_BITS * COUNTED_BOUNDS.length;

/** The levels of a counter that goes up to `most`, the highest bit first. */
export function counterLevels(name: CountedBound, most: number): number[] {
  return range(32 - Math.clz32(most)).map((bit) => 2 * (COUNTED_BOUNDS.indexOf(name) * COUNTER_BITS + bit));
}

export function checkDepth(what: string, bits: number): void {
  if (bits > MOST_BITS)
    throw new Obstacle(`${what} has ${grouped(bits)} bits, and decision diagrams take at most ${grouped(MOST_BITS)}`);
}

export class BitLayout {
  /** The levels of each variable's believed bits, the highest bit first. A variable with one value has none. */
  readonly levels: readonly (readonly number[])[];
  /** The level of one more bit, below all others, which says whether a move has raised the alarm. */
  readonly alarm: number;
  readonly levelCount: number;
  /** The length of an assignment. */
  readonly words: number;
  /** The levels that belong to the same copy of the same variable as each even level. */
  readonly variableAt: (readonly number[])[] = [];

  constructor(
    private readonly scenario: SupervisedScenario,
    order: readonly number[],
  ) {
    const { variables } = scenario.model;
    const levels = variables.map((): number[] => []);
    let next = FIRST_VARIABLE_LEVEL;
    for (const variable of order) {
      const bits = 32 - Math.clz32(variables[variable].max - variables[variable].min);
      for (let bit = 0; bit < bits; bit++, next += 4) levels[variable].push(next);
    }
    checkDepth("a state", (next - FIRST_VARIABLE_LEVEL) / 4);
    this.levels = levels;
    this.alarm = next;
    this.levelCount = next + 2;
    this.words = (this.levelCount + 31) >> 5;
    const counters = COUNTED_BOUNDS.map((name) => counterLevels(name, MOST_COUNTED));
    const truths = levels.map((own) => own.map((level) => level + TRUTH));
    for (const copy of [...counters, ...levels, ...truths, [this.alarm]])
      for (const level of copy) this.variableAt[level] = copy;
  }

  /** Flags the levels of some variables, in the copy that `offset` gives for each. */
  flagged(variables: Iterable<number>, offset: (variable: number) => number = () => 0): Uint8Array {
    const flags = new Uint8Array(this.levelCount);
    for (const variable of variables) for (const level of this.levels[variable]) flags[level + offset(variable)] = 1;
    return flags;
  }

  /** The value in the believed copy. */
  valueAt(state: Assignment, variable: number): number {
    let code = 0;
    for (const level of this.levels[variable]) code = 2 * code + bitOf(state, level);
    return this.scenario.model.variables[variable].min + code;
  }

  valuationAt(state: Assignment, variables: Iterable<number>): Valuation {
    const values = new Int32Array(this.levels.length).fill(ABSENT);
    for (const variable of variables) values[variable] = this.valueAt(state, variable);
    return values;
  }
}

/** Variable orders to try, the most promising first. One can cost a hundred times as much as another, unpredictably. */
export function variableOrders({ model, events, plant, supervisor }: SupervisedScenario): number[][] {
  const systems = [...new Set([plant, supervisor.system])];
  const flags = new Set(systems.flatMap(({ broken }) => broken ?? []));
  const variables = [...new Set(systems.flatMap((system) => system.variables))]
    .filter((variable) => !flags.has(variable) && model.variables[variable].max > model.variables[variable].min)
    .sort((a, b) => a - b);
  const positions = new Map(variables.map((variable, position) => [variable, position]));
  const edges = events.names.flatMap((_, event): Hyperedge[] => {
    const used = new Set(systems.flatMap((system) => system.rules(event).flatMap(variablesOfRule)));
    const members = [...used].flatMap((variable) => positions.get(variable) ?? []);
    return members.length > 1 ? [{ members, weight: 1 / (members.length - 1) }] : [];
  });
  const pulled = orderOf(variables.length, edges).map((position) => variables[position]);
  // The flag `broken` can depend on any variable, so it goes last, where the relations that ignore it stay small.
  return [pulled, pulled.toReversed(), variables].map((order) => [...order, ...flags]);
}
