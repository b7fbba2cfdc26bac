// What a scenario's author may not have meant, and only the closed loop or A shows.
import { located } from "../base/errors.js";
import { abridged, quote } from "../base/text.js";
import type { Scenario } from "../scenario/scenario.js";
import type { Analysis } from "./analysis.js";
import { passing } from "./race.js";

const MOST_NAMED = 8;

function stringOf({ events }: Scenario, string: readonly number[]): string {
  const names = string.map((event) => events.names[event]);
  return abridged(names, 30, " ");
}

function listOf({ events }: Scenario, list: readonly number[]): string {
  const names = list.map((event) => quote(events.names[event]));
  return abridged(names, MOST_NAMED);
}

/** The events that the plant could do after a string of the closed loop, if the supervisor did not disable them. */
function refusedAfter({ arena }: Analysis, string: readonly number[]): number[] {
  const place = string.reduce((from, event) => passing(arena, from, event) ?? from, 0);
  const possible = arena
    .estimate(place)
    .flatMap((state) => arena.plant.arcs(state).map((arc) => arena.plant.event(arc)));
  return [...new Set(possible)].filter((event) => arena.supervisor.disables(arena.supervisorState(place), event));
}

/** A loop that stands still does no damage. Only a pass needs to hear of it. */
export function deadlockWarnings(analysis: Analysis): string[] {
  const { scenario, loop } = analysis;
  const string = loop.deadlock();
  if (!string) return [];
  const refused = refusedAfter(analysis, string);
  const when = string.length === 0 ? "at the start" : `after the string ${stringOf(scenario, string)}`;
  const cause =
    refused.length > 0 ? `the supervisor disables ${listOf(scenario, refused)}` : "the plant has no move left";
  const text = `with no attack, the closed loop deadlocks ${when}: ${cause}. That may be why it passes; if it is meant to end there, mark that state`;
  return [located(text, scenario.supervisorPlace())];
}

/** Where damage is a hazard, an update that leaves its range is no damage: the variable just keeps its value. */
export function rangeWarnings(analysis: Analysis): string[] {
  const { model, plant, damage, events } = analysis.scenario;
  if (damage !== "hazards" || plant.modules) return [];
  const warnings = new Map<number, string>();
  for (const [event, name] of events.names.entries()) {
    for (const { variable, when, place } of plant.rule(event).overflows ?? []) {
      if (warnings.has(variable) || !analysis.reachesStep(event, when)) continue;
      const { name: owner, min, max } = model.variables[variable];
      const text = `${quote(name)} can take ${quote(owner)} out of its range ${min}..${max}. It then keeps its value, so no unsafe condition sees that`;
      warnings.set(variable, located(text, place));
    }
  }
  return [...warnings.values()];
}

/** Two ways in which forced events can make a pass mean less than it seems to. */
export function forcingWarnings(analysis: Analysis): string[] {
  const { scenario } = analysis;
  const { events, attacker, model } = scenario;
  if (!events.forced.includes(1)) return [];
  const at = (event: number, text: string): string =>
    located(text, model.events[event].place ?? scenario.supervisorPlace());
  const warnings: string[] = [];
  const hidden = attacker.erase.filter((event) => events.forced[event] && !attacker.insert.includes(event));
  if (hidden.length > 0) {
    const text = `erasing a forced command only hides it, and the plant still obeys. If the attacker can jam ${listOf(scenario, hidden)}, list that under "insert" too`;
    warnings.push(at(hidden[0], text));
  }
  const cycle = analysis.forcedCycle();
  if (cycle) {
    const text = `under attack, forced commands can follow one another for ever (${stringOf(scenario, cycle)}). That freezes the plant, and may be why it passes`;
    warnings.push(at(cycle[0], text));
  }
  return warnings;
}
