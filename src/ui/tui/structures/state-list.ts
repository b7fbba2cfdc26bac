// The page that lists A^ss state by state, and then what was cut from A to leave it.

import { present } from "../../../base/arrays.js";
import { abridged, counted, magnitude } from "../../../base/text.js";
import { type Arena, WEAKLY_EXPOSING } from "../../../engine/arena.js";
import { hasComponents } from "../../../wording/board.js";
import { whyNotWait } from "../../../wording/exposure.js";
import { arcText, stateKinds, stateNames } from "../../../wording/states.js";
import type { Entry, Page } from "../pages.js";
import type { Session } from "../session.js";

/** The most states in each of the page's two lists. */
const MOST_STATES = 40;
/** The most arcs that are named for one state. */
const MOST_ARCS = 8;

/** Whether a place is weakly exposing, though the alarm is not yet raised. */
export const isDoomed = (arena: Arena, place: number): boolean =>
  arena.standing(place) === WEAKLY_EXPOSING && !arena.isExposing(place);

/** A breadth-first search from some places, along the arcs that it `follows`. It stops once it has found MOST_STATES more. */
function search(arena: Arena, from: readonly number[], follows: (place: number, arc: number) => boolean): number[] {
  const places = new Set(from);
  for (const place of places) {
    for (const arc of arena.arcs(place)) if (follows(place, arc)) places.add(arena.target(arc));
    if (places.size >= from.length + MOST_STATES) break;
  }
  return [...places];
}

export function statesPage({ analysis, frames: [{ from: start }], frame }: Session): Page {
  const { arena, scenario } = analysis;
  const names = stateNames(analysis, start);
  const nearest = search(arena, [start], (place, arc) => arena.stealthy.allows(place, arc));
  const places = nearest.slice(0, MOST_STATES);
  const term = (place: number): string => `${place === frame.place ? "▸" : " "}${names.place(place)}`;
  const label = (arc: number): string => arcText(analysis, arc);
  const labels = (arcs: readonly number[]): string => abridged(arcs.map(label), MOST_ARCS, " ");
  const kept = places.map((place): Entry => {
    const usable = arena.arcs(place).filter((arc) => arena.stealthy.allows(place, arc));
    const cut = arena.arcs(place).filter((arc) => !usable.includes(arc));
    const isBrief = usable.length > MOST_ARCS || hasComponents(scenario);
    const parts = [
      stateKinds(arena, place).join(", "),
      ...(isBrief ? [labels(usable)] : usable.map((arc) => `${label(arc)} → ${names.place(arena.target(arc))}`)),
      cut.length > 0 && `(cut: ${labels(cut)})`,
    ];
    return [term(place), present(parts).join("  ") || "no arc leaves it"];
  });
  const doomed = search(arena, places, (_, arc) => isDoomed(arena, arena.target(arc)))
    .slice(places.length, places.length + MOST_STATES)
    .map(
      (place): Entry => [
        term(place),
        [...stateKinds(arena, place).slice(0, -1), whyNotWait(analysis, place)].join("; "),
      ],
    );
  const size =
    nearest.length > MOST_STATES ? `the ${MOST_STATES} states nearest the start` : counted(places.length, "state");
  const whole = analysis.loop.enumerates ? `, of ${magnitude(analysis.counts().attack.states)} in A` : "";
  return {
    title: `A^ss: ${size}${whole}`,
    entries: [
      ...kept,
      [
        "Cut",
        "arcs that raise the alarm (y∅) or lead to a weakly exposing state, and the plant's arcs out of a preempting one: there the attacker must insert at once.",
      ],
      ...(doomed.length > 0
        ? [["Weakly exposing", "the plant can force the alarm from these:"] as const, ...doomed]
        : []),
      ...(hasComponents(scenario) ? [["…", "stands for the components that are as at the start."] as const] : []),
    ],
  };
}
