import { and } from "./logic.js";
import { type Move, predecessorsBy, taken } from "./moves.js";
import { firstOf, holds, type Point } from "./points.js";
import { type Diagram, EMPTY, type Store } from "./store.js";

/** The positions of the moves along a cycle within a set, if it has one. Each step of the longest path costs a pass. */
export function cycleIn(
  store: Store,
  set: Diagram,
  moves: readonly Move[],
  words: number,
): { start: Point; moves: number[] } | undefined {
  const before = predecessorsBy(store, moves);
  let [endless, earlier] = [set, EMPTY];
  while (endless !== earlier) [endless, earlier] = [and(store, endless, before(endless)), endless];
  if (endless === EMPTY) return undefined;

  const met = new Map<string, number>();
  const path: number[] = [];
  let point = firstOf(store, endless, words);
  while (!met.has(point.join())) {
    met.set(point.join(), path.length);
    for (const [position, move] of moves.entries()) {
      const next = taken(store, move, point);
      if (!next || !holds(store, endless, next)) continue;
      path.push(position);
      point = next;
      break;
    }
  }
  return { start: point, moves: path.slice(met.get(point.join())) };
}
