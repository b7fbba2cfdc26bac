// The sweep, as a coloured matrix of devices and hazards.
import { counted } from "../../base/text.js";
import type { Sweep, SweepRow } from "../../defence/sweep.js";
import { VERDICTS, type Verdict } from "../../engine/verdicts.js";
import { VERDICT_MEANINGS } from "../wording/analysis.js";
import { harmlessInWords, looseEventsInWords, type MatrixRow } from "../wording/sweep.js";
import type { Findings } from "./findings.js";
import { type Html, html, listed, named, note, proseHtml, scrolling } from "./html.js";
import { type Command, leftOut } from "./optional.js";

/** The most hazards that fit side by side on a phone, and on paper. Past that, each device lists its own. */
const [MOST_ON_A_PHONE, MOST_ON_PAPER] = [3, 6];

/** Among more devices than this, the harmless ones are only counted. */
const MOST_ROWS_IN_FULL = 8;

/** Past this many rows, devices with the same verdicts share one. */
const MOST_ROWS = 20;

/** Elsewhere on the page, "this attacker" is the scenario's. */
const CELL_MEANINGS = { ...VERDICT_MEANINGS, robust: "No attack through this device alone can do that damage." };

export const badge = (verdict: Verdict): Html => html`<span class="badge ${verdict}">${verdict}</span>`;

/** What each of these verdicts means, worst first. */
export function verdictKey(verdicts: readonly Verdict[], current?: Verdict, meanings = VERDICT_MEANINGS): Html {
  return html`<dl class="ladder">${verdicts.map((verdict) => html`<div${verdict === current && html` aria-current="true"`}><dt>${badge(verdict)}</dt><dd>${meanings[verdict]}</dd></div>`)}</dl>`;
}

function merged(rows: readonly MatrixRow[]): readonly MatrixRow[] {
  if (rows.length <= MOST_ROWS) return rows;
  const alike = new Map<string, MatrixRow>();
  for (const { devices, cells } of rows) {
    const key = cells.map((cell) => cell?.verdict).join();
    alike.set(key, { devices: [...(alike.get(key)?.devices ?? []), ...devices], cells });
  }
  return [...alike.values()];
}

function rowHeading(devices: readonly string[]): Html {
  if (devices.length === 1) return named(devices[0]);
  return html`<strong>Each of ${counted(devices.length, "device")}:</strong> <small>${listed(devices.map(named), devices.length)}</small>`;
}

function grid(labels: readonly string[], rows: readonly MatrixRow[]): Html {
  const cell = (result: SweepRow | undefined, at: number): Html =>
    html`<td data-label="${labels[at]}">${result?.verdict ? badge(result.verdict) : html`<span class="badge unjudged">no verdict</span>`}</td>`;
  const layout = `${labels.length > MOST_ON_A_PHONE ? " stacked" : ""}${labels.length > MOST_ON_PAPER ? " listed" : ""}`;
  return scrolling(
    "A verdict for each device and hazard",
    html`<table class="matrix${layout}"><thead><tr><th scope="col">Device</th>${labels.map((label) => html`<th scope="col">${label}</th>`)}</tr></thead>
<tbody>${rows.map(({ devices, cells }) => html`<tr><th scope="row">${rowHeading(devices)}</th>${cells.map(cell)}</tr>`)}</tbody></table>`,
  );
}

function rowOf({ results }: Sweep, device: string, hazards: Sweep["hazards"]): MatrixRow {
  const own = results.filter(({ devices }) => devices[0] === device);
  return { devices: [device], cells: hazards.map((name) => own.find(({ hazard }) => hazard === name)) };
}

export function sweepMatrix({ analysis, sweep }: Findings, command: Command): Html {
  if (!sweep) return leftOut("the sweep of the devices", command("sweep"));
  const { hazards, failing, rows, harmless } = sweep.matrix;
  const unnamed = analysis.scenario.damage === "requirements" ? "a broken requirement" : "an unsafe state";
  const labelOf = (hazard: string | null): string => hazard ?? unnamed;
  const failed =
    failing.length > 0 &&
    html`<p>With no attack at all, the plant can come to: ${listed(
      failing.map((hazard) => html`<strong class="damage">${labelOf(hazard)}</strong>`),
      12,
    )}. That tells nothing of any device.</p>`;
  if (hazards.length === 0 && failed) return failed;

  const showsAll = rows.length + harmless.length <= MOST_ROWS_IN_FULL;
  const shown = showsAll ? [...rows, ...harmless.map((device) => rowOf(sweep, device, hazards))] : rows;
  const cells = shown.flatMap((row) => row.cells.flatMap((cell) => cell ?? []));
  const causes = new Map(cells.flatMap(({ devices, error }) => (error ? [[devices[0], error] as const] : [])));
  const isCombined = rows.length === 0 && !failed && analysis.verdict !== "robust";
  const loose = looseEventsInWords(sweep);
  return html`<p>Each device was tried alone, in the hands of an attacker that can hide its signals, forge them, and let through its commands that the supervisor forbids.</p>
${isCombined && note("No device is enough alone, but the plant is not safe: the scenario's attacker combines several.")}
${failed}${shown.length > 0 && grid(hazards.map(labelOf), merged(shown))}
${
  shown.length > 0 &&
  verdictKey(
    VERDICTS.filter((verdict) => cells.some((cell) => cell.verdict === verdict)),
    undefined,
    CELL_MEANINGS,
  )
}
${!showsAll && harmless.length > 0 && html`<details><summary>${harmlessInWords(sweep.matrix)}</summary><p>${listed(harmless.map(named), harmless.length)}</p></details>`}
${[...causes].slice(0, 5).map(([device, cause]) => note(html`No verdict for ${named(device)}: ${cause}`))}
${causes.size > 5 && note(`The causes for ${counted(causes.size - 5, "more device")} are left out.`)}
${loose && html`<p class="soft">${proseHtml(loose)}</p>`}`;
}
