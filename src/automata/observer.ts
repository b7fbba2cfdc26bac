import type { Budget } from "../base/budget.js";
import { IntList, remembered } from "./arrays.js";
import { type Composition, isDeterministic } from "./composition.js";
import { type LazyGraph, Rows } from "./rows.js";
import { StateSets } from "./state-sets.js";

/**
 * Obs(G). Its states are estimates: the sets of states in which G may be after a string of observable events, closed
 * under unobservable moves. Estimate 0 is the initial one. There can be 2^|G| of them, so each is built on demand.
 */
export interface Observer extends LazyGraph {
  members(estimate: number): number[];
  /** Lifts a test of states to a test of estimates: does it hold of some member? */
  holding(test: (state: number) => boolean): (estimate: number) => boolean;
}

export function observe(graph: Composition, observable: Uint8Array, budget: Budget, stage: string): Observer {
  const hidesMoves = graph.modules.some((module) => module.transitions.some(({ event }) => !observable[event]));
  const transparent = !hidesMoves && graph.modules.every(isDeterministic);
  return transparent ? new SingletonObserver(graph) : new SubsetObserver(graph, observable, budget, stage);
}

/** A deterministic graph that hides nothing is its own observer. */
class SingletonObserver implements Observer {
  readonly rows: Rows;

  constructor(private readonly graph: Composition) {
    this.rows = graph.rows;
  }

  get size(): number {
    return this.graph.size;
  }

  expand(estimate: number): void {
    this.graph.expand(estimate);
  }

  members(estimate: number): number[] {
    return [estimate];
  }

  holding(test: (state: number) => boolean): (estimate: number) => boolean {
    return test;
  }
}

class SubsetObserver implements Observer {
  readonly rows: Rows;
  private readonly sets = new StateSets();
  /** The successors of the estimate at hand, by event, and the events that have any. */
  private readonly successors: IntList[];
  private readonly possible = new IntList();
  private readonly hasHiddenMove: (state: number) => boolean;

  constructor(
    private readonly graph: Composition,
    private readonly observable: Uint8Array,
    private readonly budget: Budget,
    private readonly stage: string,
  ) {
    this.rows = new Rows(graph.eventCount);
    this.successors = Array.from({ length: graph.eventCount }, () => new IntList());
    this.hasHiddenMove = remembered((state) => {
      const { rows } = graph;
      graph.expand(state);
      return rows.event.subarray(rows.start(state), rows.end(state)).some((event) => !observable[event]);
    });
    for (const state of graph.initial) this.sets.add(state);
    this.finishEstimate();
  }

  get size(): number {
    return this.sets.size;
  }

  expand(estimate: number): void {
    if (!this.rows.has(estimate)) this.writeRow(estimate);
  }

  members(estimate: number): number[] {
    return this.sets.members(estimate);
  }

  holding(test: (state: number) => boolean): (estimate: number) => boolean {
    return remembered((estimate) => this.sets.some(estimate, test));
  }

  private writeRow(estimate: number): void {
    this.sets.some(estimate, this.collectSuccessors);
    for (let i = 0; i < this.possible.length; i++) {
      const event = this.possible.items[i];
      const successors = this.successors[event];
      while (successors.length > 0) this.sets.add(successors.pop());
      this.rows.push(event, this.finishEstimate());
    }
    this.possible.length = 0;
    this.rows.close(estimate);
  }

  /** Every member has been expanded, by `hasHiddenMove`, when its estimate was closed. */
  private readonly collectSuccessors = (state: number): boolean => {
    const { rows } = this.graph;
    for (let arc = rows.start(state), end = rows.end(state); arc < end; arc++) {
      const event = rows.event[arc];
      if (this.observable[event] === 0) continue;
      if (this.successors[event].length === 0) this.possible.push(event);
      this.successors[event].push(rows.target[arc]);
    }
    return false;
  };

  private finishEstimate(): number {
    const { sets } = this;
    const { rows } = this.graph;
    for (let i = 0; i < sets.pending.length; i++) {
      const state = sets.pending.items[i];
      if (!this.hasHiddenMove(state)) continue;
      for (let arc = rows.start(state); arc < rows.end(state); arc++) {
        if (this.observable[rows.event[arc]] === 0) sets.add(rows.target[arc]);
      }
    }
    const known = sets.size;
    const estimate = sets.finish();
    if (estimate === known) this.budget.charge(this.stage, known + 1);
    return estimate;
  }
}
