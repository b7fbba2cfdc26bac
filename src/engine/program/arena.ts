// A program's game as an Arena. Places and arcs are found as they are asked for.
import { UNREACHED } from "../../automata/digraph.js";
import type { Expression } from "../../model/expression.js";
import { stateName } from "../../model/system.js";
import { INSERT, PASS } from "../actions.js";
import { type Arena, CAN_WAIT, listedStarts, PREEMPTING, type Route, WEAKLY_EXPOSING } from "../arena.js";
import type { ProgramView } from "../program-view.js";
import type { Verdict } from "../verdicts.js";
import type { GameGraph } from "./graph.js";
import {
  distancesTo,
  distancesToSafe,
  needsSafe,
  objectiveIn,
  type ProgramAim,
  safePlaces,
  targetTest,
} from "./objectives.js";

/** How many places the searches for single distances may visit in all, before the whole game is listed instead. */
const MOST_VISITS = 3_000_000;

function routeTo(graph: GameGraph, aim: ProgramAim, hazard: Expression, isHopeless: boolean): Route {
  const { allows, isGoal } = objectiveIn(graph, aim, hazard);
  const known = new Map<number, number>();
  let visits = 0;
  /** A place's distance if it is below `bound`, and otherwise some number that is not. */
  function distanceBelow(start: number, bound: number): number {
    if (isHopeless) return UNREACHED;
    if (graph.isExplored || needsSafe(aim, graph) || graph.isSmall()) return distancesTo(graph, aim, hazard)[start];
    if (known.has(start)) return known.get(start) as number;
    const met = new Set([start]);
    for (let [layer, distance] = [[start], 0]; layer.length > 0 && distance < bound; distance++) {
      if (layer.some(isGoal)) return known.set(start, distance).get(start) as number;
      visits += layer.length;
      if (visits > MOST_VISITS) return distancesTo(graph, aim, hazard)[start];
      const next: number[] = [];
      for (const place of distance + 1 < bound ? layer : []) {
        for (let arc = graph.firstArc(place); arc < graph.endArc(place); arc++)
          if (allows(arc) && met.size < met.add(graph.target(arc)).size) next.push(graph.target(arc));
      }
      layer = next;
    }
    return UNREACHED;
  }
  return {
    allows: (_, arc) => allows(arc),
    distance: (place) => distanceBelow(place, UNREACHED),
    isNearer: (place, bound) => distanceBelow(place, bound) < bound,
  };
}

export function programArena(graph: GameGraph, view: ProgramView, hazard: Expression, verdict: Verdict): Arena {
  const { scenario, plant, cone } = graph.loop;
  const isTarget = targetTest(graph, hazard);
  const isExposing = (place: number): boolean => graph.isSettled(place) && graph.isLoud(place);
  const valuesAt = (place: number): Int32Array => plant.values(graph.plantState(place));
  function arcs(place: number): number[] {
    const all: number[] = [];
    for (let arc = graph.firstArc(place); arc < graph.endArc(place); arc++) all.push(arc);
    return all;
  }
  const [event, target] = [(arc: number): number => graph.event(arc), (arc: number): number => graph.target(arc)];
  const stealthy = routeTo(graph, "stealthy", hazard, verdict === "robust");
  const hasAlarm = cone.alarm !== undefined;
  return {
    program: view,
    starts: listedStarts([{ place: 0, plantState: 0 }]),
    plant: {
      arcs: (place) => (graph.isSettled(place) ? arcs(place) : []),
      event,
      target,
      weight: () => 1,
      isUnsafe: isTarget,
      values: (place) => valuesAt(place).slice(),
      name: (place) => stateName(scenario.model, scenario.plant, valuesAt(place)),
    },
    supervisor: {
      read() {
        throw new Error("a program reads signals, and no events");
      },
      isAlarm: isExposing,
      disables: () => false,
      controlInput: () => [],
      beliefs: () => [],
      beliefNames: () => [],
      ownState: () => "",
    },
    arcs,
    event,
    action: (arc) => (graph.cycles(arc) === 0 ? PASS : INSERT),
    target,
    estimate: (place) => [place],
    supervisorState: (place) => place,
    remaining: () => ({}),
    isTarget,
    isExposing,
    standing(place) {
      if (hasAlarm && (graph.isLoud(place) || safePlaces(graph)[place] === 0)) return WEAKLY_EXPOSING;
      return graph.isSettled(place) ? CAN_WAIT : PREEMPTING;
    },
    distanceToWaiting: (place) => (hasAlarm ? distancesToSafe(graph)[place] : Number(!graph.isSettled(place))),
    stealthy,
    direct: verdict === "robust" || verdict === "stealthy" ? stealthy : routeTo(graph, verdict, hazard, false),
    aftermath: () => undefined,
    tidy() {},
  };
}
