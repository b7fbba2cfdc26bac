// The automaton S: the one that the scenario gives, or the most permissive one that meets its requirements.

import type { Module } from "../../automata/automaton.js";
import { flagsOf } from "../../base/arrays.js";
import type { Budget } from "../../base/budget.js";
import type { Valuation } from "../../model/model.js";
import type { Scenario } from "../../scenario/scenario.js";
import { type ObservedSpace, observedSpace, type Plant, stateSpace } from "./plant.js";
import { synthesize } from "./synthesis.js";

export const BLOCKED = -1;

/** S, with 0 as its initial state. */
export interface ExplicitController {
  /** For every event, the state that it leads to from `state`, or BLOCKED. It is good until the next call. */
  successors(state: number): Int32Array;
  /** The states of its system that a state of S stands for. */
  valuations(state: number): Valuation[];
}

const STAGE = "the supervisor";
/** A state of S may be paired with very many beliefs, so the successors of the first few are kept. */
const MOST_KEPT = 2048;

function plainController(
  { model, supervisor }: Scenario,
  modules: readonly Module[],
  budget: Budget,
): ExplicitController {
  const { graph, values } = stateSpace(model, supervisor.system, budget, STAGE);
  const watched = flagsOf(
    modules.flatMap(({ alphabet }) => alphabet),
    model.events.length,
  );
  const { rows } = graph;
  const kept = new Map<number, Int32Array>();
  const next = new Int32Array(model.events.length);
  return {
    successors(state) {
      const known = kept.get(state);
      if (known) return known;
      graph.expand(state);
      for (let event = 0; event < next.length; event++) next[event] = watched[event] === 1 ? BLOCKED : state;
      for (let arc = rows.start(state), end = rows.end(state); arc < end; arc++)
        next[rows.event[arc]] = rows.target[arc];
      if (kept.size < MOST_KEPT) kept.set(state, next.slice());
      return next;
    },
    valuations: (state) => [values(state)],
  };
}

/** A system's observer, less the controllable arcs into estimates that are lost. */
function observingController(
  { events }: Scenario,
  { observer, values }: ObservedSpace,
  isLost: (estimate: number) => boolean,
): ExplicitController {
  const { controllable } = events;
  const { rows } = observer;
  const next = new Int32Array(events.names.length);
  return {
    successors(estimate) {
      observer.expand(estimate);
      for (let event = 0; event < next.length; event++) next[event] = BLOCKED;
      for (let arc = rows.start(estimate), end = rows.end(estimate); arc < end; arc++) {
        const event = rows.event[arc];
        const target = rows.target[arc];
        if (controllable[event] === 0 || !isLost(target)) next[event] = target;
      }
      return next;
    },
    valuations: (estimate) => observer.members(estimate).map(values),
  };
}

export function buildController(scenario: Scenario, plant: Plant, budget: Budget): ExplicitController {
  const { supervisor } = scenario;
  const { system } = supervisor;
  if (supervisor.kind !== "synthesized" && system.modules) return plainController(scenario, system.modules, budget);
  const space = system === scenario.plant ? plant : observedSpace(scenario, system, budget, [STAGE, STAGE]);
  if (supervisor.kind !== "synthesized") return observingController(scenario, space, () => false);
  const isBad = space === plant && supervisor.bad === scenario.unsafe ? plant.isUnsafe : space.test(supervisor.bad);
  return observingController(scenario, space, synthesize(scenario, space, isBad, supervisor.nonblocking, budget));
}
