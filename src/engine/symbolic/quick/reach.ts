// What the warnings and a sweep ask about A, answered exactly and with as little of it as it takes.
import { setOf } from "../../../bdd/assignments.js";
import { cycleIn, endlessIn } from "../../../bdd/cycles.js";
import { successorsOf } from "../../../bdd/guarded-relations.js";
import { and, meets, orAll } from "../../../bdd/logic.js";
import { type Bdd, EMPTY } from "../../../bdd/manager.js";
import { reachedFrom } from "../../../bdd/saturation.js";
import type { Expression } from "../../../model/expression.js";
import { ERASE, INSERT, PASS } from "../../actions.js";
import type { Arcs, SymbolicStructure } from "../structure.js";
import { byArcs, searchWithin, supersetsOf } from "./objectives.js";
import { inRounds, ROUNDS } from "./rounds.js";

const isQuiet = ({ exposes }: Arcs): boolean => !exposes;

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

  /** Whether A reaches a place, with no alarm, at which `event` has an arc and the plant meets `condition`. */
  reachesStep(event: number, condition: Expression): boolean {
    return this.reaches((structure) => {
      const { manager, arcs } = structure;
      const own = arcs.filter((one) => one.event === event && one.action !== INSERT);
      const where = structure.where(condition);
      return orAll(
        manager,
        own.map(({ guard, from }) => and(manager, and(manager, guard, where), from)),
      );
    });
  }

  /** Whether A has a place, before the alarm, in the set that `goalOf` makes for a structure of this attacker. */
  reaches(goalOf: (structure: SymbolicStructure) => Bdd): boolean {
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
    const { structure } = this;
    const { scenario, layout } = structure.loop.plant;
    const commandsOf = ({ quiet }: SymbolicStructure): Arcs[] =>
      quiet.filter(({ event, action }) => scenario.events.forced[event] && (action === PASS || action === ERASE));
    const cycleAmong = (own: SymbolicStructure, places: Bdd): number[] => {
      const commands = commandsOf(own);
      return cycleIn(own.manager, places, commands, layout.words)?.moves.map((move) => commands[move].event) ?? [];
    };
    function search(own: SymbolicStructure, nodes: number): number[] | undefined {
      const { manager, placeLevels } = own;
      for (const superset of supersetsOf(own)) {
        const endless = manager.attempt(nodes, () => endlessIn(manager, superset(), commandsOf(own)));
        if (endless === EMPTY) return [];
        const found = endless === undefined ? undefined : searchWithin(own, byArcs(endless, isQuiet), nodes);
        if (!found) continue;
        if (!found.end) return [];
        // All of A gives the cycle that the other engine names, so it is preferred where it is cheap.
        const places = manager.attempt(nodes, () => own.undetected);
        return cycleAmong(own, places ?? reachedFrom(manager, setOf(manager, found.end, placeLevels), commandsOf(own)));
      }
      return undefined;
    }
    const cycle = inRounds(structure, search, () => cycleAmong(structure, structure.undetected), this.rounds);
    return cycle.length > 0 ? cycle : undefined;
  }
}
