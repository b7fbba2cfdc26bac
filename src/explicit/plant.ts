import { remembered } from "../automata/arrays.js";
import { Composition } from "../automata/composition.js";
import { type Observer, observe } from "../automata/observer.js";
import type { Budget } from "../base/budget.js";
import { compile } from "../model/compile.js";
import { type Expression, FALSE, TRUE } from "../model/expression.js";
import { ABSENT, type Valuation } from "../model/model.js";
import type { Events, Scenario } from "../scenario/scenario.js";

/** G and Obs(G), each built only as far as it is asked about. */
export interface Plant {
  readonly events: Events;
  readonly graph: Composition;
  readonly observer: Observer;
  isUnsafe(state: number): boolean;
  /** Whether an estimate holds an unsafe state. */
  mayBeUnsafe(estimate: number): boolean;
  isMarked(state: number): boolean;
  values(state: number): Valuation;
}

export function buildPlant({ plant, events, unsafe, model }: Scenario, budget: Budget): Plant {
  const graph = new Composition(plant.modules ?? [], events.names.length, budget, "the plant");
  const observer = observe(graph, events.observable, budget, "the observer");
  const scratch = new Int32Array(model.variables.length).fill(ABSENT);
  const load = (state: number): Valuation => {
    for (let m = 0; m < plant.variables.length; m++) scratch[plant.variables[m]] = graph.part(state, m);
    return scratch;
  };
  const test = (condition: Expression): ((state: number) => boolean) => {
    const holds = compile(condition);
    return remembered((state) => holds(load(state)) === 1);
  };
  const isUnsafe = test(unsafe);
  const isMarked = test(plant.marked === TRUE ? FALSE : plant.marked);
  const values = (state: number): Valuation => load(state).slice();
  return { events, graph, observer, isUnsafe, mayBeUnsafe: observer.holding(isUnsafe), isMarked, values };
}

/** The names of the states in an estimate. */
export function estimateNames({ graph, observer }: Plant, estimate: number): string[] {
  return observer.members(estimate).map((state) => graph.name(state));
}
