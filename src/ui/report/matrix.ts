// The sweep, as a coloured matrix of devices and hazards.
import { groupedBy } from "../../base/arrays.js";
import { counted, grouped } from "../../base/text.js";
import type { BrokenRequirement } from "../../defence/requirements.js";
import type { Sweep, SweepRow } from "../../defence/sweep.js";
import { VERDICTS, type Verdict } from "../../engine/verdicts.js";
import { aboutOf, boundsOf, type Scenario } from "../../scenario/scenario.js";
import { verdictInWords } from "../../wording/analysis.js";
import { qualifierOf, type Standing } from "../../wording/passes.js";
import { harmlessInWords, looseEventsInWords, type MatrixRow, noHazardsInWords } from "../../wording/sweep.js";
import { type Findings, MOST_BUDGET } from "./findings.js";
import { commandLineHtml, type Html, headedTable, html, listed, named, note, proseHtml } from "./html.js";
import { citedRule, deviceHtml, devicesHtml, hazardTitle, severityHtml } from "./names.js";
import { type Command, leftOut } from "./optional.js";

/** The most hazards that fit side by side on a phone, and on paper. Past that, each device lists its own. */
const [MOST_ON_A_PHONE, MOST_ON_PAPER] = [3, 6];

/** Among more devices than this, the harmless ones are only counted. */
const MOST_ROWS_IN_FULL = 8;

/** Past this many rows, devices with the same verdicts are merged into one row. */
const MOST_ROWS = 20;

const MOST_REQUIREMENTS = 3;

export function badge(verdict: Verdict | null | undefined, standing: Standing = {}): Html {
  const qualifier = qualifierOf(verdict, standing);
  const look = !verdict || (verdict === "robust" && qualifier) ? "unjudged" : verdict;
  return html`<span class="badge ${look}">${verdict ?? "no verdict"}${qualifier}</span>`;
}

/** What each of these verdicts means, worst first. */
export function verdictKey(
  verdicts: readonly Verdict[],
  meaningOf: (verdict: Verdict) => string,
  standing: Standing,
  current?: Verdict,
): Html {
  return html`<dl class="ladder">${verdicts.map((verdict) => html`<div${verdict === current && html` aria-current="true"`}><dt>${badge(verdict, { inDoubt: standing.inDoubt })}</dt><dd>${proseHtml(meaningOf(verdict))}</dd></div>`)}</dl>`;
}

function merged(rows: readonly MatrixRow[]): readonly MatrixRow[] {
  if (rows.length <= MOST_ROWS) return rows;
  const alike = groupedBy(rows, ({ cells }) => [
    cells.map((cell) => [cell?.verdict, cell?.exact, cell?.unaddressed, cell?.leastBudget]).join(),
  ]);
  return [...alike.values()].map((same) => ({ ...same[0], devices: same.flatMap(({ devices }) => devices) }));
}

function rowHeading(scenario: Scenario, devices: readonly string[]): Html {
  if (devices.length > 1)
    return html`<strong>Each of ${counted(devices.length, "device")}:</strong> <small>${devicesHtml(scenario, devices, devices.length)}</small>`;
  const { description } = aboutOf(scenario, "devices", devices[0]);
  return html`${deviceHtml(scenario, devices[0])}${description && html` <small class="about">${proseHtml(description)}</small>`}`;
}

/** The fewest times that the attacker must interfere for a verdict, where the sweep tried budgets. */
function effort(result: SweepRow | undefined): Html | false {
  if (!result?.verdict || result.leastBudget === undefined || result.leastBudget === 0) return false;
  const times = result.leastBudget === null ? `over ${MOST_BUDGET} times` : counted(result.leastBudget, "time");
  return html` <small class="about">interferes ${times}</small>`;
}

function grid(scenario: Scenario, hazards: Sweep["hazards"], rows: readonly MatrixRow[]): Html {
  const labels = hazards.map((name) => hazardTitle(scenario, name));
  const cell = (result: SweepRow | undefined, at: number): Html =>
    html`<td data-label="${labels[at]}"><span>${badge(result?.verdict, result)}${effort(result)}</span></td>`;
  const layout = `${labels.length > MOST_ON_A_PHONE ? " stacked" : ""}${labels.length > MOST_ON_PAPER ? " listed" : ""}`;
  const row = ({ devices, cells }: MatrixRow): Html =>
    html`<tr><th scope="row">${rowHeading(scenario, devices)}${cells[0]?.unaddressed && html` <small class="about">a setting with no address</small>`}</th>${cells.map(cell)}</tr>`;
  const headings = ["Device", ...hazards.map((name, at) => [labels[at], severityHtml(scenario, name)])];
  return headedTable("A verdict for each device and hazard", `matrix${layout}`, headings, rows.map(row));
}

/** Where a broken requirement is the damage: those that each device lets an attacker break. */
function brokenRequirements(scenario: Scenario, { results }: Sweep): Html | false {
  const isAboutOthers = ({ breaks }: SweepRow): number => Number(breaks?.[0].aboutOthers);
  const rows = results.filter(({ breaks }) => breaks?.length).sort((a, b) => isAboutOthers(b) - isAboutOthers(a));
  const item = (rule: BrokenRequirement): Html => html`<span class="line">${citedRule(rule)}</span>`;
  const row = ({ devices, breaks = [] }: SweepRow): Html =>
    html`<tr><th scope="row">${deviceHtml(scenario, devices[0])}</th><td>${breaks.slice(0, MOST_REQUIREMENTS).map(item)}${breaks.length > MOST_REQUIREMENTS && html`<span class="soft">and ${grouped(breaks.length - MOST_REQUIREMENTS)} more</span>`}</td></tr>`;
  const table = (some: readonly SweepRow[]): Html =>
    html`<table class="wordy files"><tbody>${some.map(row)}</tbody></table>`;
  const rest = rows.slice(MOST_ROWS_IN_FULL);
  return (
    rows.length > 0 &&
    html`<h3>What each device lets an attacker break</h3><p>The requirements on other components than the device itself come first.</p>${table(rows.slice(0, MOST_ROWS_IN_FULL))}
${rest.length > 0 && html`<details><summary>${counted(rest.length, "more device")}</summary>${table(rest)}</details>`}`
  );
}

export function sweepMatrix({ analysis, sweep }: Findings, command: Command): Html {
  if (!sweep) return leftOut("the sweep of the devices", command("sweep"));
  const { hazards, failing, rows, harmless } = sweep.matrix;
  const { scenario } = analysis;
  const failed =
    failing.length > 0 &&
    html`<p>With no attack at all, the plant can come to: ${listed(
      failing.map((hazard) => html`<strong class="damage">${hazardTitle(scenario, hazard)}</strong>`),
      12,
    )}. That tells nothing of any device.</p>`;
  if (hazards.length === 0 && failed) return failed;

  const showsAll = rows.length + harmless.length <= MOST_ROWS_IN_FULL;
  const shown = showsAll ? [...rows, ...harmless] : rows;
  const cells = shown.flatMap((row) => row.cells.flatMap((cell) => cell ?? []));
  const causes = new Map(cells.flatMap(({ devices, error }) => (error ? [[devices[0], error] as const] : [])));
  const isCombined = rows.length === 0 && !failed && analysis.verdict !== "robust";
  const loose = looseEventsInWords(sweep);
  const hint = noHazardsInWords(sweep);
  const powers = scenario.program
    ? "can give its signals any value, at any time"
    : "can hide its signals, forge them, and let through its commands that the supervisor forbids";
  // The usual words for `robust` say "this attacker", which on this page means the scenario's.
  const meaningOf = (verdict: Verdict): string =>
    verdict === "robust"
      ? "No attack through this device alone can do that damage."
      : verdictInWords(scenario, verdict);
  const verdicts = VERDICTS.filter((verdict) => cells.some((cell) => cell.verdict === verdict));
  return html`<p>Each device was tried alone, in the hands of an attacker that ${powers}${Object.keys(boundsOf(scenario.attacker)).length > 0 && ", within the bounds of the scenario's own"}.${cells.some(effort) && " Under a verdict is the fewest times that it must interfere for it. To stay hidden whatever the plant does, it may need more than the attack below shows."}</p>
${isCombined && note(`No device is enough alone, but the plant is not safe: the scenario's attacker combines several${scenario.attacker.disable ? ", or holds a command back" : ""}${scenario.attacker.replace ? ", or replaces a reading" : ""}.`)}
${hint && note(proseHtml(hint))}
${failed}${shown.length > 0 && [grid(scenario, hazards, merged(shown)), verdictKey(verdicts, meaningOf, sweep)]}
${
  !showsAll &&
  harmless.length > 0 &&
  html`<details><summary>${harmlessInWords(sweep.matrix, sweep)}</summary><p>${devicesHtml(
    scenario,
    harmless.map(({ devices }) => devices[0]),
    harmless.length,
  )}</p></details>`
}
${!isCombined && harmless.length > 1 && html`<p>Devices that are harmless alone may do damage together. This report did not try that: <kbd>${commandLineHtml(command("sweep", "--pairs"))}</kbd> does.</p>`}
${[...causes].slice(0, 5).map(([device, cause]) => note(html`No verdict for ${named(device)}: ${cause}`))}
${causes.size > 5 && note(`The causes for ${counted(causes.size - 5, "more device")} are left out.`)}
${loose && html`<p class="soft">${proseHtml(loose)}</p>`}${brokenRequirements(scenario, sweep)}`;
}
