// The report's figures: the exact odds beside the Monte Carlo estimates.

import { Budget } from "../../base/budget.js";
import { counted, grouped, joined, percent } from "../../base/text.js";
import type { Analysis } from "../../engine/analysis.js";
import { runMonteCarlo } from "../../simulation/montecarlo/montecarlo.js";
import type { MonteCarloResult, StepsToDamage } from "../../simulation/montecarlo/statistics.js";
import { type Odds, oddsOf } from "../../simulation/odds/odds.js";
import { DEFAULT_RUNS, type PolicyName, policyToShow } from "../../simulation/policies/vocabulary.js";
import { binInWords, figureRows, intervalInWords } from "../wording/figures.js";
import { chanceInWords, dangerOfRuns, oddsCaveats, POLICY_MEANINGS, zeroCaveat } from "../wording/runs.js";
import { withBudget } from "./allowance.js";
import { type Html, html, note, proseHtml, tableHtml } from "./html.js";
import { type Command, leftOut, optional } from "./optional.js";

const MOST_POINTS = 1_000_000;

export interface Sampling {
  readonly seed: string;
  /** Left out, a plant that is too large for the exact odds gets no runs either. */
  readonly runs?: number;
  readonly maxSteps: number;
}

function chart(policies: readonly string[], stepsToDamage: StepsToDamage): Html {
  const most = Math.max(...stepsToDamage.histogram.map(({ runs }) => runs));
  const bars = stepsToDamage.histogram.map(
    (bin) =>
      html`<span>${binInWords(bin)}</span><span class="bar" style="width:${((100 * bin.runs) / most).toFixed(1)}%"></span><span>${grouped(bin.runs)}</span>`,
  );
  return html`<figure class="chart"><figcaption>${joined(policies)}</figcaption><span class="soft">steps</span><span></span><span class="soft">runs</span>${bars}</figure>`;
}

/** Policies that play alike share a chart. */
function chartsOf(results: readonly MonteCarloResult[]): Html[] {
  const alike = new Map<string, { policies: string[]; steps: StepsToDamage }>();
  for (const { policy, stepsToDamage: steps } of results) {
    if (!steps) continue;
    const key = JSON.stringify(steps.histogram);
    alike.set(key, { policies: [...(alike.get(key)?.policies ?? []), policy], steps });
  }
  return [...alike.values()].map(({ policies, steps }) => chart(policies, steps));
}

function figures(analysis: Analysis, exact: Odds | undefined, results: readonly MonteCarloResult[]): Html {
  const rows = results.map(({ policy, damage }) => [
    policy,
    exact && (policy === "optimal" || policy === "reckless") ? chanceInWords(exact[policy]) : "–",
    percent(damage.estimate),
    intervalInWords(damage),
    POLICY_MEANINGS[policy],
  ]);
  const [{ runs, maxSteps }] = results;
  const charts = chartsOf(results);
  // The first screen has the assumption of `robust`.
  const caveats = analysis.verdict === "robust" ? [] : exact ? oddsCaveats(analysis, exact) : zeroCaveat(analysis);
  const direct = results.find(({ policy }) => policy === "direct");
  return html`${direct && html`<p>${dangerOfRuns(analysis.verdict, direct)}</p>`}<p>The chance of damage, by how the scenario's attacker plays. It follows the weights in the model, which are equal where it gives none. The exact odds have no limit on steps; each estimate comes from ${counted(runs, "run")} of at most ${counted(maxSteps, "step")}.</p>
${tableHtml("The chance of damage", [["Policy", "Exact odds", "Estimate", "95% interval", "The attacker"], ...rows], "stacked")}
${caveats.map((caveat) => note(proseHtml(caveat)))}
${charts.length > 0 && html`<h3>Steps to damage</h3><div class="charts">${charts}</div>`}
<details><summary>All outcomes</summary>${tableHtml("All outcomes", figureRows(results), "figures")}</details>`;
}

/** The section, and the runs that it tells of. */
export async function chances(
  analysis: Analysis,
  { seed, runs, maxSteps }: Sampling,
  command: Command,
): Promise<{ body: Html; results: MonteCarloResult[] }> {
  const { budget, verdict } = analysis;
  const isLarge = analysis.counts().attack.states > MOST_POINTS;
  if (isLarge && runs === undefined)
    return {
      body: leftOut("the chance of damage", command("montecarlo", "--policy", policyToShow(verdict))),
      results: [],
    };
  const bounded = withBudget(
    analysis,
    new Budget({
      maxStates: Math.min(budget.maxStates, MOST_POINTS),
      maxMemory: budget.maxMemory,
      onProgress: ({ stage, count }) => budget.report(stage, count),
    }),
  );
  const exact = isLarge ? undefined : await optional(() => oddsOf(bounded));
  const policies = new Set<PolicyName>(["random", "shortest", policyToShow(verdict)]);
  if (exact) policies.add("optimal").add("reckless");
  const results: MonteCarloResult[] = [];
  const missing: string[] = [];
  for (const policy of policies) {
    const result = await optional(() => runMonteCarlo(bounded, { policy, seed, runs: runs ?? DEFAULT_RUNS, maxSteps }));
    if (result) results.push(result);
    else missing.push(policy);
  }
  const body = html`${results.length > 0 && figures(analysis, exact, results)}
${!exact && leftOut("the exact odds", command("odds"))}
${missing.length > 0 && leftOut(`the runs of ${missing.join(", ")}`, command("montecarlo", "--policy", missing.join()))}`;
  return { body, results };
}
