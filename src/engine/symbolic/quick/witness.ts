// A witness of a verdict that was settled without all of A.
import { type Assignment, bitOf, setBit } from "../../../bdd/assignments.js";
import { findPath } from "../../../bdd/path.js";
import { TRUTH } from "../layout.js";
import { firstPlaceIn, searchStartOf } from "../problems.js";
import type { SymbolicStructure } from "../structure.js";
import type { AttackString } from "../witness.js";
import type { Settled } from "./settle.js";

/** The nodes that the forward and the backward search for a shortest witness may make, before any witness will do. */
const ALLOWANCES = [[0, 40_000]];

/** A place of a weaker attacker, which keeps one copy of some variables, as one of a structure that keeps two. */
function widened(place: Assignment, weaker: SymbolicStructure, { trueLevels }: SymbolicStructure): Assignment {
  const wide = place.slice();
  for (const [level, isTrue] of trueLevels.entries())
    if (isTrue && !weaker.trueLevels[level]) setBit(wide, level, bitOf(place, level - TRUTH));
  return wide;
}

/** A string of the structure's A that shows what was settled. */
export function stringShowing(whole: SymbolicStructure, evidence: NonNullable<Settled["evidence"]>): AttackString {
  const { structure, isTight } = evidence;
  structure.manager.stage = "the witness";
  const problem = { ...evidence.problem(), firstIn: firstPlaceIn(structure) };
  const { moves, start, isShortest } = findPath(problem, searchStartOf(structure), ALLOWANCES);
  if (!moves || !start) throw new Error("a verdict that was settled has no witness");
  return {
    start: widened(start, structure, whole),
    arcs: moves.flatMap((move) => structure.arcs[move] ?? []),
    isShortest: isShortest && isTight,
  };
}
