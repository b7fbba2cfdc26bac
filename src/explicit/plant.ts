import { flagsOf, remembered } from "../automata/arrays.js";
import { Composition } from "../automata/composition.js";
import { type Observer, observe } from "../automata/observer.js";
import type { Budget } from "../base/budget.js";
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
}

export function buildPlant({ plant, events, unsafe }: Scenario, budget: Budget): Plant {
  const graph = new Composition(plant, events.names.length, budget, "the plant");
  const observer = observe(graph, events.observable, budget, "the observer");
  const conditions = unsafe.map((condition) =>
    condition.map(({ module, states }) => ({ module, holds: flagsOf(states, plant[module].states.length) })),
  );
  const isUnsafe = remembered((state) => {
    for (let c = 0; c < conditions.length; c++) {
      const condition = conditions[c];
      let met = 0;
      while (met < condition.length && condition[met].holds[graph.part(state, condition[met].module)] === 1) met++;
      if (met === condition.length) return true;
    }
    return false;
  });
  // As in Supremica, a module that marks no state does not stand in the way of the others' marking.
  const marking = plant.flatMap(({ marked, states }, module) =>
    marked.length > 0 ? [{ module, holds: flagsOf(marked, states.length) }] : [],
  );
  const isMarked = (state: number): boolean =>
    marking.length > 0 && marking.every(({ module, holds }) => holds[graph.part(state, module)] === 1);
  return { events, graph, observer, isUnsafe, mayBeUnsafe: observer.holding(isUnsafe), isMarked };
}

/** The names of the states in an estimate. */
export function estimateNames({ graph, observer }: Plant, estimate: number): string[] {
  return observer.members(estimate).map((state) => graph.name(state));
}
