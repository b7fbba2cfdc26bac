// A path to a goal. Two searches take turns on a growing allowance: forward, which is cheap where the
// path is short however many ways there are to a goal, and backward, which is cheap where few variables bear on it.

import { holds, setOf } from "./assignments.js";
import { predecessorsBy, successorsOf, taken } from "./guarded-relations.js";
import { type ReachabilityProblem, type Start, startIn } from "./layers.js";
import { and, meets, or, support } from "./logic.js";
import { allAbstracted, type FoundPath, refine } from "./refinement.js";

/** The nodes that the forward and the backward search may make in each round. All of them take a few seconds, and after that any path will do. */
const ALLOWANCES = [
  [10_000, 30_000],
  [300_000, 1_000_000],
];

export interface Search extends FoundPath {
  /** Whether it is known to be shortest. It is then the first of the shortest, whichever search found it. */
  readonly isShortest: boolean;
}

function forward(problem: ReachabilityProblem, from: Start): FoundPath {
  const { manager, moves, goal, states, variableAt } = problem;
  const levels = new Uint8Array(variableAt.length);
  const tested = support(manager, goal, states, ...moves.flatMap(({ relation, from }) => [relation, from]));
  for (const level of tested) levels[level & ~1] = 1;
  const within = [typeof from === "number" ? from : setOf(manager, from, levels)];
  for (let last = within[0]; !meets(manager, last, goal); within.push(last)) {
    const wider = or(manager, last, successorsOf(manager, moves, last));
    if (wider === last) return { moves: undefined };
    last = wider;
  }
  const before = predecessorsBy(manager, moves);
  const onTheWay = within.slice();
  for (let at = within.length - 1; at >= 0; at--)
    onTheWay[at] = and(manager, within[at], at === within.length - 1 ? goal : before(onTheWay[at + 1]));
  const start = typeof from === "number" ? startIn(problem, onTheWay[0]) : from;
  let state = start;
  return {
    start,
    moves: onTheWay.slice(1).map((set) =>
      moves.findIndex((move) => {
        const next = taken(manager, move, state);
        if (next && holds(manager, set, next)) state = next;
        return state === next;
      }),
    ),
  };
}

/** Finds a path, if there is one. From a set, a shortest path starts at the first of the states that are nearest. */
export function findPath(problem: ReachabilityProblem, from: Start, allowances = ALLOWANCES): Search {
  const { manager } = problem;
  const abstracted = allAbstracted(problem);
  for (const [ahead, behind] of allowances) {
    const found =
      manager.attempt(ahead, () => forward(problem, from)) ??
      manager.attempt(behind, () => refine(problem, from, abstracted, Number.POSITIVE_INFINITY));
    if (found) return { moves: found.moves, start: found.start, isShortest: true };
  }
  const { moves, start } = refine(problem, from, abstracted, 0);
  return { moves, start, isShortest: false };
}
