// The verdict for one attacker, with a witness, from whichever method gives it soonest.
import { cached } from "../../../base/cached.js";
import { type Assignment, bitOf, setBit } from "../../../bdd/assignments.js";
import { Counter } from "../../../bdd/counting.js";
import type { Bdd } from "../../../bdd/manager.js";
import { findPath } from "../../../bdd/path.js";
import type { Expression } from "../../../model/expression.js";
import type { ReachQuestion } from "../../analysis.js";
import type { Verdict } from "../../verdicts.js";
import type { AttackString } from "../arena.js";
import { TRUTH } from "../layout.js";
import { firstPlaceIn, searchStartOf } from "../problems.js";
import type { SymbolicStructure } from "../structure.js";
import { isUnsafeUnattacked, type Stealth } from "../verdict.js";
import { type Decision, decideInFull, decideWithin, unattackedSearch, type WitnessSearch } from "./decide.js";
import { detoursIfFew } from "./detours.js";
import { ifTiny, inRounds } from "./rounds.js";
import { surveyReach } from "./survey.js";

/** The places of A that the explicit engine builds in a few seconds. */
export const FEW_PLACES = 5_000_000;
const FEW_NODES = 500_000;

/** Whether A is worth building for a shortest witness. */
function isSmall(structure: SymbolicStructure): boolean {
  const { manager, placeLevels } = structure;
  const isFew = (places: Bdd): boolean => new Counter(manager, placeLevels).states(places) <= FEW_PLACES;
  return isFew(structure.undisturbed()) && manager.attempt(FEW_NODES, () => isFew(structure.undetected())) === true;
}

/** The nodes that the forward and the backward search for a shortest witness may make, before any witness will do. */
const ALLOWANCES = [[0, 40_000]];

/** Converts a place of a weaker attacker's A, where truth and belief share some variables, to one where they are apart. */
function widened(place: Assignment, weaker: SymbolicStructure, { trueLevels }: SymbolicStructure): Assignment {
  const wide = place.slice();
  for (const [level, isTrue] of trueLevels.entries())
    if (isTrue && !weaker.trueLevels[level]) setBit(wide, level, bitOf(place, level - TRUTH));
  return wide;
}

/** A string of the structure's A that shows what was decided. */
function stringShowing(whole: SymbolicStructure, evidence: WitnessSearch): AttackString {
  const { structure, isTight } = evidence;
  structure.manager.stage = "the witness";
  const problem = { ...evidence.problem(), firstIn: firstPlaceIn(structure) };
  const { moves, start, isShortest } = findPath(problem, searchStartOf(structure), ALLOWANCES);
  if (!moves || !start) throw new Error("a verdict that was decided has no witness");
  return {
    start: widened(start, structure, whole),
    arcs: moves.flatMap((move) => structure.arcs[move] ?? []),
    isShortest: isShortest && isTight,
  };
}

export function quickJudgeOf(stealth: Stealth) {
  const { structure } = stealth;
  const byDetours = detoursIfFew(structure);
  /** The verdict and its evidence, for a loop that is safe with no attack. */
  const decide = cached((unsafe: Expression): Decision => {
    const inFull = (): Decision => decideInFull(stealth, unsafe);
    return ifTiny(structure, inFull) ?? inRounds(structure, (own, nodes) => decideWithin(own, unsafe, nodes), inFull);
  });
  const verdictFor = cached((unsafe: Expression): Verdict => {
    if (isUnsafeUnattacked(structure.loop, unsafe)) return "unsafe";
    return byDetours((detours) => detours.verdictFor(unsafe)) ?? decide(unsafe).verdict;
  });

  /** A string of A that shows the verdict. There is none for `robust`, nor where all of A is the better source of one. */
  function stringFor(unsafe: Expression): AttackString | undefined {
    const verdict = verdictFor(unsafe);
    if (verdict === "robust") return undefined;
    const evidence = verdict === "unsafe" ? unattackedSearch(structure, unsafe) : decide(unsafe).evidence;
    const found = evidence && stringShowing(structure, evidence);
    return found && !found.isShortest && isSmall(structure) ? undefined : found;
  }

  const survey = (questions: readonly ReachQuestion[]): (boolean | undefined)[] =>
    byDetours((detours) => detours.answers(questions)) ?? surveyReach(structure, questions);

  return { verdictFor, stringFor, survey };
}
