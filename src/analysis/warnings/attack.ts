// Warnings about likely mistakes that only an analysis of the closed loop or of A can find.

import { ascending } from "../../base/arrays.js";
import { unlessRefused } from "../../base/errors.js";
import { abridged, quote } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import { type Analysis, isSupervised, type SupervisedAnalysis, type SupervisedLoop } from "../../engine/analysis.js";
import { spelled } from "../../engine/refusals.js";
import { TRUE } from "../../model/expression.js";
import type { Overflow, System } from "../../model/system.js";
import type { Scenario, SupervisedScenario } from "../../scenario/scenario.js";
import { namesOf } from "../../scenario/scenario.js";

const MOST_NAMED = 8;
const MOST_SPELLED = 30;

function listOf({ events }: SupervisedScenario, list: readonly number[]): string {
  const names = list.map((event) => quote(events.names[event]));
  return abridged(names, MOST_NAMED);
}

/** The warning of a closed loop in which no event can ever occur, even if its initial state is marked. */
function standstillWarnings({ scenario, loop }: SupervisedAnalysis): Warning[] {
  if (scenario.events.observable.some((isObservable, event) => isObservable && loop.occurs(event))) return [];
  const cause = "with no attack, the closed loop deadlocks before any observable event. That may be why it passes";
  return [{ code: "deadlock", cause, location: scenario.supervisorLocation() }];
}

/**
 * The warning of a deadlock: a loop that stands still does no damage. One whose plant marks nothing may be meant to end, so
 * that is warned of only where no attack at all was found.
 */
export function deadlockWarnings(
  analysis: SupervisedAnalysis,
  foundNothing = analysis.verdict === "robust",
): Warning[] {
  const { scenario, loop } = analysis;
  const deadlock = foundNothing || scenario.plant.marked !== TRUE ? loop.deadlock() : undefined;
  if (!deadlock) return foundNothing ? standstillWarnings(analysis) : [];
  const { string, disabled: refused } = deadlock;
  const when = string.length === 0 ? "at the start" : `after the string ${spelled(scenario, string, MOST_SPELLED)}`;
  const reason =
    refused.length > 0 ? `the supervisor disables ${listOf(scenario, refused)}` : "the plant has no move left";
  const whose =
    refused.length > 0 && scenario.supervisor.kind !== "synthesized" ? ", in the plant and in the supervisor" : "";
  const cause = `with no attack, the closed loop deadlocks ${when}: ${reason}. That may be why it passes; if it is meant to end there, mark just the states at which it may end${whose}`;
  const { origin } = scenario;
  const location =
    refused.length > 0 ? scenario.supervisorLocation() : origin.locationOfKey(origin.modelFile ? "model" : "plant");
  return [{ code: "deadlock", cause, location }];
}

/** One warning for each variable that a system's update takes out of its range, at a step that `isReached`. */
function overflowWarnings(
  { model, events }: Scenario,
  system: System,
  isReached: (event: number, overflow: Overflow) => boolean,
  consequence: string,
): Warning[] {
  const warnings = new Map<number, Warning>();
  for (const [event, name] of system.modules ? [] : events.names.entries()) {
    for (const overflow of system.rules(event).flatMap(({ overflows = [] }) => overflows)) {
      if (warnings.has(overflow.variable) || !isReached(event, overflow)) continue;
      const { name: owner, min, max } = model.variables[overflow.variable];
      const cause = `${quote(name)} can take ${quote(owner)} out of its range ${min}..${max}. It then keeps its value, ${consequence}; guard the edge, or widen the range`;
      warnings.set(overflow.variable, { code: "out-of-range", cause, subject: owner, location: overflow.location });
    }
  }
  return [...warnings.values()];
}

/** The warnings of updates that leave a range and are no damage: beside hazards, or in the supervisor's own variables. */
export function rangeWarnings(analysis: Analysis): Warning[] {
  const { scenario } = analysis;
  const { plant, damage } = scenario;
  const inPlant = (event: number, { when }: Overflow): boolean => analysis.reachesStep(event, when);
  const own =
    damage === "hazards" ? overflowWarnings(scenario, plant, inPlant, "so no unsafe condition sees that") : [];
  if (!isSupervised(analysis) || analysis.scenario.supervisor.kind === "synthesized") return own;
  const inSupervisor = (event: number, { variable, when }: Overflow): boolean =>
    !plant.variables.includes(variable) && analysis.reachesReading(event, when);
  const { system } = analysis.scenario.supervisor;
  return [...own, ...overflowWarnings(scenario, system, inSupervisor, "which the deployed controller may not do")];
}

export function neededEventWarnings({ scenario, occurs }: SupervisedLoop): Warning[] {
  const lacking = (scenario.events.needed ?? []).filter((event) => !occurs(event));
  if (lacking.length === 0) return [];
  const cause = `with no attack, the supervisor never lets ${listOf(scenario, lacking)} happen, which the scenario lists as needed, so the plant cannot do its job; mend the supervisor, or take it out of "needed"`;
  return [
    {
      code: "needed-event",
      cause,
      subject: namesOf(scenario.events, lacking),
      location: scenario.origin.locationOfKey("events"),
    },
  ];
}

/** Two ways in which a pass under `monitor: none` may still rest on readings that the supervisor drops. */
export function droppedReadingWarnings(scenario: SupervisedScenario): Warning[] {
  const { monitor, supervisor, devices, events, attacker, origin } = scenario;
  if (monitor !== "none") return [];
  const warnings: Warning[] = [];
  if (supervisor.kind === "synthesized") {
    const cause = `a synthesized supervisor drops each reading that it has no transition for, so this pass may rest on dropped readings, which a PLC written from it would believe; to judge that PLC, write its rules in the model, under "supervisor: given"`;
    warnings.push({ code: "dropped-readings", cause, location: origin.locationOfKey("monitor") });
  }
  const insertable = new Set(attacker.insert);
  for (const device of devices) {
    const readings = device.events.filter((event) => events.observable[event] && !events.controllable[event]);
    const others = readings.filter((event) => !insertable.has(event));
    if (others.length === 0 || others.length === readings.length) continue;
    const cause = `the attacker can insert some readings of ${quote(device.name)}, but not ${listOf(scenario, others)}. A reading out of its order is dropped, which may be why it passes; to let it forge them all, list the device under "insert"`;
    warnings.push({
      code: "partly-forged-sensor",
      cause,
      subject: device.name,
      location: origin.locationOfKey("attacker"),
    });
  }
  return warnings;
}

/** Two ways in which forced events can make a pass mean less than it seems to. */
export function forcingWarnings(analysis: SupervisedAnalysis): Warning[] {
  const { scenario } = analysis;
  const { events, attacker, origin } = scenario;
  if (!events.forced.includes(1)) return [];
  const warnings: Warning[] = [];
  const hidden = attacker.erase.filter((event) => events.forced[event] && !attacker.insert.includes(event));
  if (hidden.length > 0) {
    const cause = `erasing a forced command only hides it, and the plant still obeys. If the attacker can jam ${listOf(scenario, hidden)}, list that under "insert" too`;
    warnings.push({
      code: "erased-command",
      cause,
      subject: namesOf(events, hidden),
      location: origin.locationOfEvent(hidden[0]),
    });
  }
  const cycle = analysis.forcedCycle();
  if (cycle) {
    const cause = `under attack, forced commands can follow one another for ever (${spelled(scenario, cycle, MOST_SPELLED)}). That freezes the plant, and may be why it passes`;
    warnings.push({ code: "forced-cycle", cause, location: origin.locationOfEvent(cycle[0]) });
  }
  return warnings;
}

/**
 * The warning of a replacement that A leaves out: that of an event which happens only because the attacker enables it, or
 * stalls a command. Erasing the event and inserting its reading does at least as much, so if that gains nothing, all is well.
 */
export function untriedReplacementWarnings({ scenario, loop, verdict }: SupervisedAnalysis): Warning[] {
  const { events, attacker, origin, unsafe } = scenario;
  const canStall = [...attacker.insert, ...(attacker.disable ?? [])].some((event) => events.forced[event]);
  const untried = (attacker.replace ?? []).filter(
    ({ event }) => attacker.enable.includes(event) || (canStall && !events.forced[event]),
  );
  if (untried.length === 0) return [];
  const union = (...lists: (readonly number[])[]): number[] => ascending(lists.flat());
  const [replaced, readings] = [union(untried.map(({ event }) => event)), union(untried.map(({ reading }) => reading))];
  const stronger = {
    ...attacker,
    erase: union(attacker.erase, replaced),
    insert: union(attacker.insert, readings),
    budget: attacker.budget && 2 * attacker.budget,
    burst: attacker.burst === undefined ? undefined : attacker.burst + 1,
    interruptible: false,
  };
  const bound = unlessRefused(() => loop.attack(stronger, unsafe).verdict);
  if (bound === verdict) return [];
  const outcome = bound ? `the verdict may be ${bound}` : "the verdict is not known";
  const cause = `an event is replaced only where the supervisor lets it happen, and this attacker can also bring about ${listOf(scenario, replaced)} against the supervisor's will. If it can replace that too, ${outcome}; to judge it, list that under "erase", and ${listOf(scenario, readings)} under "insert"`;
  return [{ code: "untried-replacement", cause, location: origin.locationOfKey("attacker") }];
}
