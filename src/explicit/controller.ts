// The automaton S: the one that the scenario gives, or the most permissive safe one.
import { flagsOf } from "../automata/arrays.js";
import type { Module } from "../automata/automaton.js";
import { Composition } from "../automata/composition.js";
import { reaches } from "../automata/reach.js";
import type { Budget } from "../base/budget.js";
import type { Events } from "../scenario/scenario.js";
import type { Plant } from "./plant.js";

export const BLOCKED = -1;

/** S, with 0 as its initial state. */
export interface Controller {
  /** For every event, the state that it leads to from `state`, or BLOCKED. It is good until the next call. */
  successors(state: number): Int32Array;
  /** Empty if S is synthesized, since its states are then the supervisor's beliefs. */
  name(state: number): string;
}

const STAGE = "the supervisor";
/** A state of S may be paired with very many beliefs, so the successors of the first few are kept. */
const MOST_KEPT = 2048;

export function givenController(modules: readonly Module[], events: Events, budget: Budget): Controller {
  const graph = new Composition(modules, events.names.length, budget, STAGE);
  const watched = flagsOf(
    modules.flatMap(({ alphabet }) => alphabet),
    events.names.length,
  );
  const { rows } = graph;
  const kept = new Map<number, Int32Array>();
  const next = new Int32Array(events.names.length);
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
    name: (state) => graph.name(state),
  };
}

/** It blocks a controllable event only if, after it, uncontrollable events alone may reach an unsafe state. */
export function synthesizedController({ graph, observer, events, isUnsafe }: Plant): Controller {
  const uncontrollable = events.controllable.map((controllable) => 1 - controllable);
  const isLost = observer.holding(reaches(graph, uncontrollable, isUnsafe));
  const { rows } = observer;
  const next = new Int32Array(events.names.length);
  return {
    successors(estimate) {
      observer.expand(estimate);
      for (let event = 0; event < next.length; event++) next[event] = BLOCKED;
      for (let arc = rows.start(estimate), end = rows.end(estimate); arc < end; arc++) {
        const event = rows.event[arc];
        const target = rows.target[arc];
        if (uncontrollable[event] === 1 || !isLost(target)) next[event] = target;
      }
      return next;
    },
    name: () => "",
  };
}
