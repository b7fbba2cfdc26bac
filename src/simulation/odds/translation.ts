import type { Analysis } from "../../engine/analysis.js";
import { type Plan, WAIT } from "../policies/strategy.js";
import { allStarts } from "./run-points.js";

/**
 * A plan for one arena, as a plan for another of the same A. Both list starts and arcs in the same order, so
 * each arc that the plan takes tells which two places are twins. It knows only the places that it has itself led to.
 */
export function translated(
  plan: Plan,
  source: Analysis,
  destination: Analysis,
): { plan: Plan; twinOf(place: number): number | undefined } {
  const [from, to] = [source.arena, destination.arena];
  const starts = allStarts(source);
  const twins = new Map(allStarts(destination).map(({ place }, index) => [place, starts[index].place]));
  const twin = (place: number): number => {
    const found = twins.get(place);
    if (found === undefined) throw new Error("a plan was asked about a place that it did not lead to");
    return found;
  };
  function follow(place: number, arc: number): number {
    if (arc === WAIT) return WAIT;
    const same = to.arcs(place)[from.arcs(twin(place)).indexOf(arc)];
    twins.set(to.target(same), from.target(arc));
    return same;
  }
  return {
    plan: {
      reply: (place, event) => follow(place, plan.reply(twin(place), event)),
      move: (place) => follow(place, plan.move(twin(place))),
      enable: (place) => plan.enable(twin(place)),
    },
    twinOf: (place) => twins.get(place),
  };
}
