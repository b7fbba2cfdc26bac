// What an attacker may aim at in a program's game, and the sets and distances that follow once the game is listed.
import { components, distancesFrom, reversed, UNREACHED } from "../../automata/digraph.js";
import { IntList } from "../../base/arrays.js";
import { cached } from "../../base/cached.js";
import { type Expression, FALSE } from "../../model/expression.js";
import type { GameGraph } from "./graph.js";
import { HONEST } from "./picks.js";

/** Damage in the way that a verdict asks for, or a loud cycle. */
export type ProgramAim = "unsafe" | "stealthy" | "covert" | "risky" | "late-alarm" | "alarm";

export interface ProgramObjective {
  allows(arc: number): boolean;
  isGoal(place: number): boolean;
}

/** Whether an aim keeps to Safe, so that it depends on all the plant's steps and not just on one run. */
export const needsSafe = (aim: ProgramAim, graph: GameGraph): boolean =>
  (aim === "stealthy" || aim === "covert") && graph.loop.cone.alarm !== undefined;

const kept = cached((_: GameGraph) => new WeakMap<Expression, Map<string, { size: number; value: unknown }>>());

/** A result about a graph and a hazard. It is computed again only if the graph has grown. */
function resultOn<T>(graph: GameGraph, hazard: Expression, key: string, compute: () => T): T {
  const results = kept(graph).get(hazard) ?? new Map();
  kept(graph).set(hazard, results);
  if (results.get(key)?.size !== graph.size) {
    graph.explore();
    results.set(key, { size: graph.size, value: compute() });
  }
  return results.get(key).value;
}

export function targetTest(graph: GameGraph, hazard: Expression): (place: number) => boolean {
  const holds = graph.loop.test(hazard);
  return (place) => graph.isSettled(place) && holds(graph.plantState(place));
}

/**
 * Flags Safe, with the unsettled places that have a way into it. Where `excused` holds in a settled place, that counts as
 * safe whatever follows. The cycles of a reaction must end, so the unsettled places that reach one another fall
 * together, once no arc leads out of them to a safe place. The cost is linear in the size of the game.
 */
export function safePlaces(graph: GameGraph, excused: Expression = FALSE): Uint8Array {
  return resultOn(graph, excused, "safe", () => {
    const all = graph.digraph(() => true);
    const back = reversed(all);
    const isExcused = targetTest(graph, excused);
    const unsettled = new Uint8Array(all.size).map((_, place) => Number(!graph.isSettled(place)));
    const { component } = components(all, unsettled);
    const exits = new Int32Array(all.size);
    const safe = new Uint8Array(all.size).fill(1);
    const fallen = new IntList();
    function fall(place: number): void {
      if (safe[place] === 0 || isExcused(place)) return;
      safe[place] = 0;
      fallen.push(place);
    }
    for (let place = 0; place < all.size; place++) {
      if (unsettled[place] === 0 && graph.isLoud(place)) fall(place);
      for (let arc = all.offset[place]; unsettled[place] === 1 && arc < all.offset[place + 1]; arc++)
        if (component[all.target[arc]] !== component[place]) exits[component[place]]++;
    }
    while (fallen.length > 0) {
      const place = fallen.pop();
      for (let arc = back.offset[place]; arc < back.offset[place + 1]; arc++) {
        const before = back.target[arc];
        const own = component[before];
        if (unsettled[before] === 0 || own === component[place] || --exits[own] === 0) fall(before);
      }
    }
    return safe;
  });
}

/** The arcs and goals of an aim. Where it needs Safe, the first question that is put to them lists the whole game. */
export function objectiveIn(graph: GameGraph, aim: ProgramAim, hazard: Expression): ProgramObjective {
  const isGoal = aim === "alarm" ? (place: number): boolean => graph.isLoud(place) : targetTest(graph, hazard);
  const leavesAlarm = (arc: number): boolean => graph.cycles(arc) === 0 && graph.isLoud(graph.source(arc));
  if (aim === "unsafe") return { allows: (arc) => graph.picks(arc) === HONEST, isGoal };
  if (aim === "risky") return { allows: (arc) => !leavesAlarm(arc), isGoal };
  if (!needsSafe(aim, graph)) return { allows: () => true, isGoal };
  let safe: Uint8Array = new Uint8Array(0);
  function isSafe(place: number): boolean {
    if (place >= safe.length) safe = safePlaces(graph, aim === "covert" ? hazard : FALSE);
    return safe[place] === 1;
  }
  return {
    allows: (arc) => isSafe(graph.source(arc)) && isSafe(graph.target(arc)) && !leavesAlarm(arc),
    isGoal: (place) => isGoal(place) && isSafe(place),
  };
}

/** For each place, the fewest arcs to a goal among those that are known so far. */
export function knownDistances(graph: GameGraph, { allows, isGoal }: ProgramObjective): Int32Array {
  return distancesFrom(reversed(graph.digraph(allows)), isGoal);
}

/** For each place of the whole game, the fewest arcs to where an aim is met, or UNREACHED. */
export function distancesTo(graph: GameGraph, aim: ProgramAim, hazard: Expression): Int32Array {
  return resultOn(graph, hazard, aim, () => knownDistances(graph, objectiveIn(graph, aim, hazard)));
}

export const isReachable = (graph: GameGraph, aim: ProgramAim, hazard: Expression): boolean =>
  distancesTo(graph, aim, hazard)[0] !== UNREACHED;

/** For each place of the whole game, the fewest arcs of the PLC to a settled place in Safe, or UNREACHED. */
export function distancesToSafe(graph: GameGraph): Int32Array {
  return resultOn(graph, FALSE, "waiting", () => {
    const safe = safePlaces(graph);
    return knownDistances(graph, {
      allows: (arc) => graph.cycles(arc) > 0,
      isGoal: (place) => safe[place] === 1 && graph.isSettled(place),
    });
  });
}
