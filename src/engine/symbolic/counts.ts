// The sizes of Y, A and A^ss.
import { Counter } from "../../bdd/counting.js";
import { and, without } from "../../bdd/logic.js";
import type { Bdd } from "../../bdd/manager.js";
import { INSERT } from "../actions.js";
import type { Counts } from "../analysis.js";
import type { SymbolicLoop } from "./supervisor.js";
import type { Stealth } from "./verdict.js";

const sum = (counts: readonly bigint[]): bigint => counts.reduce((total, count) => total + count, 0n);

/** The size of Y, and the count of its transitions on each event. */
export function loopSize({ plant: { manager, layout }, pairs }: SymbolicLoop) {
  const counter = new Counter(manager, layout.flagged(pairs.variables));
  const byEvent = counter.steps(pairs.states, pairs.steps);
  return { size: { states: counter.states(pairs.states), transitions: sum(byEvent) }, byEvent };
}

export function attackSizes({ structure, region, stealthy }: Stealth, targets: Bdd): Omit<Counts, "supervisor"> {
  const { manager, arcs, quiet, trueLevels, placeLevels } = structure;
  const [{ safe, canWait }, reached, exposed] = [region(), stealthy(), structure.exposed()];
  const undetected = structure.undetected();
  manager.stage = "the counts";
  const places = new Counter(manager, placeLevels);
  const truths = new Counter(manager, trueLevels);
  const exposing = truths.states(exposed);
  const guards = arcs.map(({ guard, from }) => ({ relation: guard, from }));
  const all = places.steps(undetected, guards);
  function usable(isInsertion: boolean, sources: Bdd): bigint {
    const moves = quiet.filter(({ action }) => (action === INSERT) === isInsertion);
    return sum(places.steps(sources, moves, safe));
  }
  return {
    attack: {
      states: places.states(undetected) + exposing,
      transitions: sum(all),
      targets: places.states(and(manager, undetected, targets)) + truths.states(and(manager, exposed, targets)),
      exposing,
      weaklyExposing: places.states(without(manager, undetected, safe)) + exposing,
    },
    stealthy: {
      states: places.states(reached),
      transitions:
        canWait === undetected
          ? sum(all.filter((_, at) => !arcs[at].exposes))
          : usable(true, reached) + usable(false, and(manager, reached, canWait)),
      targets: places.states(and(manager, reached, targets)),
      preempting: places.states(without(manager, reached, canWait)),
    },
  };
}
