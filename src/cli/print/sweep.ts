// A sweep as text and as CSV.
import { counted } from "../../base/text.js";
import type { Sweep, SweepRow } from "../../defence/sweep.js";
import type { Scenario } from "../../scenario/scenario.js";
import { VERDICTS } from "../../scenario/verdicts.js";
import { settingsInWords, VERDICT_MEANINGS } from "../../wording/analysis.js";
import { harmlessInWords, looseEventsInWords, matrixOf, teamName } from "../../wording/sweep.js";
import { heading, paragraph, paragraphs, table } from "../layout.js";
import { csvLines } from "./csv.js";
import { verdictBadge } from "./verdict.js";

/** A finding has the command that plays it. */
export type PlayableRow = SweepRow & { readonly play?: string };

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
  scenario: Scenario,
  sweep: Omit<Sweep, "results"> & { results: readonly PlayableRow[] },
  withPairs: boolean,
): string[] {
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
    paragraphs([...settingsInWords(scenario), looseEventsInWords(sweep), sweep.assumption, ...sweep.notes]),
  ];
  return blocks.filter(({ length }) => length > 0).flatMap((block, at) => (at > 0 ? ["", ...block] : block));
}
