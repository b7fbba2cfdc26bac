// Why a move of the attacker, or a state of A, is not stealthy. Each reason is a clause, with no capital and no full stop.
import { type Exposure, exposureFrom, type Threat } from "../analysis/exposure.js";
import { moveOf } from "../analysis/summary.js";
import { abridged, joined } from "../base/text.js";
import { INSERT, REPLACE } from "../engine/actions.js";
import type { Analysis } from "../engine/analysis.js";
import { readingOf, WEAKLY_EXPOSING } from "../engine/arena.js";
import { insertArcs } from "../simulation/policies/moves.js";
import { WAIT } from "../simulation/policies/strategy.js";

/** The most events that a reason names before the last. */
const MOST_EVENTS = 4;

/** An event that the plant does on its way to the alarm, with the attacker's best reply unless that is to pass it. */
function answered(analysis: Analysis, arc: number): string {
  const { event, action, with: reading } = moveOf(analysis, arc);
  if (action === "erase") return `${event} (at best erased)`;
  return reading === undefined ? event : `${event} (at best read as ${reading})`;
}

/** Why every reply to an event raises the alarm, as a clause that follows the event's name. */
function hopeless({ scenario: { attacker }, arena }: Analysis, { place, event, replies }: Threat): string {
  const isSpent = arena.remaining(place).budget === 0 && attacker.erase.includes(event);
  const erasure = isSpent ? "which no budget is left to erase" : "which cannot be erased";
  const isReplaceable = replies.some((arc) => arena.action(arc) === REPLACE);
  return `${erasure}, and the supervisor ${isReplaceable ? "expects neither it nor what can replace it" : "does not expect it"}`;
}

function exposureInWords(analysis: Analysis, { before, last, reachesAlarm }: Exposure): string {
  const name = analysis.scenario.events.names[last.event];
  if (!reachesAlarm) return `${name} may occur, and after any reply to it the plant can force the alarm`;
  if (before.length === 0) return `${name} may occur, ${hopeless(analysis, last)}`;
  const events = before.map((arc) => answered(analysis, arc));
  const lead = events.length > MOST_EVENTS ? abridged(events, MOST_EVENTS - 1) : joined(events);
  return `${lead} may occur, and then ${name}, ${hopeless(analysis, last)}`;
}

/** Why the attacker cannot wait at a place that is preempting or weakly exposing: "c may occur, which …". */
export function whyNotWait(analysis: Analysis, place: number): string | undefined {
  const { scenario, arena } = analysis;
  const exposure = arena.program ? undefined : exposureFrom(analysis, place);
  if (!exposure) return undefined;
  const words = exposureInWords(analysis, exposure);
  if (arena.standing(place) !== WEAKLY_EXPOSING) return words;
  // An insertion that raises the alarm or changes nothing is plainly no way out.
  const isTempting = (next: number): boolean => next !== place && !arena.isExposing(next);
  if (!insertArcs(analysis, place).some((arc) => isTempting(arena.target(arc)))) return words;
  return `${words}; ${scenario.attacker.interruptible ? "the plant may move before any insertion" : "no insertion makes it safe to wait"}`;
}

/** Why the reading of an arc raises the alarm. */
function whyAlarm({ scenario, arena }: Analysis, place: number, arc: number): string {
  const reading = readingOf(arena, arc) ?? arena.event(arc);
  const name = scenario.events.names[reading];
  return arena.supervisor.disables(arena.supervisorState(place), reading)
    ? `the supervisor reads ${name}, which it has disabled`
    : `the supervisor reads ${name}, which it does not expect`;
}

/** Why an arc, or WAIT, exposes the attacker or risks that. Missing if it is stealthy, and for a program. */
export function whyRisky(analysis: Analysis, place: number, arc: number): string | undefined {
  const { arena } = analysis;
  if (arena.program) return undefined;
  const next = arc === WAIT ? place : arena.target(arc);
  if (arc !== WAIT && arena.isExposing(next)) return whyAlarm(analysis, place, arc);
  const reason = (arc === WAIT || arena.standing(next) === WEAKLY_EXPOSING) && whyNotWait(analysis, next);
  return reason ? `then ${reason}` : undefined;
}

/** Why an arc out of a state of A^ss is not in A^ss. */
export function whyUnusable(analysis: Analysis, place: number, arc: number): string | undefined {
  const isWaiting = analysis.arena.action(arc) !== INSERT;
  const preempting = isWaiting && whyNotWait(analysis, place);
  return preempting
    ? `the attacker has to insert before the plant moves, since otherwise ${preempting}`
    : whyRisky(analysis, place, arc);
}
