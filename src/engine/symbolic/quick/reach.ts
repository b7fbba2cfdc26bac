// The reachability queries behind the warnings. The answers are exact, and build as little of A as they can.
import { meets } from "../../../bdd/logic.js";
import { type Bdd, EMPTY } from "../../../bdd/manager.js";
import type { ArcKind } from "../../arena.js";
import { endlessIn, walkWithin } from "../paths.js";
import { forcedCycleIn } from "../problems.js";
import { type Arcs, type SymbolicStructure, withAnyArc } from "../structure.js";
import { byArcs } from "../verdict.js";
import { searchWithin, supersetsOf } from "./objectives.js";
import { inRounds } from "./rounds.js";

/** About what a search costs, in nodes of A. */
const NODES_A_SEARCH = 16_000;

const isQuiet = ({ exposes }: ArcKind): boolean => !exposes;

/** A cycle of forced events that A reaches: empty if there is none, `undefined` if a step takes more than `nodes`. */
function forcedCycleWithin(structure: SymbolicStructure, nodes: number): number[] | undefined {
  const { manager } = structure;
  const commands = structure.commands();
  for (const superset of supersetsOf(structure)) {
    const endless = manager.attempt(nodes, () => endlessIn(manager, superset(), commands));
    if (endless === undefined) continue;
    const found = endless === EMPTY ? { end: undefined } : searchWithin(structure, byArcs(endless, isQuiet), nodes);
    if (!found) continue;
    if (!found.end) return [];
    // All of A gives the cycle nearest to the start, as the other engine does, so it is preferred where it is cheap.
    const nearest = manager.attempt(nodes, () => forcedCycleIn(structure));
    return nearest ?? walkWithin(manager, endless, commands, found.end).cycle.map((move) => commands[move].event);
  }
  return undefined;
}

/** The events of a cycle of forced events alone that A reaches, if any. */
export function findForcedCycle(structure: SymbolicStructure): number[] | undefined {
  const cycle = inRounds(structure, forcedCycleWithin, () => forcedCycleIn(structure) ?? []);
  return cycle.length > 0 ? cycle : undefined;
}

/** A test of whether A has an arc that is wanted, from a place in the set that `whereOf` makes for a structure. */
export function arcTestOf(structure: SymbolicStructure) {
  const { manager } = structure;
  /** All the places before the alarm, once they have been built. */
  let all: Bdd | undefined;
  let searches = 0;

  return (isWanted: (kind: Arcs) => boolean, whereOf: (own: SymbolicStructure) => Bdd): boolean => {
    const goalOf = (own: SymbolicStructure): Bdd => withAnyArc(own.manager, own.arcs.filter(isWanted), whereOf(own));
    const undisturbed = structure.undisturbed();
    const goal = goalOf(structure);
    if (!supersetsOf(structure).every((superset) => meets(manager, superset(), goal))) return false;
    if (meets(manager, undisturbed, goal)) return true;
    // With many queries, building all of A is cheaper than a search for each, so it is tried whenever their count
    // doubles.
    searches++;
    if (searches > 1 && (searches & (searches - 1)) === 0)
      all ??= manager.attempt(searches * NODES_A_SEARCH, () => structure.undetected());
    const build = (): boolean => {
      all = structure.undetected();
      return meets(manager, all, goal);
    };
    const search = (own: SymbolicStructure, nodes: number): boolean | undefined => {
      const found = searchWithin(own, byArcs(goalOf(own), isQuiet), nodes);
      return found && found.moves !== undefined;
    };
    return all === undefined ? inRounds(structure, search, build) : build();
  };
}
