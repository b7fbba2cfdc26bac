// A sweep as a matrix of devices and hazards, and in the words that every view of it uses.

import { groupedBy } from "../base/arrays.js";
import { counted } from "../base/text.js";
import type { Sweep, SweepRow } from "../defence/sweep.js";
import type { Standing } from "./passes.js";

export interface MatrixRow {
  readonly devices: readonly string[];
  /** The row for each hazard. A pair has none where it is no worse than one of its devices alone. */
  readonly cells: readonly (SweepRow | undefined)[];
}

export interface Matrix {
  /** The columns. */
  readonly hazards: readonly (string | null)[];
  /** The hazards that come about with no attack at all. They tell nothing of any device, and have no column. */
  readonly failing: readonly (string | null)[];
  /** The rows that are not robust in every column, worst first. */
  readonly rows: readonly MatrixRow[];
  /** The other rows, each of which has one device. */
  readonly harmless: readonly MatrixRow[];
}

export function matrixOf({ results, hazards: all }: Pick<Sweep, "results" | "hazards">): Matrix {
  const failing = all.filter((name) => results.some(({ hazard, verdict }) => hazard === name && verdict === "unsafe"));
  const hazards = all.filter((name) => !failing.includes(name));
  const byTeam = groupedBy(results, ({ hazard, devices }) =>
    failing.includes(hazard) ? [] : [JSON.stringify(devices)],
  );
  const teams = [...byTeam.values()].map((own) => ({
    devices: own[0].devices,
    cells: hazards.map((name) => own.find(({ hazard }) => hazard === name)),
  }));
  const isHarmless = ({ cells }: MatrixRow): boolean => cells.every((cell) => cell?.verdict === "robust");
  return { hazards, failing, rows: teams.filter((row) => !isHarmless(row)), harmless: teams.filter(isHarmless) };
}

export const teamName = (devices: readonly string[]): string => devices.join(" + ");

type Described = Pick<Sweep, "about">;

/** Some devices by their labels, each with the name that flags take. */
export function teamLabel({ about }: Described, devices: readonly string[]): string {
  const labelOf = (name: string): string | undefined => about?.devices.find((one) => one.name === name)?.label;
  return teamName(devices.map((name) => (labelOf(name) ? `${labelOf(name)} (${name})` : name)));
}

/** The title of a hazard's column: its label or its name, and its severity. */
export function hazardLabel({ about }: Described, name: string | null): string {
  const { label = name ?? "Verdict", severity } = about?.hazards.find((one) => one.name === name) ?? {};
  return severity ? `${label} (${severity})` : label;
}

/** The advice for a sweep in which a broken requirement is the damage. */
export function noHazardsInWords({ results }: Pick<Sweep, "results">): string | undefined {
  if (!results.some(({ breaks }) => breaks)) return undefined;
  return "The scenario names no hazards, so every broken requirement counts as damage, however slight. To ask what does real harm, list it under `hazards`.";
}

export function harmlessInWords({ rows, harmless }: Matrix, standing: Standing): string | undefined {
  if (harmless.length === 0) return undefined;
  const count = counted(harmless.length, "device");
  const verdict = `robust${standing.inDoubt ? ", in doubt" : ""}`;
  if (rows.every(({ devices }) => devices.length > 1))
    return `No device is enough alone: ${count} tried, each ${verdict}.`;
  return `${counted(harmless.length, "other device")} ${harmless.length === 1 ? "is" : "are"} harmless alone (${verdict}).`;
}

export const UNADDRESSED_MEANING =
  "Settings with no address, which matter only if a panel or the network can write them:";

export function looseEventsInWords({ looseEvents }: Pick<Sweep, "looseEvents">): string | undefined {
  if (looseEvents.length === 0) return undefined;
  const lead =
    looseEvents.length === 1
      ? "1 event is in no device, and was taken as one."
      : `${counted(looseEvents.length, "event")} are in no device, and each was taken as one.`;
  return `${lead} Two that are harmless apart may be one device: group them under \`devices\`.`;
}
