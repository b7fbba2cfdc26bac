import type { Analysis } from "../attack/analysis.js";
import { UNREACHED } from "../automata/digraph.js";
import { actionOf, eventOf } from "../explicit/structure.js";
import { isUsable } from "../explicit/weakly-exposing.js";
import { INSERT } from "../scenario/actions.js";
import { lieLow } from "./lie-low.js";
import { distanceToTarget, enableArcs, nearestArc, replyArcs, usable } from "./moves.js";
import { type Plan, WAIT } from "./strategy.js";

/** Heads for the nearest target by usable arcs. Each insertion it chooses brings a target nearer, so they end. */
export function shortest(analysis: Analysis): Plan {
  const { structure, standing } = analysis;
  const distance = distanceToTarget(analysis);
  const fallback = lieLow(analysis);
  const after = (arc: number): number => distance[structure.target[arc]];
  return {
    reply(state, event) {
      const arcs = usable(analysis, state, replyArcs(analysis, state, event));
      return arcs.length > 0 ? nearestArc(analysis, arcs, distance) : fallback.reply(state, event);
    },
    move(state) {
      for (let arc = structure.offset[state]; arc < structure.offset[state + 1]; arc++) {
        if (after(arc) >= distance[state] || !isUsable(structure, standing, state, arc)) continue;
        return actionOf(structure, arc) === INSERT ? arc : WAIT;
      }
      return fallback.move(state);
    },
    // At a target the plant only may be unsafe, so the attacker presses on toward the next.
    enable: (state) =>
      usable(analysis, state, enableArcs(analysis, state))
        .filter((arc) => after(arc) < (distance[state] === 0 ? UNREACHED : distance[state]))
        .map((arc) => eventOf(structure, arc)),
  };
}
