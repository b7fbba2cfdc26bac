// The automaton S: the one that the scenario gives, or the most permissive one that meets its requirements.

import type { Module } from "../../automata/automaton.js";
import { Rows } from "../../automata/rows.js";
import { flagsOf } from "../../base/arrays.js";
import type { Budget } from "../../base/budget.js";
import type { Valuation } from "../../model/model.js";
import { Stepper } from "../../model/stepper.js";
import type { System } from "../../model/system.js";
import type { SupervisedScenario } from "../../scenario/scenario.js";
import { believingOf } from "../beliefs.js";
import { type ObservedSpace, observedSpace, type Plant, stateSpace } from "./plant.js";
import { type Synthesis, synthesize } from "./synthesis.js";
import { ValuationGraph } from "./valuation-graph.js";

export const BLOCKED = -1;

/** An initial state of S, with the initial state of its system that it stands for. */
export interface ControllerStart {
  readonly state: number;
  readonly values: Valuation;
}

/** The automaton S. Where nobody sees the initial state, it starts in its state 0. */
export interface ExplicitController {
  /** The state that each event leads to from `state`, or BLOCKED. The next call may overwrite the array. */
  successors(state: number): Int32Array;
  /** The states of its system that a state of S stands for. */
  valuations(state: number): Valuation[];
  /** The states at which S starts if the initial state is seen. Synthesis leaves out those that are not good. */
  seenStarts(): ControllerStart[];
  /** How many initial states it has left out. */
  readonly droppedStarts: number;
}

const STAGE = "the supervisor";
/** A state of S may be paired with very many beliefs, so the successors of the first few are kept. */
const MOST_KEPT = 2048;

function plainController(scenario: SupervisedScenario, modules: readonly Module[], budget: Budget): ExplicitController {
  const { model, supervisor } = scenario;
  const { graph, values } = stateSpace(model, supervisor.system, budget, STAGE);
  const alphabet = modules.flatMap((module) => module.alphabet);
  const watched = flagsOf(alphabet, model.events.length);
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
    seenStarts: () => [{ state: 0, values: values(0) }],
    droppedStarts: 0,
  };
}

/** A system's observer, without the controllable arcs into estimates that synthesis has ruled out. */
function observingController(
  { events, initial }: SupervisedScenario,
  { graph, observer, values }: ObservedSpace,
  { isLost, isDropped }: Synthesis,
): ExplicitController {
  const { controllable } = events;
  const { rows } = observer;
  const next = new Int32Array(events.names.length);
  const kept =
    initial === "seen" ? graph.initial.filter((state) => !isDropped(observer.closureOf([state]))) : graph.initial;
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
    seenStarts: () => kept.map((state) => ({ state: observer.closureOf([state]), values: values(state) })),
    droppedStarts: graph.initial.length - kept.length,
  };
}

/** S under `monitor: none`: on a reading for which it has no transition, it takes the step of `believing`. */
function believingController(
  { events }: SupervisedScenario,
  controller: ExplicitController,
  { graph, observer }: ObservedSpace,
  believing: System,
): ExplicitController {
  if (!(graph instanceof ValuationGraph)) return controller;
  const stepper = new Stepper(believing);
  const rows = new Rows(events.names.length);
  const writeRow = (state: number, next: Int32Array): void => {
    const valuations = controller.valuations(state);
    for (let event = 0; event < next.length; event++) {
      if (next[event] !== BLOCKED || events.observable[event] === 0) continue;
      const after = valuations.flatMap((values) => stepper.successor(values, event) ?? []);
      if (after.length > 0) rows.push(event, observer.closureOf(after.map((values) => graph.numberOf(values))));
    }
    rows.close(state);
  };
  return {
    ...controller,
    successors(state) {
      const next = controller.successors(state);
      if (!rows.has(state)) writeRow(state, next);
      for (let arc = rows.start(state); arc < rows.end(state); arc++) next[rows.event[arc]] = rows.target[arc];
      return next;
    },
  };
}

export function buildController(scenario: SupervisedScenario, plant: Plant, budget: Budget): ExplicitController {
  const { supervisor } = scenario;
  const { system } = supervisor;
  if (supervisor.kind !== "synthesized" && system.modules) return plainController(scenario, system.modules, budget);
  const space = system === scenario.plant ? plant : observedSpace(scenario, system, budget, [STAGE, STAGE]);
  if (supervisor.kind === "synthesized") {
    const isBad = space === plant && supervisor.bad === scenario.unsafe ? plant.isUnsafe : space.test(supervisor.bad);
    return observingController(scenario, space, synthesize(scenario, space, isBad, supervisor.nonblocking, budget));
  }
  const controller = observingController(scenario, space, { isLost: () => false, isDropped: () => false });
  const believing = believingOf(scenario);
  return believing ? believingController(scenario, controller, space, believing) : controller;
}
