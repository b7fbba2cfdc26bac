// Searches through A that need none of it built: what each is after, and the moves that it may take.
import { holds, successor } from "../../../bdd/assignments.js";
import { problemOf, type ReachabilityProblem } from "../../../bdd/layers.js";
import { and } from "../../../bdd/logic.js";
import { ALL, type Bdd, EMPTY } from "../../../bdd/manager.js";
import { allAbstracted, type FoundPath, type Refined, refine } from "../../../bdd/refinement.js";
import { movesAlong } from "../problems.js";
import type { Arcs, SymbolicStructure } from "../structure.js";
import { type AttackObjective, byArcs, usableObjective } from "../verdict.js";
import { regionOf } from "../weakly-exposing.js";

/** The weight of the breadth-first layers that a search starts with. They give the paths with the least interference. */
const BREADTH_FIRST_WEIGHT = 2000;

/** The objective that no attack meets exactly where the verdict is `robust`. */
export const anyDamage = (targets: Bdd): AttackObjective => ({ ...byArcs(targets), outlastsAlarm: true });

/** Some places, as states of a problem in which the alarm has not been raised. */
export const beforeAlarm = ({ manager, loop }: SymbolicStructure, places: Bdd): Bdd =>
  and(manager, places, manager.literal(loop.plant.layout.alarm, 0));

/** Sets that hold the places before the alarm and that no quiet arc leaves, the simplest first. */
export function supersetsOf(structure: SymbolicStructure): (() => Bdd)[] {
  const { plant, pairs } = structure.loop;
  // A supervisor that checks its readings believes only what can happen with no attack.
  return plant.scenario.monitor === "model" ? [() => ALL, () => structure.believed(pairs.states)] : [() => ALL];
}

/**
 * The objective of a `stealthy` or a `covert` attack, unless it takes more than about so many nodes. Whether a place is
 * safe depends only on what follows it, so the region may be worked out on any superset of A.
 */
export function usablyTo(
  structure: SymbolicStructure,
  targets: Bdd,
  verdict: "stealthy" | "covert",
  nodes: number,
): AttackObjective | undefined {
  const isCovert = verdict === "covert";
  for (const superset of [...supersetsOf(structure), () => structure.undetected()]) {
    const objective = structure.manager.attempt(nodes, () => {
      const places = superset();
      return usableObjective(
        structure,
        regionOf(structure, isCovert ? targets : EMPTY, places),
        places,
        targets,
        isCovert,
      );
    });
    if (objective) return objective;
  }
  return undefined;
}

/** The problem of meeting an objective. Its moves are the structure's arcs, by position, and then those after the alarm. */
export function problemFor(
  structure: SymbolicStructure,
  { goal, from, outlastsAlarm }: AttackObjective,
): ReachabilityProblem {
  const { manager } = structure;
  const { layout } = structure.loop.plant;
  const { moves, canExpose } = movesAlong(structure, from);
  if (outlastsAlarm && canExpose) {
    const alarmed = manager.literal(layout.alarm, 1);
    for (const { relation } of structure.unstoppableMoves()) moves.push({ relation, from: alarmed });
  }
  return problemOf(manager, moves, goal, ALL, layout.variableAt);
}

/** Whether a path that was found for another objective meets this one too. */
export function isMetBy(
  { manager, arcs }: SymbolicStructure,
  { goal, from }: AttackObjective,
  { start, moves }: FoundPath,
): boolean {
  let place = start;
  for (const move of moves ?? []) {
    const kind: Arcs | undefined = arcs[move];
    place = place && kind && holds(manager, from(kind), place) ? successor(manager, kind.relation, place) : undefined;
  }
  return place !== undefined && holds(manager, goal, place);
}

/**
 * A path to an objective from any place that needs no attack, or the proof that there is none; nothing, if either takes
 * more than about so many nodes. All those places are in A^ss, so the long way to the first interference is not searched.
 */
export function searchWithin(
  structure: SymbolicStructure,
  objective: AttackObjective,
  nodes: number,
): Refined | undefined {
  return structure.manager.attempt(nodes, () => {
    const problem = problemFor(structure, objective);
    return refine(
      problem,
      beforeAlarm(structure, structure.undisturbed()),
      allAbstracted(problem),
      BREADTH_FIRST_WEIGHT,
    );
  });
}
