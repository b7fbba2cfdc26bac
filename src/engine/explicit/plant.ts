import { Composition } from "../../automata/composition.js";
import { observe } from "../../automata/observer.js";
import type { Observer, StateGraph } from "../../automata/state-graph.js";
import { remembered } from "../../base/arrays.js";
import type { Budget } from "../../base/budget.js";
import { compile } from "../../model/compile.js";
import { type Expression, FALSE, TRUE, variablesOf } from "../../model/expression.js";
import { ABSENT, type Model, type Valuation } from "../../model/model.js";
import type { System } from "../../model/system.js";
import type { Events, Scenario } from "../../scenario/scenario.js";
import { ValuationGraph } from "./valuation-graph.js";

/** The states of a system, built only as far as they are asked about. */
export interface StateSpace {
  readonly graph: StateGraph;
  values(state: number): Valuation;
  /** A condition on the system's variables, as a test that is made once for each state. */
  test(condition: Expression): (state: number) => boolean;
}

export interface ObservedSpace extends StateSpace {
  readonly observer: Observer;
}

/** The plant G with its observer Obs(G). */
export interface Plant extends ObservedSpace {
  readonly events: Events;
  isUnsafe(state: number): boolean;
  /** Whether an estimate holds an unsafe state. */
  mayBeUnsafe(estimate: number): boolean;
  /** Whether the plant marks a state. It is false everywhere if nothing marks anything. */
  isMarked(state: number): boolean;
}

export function stateSpace(model: Model, system: System, budget: Budget, stage: string): StateSpace {
  const { variables, modules } = system;
  const graph = modules
    ? new Composition(modules, model.events.length, budget, stage)
    : new ValuationGraph(model, system, budget, stage);
  const blank = (): Valuation => new Int32Array(model.variables.length).fill(ABSENT);
  return {
    graph,
    values(state) {
      const values = blank();
      for (let at = 0; at < variables.length; at++) values[variables[at]] = graph.part(state, at);
      return values;
    },
    test(condition) {
      const [holds, values, read] = [compile(condition), blank(), new Set(variablesOf(condition))];
      const positions = [...variables.keys()].filter((at) => read.has(variables[at]));
      return remembered((state) => {
        for (let i = 0; i < positions.length; i++) values[variables[positions[i]]] = graph.part(state, positions[i]);
        return holds(values) === 1;
      });
    },
  };
}

/** A system with its observer. `stages` name the two, for the line of progress and for a limit. */
export function observedSpace(
  scenario: Scenario,
  system: System,
  budget: Budget,
  stages: readonly [string, string],
): ObservedSpace {
  const space = stateSpace(scenario.model, system, budget, stages[0]);
  return { ...space, observer: observe(space.graph, scenario.events.observable, budget, stages[1]) };
}

/** The same plant, with as much as is built of it, but with other unsafe states. */
export function withDamage(plant: Omit<Plant, "isUnsafe" | "mayBeUnsafe">, unsafe: Expression): Plant {
  const isUnsafe = plant.test(unsafe);
  return { ...plant, isUnsafe, mayBeUnsafe: plant.observer.holding(isUnsafe) };
}

export function buildPlant(scenario: Scenario, budget: Budget): Plant {
  const { plant, events, unsafe } = scenario;
  const space = observedSpace(scenario, plant, budget, ["the plant", "the observer"]);
  return withDamage({ ...space, events, isMarked: space.test(plant.marked === TRUE ? FALSE : plant.marked) }, unsafe);
}

/** The names of the states in an estimate. */
export function estimateNames({ graph, observer }: ObservedSpace, estimate: number): string[] {
  return observer.members(estimate).map((state) => graph.name(state));
}
