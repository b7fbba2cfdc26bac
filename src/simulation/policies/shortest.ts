import { UNREACHED } from "../../automata/digraph.js";
import { INSERT } from "../../engine/actions.js";
import type { Route } from "../../engine/arena.js";
import { lieLow } from "./lie-low.js";
import { allowed, heldUnless, insertArcs, isReacting, type Playable, permittedIf, replyArcs } from "./moves.js";
import { type Plan, WAIT } from "./strategy.js";

const MOST_BOUNDS = 4;

/**
 * Heads for the nearest goal of a route, and lies low where there is none. Each insertion that it chooses brings a
 * goal nearer, so it never inserts for ever. Distances can be costly, so it computes one only where it has a choice.
 */
function along(playable: Playable, route: Route): Plan {
  const { arena } = playable;
  const fallback = lieLow(playable);
  const leadsBelow = (arc: number, bound: number): boolean => route.isNearer(arena.target(arc), bound);
  /** A long distance is costly to compute. This bounded test often avoids it for an arc that leads far from the goal. */
  function isSoonNearer(place: number, arc: number, rival: number): boolean {
    const here = route.distance(place);
    for (let bound = here; bound < Math.min(here + MOST_BOUNDS, UNREACHED) && !leadsBelow(rival, bound); bound++) {
      if (leadsBelow(arc, bound)) return true;
    }
    return false;
  }
  return {
    reply(place, event) {
      const all = replyArcs(playable, place, event);
      if (all.length === 1) return all[0];
      const arcs = allowed(route, place, all);
      // A stealthy attacker with one way to stay hidden takes it, wherever it leads.
      if (arcs.length === 1 && route === arena.stealthy) return arcs[0];
      const distanceAfter = (arc: number): number => route.distance(arena.target(arc));
      let [best] = arcs;
      for (const arc of arcs.slice(1))
        if (isSoonNearer(place, arc, best) || leadsBelow(arc, distanceAfter(best))) best = arc;
      const leadsNowhere = best === undefined || (best === arcs[0] && distanceAfter(best) === UNREACHED);
      return leadsNowhere ? fallback.reply(place, event) : best;
    },
    move(place) {
      if (route.advice) return route.advice(place) ?? fallback.move(place);
      const insertions = allowed(route, place, insertArcs(playable, place));
      if (insertions.length === 0 && fallback.move(place) === WAIT) return WAIT;
      const distance = route.distance(place);
      if (distance === 0 || distance === UNREACHED) return fallback.move(place);
      const insertion = insertions.find((arc) => leadsBelow(arc, distance));
      if (isReacting(playable, place)) return insertion ?? fallback.move(place);
      if (insertion === undefined) return WAIT;
      const doesAsWell = (arc: number): boolean =>
        arena.action(arc) !== INSERT && route.allows(place, arc) && leadsBelow(arc, distance);
      return arena.arcs(place).some(doesAsWell) ? WAIT : insertion;
    },
    enable(place) {
      let bound = 0;
      function leadsOn(arc: number): boolean {
        if (!route.allows(place, arc)) return false;
        // At a target the plant's true state may still be safe, so the attacker heads for the next target.
        bound ||= route.distance(place) || UNREACHED;
        return leadsBelow(arc, bound);
      }
      const held = heldUnless(playable, place, leadsOn);
      if (held.length > 0 && route.distance(place) === UNREACHED) return fallback.enable(place);
      return permittedIf(playable, place, leadsOn).concat(held);
    },
  };
}

/** The plan that heads for the nearest target, by usable arcs. */
export function shortest(playable: Playable): Plan {
  return along(playable, playable.arena.stealthy);
}

/** The plan that heads for where the verdict's witness ends, by the arcs that the witness may take. */
export function direct(playable: Playable): Plan {
  return along(playable, playable.arena.direct);
}
