import { InputError } from "../base/errors.js";
import { quote } from "../base/text.js";
import type { LazyGraph } from "./rows.js";

/** An automaton whose states are tuples, built as far as it is asked about. The arcs of one event are adjacent. */
export interface StateGraph extends LazyGraph {
  readonly initial: readonly number[];
  /** A bound on its states: the count of all tuples. */
  readonly mostStates: number;
  /** One component of a state: that of a module, or the value of a variable. */
  part(state: number, position: number): number;
  name(state: number): string;
  weight(state: number, arc: number): number;
  /** True only if it is deterministic and has no unobservable move. It may be false where that is hard to tell. */
  isOwnObserver(observable: Uint8Array): boolean;
}

/**
 * Obs(G). Its states are estimates: the sets of states in which G may be after a string of observable events, closed
 * under unobservable moves. Estimate 0 is that of all initial states. There can be 2^|G| of them, so each is built on demand.
 */
export interface Observer extends LazyGraph {
  members(estimate: number): number[];
  /** The estimate that holds some states, and all that unobservable moves reach from them. */
  closureOf(states: readonly number[]): number;
  /** Lifts a test of states to a test of estimates: does it hold of some member? */
  holding(test: (state: number) => boolean): (estimate: number) => boolean;
}

/** Refuses a product of weights that sums and quotients would turn into 0 or infinity. */
export function checkedWeight(weight: number, graph: StateGraph, state: number): number {
  if (weight > 1e-300 && weight < 1e300) return weight;
  throw new InputError(`a weight out of ${quote(graph.name(state))} comes to ${weight}, too extreme to compute with`);
}
