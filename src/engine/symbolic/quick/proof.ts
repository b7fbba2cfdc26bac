// What a verdict of `robust` rests on: variables such that no attack does damage even if all others take any value, at
// every step, in truth and in belief.
import { Layers } from "../../../bdd/layers.js";
import { allAbstracted, refine } from "../../../bdd/refinement.js";
import type { Expression } from "../../../model/expression.js";
import { TRUTH } from "../layout.js";
import type { SymbolicStructure } from "../structure.js";
import { anyDamage, beforeAlarm, problemFor } from "./objectives.js";

/** The nodes that the proof may make, and those that each try to do without a variable may. */
const [PROOF_ALLOWANCE, TRIM_ALLOWANCE] = [4_000_000, 200_000];

/** Variables that suffice for the proof, less each that it can be shown to do without; nothing, if it finds no proof. */
export function variablesOfProof(structure: SymbolicStructure, unsafe: Expression): number[] | undefined {
  const { manager } = structure;
  const start = beforeAlarm(structure, structure.start);
  const { levels } = structure.loop.plant.layout;
  manager.stage = "the proof";
  const problem = problemFor(structure, anyDamage(structure.where(unsafe)));
  let abstracted = allAbstracted(problem);
  const found = manager.attempt(PROOF_ALLOWANCE, () => refine(problem, start, abstracted, 0));
  if (!found || found.moves) return undefined;
  const copiesOf = (variable: number): number[] => levels[variable].flatMap((level) => [level, level + TRUTH]);
  const visible = (): number[] => [...levels.keys()].filter((one) => copiesOf(one).some((at) => abstracted[at] === 0));
  const most = manager.work + PROOF_ALLOWANCE;
  for (const variable of visible()) {
    if (manager.work > most) break;
    const coarser = abstracted.slice();
    for (const level of copiesOf(variable)) coarser[level] = 1;
    const isSafe = (): boolean => !new Layers(problem, coarser, false, Number.POSITIVE_INFINITY).nearestOf(start);
    if (manager.attempt(TRIM_ALLOWANCE, isSafe)) abstracted = coarser;
  }
  return visible();
}
