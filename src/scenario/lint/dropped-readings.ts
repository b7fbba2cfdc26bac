// Warns of readings that a supervisor drops under `monitor: none`, although a real controller may believe them.
import { abridged, quote } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import { eligibleEvents, type Scenario } from "../scenario.js";

/** The sensors of which the attacker can forge some readings and not others, each with the others. */
function partlyForged({ events, devices, attacker }: Scenario): { name: string; missing: number[] }[] {
  const [wired, insertable] = [new Set(eligibleEvents(events, "insert")), new Set(attacker.insert)];
  return devices.flatMap(({ name, events: own }) => {
    const readings = own.filter((event) => wired.has(event) && !events.controllable[event]);
    const missing = readings.filter((event) => !insertable.has(event));
    return missing.length > 0 && missing.length < readings.length ? { name, missing } : [];
  });
}

/** What a pass under `monitor: none` may owe to dropped readings. They depend on the attacker, so ask for each one. */
export function droppedReadingWarnings(scenario: Scenario): Warning[] {
  const { monitor, supervisor, events, origin, program } = scenario;
  if (monitor !== "none" || program) return [];
  const warnings: Warning[] = [];
  if (supervisor.kind === "synthesized") {
    const cause =
      "the supervisor is synthesized, so it drops a reading that it does not expect, and this pass may rest on that; " +
      "a PLC written from it would believe the reading, so judge that controller too";
    warnings.push({ code: "dropped-readings", cause, place: origin.placeOfKey("monitor") });
  }
  const sensors = partlyForged(scenario);
  if (sensors.length > 0) {
    const [{ name, missing }] = sensors;
    const names = abridged(
      missing.map((event) => quote(events.names[event])),
      4,
    );
    const others = sensors.slice(1).map((sensor) => quote(sensor.name));
    const likewise = others.length > 0 ? ` (and so for ${abridged(others, 4)})` : "";
    const cause =
      `the attacker can insert some readings of ${quote(name)} but not ${names}${likewise}, and a reading out of its ` +
      `order is dropped, so this pass may rest on that; list the whole sensor under "insert" or "compromised"`;
    warnings.push({ code: "sensor-partly-forged", cause, place: origin.placeOfKey("attacker") });
  }
  return warnings;
}
