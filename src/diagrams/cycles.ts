import { and } from "./logic.js";
import { firstOf, holds, type Point, successor } from "./points.js";
import { anyStep, preimage, type Relation } from "./relations.js";
import { type Diagram, EMPTY, type Store } from "./store.js";

/** The positions of the relations along a cycle within a set, if it has one. Each step of the longest path costs a pass. */
export function cycleIn(
  store: Store,
  set: Diagram,
  relations: readonly Relation[],
  words: number,
): { start: Point; moves: number[] } | undefined {
  const before = anyStep(store, relations, preimage);
  let [endless, earlier] = [set, EMPTY];
  while (endless !== earlier) [endless, earlier] = [and(store, endless, before(endless)), endless];
  if (endless === EMPTY) return undefined;

  const met = new Map<string, number>();
  const path: number[] = [];
  let point = firstOf(store, endless, words);
  while (!met.has(point.join())) {
    met.set(point.join(), path.length);
    for (const [position, relation] of relations.entries()) {
      const next = successor(store, relation, point);
      if (!next || !holds(store, endless, next)) continue;
      path.push(position);
      point = next;
      break;
    }
  }
  return { start: point, moves: path.slice(met.get(point.join())) };
}
