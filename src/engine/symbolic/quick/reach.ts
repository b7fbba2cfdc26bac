// What the warnings and a sweep ask about A, answered exactly and with as little of it as it takes.
import { successorsOf } from "../../../bdd/guarded-relations.js";
import { and, meets, orAll } from "../../../bdd/logic.js";
import { type Bdd, EMPTY } from "../../../bdd/manager.js";
import { ERASE, PASS } from "../../actions.js";
import { endlessIn, walkWithin } from "../cycles.js";
import type { Arcs, SymbolicStructure } from "../structure.js";
import { forcedCycleIn } from "../verdict.js";
import { byArcs, searchWithin, supersetsOf } from "./objectives.js";
import { inRounds, ROUNDS } from "./rounds.js";

const isQuiet = ({ exposes }: Arcs): boolean => !exposes;

/** The events of a cycle of forced events that A reaches, or none; nothing, if a step takes more than so many nodes. */
function forcedCycleWithin(structure: SymbolicStructure, nodes: number): number[] | undefined {
  const { manager, quiet, loop } = structure;
  const { forced } = loop.plant.scenario.events;
  const commands = quiet.filter(({ event, action }) => forced[event] && (action === PASS || action === ERASE));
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

export class PlaceQueries {
  /** All the places before the alarm, once they have been built. */
  private all: Bdd | undefined;
  /** The places that one interference leads to, which answer most questions about a device. */
  private near: Bdd | undefined;
  /** The nodes that searches have made. Many small questions are cheaper to answer from all of A. */
  private spent = 0;
  private nextTry: number;

  constructor(
    protected readonly structure: SymbolicStructure,
    private readonly rounds = ROUNDS,
  ) {
    this.nextTry = rounds[0] ?? 0;
  }

  /** Whether A has an arc that `counts`, from a place in the set that `whereOf` makes for a structure of this attacker. */
  hasArc(counts: (kind: Arcs) => boolean, whereOf: (structure: SymbolicStructure) => Bdd): boolean {
    return this.reaches((structure) => {
      const { manager, arcs } = structure;
      const where = whereOf(structure);
      return orAll(
        manager,
        arcs.filter(counts).map(({ guard, from }) => and(manager, and(manager, guard, where), from)),
      );
    });
  }

  /** Whether A has a place, before the alarm, in the set that `goalOf` makes for a structure of this attacker. */
  private reaches(goalOf: (structure: SymbolicStructure) => Bdd): boolean {
    const { structure, rounds } = this;
    const { manager, undisturbed } = structure;
    const goal = goalOf(structure);
    if (this.all !== undefined) return meets(manager, this.all, goal);
    if (!supersetsOf(structure).every((superset) => meets(manager, superset(), goal))) return false;
    if (meets(manager, undisturbed, goal)) return true;
    const interfering = structure.quiet.filter(({ action }) => action !== PASS);
    this.near ??= manager.attempt(rounds[1] ?? 0, () => successorsOf(manager, interfering, undisturbed)) ?? EMPTY;
    if (meets(manager, this.near, goal)) return true;
    if (this.spent > this.nextTry) {
      this.nextTry = 4 * this.spent;
      this.all = manager.attempt(this.nextTry, () => structure.undetected);
    }
    const build = (): boolean => {
      this.all = structure.undetected;
      return meets(manager, this.all, goal);
    };
    if (this.all !== undefined) return build();
    // A search costs time for each kind of arc, even where it makes few nodes.
    const before = manager.work - 10 * structure.arcs.length;
    const search = (own: SymbolicStructure, nodes: number): boolean | undefined => {
      const found = searchWithin(own, byArcs(goalOf(own), isQuiet), nodes);
      return found && found.moves !== undefined;
    };
    const answer = inRounds(structure, search, build, rounds);
    this.spent += manager.work - before;
    return answer;
  }

  /** The events of a cycle of forced events alone that A reaches, if any. */
  forcedCycle(): readonly number[] | undefined {
    const { structure, rounds } = this;
    const cycle = inRounds(structure, forcedCycleWithin, () => forcedCycleIn(structure) ?? [], rounds);
    return cycle.length > 0 ? cycle : undefined;
  }
}
