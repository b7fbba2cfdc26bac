// A string of A, as the arcs of an arena.

import type { Assignment } from "../../bdd/assignments.js";
import type { Analysis, Witness } from "../analysis.js";
import type { ArcKind, Arena } from "../arena.js";

/** A string of A, by what happens on each arc. */
export interface AttackString {
  /** The initial place at which it starts. */
  readonly start: Assignment;
  readonly arcs: readonly Pick<ArcKind, "event" | "action">[];
  readonly isShortest: boolean;
}

/** The witness that takes a string from an initial place. */
export function witnessAlong(
  arena: Arena,
  start: number,
  { arcs: string, isShortest }: Omit<AttackString, "start">,
): Witness {
  let place = start;
  const arcs = string.map(({ event, action }) => {
    const arc = arena.arcs(place).find((one) => arena.event(one) === event && arena.action(one) === action) as number;
    place = arena.target(arc);
    return arc;
  });
  return { start, arcs, isShortest };
}

/** A witness of another analysis of the same A, in the numbers of `arena`. */
export function translatedWitness(other: Analysis, arena: Arena): Witness | undefined {
  const witness = other.findWitness();
  if (!witness) return undefined;
  let index = 0n;
  while (other.arena.starts.at(index).place !== witness.start) index++;
  const start = arena.starts.at(index).place;
  const arcs = witness.arcs.map((arc) => ({ event: other.arena.event(arc), action: other.arena.action(arc) }));
  return witnessAlong(arena, start, { ...witness, arcs });
}
