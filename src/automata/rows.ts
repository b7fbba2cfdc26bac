import { grown, type Labels, labelArray } from "../base/arrays.js";
import type { Digraph } from "./digraph.js";

/**
 * The transitions of a graph that is explored in any order: a row a state, written once.
 * The arrays are replaced as they grow, so read them after the last call that can add a row.
 */
export class Rows {
  event: Labels;
  target: Int32Array = new Int32Array(256);
  /** Row i is the arcs from `bounds[2i]` up to `bounds[2i + 1]`. Arc 0 is never used, so 0 means "not written". */
  private bounds: Int32Array = new Int32Array(256);
  private written = 1;
  private opened = 1;

  constructor(eventCount: number) {
    this.event = labelArray(eventCount, this.target.length);
  }

  get arcCount(): number {
    return this.written - 1;
  }

  has(state: number): boolean {
    return 2 * state < this.bounds.length && this.bounds[2 * state] !== 0;
  }

  start(state: number): number {
    return this.bounds[2 * state];
  }

  end(state: number): number {
    return this.bounds[2 * state + 1];
  }

  /** The first state that `event` leads to from `state`, or -1. */
  follow(state: number, event: number): number {
    for (let arc = this.start(state); arc < this.end(state); arc++) {
      if (this.event[arc] === event) return this.target[arc];
    }
    return -1;
  }

  /** The first `size` rows as a finished graph, whose arcs keep their numbers. They must have been written in order. */
  digraph(size: number): Digraph {
    const offset = new Int32Array(size + 1).fill(1);
    for (let state = 0; state < size; state++) offset[state + 1] = this.end(state);
    return { size, offset, target: this.target };
  }

  push(event: number, target: number): void {
    if (this.written === this.target.length) {
      this.event = grown(this.event, this.written + 1);
      this.target = grown(this.target, this.written + 1);
    }
    this.event[this.written] = event;
    this.target[this.written++] = target;
  }

  /** Makes the arcs pushed since the last row the row of `state`. */
  close(state: number): void {
    if (2 * state >= this.bounds.length) this.bounds = grown(this.bounds, 2 * state + 2);
    this.bounds[2 * state] = this.opened;
    this.bounds[2 * state + 1] = this.written;
    this.opened = this.written;
  }
}

/** A graph whose states are numbered when first met, and whose rows are written when first asked for. */
export interface LazyGraph {
  readonly rows: Rows;
  /** How many states have been met so far. */
  readonly size: number;
  /** Makes sure that `rows` has the row of `state`. */
  expand(state: number): void;
}
