// The sizes of a program's listed game, under the names that the structures of a supervisor have.
import { distancesFrom, UNREACHED } from "../../../automata/digraph.js";
import { range } from "../../../base/arrays.js";
import type { Counts } from "../../analysis.js";
import type { Goal } from "../question.js";
import type { GameGraph } from "./game.js";
import { objectiveIn, safePlaces, targetTest } from "./listed-game.js";

/** A function that sums a weight over the places reached by the arcs in `keep`. `arcs` is the place's out-degree. */
function summing(game: GameGraph, keep: (arc: number) => boolean) {
  const graph = game.digraph(keep);
  const { offset } = graph;
  const distances = distancesFrom(graph, (place) => place === 0);
  const reached = range(game.size).filter((place) => distances[place] !== UNREACHED);
  return (weight: (place: number, arcs: number) => number | boolean): bigint =>
    BigInt(reached.reduce((sum, place) => sum + Number(weight(place, offset[place + 1] - offset[place])), 0));
}

export function gameCounts(game: GameGraph, honest: GameGraph, damage: Goal): Counts {
  const [safe, isTarget] = [safePlaces(game), targetTest(game)(damage)];
  const [unattacked, all] = [honest, game].map((one) => summing(one, () => true));
  const usable = summing(game, objectiveIn(game, { goal: damage, caution: "stealthy" }).allows);
  const stealthy: typeof usable = (weight) => (safe[0] ? usable(weight) : 0n);
  return {
    supervisor: {
      states: unattacked((place) => honest.isSteady(place)),
      transitions: unattacked((place, arcs) => honest.isSteady(place) && arcs),
    },
    attack: {
      states: all(() => 1),
      transitions: all((_, arcs) => arcs),
      targets: all(isTarget),
      exposing: all((place) => game.isSteady(place) && game.isAlarmed(place)),
      weaklyExposing: all((place) => 1 - safe[place]),
    },
    stealthy: {
      states: stealthy(() => 1),
      transitions: stealthy((_, arcs) => arcs),
      targets: stealthy(isTarget),
      preempting: stealthy((place) => !game.isSteady(place)),
    },
  };
}
