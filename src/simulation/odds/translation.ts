import type { Analysis } from "../../engine/analysis.js";
import { type Plan, WAIT } from "../policies/strategy.js";
import { allStarts } from "./run-points.js";

/**
 * A plan for one arena, as a plan for another of the same A. Both list starts and arcs in the same order, so
 * each arc that the plan takes tells which two places are counterparts. It knows only the places that it has itself led to.
 */
export function translated(
  plan: Plan,
  source: Analysis,
  destination: Analysis,
): { plan: Plan; counterpartOf(place: number): number | undefined } {
  const [from, to] = [source.arena, destination.arena];
  const starts = allStarts(source);
  const counterparts = new Map(allStarts(destination).map(({ place }, index) => [place, starts[index].place]));
  const counterpart = (place: number): number => {
    const found = counterparts.get(place);
    if (found === undefined) throw new Error("a plan was asked about a place that it did not lead to");
    return found;
  };
  function follow(place: number, arc: number): number {
    if (arc === WAIT) return WAIT;
    const same = to.arcs(place)[from.arcs(counterpart(place)).indexOf(arc)];
    counterparts.set(to.target(same), from.target(arc));
    return same;
  }
  return {
    plan: {
      reply: (place, event) => follow(place, plan.reply(counterpart(place), event)),
      move: (place) => follow(place, plan.move(counterpart(place))),
      enable: (place) => plan.enable(counterpart(place)),
    },
    counterpartOf: (place) => counterparts.get(place),
  };
}
