// A path from one state to a goal. Two searches take turns on a growing allowance: forward, which is cheap where the
// path is short however many ways there are to a goal, and backward, which is cheap where few variables bear on it.
import type { Quest } from "./layers.js";
import { and, levelsOf, meets, or } from "./logic.js";
import { predecessorsBy, successorsOf, taken } from "./moves.js";
import { holds, type Point, setOf } from "./points.js";
import { allHidden, refine } from "./refinement.js";

/** In nodes, forward and backward. All of them take a few seconds, and after that any path will do. */
const ALLOWANCES = [
  [10_000, 30_000],
  [300_000, 1_000_000],
];

export interface Search {
  /** By position. Missing if there is no path. */
  readonly moves: readonly number[] | undefined;
  /** If so, it is the first of the shortest, whichever search found it. */
  readonly isShortest: boolean;
}

function forward({ store, moves, goal, states, variableAt }: Quest, start: Point): Pick<Search, "moves"> {
  const levels = new Uint8Array(variableAt.length);
  const tested = levelsOf(store, goal, states, ...moves.flatMap(({ relation, from }) => [relation, from]));
  for (const level of tested) levels[level & ~1] = 1;
  const within = [setOf(store, start, levels)];
  for (let last = within[0]; !meets(store, last, goal); within.push(last)) {
    const wider = or(store, last, successorsOf(store, moves, last));
    if (wider === last) return { moves: undefined };
    last = wider;
  }
  const before = predecessorsBy(store, moves);
  const onTheWay = within.slice();
  for (let at = within.length - 1; at > 0; at--)
    onTheWay[at] = and(store, within[at], at === within.length - 1 ? goal : before(onTheWay[at + 1]));
  let point = start;
  return {
    moves: onTheWay.slice(1).map((set) =>
      moves.findIndex((move) => {
        const next = taken(store, move, point);
        if (next && holds(store, set, next)) point = next;
        return point === next;
      }),
    ),
  };
}

export function findPath(quest: Quest, start: Point, allowances = ALLOWANCES): Search {
  const { store } = quest;
  const hidden = allHidden(quest);
  for (const [ahead, behind] of allowances) {
    const found =
      store.attempt(ahead, () => forward(quest, start)) ??
      store.attempt(behind, () => refine(quest, start, hidden, Number.POSITIVE_INFINITY));
    if (found) return { moves: found.moves, isShortest: true };
  }
  return { moves: refine(quest, start, hidden, 0).moves, isShortest: false };
}
