// How the plant forces the alarm from a state of A in which the attacker cannot wait.
//
// A *threat* is an event that the attacker cannot keep from happening, and all of whose replies lead into the weakly
// exposing region. The plant chooses the threat that ends the game soonest, and the attacker the reply that lasts longest.
// Insertions are left out: from a weakly exposing state they lead only to others.
import { addTo } from "../base/arrays.js";
import { cached } from "../base/cached.js";
import { INSERT, PASS } from "../engine/actions.js";
import type { Analysis } from "../engine/analysis.js";
import { WEAKLY_EXPOSING } from "../engine/arena.js";
import { holdableEvents } from "../engine/powers.js";

type Game = Pick<Analysis, "scenario" | "arena">;

export interface Threat {
  readonly place: number;
  readonly event: number;
  /** The arcs that answer the event. The one that passes it is first. */
  readonly replies: readonly number[];
}

/** Events of the plant that no reply hides from the supervisor for good. */
export interface Exposure {
  /** The events before the last, each as the arc of the reply that puts the alarm off longest. */
  readonly before: readonly number[];
  readonly last: Threat;
  /** Whether every reply to the last event raises the alarm. If not, the alarm lies beyond the states that were searched. */
  readonly reachesAlarm: boolean;
}

/** The most states that one search visits. It runs between two keystrokes. */
const MOST_PLACES = 4000;

const holdableFlags = cached(holdableEvents);

function threatsAt({ scenario, arena }: Game, place: number): Threat[] {
  const arcs = arena.arcs(place).filter((arc) => arena.action(arc) !== INSERT);
  return arcs
    .filter((arc) => arena.action(arc) === PASS && holdableFlags(scenario)[arena.event(arc)] === 0)
    .filter((arc) => arena.standing(arena.target(arc)) === WEAKLY_EXPOSING)
    .map((arc) => arena.event(arc))
    .map((event) => ({ place, event, replies: arcs.filter((arc) => arena.event(arc) === event) }))
    .filter(({ replies }) => replies.every((arc) => arena.standing(arena.target(arc)) === WEAKLY_EXPOSING));
}

/** For each state from which these threats force the alarm: the one to begin with, and how many events it takes. */
function quickestThreats({ arena }: Game, threats: readonly Threat[]): Map<number, { threat: Threat; events: number }> {
  const escapes = new Map<Threat, number>();
  const leadingTo = new Map<number, Threat[]>();
  for (const threat of threats) {
    const hidden = threat.replies.map((arc) => arena.target(arc)).filter((next) => !arena.isExposing(next));
    escapes.set(threat, hidden.length);
    for (const next of hidden) addTo(leadingTo, next, threat);
  }
  const quickest = new Map<number, { threat: Threat; events: number }>();
  const queue = threats.filter((threat) => escapes.get(threat) === 0).map((threat) => ({ threat, events: 1 }));
  for (const entry of queue) {
    if (quickest.has(entry.threat.place)) continue;
    quickest.set(entry.threat.place, entry);
    for (const threat of leadingTo.get(entry.threat.place) ?? []) {
      const left = (escapes.get(threat) ?? 0) - 1;
      escapes.set(threat, left);
      if (left === 0) queue.push({ threat, events: entry.events + 1 });
    }
  }
  return quickest;
}

/** The fewest events with which the plant forces the alarm if the attacker waits at a place. Missing if it can wait. */
export function exposureFrom(game: Game, start: number): Exposure | undefined {
  const { arena } = game;
  const threats = threatsAt(game, start);
  if (threats.length === 0) return undefined;
  const met = new Set([start]);
  let quickest = quickestThreats(game, threats);
  // Breadth first. Once all threats within `depth` events are known, so is every way that takes no more than that.
  for (let depth = 1, frontier = [...threats]; (quickest.get(start)?.events ?? depth + 1) > depth; ) {
    if (frontier.length === 0 || met.size >= MOST_PLACES) break;
    for (const goal = 2 * depth; depth < goal; depth++) {
      frontier = frontier
        .flatMap(({ replies }) => replies.map((arc) => arena.target(arc)))
        .filter((place) => met.size < MOST_PLACES && !arena.isExposing(place) && !met.has(place) && met.add(place))
        .flatMap((place) => threatsAt(game, place));
      for (const threat of frontier) threats.push(threat);
    }
    quickest = quickestThreats(game, threats);
  }

  const eventsAfter = (arc: number): number => quickest.get(arena.target(arc))?.events ?? 0;
  const before: number[] = [];
  for (let step = quickest.get(start); step; ) {
    if (step.events === 1) return { before, last: step.threat, reachesAlarm: true };
    const reply = step.threat.replies.reduce((best, arc) => (eventsAfter(arc) > eventsAfter(best) ? arc : best));
    before.push(reply);
    step = quickest.get(arena.target(reply));
  }
  return { before: [], last: threats[0], reachesAlarm: false };
}
