// On-the-fly searches of A: their goals, and the moves that they may take.
import { holds, successor } from "../../../bdd/assignments.js";
import { problemOf, type ReachabilityProblem } from "../../../bdd/layers.js";
import { and } from "../../../bdd/logic.js";
import { ALL, type Bdd, EMPTY } from "../../../bdd/manager.js";
import { allAbstracted, type FoundPath, type Refined, refine } from "../../../bdd/refinement.js";
import { movesAlong } from "../problems.js";
import type { Arcs, SymbolicStructure } from "../structure.js";
import { type AttackObjective, byArcs, usableObjective } from "../verdict.js";
import { regionOf } from "../weakly-exposing.js";

/** How many BDD nodes a search spends on breadth-first layers, which give the paths with the least interference. */
const BREADTH_FIRST_WEIGHT = 2000;

/** Damage by any arcs, before the alarm or after it. The verdict is `robust` if and only if this is unreachable. */
export const anyDamage = (targets: Bdd): AttackObjective => ({ ...byArcs(targets), outlastsAlarm: true });

/** Some places, as states of a problem in which the alarm has not been raised. */
export const beforeAlarm = ({ manager, loop }: SymbolicStructure, places: Bdd): Bdd =>
  and(manager, places, manager.literal(loop.plant.layout.alarm, 0));

/** Inductive over-approximations of the places before the alarm, the simplest first. */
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
      const region = regionOf(structure, isCovert ? targets : EMPTY, places);
      return usableObjective(structure, region, places, targets, isCovert);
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
 * Searches for a path to an objective, or proves that there is none; `undefined` if that takes more than about `nodes`.
 * It starts from all places that are reached with no attack, since they are all in A^ss, which saves the long way
 * there.
 */
export function searchWithin(
  structure: SymbolicStructure,
  objective: AttackObjective,
  nodes: number,
): Refined | undefined {
  return structure.manager.attempt(nodes, () => {
    const problem = problemFor(structure, objective);
    const start = beforeAlarm(structure, structure.undisturbed());
    return refine(problem, start, allAbstracted(problem), BREADTH_FIRST_WEIGHT);
  });
}
