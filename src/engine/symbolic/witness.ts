// A string of A, as the arcs of an arena.
import type { Analysis, Witness } from "../analysis.js";
import type { Arena } from "../arena.js";

/** The arcs that a string takes from an initial place. */
export function arcsAlong(arena: Arena, start: number, string: readonly { event: number; action: number }[]): number[] {
  let place = start;
  return string.map(({ event, action }) => {
    const arc = arena.arcs(place).find((one) => arena.event(one) === event && arena.action(one) === action) as number;
    place = arena.target(arc);
    return arc;
  });
}

/** A witness of another analysis of the same A, in the numbers of `arena`. */
export function translatedWitness(other: Analysis, arena: Arena): Witness | undefined {
  const witness = other.findWitness();
  if (!witness) return undefined;
  let index = 0n;
  while (other.arena.starts.at(index).place !== witness.start) index++;
  const start = arena.starts.at(index).place;
  const string = witness.arcs.map((arc) => ({ event: other.arena.event(arc), action: other.arena.action(arc) }));
  return { ...witness, start, arcs: arcsAlong(arena, start, string) };
}
