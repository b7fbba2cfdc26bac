import type { Analysis } from "../attack/analysis.js";
import { eventOf } from "../explicit/structure.js";
import { lieLow } from "./lie-low.js";
import { enableArcs, insertArcs, replyArcs, usable } from "./moves.js";
import type { Strategy } from "./strategy.js";

/** How much likelier the attacker is to settle than to insert once more. */
const ODDS_OF_SETTLING = 3;

/**
 * Takes each usable arc with some chance. Once it settles it takes the shortest way to a state that can wait, so a
 * string of insertions is short however the preempting states are laid out.
 */
export function random(analysis: Analysis): Strategy {
  const fallback = lieLow(analysis);
  return {
    replies(state, event) {
      const arcs = usable(analysis, state, replyArcs(analysis, state, event));
      return arcs.length > 0 ? arcs : [fallback.reply(state, event)];
    },
    moves(state, settling) {
      const arcs = settling ? [] : usable(analysis, state, insertArcs(analysis, state));
      const settle = { arc: fallback.move(state), weight: ODDS_OF_SETTLING * Math.max(1, arcs.length), settling: true };
      return [settle, ...arcs.map((arc) => ({ arc, weight: 1, settling: false }))];
    },
    enablings(state) {
      const events = usable(analysis, state, enableArcs(analysis, state)).map((arc) =>
        eventOf(analysis.structure, arc),
      );
      return [[], ...events.map((event) => [event]), ...(events.length > 1 ? [events] : [])];
    },
  };
}
