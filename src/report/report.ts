import { createHash } from "node:crypto";
import type { Analysis } from "../attack/analysis.js";
import { Budget } from "../base/budget.js";
import { LimitError } from "../base/errors.js";
import { packageVersion } from "../base/installation.js";
import { assetsOf } from "../defence/devices.js";
import { findProtections } from "../defence/protections.js";
import { DEFAULT_THRESHOLD } from "../defence/verify.js";
import { freshSeed } from "../loop/dice.js";
import { monteCarlo } from "../montecarlo/montecarlo.js";
import type { MonteCarloResult } from "../montecarlo/statistics.js";
import { withBudget } from "../odds/allowance.js";
import { odds } from "../odds/odds.js";
import { ROBUST_ASSUMPTION, VERDICTS } from "../scenario/verdicts.js";
import { powersInWords, SIZE_HEADINGS, sizeRows, UNLISTED_MEANINGS, VERDICT_MEANINGS } from "../wording/analysis.js";
import { adviceOf } from "../wording/protections.js";
import { SCRIPT } from "./behaviour.js";
import { chances } from "./chances.js";
import { drawing, witnessStepper } from "./drawings.js";
import { Html, html, section, table, withCode } from "./html.js";
import { STYLE } from "./style.js";

export interface ReportOptions {
  readonly seed?: string;
  readonly runs: number;
  readonly maxSteps: number;
  /** The command line that does `verb` to the same scenario. */
  command(verb: string, ...rest: (string | number)[]): string;
}

// A report should come within a minute or so. These bound its optional parts by size, so it is the same on any machine.
const MOST_POINTS = 1_000_000;
const MOST_ARCS_TIMES_DEVICES = 100_000_000;
const MOST_PROTECTIONS = 20;

/** A part's result, or nothing if it passes a limit. */
async function optional<T>(compute: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await compute();
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}

const leftOut = (what: string, command: string): Html =>
  html`<p class="note">Left out as too large for a report: ${what}. Try <code>${command}</code></p>`;

function verdictPart({ verdict, scenario }: Analysis): Html {
  const rungs = VERDICTS.map(
    (rung) =>
      html`<li class="${rung}"${rung === verdict && new Html(' aria-current="true"')}><span>${rung === verdict && "▶ "}${rung}</span><span>${VERDICT_MEANINGS[rung]}</span></li>`,
  );
  return html`<p class="verdict ${verdict}"><strong>${verdict}.</strong> ${VERDICT_MEANINGS[verdict]}</p>
${verdict === "robust" && html`<p class="note">${ROBUST_ASSUMPTION}</p>`}
${scenario.warnings.map((warning) => html`<p class="note">Warning: ${warning}</p>`)}
<p>${powersInWords(scenario)} Under <code>unlisted: ${scenario.unlisted}</code>, ${UNLISTED_MEANINGS[scenario.unlisted]}. Damage means that the plant may be in an unsafe state.</p>
<ol class="ladder" aria-label="The verdicts, from worst to best">${rungs}</ol>`;
}

async function protectionsPart(analysis: Analysis, { command }: ReportOptions): Promise<Html> {
  const { scenario } = analysis;
  const fits = Number(analysis.counts().attack.transitions) * assetsOf(scenario).length <= MOST_ARCS_TIMES_DEVICES;
  const protections = fits
    ? await optional(() => findProtections(analysis, DEFAULT_THRESHOLD, MOST_PROTECTIONS))
    : undefined;
  if (!protections) return leftOut("the protections", command("harden"));
  const { lead, items, notes } = adviceOf(protections, scenario);
  return html`<p>${lead}</p>${items.length > 0 && html`<ol>${items.map((item) => html`<li>${withCode(item)}</li>`)}</ol>`}${notes.map((note) => html`<p>${withCode(note)}</p>`)}`;
}

async function oddsPart(
  analysis: Analysis,
  options: ReportOptions & { seed: string },
): Promise<{ body: Html; results: MonteCarloResult[] }> {
  const { budget } = analysis;
  const bounded = withBudget(
    analysis,
    new Budget({
      maxStates: Math.min(budget.maxStates, MOST_POINTS),
      onProgress: ({ stage, count }) => budget.report(stage, count),
    }),
  );
  const exact = await optional(() => odds(bounded));
  const { seed, runs, maxSteps, command } = options;
  const policies = exact ? (["random", "shortest", "optimal", "reckless"] as const) : (["random", "shortest"] as const);
  const results: MonteCarloResult[] = [];
  const missing: string[] = [];
  for (const policy of policies) {
    const result = await optional(() => monteCarlo(bounded, { policy, seed, runs, maxSteps }));
    if (result) results.push(result);
    else missing.push(policy);
  }
  const body = html`${results.length > 0 && chances(analysis, exact, results)}
${!exact && leftOut("the exact odds", command("odds"))}
${missing.length > 0 && leftOut(`the runs of ${missing.join(", ")}`, command("montecarlo", "--policy", missing.join()))}`;
  return { body, results };
}

function repeatPart(
  { verdict }: Analysis,
  results: readonly MonteCarloResult[],
  { seed, runs, maxSteps, command }: ReportOptions & { seed: string },
): Html {
  const sampling = ["--runs", runs, "--seed", seed, "--max-steps", maxSteps];
  const commands = [
    command("analyze"),
    ...(verdict !== "robust" ? [command("play", "--witness")] : []),
    command("odds"),
    ...(results.length > 0
      ? [command("montecarlo", "--policy", results.map(({ policy }) => policy).join(), ...sampling)]
      : []),
    command("harden"),
    command("report", "--out", "report.html", ...sampling),
  ];
  return html`<p>Made by Feint ${packageVersion()} with the seed <code>${seed}</code>.</p><pre>${commands.map((line) => html`${line}\n`)}</pre>
<p class="soft">The attack structures are those of Q. Zhang, C. Seatzu, Z. Li and A. Giua, arXiv 2005.00212.</p>`;
}

/** One HTML page that loads nothing. */
export async function report(analysis: Analysis, given: ReportOptions): Promise<string> {
  const options = { ...given, seed: given.seed ?? freshSeed() };
  const { scenario, verdict } = analysis;
  const witness = analysis.findWitness();
  const { body, results } = await oddsPart(analysis, options);
  const picture = async (make: () => Promise<Html>, structure: string): Promise<Html> =>
    (await optional(make)) ??
    leftOut("this drawing", options.command("export", "--structure", structure, "--format", "svg"));
  const structures = html`${table("Sizes", [SIZE_HEADINGS, ...sizeRows(analysis)])}
<p>Each state is a pair: where the plant may be, and where the supervisor believes it is.</p>
<h3>Every attack: A</h3>${await picture(() => drawing(analysis, "attack"), "attack")}
<h3>Every attack that stays hidden: A<sup>ss</sup></h3>${await picture(() => drawing(analysis, "stealthy"), "stealthy")}`;
  const parts: [string, string, Html][] = [
    ["verdict", "Verdict", verdictPart(analysis)],
    [
      "witness",
      witness ? "Witness" : "Plant",
      await picture(() => (witness ? witnessStepper(analysis) : drawing(analysis, "plant")), "plant"),
    ],
    ["structures", "Attack structures", structures],
    ["odds", "Odds", body],
    ["protections", "Protections", await protectionsPart(analysis, options)],
    ["repeat", "Repeat it", repeatPart(analysis, results, options)],
  ];
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${createHash("sha256").update(SCRIPT).digest("base64")}'`;
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}"><link rel="icon" href="data:,">
<title>${scenario.name}: ${verdict}</title><style>${new Html(STYLE)}</style></head>
<body><header><div class="soft">Feint report</div><h1>${scenario.name}</h1>${scenario.description && html`<p>${withCode(scenario.description)}</p>`}
<nav aria-label="Sections">${parts.map(([id, title]) => html`<a href="#${id}">${title}</a>`)}</nav></header>
<main>${parts.map(([id, title, content]) => section(id, title, content))}</main>
<script>${new Html(SCRIPT)}</script></body></html>
`.markup;
}
