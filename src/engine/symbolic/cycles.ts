// Cycles of forced events.
import { type Lasso, lassoFrom } from "../../automata/lasso.js";
import { type Assignment, holds } from "../../bdd/assignments.js";
import { type GuardedRelation, predecessorsBy, taken } from "../../bdd/guarded-relations.js";
import { and } from "../../bdd/logic.js";
import { type Bdd, type BddManager, EMPTY } from "../../bdd/manager.js";

/** The members of a set from which the moves can go on within it for ever. Each step of the longest path costs a pass. */
export function endlessIn(manager: BddManager, set: Bdd, moves: readonly GuardedRelation[]): Bdd {
  const before = predecessorsBy(manager, moves);
  let [endless, earlier] = [set, EMPTY];
  while (endless !== earlier) [endless, earlier] = [and(manager, endless, before(endless)), endless];
  return endless;
}

/** The positions of the moves on the walk from an endless state that always takes the first move to another. */
export function walkWithin(
  manager: BddManager,
  endless: Bdd,
  moves: readonly GuardedRelation[],
  start: Assignment,
): Lasso<number> {
  const next = (state: Assignment): [number, Assignment] => {
    for (let position = 0; ; position++) {
      const after = taken(manager, moves[position], state);
      if (after && holds(manager, endless, after)) return [position, after];
    }
  };
  return lassoFrom(start, next, (state) => state.join());
}
