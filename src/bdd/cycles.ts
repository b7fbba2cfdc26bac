import { type Assignment, firstOf, holds } from "./assignments.js";
import { type GuardedRelation, predecessorsBy, taken } from "./guarded-relations.js";
import { and } from "./logic.js";
import { type Bdd, type BddManager, EMPTY } from "./manager.js";

/** The states of a set from which the moves can go on for ever within it. Each step of the longest path costs a pass. */
export function endlessIn(manager: BddManager, set: Bdd, moves: readonly GuardedRelation[]): Bdd {
  const before = predecessorsBy(manager, moves);
  let [endless, earlier] = [set, EMPTY];
  while (endless !== earlier) [endless, earlier] = [and(manager, endless, before(endless)), endless];
  return endless;
}

/** The positions of the moves along a cycle within a set, if it has one. */
export function cycleIn(
  manager: BddManager,
  set: Bdd,
  moves: readonly GuardedRelation[],
  words: number,
): { start: Assignment; moves: number[] } | undefined {
  const endless = endlessIn(manager, set, moves);
  if (endless === EMPTY) return undefined;

  const met = new Map<string, number>();
  const path: number[] = [];
  let state = firstOf(manager, endless, words);
  while (!met.has(state.join())) {
    met.set(state.join(), path.length);
    for (const [position, move] of moves.entries()) {
      const next = taken(manager, move, state);
      if (!next || !holds(manager, endless, next)) continue;
      path.push(position);
      state = next;
      break;
    }
  }
  return { start: state, moves: path.slice(met.get(state.join())) };
}
