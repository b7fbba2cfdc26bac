// A reaction in which the attacker changes its forgery takes several frames, so that a value forged for one scan is seen.
import type { Moment } from "../../../simulation/loop/loop.js";
import { segmentStarts } from "../../../wording/program.js";

/** Splits a moment wherever its scans change their forgery. All parts but the last keep the place that it came from. */
export function bySegment(moment: Moment): Moment[] {
  const { scans = [], from } = moment;
  const starts = segmentStarts(scans);
  if (starts.length < 2) return [moment];
  const reacting = { arc: -1, phase: "inserting", place: from, plantState: from, supervisorState: from } as const;
  return starts.map((start, at) => {
    const end = starts.at(at + 1);
    if (end === undefined) return { ...moment, scans: scans.slice(start) };
    const alarm = scans.slice(0, end).some((scan) => scan.alarm);
    return { ...moment, ...reacting, scans: scans.slice(start, end), plc: scans[end - 1], alarm, outcome: undefined };
  });
}
