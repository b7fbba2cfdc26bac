// A path to a goal where a shortest one is too dear. The moves are applied backward in turn, each to all that is known,
// which keeps the sets far smaller than layers of equal distance. Every set on the way is kept.
import { and, or } from "./logic.js";
import { holds, type Point, successor } from "./points.js";
import { type Move, preimage } from "./relations.js";
import type { Diagram, Store } from "./store.js";

/** The positions of the moves. `states` holds all that they reach from `start`. */
export function somePath(
  store: Store,
  moves: readonly Move[],
  goal: Diagram,
  states: Diagram,
  start: Point,
): number[] | undefined {
  /** What each ring adds to the one before reaches that by its move. */
  const rings = [{ set: and(store, goal, states), move: -1 }];
  let known = rings[0].set;
  for (let move = 0, idle = 0; !holds(store, known, start); move = (move + 1) % moves.length, idle++) {
    if (idle === moves.length) return undefined;
    const { relation, from } = moves[move];
    const wider = or(store, known, and(store, and(store, preimage(store, known, relation), states), from));
    if (wider === known) continue;
    [known, idle] = [wider, -1];
    rings.push({ set: wider, move });
  }
  const path: number[] = [];
  for (let point = start; !holds(store, goal, point); ) {
    const { move } = rings.find(({ set }) => holds(store, set, point)) as { move: number };
    path.push(move);
    point = successor(store, moves[move].relation, point) as Point;
  }
  return path;
}
