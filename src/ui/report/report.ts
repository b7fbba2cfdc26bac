// One page for someone who will not run Feint: the answers first, then their evidence, and the theory last.
import { createHash } from "node:crypto";
import { packageVersion } from "../../base/installation.js";
import type { Analysis } from "../../engine/analysis.js";
import { freshSeed } from "../../simulation/loop/dice.js";
import type { MonteCarloResult } from "../../simulation/montecarlo/statistics.js";
import { adviceOf } from "../wording/protections.js";
import { SCRIPT } from "./behaviour.js";
import { chances, type Sampling } from "./chances.js";
import { type Findings, findingsOf } from "./findings.js";
import { commandLineHtml, Html, html, note, proseHtml, section } from "./html.js";
import { sweepMatrix } from "./matrix.js";
import { type Command, leftOut, optional } from "./optional.js";
import { STYLE } from "./style.js";
import { MOST_ADVICE, summary } from "./summary.js";
import { theory } from "./theory.js";
import { plantAlone, witnessStepper } from "./witness.js";

export interface PageOptions extends Omit<Sampling, "seed"> {
  readonly seed?: string;
  readonly command: Command;
}

/** What the first screen had no room for, if anything. */
function allProtections({ analysis, protections }: Findings, command: Command): Html | false {
  if (!protections) return leftOut("the protections", command("harden"));
  const { lead, items, notes } = adviceOf(protections, analysis.scenario);
  if (items.length <= MOST_ADVICE && !protections.verdictIfDisabled) return false;
  return html`<p>${lead}</p><ol>${items.map((item) => html`<li>${proseHtml(item)}</li>`)}</ol>${notes.map((text) => html`<p class="soft">${proseHtml(text)}</p>`)}`;
}

function limits({ warnings, notes }: Findings): Html | false {
  if (warnings.length + notes.length === 0) return false;
  return html`${warnings.map((warning) => note(html`<strong>Warning:</strong> ${proseHtml(warning)}`))}
${notes.length > 0 && html`<p>Wherever this report says <em>robust</em>, or advises a protection:</p><ul>${notes.map((text) => html`<li>${proseHtml(text)}</li>`)}</ul>`}`;
}

function repetition(
  { verdict }: Analysis,
  results: readonly MonteCarloResult[],
  { seed, maxSteps }: Sampling,
  command: Command,
): Html {
  const sampling = results.length > 0 ? ["--runs", results[0].runs, "--seed", seed, "--max-steps", maxSteps] : [];
  const policies = results.map(({ policy }) => policy);
  const commands = [
    command("sweep"),
    command("analyze"),
    verdict !== "robust" && command("play", "--witness"),
    command("harden"),
    policies.includes("optimal") && command("odds"),
    policies.length > 0 && command("montecarlo", "--policy", policies.join(), ...sampling),
    command("report", "--out", "report.html", ...sampling),
  ];
  return html`<footer id="repeat"><p>Made by Feint ${packageVersion()}. These commands repeat it:</p><pre>${commands.map((line) => line && html`<span>${commandLineHtml(line)}\n</span>`)}</pre>
<p>The attack structures are those of Q. Zhang, C. Seatzu, Z. Li and A. Giua, arXiv 2005.00212.</p></footer>`;
}

/** One HTML page that loads nothing. */
export async function renderReport(analysis: Analysis, options: PageOptions): Promise<string> {
  const { scenario, verdict } = analysis;
  const { command } = options;
  const sampling = { ...options, seed: options.seed ?? freshSeed() };
  const findings = await findingsOf(analysis);
  const { attack } = findings;
  const shown = await optional(() => (attack ? witnessStepper(attack) : plantAlone(analysis)));
  const { body, results } = await chances(analysis, sampling, command);
  const parts: [id: string, title: string, content: Html | false][] = [
    ["sweep", "Which devices matter", sweepMatrix(findings, command)],
    [
      "witness",
      !attack ? "The plant" : verdict === "unsafe" ? "How it fails" : "How an attack goes",
      shown ?? leftOut("the witness", command("analyze")),
    ],
    ["protections", "Ways to stop it", allProtections(findings, command)],
    ["limits", findings.warnings.length > 0 ? "Warnings and limits" : "Limits", limits(findings)],
    ["odds", "The odds", body],
    ["structures", "The theory", await theory(analysis, command)],
  ];
  const present = parts.filter(([, , content]) => content);
  const policy = `default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-${createHash("sha256").update(SCRIPT).digest("base64")}'`;
  return html`<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="${policy}"><link rel="icon" href="data:,">
<title>${scenario.name}: ${verdict}</title><style>${new Html(STYLE)}</style></head>
<body><header><div class="soft">Feint report</div><h1>${scenario.name}</h1></header>
<main>${summary(findings)}
${scenario.description && html`<p class="soft">${proseHtml(scenario.description)}</p>`}
<nav aria-label="Sections">${present.map(([id, title]) => html`<a href="#${id}">${title}</a>`)}</nav>
${present.map(([id, title, content]) => section(id, title, content))}</main>
${repetition(analysis, results, sampling, command)}
<script>${new Html(SCRIPT)}</script></body></html>
`.markup;
}
