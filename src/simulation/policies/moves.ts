// What an attacker can do at a place of A, and what each action risks. Listing arcs is cheap on every engine, but
// computing an arc's target is not, so that is done only where the result depends on it.
import { UNREACHED } from "../../automata/digraph.js";
import { cached } from "../../base/cached.js";
import { INSERT, isEnabling, isStalling, PASS } from "../../engine/actions.js";
import type { Analysis } from "../../engine/analysis.js";
import { type Arena, CAN_WAIT, type Route, WEAKLY_EXPOSING } from "../../engine/arena.js";
import { holdableEvents } from "../../engine/powers.js";
import { WAIT } from "./strategy.js";

/** All of an analysis that playing needs. */
export type Playable = Pick<Analysis, "scenario" | "arena">;

export type Risk = "stealthy" | "risks-exposure" | "exposes";

/** Whether the plant can take the arc only if the attacker permits its event, which is disabled or held back. */
export const needsPermit = (action: number): boolean => isEnabling(action) || isStalling(action);

/** The arc that lets the event through, then any that erase or replace it. */
export function replyArcs({ arena }: Playable, place: number, event: number): number[] {
  const arcs = arena.arcs(place);
  let first = 0;
  while (first < arcs.length && arena.event(arcs[first]) !== event) first++;
  let end = first;
  while (end < arcs.length && arena.event(arcs[end]) === event && arena.action(arcs[end]) !== INSERT) end++;
  return arcs.slice(first, end);
}

/** Whether a PLC program is still reacting at a place. A scan must then come next, so the attacker cannot wait. */
export const isReacting = ({ arena }: Playable, place: number): boolean => arena.program?.isSteady(place) === false;

/** Whether any attacker can be sure to raise no alarm. Doing nothing is enough, unless a PLC program has false alarms. */
export const canStayHidden = ({ arena }: Playable): boolean => !arena.program || arena.standing(0) !== WEAKLY_EXPOSING;

/** Whether any place has an insertion. A scan of a PLC program is one, forged or not. */
export const hasInsertions = ({ arena, scenario }: Playable): boolean =>
  scenario.attacker.insert.length > 0 || arena.program !== undefined;

/** The plant's true state once the attacker has come to a place. Only a PLC's scan changes it, by driving the outputs. */
export const plantStateAt = ({ arena }: Playable, place: number, before: number): number =>
  arena.program ? place : before;

/** The insertions that an insert arc adds to a run's effort: 1, or 0 for a PLC's scans with nothing forged. */
export const insertionsBy = ({ program }: Arena, arc: number): number =>
  program?.forgedValues(arc).size === 0 ? 0 : 1;

/** Whether an alarm may come too late to stop the damage, under the verdict `late-alarm`. A PLC runs on after its alarm. */
export const isLateAlarm = ({ arena }: Playable, place: number): boolean =>
  arena.direct.isNearer(place, arena.program ? UNREACHED : 1);

export function insertArcs(playable: Playable, place: number): number[] {
  if (!hasInsertions(playable)) return [];
  const { arena } = playable;
  const arcs = arena.arcs(place);
  let first = arcs.length;
  while (first > 0 && arena.action(arcs[first - 1]) === INSERT) first--;
  return arcs.slice(first);
}

/** The disabled or held-back events that can be permitted, and have an arc that passes `test`. */
export function permittedIf({ arena, scenario }: Playable, place: number, test: (arc: number) => boolean): number[] {
  const { attacker } = scenario;
  if (attacker.enable.length + attacker.insert.length === 0 && !attacker.disable) return [];
  const events: number[] = [];
  for (const arc of arena.arcs(place)) {
    if (!needsPermit(arena.action(arc))) continue;
    const event = arena.event(arc);
    if (event !== events[events.length - 1] && test(arc)) events.push(event);
  }
  return events;
}

/** An arc for each disabled or held-back event that can be permitted: the one that erases it, unless that risks more. */
export function enableArcs(playable: Playable, place: number): number[] {
  const events = permittedIf(playable, place, () => true);
  return events.map((event) => leastRisky(playable, place, replyArcs(playable, place, event).reverse()));
}

const holdableFlags = cached(holdableEvents);

/** The `pass` arcs whose events the attacker can hold back. The plant may take them unless it does. */
export function holdableArcs({ arena, scenario }: Playable, place: number): number[] {
  if (!scenario.attacker.disable) return [];
  const isHoldable = holdableFlags(scenario);
  return arena.arcs(place).filter((arc) => arena.action(arc) === PASS && isHoldable[arena.event(arc)] === 1);
}

/** The events that can be held back, and have no arc that passes `test`. */
export function heldUnless(playable: Playable, place: number, test: (arc: number) => boolean): number[] {
  return holdableArcs(playable, place)
    .map((arc) => playable.arena.event(arc))
    .filter((event) => !replyArcs(playable, place, event).some(test));
}

export function usable({ arena }: Playable, place: number, arcs: readonly number[]): number[] {
  return allowed(arena.stealthy, place, arcs);
}

export function allowed(route: Route, place: number, arcs: readonly number[]): number[] {
  return arcs.filter((arc) => route.allows(place, arc));
}

/** What an arc, or WAIT, risks. An arc is judged by where it leads: an attacker that has strayed is hidden again once it is back among safe places. */
export function riskOf({ arena }: Playable, place: number, arc: number): Risk {
  if (arc === WAIT) return arena.standing(place) === CAN_WAIT ? "stealthy" : "risks-exposure";
  const next = arena.target(arc);
  if (arena.isExposing(next)) return "exposes";
  return arena.standing(next) === WEAKLY_EXPOSING ? "risks-exposure" : "stealthy";
}

/** The fewest usable arcs from a place to a target; `null` if there is no such path. */
export function stepsToTarget({ arena }: Playable, place: number): number | null {
  const distance = arena.stealthy.distance(place);
  return distance === UNREACHED ? null : distance;
}

/** The first of an event's arcs that risks least. */
export function leastRisky(playable: Playable, place: number, arcs: readonly number[]): number {
  if (arcs.length < 2) return arcs[0];
  let gamble: number | undefined;
  for (const arc of arcs) {
    const risk = riskOf(playable, place, arc);
    if (risk === "stealthy") return arc;
    if (risk === "risks-exposure") gamble ??= arc;
  }
  return gamble ?? arcs[0];
}

/** The first insertion on a shortest way from a preempting place to one that can wait. */
export function towardWaiting(arena: Arena, insertions: readonly number[]): number {
  if (insertions.length === 1) return insertions[0];
  const distance = (arc: number): number => arena.distanceToWaiting(arena.target(arc));
  const standing = (arc: number): number => arena.standing(arena.target(arc));
  return (
    insertions.find((arc) => standing(arc) === CAN_WAIT) ??
    insertions
      .filter((arc) => standing(arc) !== WEAKLY_EXPOSING)
      .reduce((best, arc) => (distance(arc) < distance(best) ? arc : best))
  );
}
