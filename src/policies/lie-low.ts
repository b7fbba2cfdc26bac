import type { Analysis } from "../attack/analysis.js";
import { PREEMPTING } from "../scenario/standings.js";
import { distanceToWaiting, insertArcs, nearestArc, replyArcs, riskOf } from "./moves.js";
import { type Plan, WAIT } from "./strategy.js";

/** Interferes only to stay hidden. From the initial state it never has to, so this is also the policy `none`. */
export function lieLow(analysis: Analysis): Plan {
  return {
    reply(state, event) {
      const arcs = replyArcs(analysis, state, event);
      const risks = arcs.map((arc) => riskOf(analysis, state, arc));
      return arcs[risks.indexOf("stealthy")] ?? arcs[risks.indexOf("risks-exposure")] ?? arcs[0];
    },
    move: (state) =>
      analysis.standing[state] === PREEMPTING
        ? nearestArc(analysis, insertArcs(analysis, state), distanceToWaiting(analysis))
        : WAIT,
    enable: () => [],
  };
}
