// Searches through A, as problems of reachability.
import { type Assignment, firstOf, successor } from "../../bdd/assignments.js";
import { type GuardedRelation, NO_RELATION } from "../../bdd/guarded-relations.js";
import { problemOf, type ReachabilityProblem, type Start } from "../../bdd/layers.js";
import { and, or, without } from "../../bdd/logic.js";
import { ALL, type Bdd, EMPTY } from "../../bdd/manager.js";
import { findPath } from "../../bdd/path.js";
import { AFTER, TRUTH } from "./layout.js";
import { endlessIn, walkWithin } from "./paths.js";
import { leastIn } from "./starts.js";
import type { SymbolicStructure } from "./structure.js";
import { type AttackObjective, byArcs } from "./verdict.js";

/** The structure's arcs as moves, by position. If any can raise the alarm, they set its bit, and none goes on from there. */
export function movesAlong(
  { manager, arcs, loop }: SymbolicStructure,
  from: AttackObjective["from"],
): { moves: GuardedRelation[]; canExpose: boolean } {
  const { alarm } = loop.plant.layout;
  const canExpose = arcs.some((kind) => kind.exposes && from(kind) !== EMPTY);
  const [calm, raises] = [canExpose ? manager.literal(alarm, 0) : ALL, manager.literal(alarm + AFTER, 1)];
  const moves = arcs.map((kind) =>
    from(kind) === EMPTY
      ? NO_RELATION
      : {
          relation: kind.exposes ? and(manager, kind.relation, raises) : kind.relation,
          from: and(manager, and(manager, from(kind), kind.from), calm),
        },
  );
  return { moves, canExpose };
}

/** A function that gives the first of some initial places, in the order of the starts. */
export function firstPlaceIn({ manager, loop, placeLevels }: SymbolicStructure): (places: Bdd) => Assignment {
  const { levels, words } = loop.plant.layout;
  const ranked = levels.flat().map((level) => (placeLevels[level] ? level : level + TRUTH));
  return (places) => leastIn(manager, places, ranked, words);
}

/** The problem of meeting an objective within A. Its moves are the structure's arcs, by position. */
export function problemAlong(structure: SymbolicStructure, { goal, from }: AttackObjective): ReachabilityProblem {
  const { manager, loop } = structure;
  const undetected = structure.undetected();
  const { alarm, variableAt } = loop.plant.layout;
  const { moves, canExpose } = movesAlong(structure, from);
  const alarmed = manager.literal(alarm, 1);
  const states = canExpose
    ? or(manager, without(manager, undetected, alarmed), and(manager, structure.exposed(), alarmed))
    : undetected;
  return { ...problemOf(manager, moves, goal, states, variableAt), firstIn: firstPlaceIn(structure) };
}

/** The start of a search through A. One initial place is given as itself, which is quicker to search from. */
export function searchStartOf({ manager, loop, start }: SymbolicStructure): Start {
  const { layout } = loop.plant;
  return loop.starts().count === 1n
    ? firstOf(manager, start, layout.words)
    : without(manager, start, manager.literal(layout.alarm, 1));
}

/** The events of the cycle of commands nearest to the start. */
export function forcedCycleIn(structure: SymbolicStructure): number[] | undefined {
  const { manager, arcs } = structure;
  const commands = structure.commands();
  const endless = commands.length === 0 ? EMPTY : endlessIn(manager, structure.undetected(), commands);
  if (endless === EMPTY) return undefined;
  const objective = byArcs(endless, ({ exposes }) => !exposes);
  const { start, moves = [] } = findPath(problemAlong(structure, objective), searchStartOf(structure));
  const nearest = moves.reduce(
    (place, move) => successor(manager, arcs[move].relation, place) as Assignment,
    start as Assignment,
  );
  return walkWithin(manager, endless, commands, nearest).cycle.map((move) => commands[move].event);
}
