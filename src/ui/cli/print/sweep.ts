// A sweep as text and as CSV.

import { counted } from "../../../base/text.js";
import type { Sweep, SweepRow } from "../../../defence/sweep.js";
import type { ClosedLoop } from "../../../engine/analysis.js";
import { VERDICTS } from "../../../engine/verdicts.js";
import { compromising } from "../../../scenario/load/attacker.js";
import { POWERS, type Scenario } from "../../../scenario/scenario.js";
import { raceInWords, settingsInWords, VERDICT_MEANINGS } from "../../wording/analysis.js";
import { harmlessInWords, looseEventsInWords, matrixOf, sweepAssumption, teamName } from "../../wording/sweep.js";
import { heading, paragraph, paragraphs, table } from "../layout.js";
import type { ScenarioFlags } from "../options.js";
import { siblingCommand } from "../stages.js";
import { csvLines } from "./csv.js";
import { verdictBadge } from "./verdict.js";

/** A finding has the command that plays it. */
export type PlayableRow = SweepRow & { readonly play?: string };

/** What `--compromised` reads as this device. It takes an event before a device, so a namesake goes by its events. */
function flagValues({ devices, events }: Scenario, name: string): string[] {
  const namesake = events.names.includes(name) && devices.find((device) => device.name === name);
  const names = namesake
    ? namesake.events.flatMap((event) => (events.observable[event] ? events.names[event] : []))
    : [name];
  return names.map((item) => (/^(all|none|)$|^[=\s]|,|\s$/.test(item) ? `=${item}` : item));
}

/** The command that plays a row's witness, if it has one. It takes from the scenario's attacker each power that it has. */
export function playFinding(name: string, flags: ScenarioFlags, scenario: Scenario, row: SweepRow): string | undefined {
  if (row.verdict === null || row.verdict === "robust") return undefined;
  const hazard = scenario.hazards.length > 1 ? (row.hazard ?? undefined) : flags.hazard;
  if (row.verdict === "unsafe") return siblingCommand("play", name, { ...flags, hazard }, "--witness");
  const disarmed = POWERS.map((power) => [power, scenario.attacker[power].length > 0 ? ["none"] : undefined]);
  const compromised = row.devices.flatMap((device) => flagValues(scenario, device));
  return siblingCommand("play", name, { ...flags, ...Object.fromEntries(disarmed), compromised, hazard }, "--witness");
}

export function sweepCsv(rows: readonly PlayableRow[]): string[] {
  return csvLines([
    ["device", "second device", "hazard", "verdict", "error", "play"],
    ...rows.map(({ devices: [first, second], hazard, verdict, error, play }) =>
      [first, second, hazard, verdict, error, play].map((cell) => cell ?? ""),
    ),
  ]);
}

/** Each verdict that was found, with its meaning and the commands that play it. */
function findings(results: readonly PlayableRow[]): string[] {
  return VERDICTS.flatMap((verdict) => {
    const commands = new Set(results.flatMap((row) => (row.verdict === verdict && row.play) || []));
    if (commands.size === 0) return [];
    const [first, ...rest] = paragraph(`${verdict}: ${VERDICT_MEANINGS[verdict]}`);
    return [first.replace(verdict, verdictBadge(verdict)), ...rest, ...[...commands].map((command) => `  ${command}`)];
  });
}

function causes(results: readonly SweepRow[]): string[] {
  const failed = results.filter(({ verdict }) => verdict === null);
  return paragraphs([...new Set(failed.map(({ devices, error }) => `No verdict for ${teamName(devices)}: ${error}`))]);
}

export function sweepText(
  loop: ClosedLoop,
  sweep: Omit<Sweep, "results"> & { results: readonly PlayableRow[] },
  withPairs: boolean,
): string[] {
  const { scenario } = loop;
  const { results } = sweep;
  const matrix = matrixOf(sweep);
  const rows = matrix.rows.map(({ devices, cells }) => [
    teamName(devices),
    ...cells.map((cell) => (cell ? (cell.verdict ?? "no verdict") : "·")),
  ]);
  const pairs = matrix.rows.filter(({ devices, cells }) => devices.length > 1 && cells.some((cell) => cell?.verdict));
  const failing = matrix.failing.map(
    (hazard) =>
      `With no attack at all, the plant reaches ${hazard === null ? "an unsafe state" : `the hazard "${hazard}"`}, so no device is needed for that.`,
  );
  const blocks = [
    [heading(scenario.name)],
    [
      ...paragraphs([
        ...failing,
        failing.length > 0 && raceInWords(loop.attack(compromising(scenario.events, []))),
        results.length === 0 && "The plant has no observable event, so there is no device to try.",
      ]),
      ...(rows.length > 0 ? table([["Compromised", ...matrix.hazards.map((name) => name ?? "Verdict")], ...rows]) : []),
      ...paragraphs([
        harmlessInWords(matrix),
        withPairs && pairs.length === 0 && "No pair is worse than both its devices alone.",
        withPairs &&
          pairs.length > 0 &&
          `${counted(pairs.length, "pair")} did worse than either device alone${pairs.some(({ cells }) => cells.includes(undefined)) ? "; a dot marks no worse" : ""}.`,
      ]),
      ...causes(results),
    ],
    findings(results),
    paragraphs([...settingsInWords(scenario), looseEventsInWords(sweep), sweepAssumption(sweep), ...sweep.notes]),
  ];
  return blocks.filter(({ length }) => length > 0).flatMap((block, at) => (at > 0 ? ["", ...block] : block));
}
