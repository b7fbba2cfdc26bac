// What an attacker can do at a state of A, and what each action risks.

import type { Analysis } from "../attack/analysis.js";
import { distancesFrom, reversed } from "../automata/digraph.js";
import { cached } from "../base/cached.js";
import { actionOf, EXPOSING, eventOf, TARGET } from "../explicit/structure.js";
import { isUsable } from "../explicit/weakly-exposing.js";
import { INSERT, isEnabling } from "../scenario/actions.js";
import { CAN_WAIT, WEAKLY_EXPOSING } from "../scenario/standings.js";
import { WAIT } from "./strategy.js";

export type Risk = "stealthy" | "risks-exposure" | "exposes";

function arcsWhere({ structure }: Analysis, state: number, test: (arc: number) => boolean): number[] {
  const arcs: number[] = [];
  for (let arc = structure.offset[state]; arc < structure.offset[state + 1]; arc++) if (test(arc)) arcs.push(arc);
  return arcs;
}

/** The arc that lets the event through, then the one that erases it, if any. */
export function replyArcs(analysis: Analysis, state: number, event: number): number[] {
  const { structure } = analysis;
  return arcsWhere(analysis, state, (arc) => eventOf(structure, arc) === event && actionOf(structure, arc) !== INSERT);
}

export function insertArcs(analysis: Analysis, state: number): number[] {
  return arcsWhere(analysis, state, (arc) => actionOf(analysis.structure, arc) === INSERT);
}

/** For each disabled event that can be enabled, the last of its arcs, which is the one that hides it if any does. */
export function enableArcs(analysis: Analysis, state: number): number[] {
  const { structure } = analysis;
  const arcs = arcsWhere(analysis, state, (arc) => isEnabling(actionOf(structure, arc)));
  return arcs.filter((arc, i) => i + 1 === arcs.length || eventOf(structure, arcs[i + 1]) !== eventOf(structure, arc));
}

export function usable({ structure, standing }: Analysis, state: number, arcs: readonly number[]): number[] {
  return arcs.filter((arc) => isUsable(structure, standing, state, arc));
}

/** An arc is judged by where it leads: an attacker that has strayed is hidden again once it is back among safe states. */
export function riskOf({ structure, standing }: Analysis, state: number, arc: number): Risk {
  if (arc === WAIT) return standing[state] === CAN_WAIT ? "stealthy" : "risks-exposure";
  const next = structure.target[arc];
  if (structure.kind[next] & EXPOSING) return "exposes";
  return standing[next] === WEAKLY_EXPOSING ? "risks-exposure" : "stealthy";
}

/** For each state, the fewest usable arcs to a target. */
export const distanceToTarget = cached(({ structure, standing }: Analysis) => {
  const back = reversed(structure, (state, arc) => isUsable(structure, standing, state, arc));
  return distancesFrom(back, (state) => (structure.kind[state] & TARGET) !== 0 && standing[state] !== WEAKLY_EXPOSING);
});

/** For each safe state, the fewest insertions to one that can wait. */
export const distanceToWaiting = cached(({ structure, standing }: Analysis) => {
  const back = reversed(
    structure,
    (state, arc) => standing[state] !== CAN_WAIT && isUsable(structure, standing, state, arc),
  );
  return distancesFrom(back, (state) => standing[state] === CAN_WAIT);
});

/** The first of `arcs` whose target has the least distance. */
export function nearestArc({ structure }: Analysis, arcs: readonly number[], distance: Int32Array): number {
  return arcs.reduce((best, arc) => (distance[structure.target[arc]] < distance[structure.target[best]] ? arc : best));
}
