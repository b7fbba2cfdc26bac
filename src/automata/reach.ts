import { grown, IntList, Memo } from "../base/arrays.js";
import type { LazyGraph } from "./rows.js";

const [UNSEEN, OPEN, NO, YES] = [0, 1, 2, 3];

/**
 * A test of whether a goal is reachable from a state by the events flagged in `via`. It searches depth first and stops
 * at the first goal, so a huge graph is explored only as far as needed. Tracking strongly connected components gives an
 * answer for every state that a search touches, so all calls together take linear time.
 */
export function reaches(
  graph: LazyGraph,
  via: Uint8Array,
  isGoal: (state: number) => boolean,
): (state: number) => boolean {
  const { rows } = graph;
  const status = new Memo();
  const open = new IntList();
  let positionInOpen: Int32Array = new Int32Array(256);
  /** The position in `open` at which each component that is not finished begins. */
  const roots = new IntList();
  const path = new IntList();
  const nextArc = new IntList();

  function enter(state: number): boolean {
    status.set(state, OPEN);
    if (state >= positionInOpen.length) positionInOpen = grown(positionInOpen, state + 1);
    positionInOpen[state] = open.length;
    roots.push(open.length);
    open.push(state);
    if (isGoal(state)) return true;
    graph.expand(state);
    path.push(state);
    nextArc.push(rows.start(state));
    return false;
  }

  function decideFrom(position: number, answer: number): void {
    while (open.length > position) status.set(open.pop(), answer);
  }

  function search(source: number): void {
    let found = enter(source);
    while (!found && path.length > 0) {
      const state = path.items[path.length - 1];
      const arc = nextArc.items[path.length - 1]++;
      if (arc === rows.end(state)) {
        path.pop();
        nextArc.pop();
        if (open.items[roots.items[roots.length - 1]] === state) decideFrom(roots.pop(), NO);
      } else if (via[rows.event[arc]] === 1) {
        const target = rows.target[arc];
        const known = status.get(target);
        if (known === OPEN) while (roots.items[roots.length - 1] > positionInOpen[target]) roots.pop();
        found = known === YES || (known === UNSEEN && enter(target));
      }
    }
    // If states are still open, a goal was found, and each of them reaches it through the search path.
    decideFrom(0, YES);
    roots.length = path.length = nextArc.length = 0;
  }

  return (state) => {
    if (status.get(state) === UNSEEN) search(state);
    return status.get(state) === YES;
  };
}

/** A path through a graph. */
export interface GraphPath {
  readonly source: number;
  readonly arcs: readonly number[];
  readonly events: readonly number[];
  readonly end: number;
}

/** A shortest path from one of `sources` to a goal, over the events flagged in `via` or, with none given, over any. */
export function shortestPath(
  graph: LazyGraph,
  sources: readonly number[],
  isGoal: (state: number) => boolean,
  via?: Uint8Array,
): GraphPath | undefined {
  const { rows } = graph;
  const seen = new Memo();
  const [queue, parent, entry] = [new IntList(), new IntList(), new IntList()];
  const visit = (state: number, from: number, arc: number): void => {
    if (seen.get(state) === 1) return;
    seen.set(state, 1);
    queue.push(state);
    parent.push(from);
    entry.push(arc);
  };
  for (const source of sources) visit(source, -1, -1);
  for (let at = 0; at < queue.length; at++) {
    const state = queue.items[at];
    if (isGoal(state)) {
      const arcs: number[] = [];
      for (; parent.items[at] >= 0; at = parent.items[at]) arcs.push(entry.items[at]);
      arcs.reverse();
      return { source: queue.items[at], arcs, events: arcs.map((arc) => rows.event[arc]), end: state };
    }
    graph.expand(state);
    for (let arc = rows.start(state); arc < rows.end(state); arc++) {
      if (!via || via[rows.event[arc]] === 1) visit(rows.target[arc], at, arc);
    }
  }
  return undefined;
}
