// What a scenario's author may not have meant, and only the closed loop or A shows.

import { abridged, quote } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import type { Analysis } from "../../engine/analysis.js";
import { TRUE } from "../../model/expression.js";
import type { Scenario } from "../../scenario/scenario.js";

const MOST_NAMED = 8;

function stringOf({ events }: Scenario, string: readonly number[]): string {
  const names = string.map((event) => events.names[event]);
  return abridged(names, 30, " ");
}

function listOf({ events }: Scenario, list: readonly number[]): string {
  const names = list.map((event) => quote(events.names[event]));
  return abridged(names, MOST_NAMED);
}

/** The events that the plant could do in the deadlock that a string leads to, if the supervisor did not disable them. */
function refusedAfter({ arena, scenario }: Analysis, string: readonly number[]): number[] {
  const { plant, supervisor } = arena;
  let [states, own] = [plant.initial, 0];
  for (const event of string) {
    const arcs = states.flatMap((state) => plant.arcs(state).filter((arc) => plant.event(arc) === event));
    states = [...new Set(arcs.map((arc) => plant.target(arc)))];
    if (scenario.events.observable[event]) own = supervisor.read(own, event);
  }
  const possible = states.map((state) => [...new Set(plant.arcs(state).map((arc) => plant.event(arc)))]);
  return possible.find((events) => events.every((event) => supervisor.disables(own, event))) ?? [];
}

/** No marking excuses a closed loop that never does anything. */
function standstillWarnings({ scenario, loop }: Analysis): Warning[] {
  if (scenario.events.observable.some((isObservable, event) => isObservable && loop.occurs(event))) return [];
  const cause = "with no attack, the closed loop deadlocks before any observable event. That may be why it passes";
  return [{ code: "deadlock", cause, place: scenario.supervisorPlace() }];
}

/**
 * A loop that stands still does no damage. One whose plant marks nothing may be meant to end, so that is
 * doubted only where no attack at all was found.
 */
export function deadlockWarnings(analysis: Analysis, foundNothing = analysis.verdict === "robust"): Warning[] {
  const { scenario, loop } = analysis;
  const string = foundNothing || scenario.plant.marked !== TRUE ? loop.deadlock() : undefined;
  if (!string) return foundNothing ? standstillWarnings(analysis) : [];
  const refused = refusedAfter(analysis, string);
  const when = string.length === 0 ? "at the start" : `after the string ${stringOf(scenario, string)}`;
  const reason =
    refused.length > 0 ? `the supervisor disables ${listOf(scenario, refused)}` : "the plant has no move left";
  const whose =
    refused.length > 0 && scenario.supervisor.kind !== "synthesized" ? ", in the plant and in the supervisor" : "";
  const cause = `with no attack, the closed loop deadlocks ${when}: ${reason}. That may be why it passes; if it is meant to end there, mark just the states at which it may end${whose}`;
  const { origin } = scenario;
  const place =
    refused.length > 0 ? scenario.supervisorPlace() : origin.placeOfKey(origin.modelFile ? "model" : "plant");
  return [{ code: "deadlock", cause, place }];
}

/** Where damage is a hazard, an update that leaves its range is no damage: the variable just keeps its value. */
export function rangeWarnings(analysis: Analysis): Warning[] {
  const { model, plant, damage, events } = analysis.scenario;
  if (damage !== "hazards" || plant.modules) return [];
  const warnings = new Map<number, Warning>();
  for (const [event, name] of events.names.entries()) {
    for (const { variable, when, place } of plant.rule(event).overflows ?? []) {
      if (warnings.has(variable) || !analysis.reachesStep(event, when)) continue;
      const { name: owner, min, max } = model.variables[variable];
      const cause = `${quote(name)} can take ${quote(owner)} out of its range ${min}..${max}. It then keeps its value, so no unsafe condition sees that; guard the edge, or widen the range`;
      warnings.set(variable, { code: "out-of-range", cause, place });
    }
  }
  return [...warnings.values()];
}

/** Two ways in which forced events can make a pass mean less than it seems to. */
export function forcingWarnings(analysis: Analysis): Warning[] {
  const { scenario } = analysis;
  const { events, attacker, origin } = scenario;
  if (!events.forced.includes(1)) return [];
  const warnings: Warning[] = [];
  const hidden = attacker.erase.filter((event) => events.forced[event] && !attacker.insert.includes(event));
  if (hidden.length > 0) {
    const cause = `erasing a forced command only hides it, and the plant still obeys. If the attacker can jam ${listOf(scenario, hidden)}, list that under "insert" too`;
    warnings.push({ code: "erased-command", cause, place: origin.placeOfEvent(hidden[0]) });
  }
  const cycle = analysis.forcedCycle();
  if (cycle) {
    const cause = `under attack, forced commands can follow one another for ever (${stringOf(scenario, cycle)}). That freezes the plant, and may be why it passes`;
    warnings.push({ code: "forced-cycle", cause, place: origin.placeOfEvent(cycle[0]) });
  }
  return warnings;
}
