// The way to a goal with the fewest steps of the plant and, among those, the fewest forged values and then arcs.
import { grown } from "../../base/arrays.js";
import type { GameGraph } from "./graph.js";
import type { ProgramObjective } from "./objectives.js";

/** What a step of the plant and a forged value in one cycle cost, where an arc costs 1. */
const [STEP_COST, FORGERY_COST] = [2 ** 34, 2 ** 12];

/** A binary heap of places by cost. Of equal costs, the place that was put in first comes first. */
class Frontier {
  private readonly entries: { cost: number; turn: number; place: number }[] = [];
  private turns = 0;

  push(place: number, cost: number): void {
    const { entries } = this;
    const entry = { cost, turn: this.turns++, place };
    let at = entries.length;
    for (; at > 0 && entries[(at - 1) >> 1].cost > cost; at = (at - 1) >> 1) entries[at] = entries[(at - 1) >> 1];
    entries[at] = entry;
  }

  pop(): { cost: number; place: number } | undefined {
    const { entries } = this;
    const isBefore = (a: number, { cost, turn }: { cost: number; turn: number }): boolean =>
      (entries[a].cost - cost || entries[a].turn - turn) < 0;
    const [first] = entries;
    const last = entries.pop();
    if (!last || last === first) return first;
    let at = 0;
    for (let child = 1; child < entries.length; at = child, child = 2 * child + 1) {
      if (child + 1 < entries.length && isBefore(child + 1, entries[child])) child++;
      if (!isBefore(child, last)) break;
      entries[at] = entries[child];
    }
    entries[at] = last;
    return first;
  }
}

/**
 * Dijkstra's search from the start, which finds only the arcs that it needs. It gives nothing if there is no way, or
 * after about `allowance` of work. With `events`, the plant's steps must be those, in that order.
 */
export function shortestWay(
  graph: GameGraph,
  { allows, isGoal }: ProgramObjective,
  allowance = Number.POSITIVE_INFINITY,
  events?: readonly number[],
): number[] | undefined {
  /** Each place's cost, and the arc that leads there. The start costs 1, so that 0 is "not met". */
  let [costs, arrivals] = [Float64Array.of(1), new Int32Array(1)];
  const frontier = new Frontier();
  frontier.push(0, 1);
  const picksBefore = graph.reactions.work;
  for (let arcs = 0; graph.costOf(arcs + graph.reactions.work - picksBefore) <= allowance; ) {
    const entry = frontier.pop();
    if (!entry) break;
    const { place, cost } = entry;
    if (cost > costs[place]) continue;
    if (isGoal(place)) {
      const way: number[] = [];
      for (let at = place; at !== 0; at = graph.source(arrivals[at])) way.push(arrivals[at]);
      return way.reverse();
    }
    for (let arc = graph.firstArc(place); arc < graph.endArc(place); arc++, arcs++) {
      const isStep = graph.cycles(arc) === 0;
      if (!allows(arc) || (isStep && events && graph.event(arc) !== events[Math.floor(cost / STEP_COST)])) continue;
      const target = graph.target(arc);
      if (target >= costs.length) [costs, arrivals] = [grown(costs, target + 1), grown(arrivals, target + 1)];
      const forged = graph.loop.plc.picks.size(graph.picks(arc)) * graph.cycles(arc);
      const next = cost + (isStep ? STEP_COST : 1 + forged * FORGERY_COST);
      if (costs[target] !== 0 && costs[target] <= next) continue;
      costs[target] = next;
      arrivals[target] = arc;
      frontier.push(target, next);
    }
  }
  return undefined;
}
