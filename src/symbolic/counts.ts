// The sizes of Y, A and A^ss.
import { Counter } from "../diagrams/counting.js";
import { and, without } from "../diagrams/logic.js";
import type { Diagram } from "../diagrams/store.js";
import { INSERT } from "../scenario/actions.js";
import type { SymbolicLoop } from "./supervisor.js";
import type { Stealth } from "./verdict.js";

type Size<More extends string = never> = Record<"states" | "transitions" | More, bigint>;

const sum = (counts: readonly bigint[]): bigint => counts.reduce((total, count) => total + count, 0n);

export function loopSize({ plant: { store, layout }, pairs }: SymbolicLoop): { size: Size; byEvent: bigint[] } {
  const counter = new Counter(store, layout.flagged(pairs.variables));
  const byEvent = counter.steps(pairs.states, pairs.steps);
  return { size: { states: counter.states(pairs.states), transitions: sum(byEvent) }, byEvent };
}

export function attackSizes(
  { structure, region, stealthy }: Stealth,
  targets: Diagram,
): { attack: Size<"targets" | "exposing" | "weaklyExposing">; stealthy: Size<"targets" | "preempting"> } {
  const { store, arcs, quiet, hidden, trueLevels, placeLevels } = structure;
  const [{ safe, canWait }, reached, exposed] = [region(), stealthy(), structure.exposed()];
  store.stage = "the counts";
  const places = new Counter(store, placeLevels);
  const truths = new Counter(store, trueLevels);
  const exposing = truths.states(exposed);
  const all = places.steps(
    hidden,
    arcs.map(({ guard, from }) => ({ relation: guard, from })),
  );
  const usable = (isInsertion: boolean, sources: Diagram): bigint =>
    sum(
      places.steps(
        sources,
        quiet.filter(({ action }) => (action === INSERT) === isInsertion),
        safe,
      ),
    );
  return {
    attack: {
      states: places.states(hidden) + exposing,
      transitions: sum(all),
      targets: places.states(and(store, hidden, targets)) + truths.states(and(store, exposed, targets)),
      exposing,
      weaklyExposing: places.states(without(store, hidden, safe)) + exposing,
    },
    stealthy: {
      states: places.states(reached),
      transitions:
        canWait === hidden
          ? sum(all.filter((_, at) => !arcs[at].exposes))
          : usable(true, reached) + usable(false, and(store, reached, canWait)),
      targets: places.states(and(store, reached, targets)),
      preempting: places.states(without(store, reached, canWait)),
    },
  };
}
