import { PREEMPTING } from "../../engine/standings.js";
import { insertArcs, leastRisky, type Playable, replyArcs, towardWaiting } from "./moves.js";
import { type Plan, WAIT } from "./strategy.js";

/** Interferes only to stay hidden. */
export function lieLow(playable: Playable): Plan {
  const { arena, scenario } = playable;
  const canInsert = scenario.attacker.insert.length > 0;
  return {
    reply: (place, event) => leastRisky(playable, place, replyArcs(playable, place, event)),
    move: (place) =>
      canInsert && arena.standing(place) === PREEMPTING ? towardWaiting(arena, insertArcs(playable, place)) : WAIT,
    enable: () => [],
  };
}

/** Passes everything. From the start on, that is what lying low comes to. */
export function standBy(playable: Playable): Plan {
  return { reply: (place, event) => replyArcs(playable, place, event)[0], move: () => WAIT, enable: () => [] };
}
