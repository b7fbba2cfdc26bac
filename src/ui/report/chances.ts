// The report's figures: the exact odds beside the Monte Carlo estimates.

import { groupedBy, present } from "../../base/arrays.js";
import { counted, grouped, joined, percent } from "../../base/text.js";
import type { Analysis } from "../../engine/analysis.js";
import { estimateDamage } from "../../simulation/montecarlo/estimate.js";
import { runMonteCarlo } from "../../simulation/montecarlo/montecarlo.js";
import type { MonteCarloResult, StepsToDamage } from "../../simulation/montecarlo/statistics.js";
import { type Odds, oddsOf } from "../../simulation/odds/odds.js";
import {
  DEFAULT_MAX_STEPS,
  DEFAULT_RUNS,
  type PolicyName,
  policyToShow,
} from "../../simulation/policies/vocabulary.js";
import { binInWords, figureRows, intervalInWords } from "../../wording/figures.js";
import {
  chanceInWords,
  dangerOfRuns,
  falseAlarmCaveat,
  horizonCaveat,
  oddsCaveats,
  POLICY_MEANINGS,
} from "../../wording/runs.js";
import type { Findings } from "./findings.js";
import { type Html, html, named, note, proseHtml, tableHtml } from "./html.js";
import { type Command, leftOut, optional, withLimits } from "./optional.js";

const MOST_POINTS = 1_000_000;

export interface Sampling {
  readonly seed: string;
  /** The count of runs for each policy. Left out, it is chosen by the size of the plant. */
  readonly runs?: number;
  /** The most steps of a run. Left out, it is chosen by the size of the plant. */
  readonly maxSteps?: number;
}

function chart(caption: string, stepsToDamage: StepsToDamage): Html {
  const most = Math.max(...stepsToDamage.histogram.map(({ runs }) => runs));
  const bars = stepsToDamage.histogram.map(
    (bin) =>
      html`<span>${binInWords(bin)}</span><span class="bar" style="width:${((100 * bin.runs) / most).toFixed(1)}%"></span><span>${grouped(bin.runs)}</span>`,
  );
  return html`<figure class="chart"><figcaption>${caption}</figcaption><span class="soft">steps</span><span></span><span class="soft">runs</span>${bars}</figure>`;
}

/** Policies that play alike share a chart. */
function chartsOf(results: readonly MonteCarloResult[]): Html[] {
  const charted = results.flatMap(({ policy, stepsToDamage: steps }) => (steps ? { policy, steps } : []));
  const alike = groupedBy(charted, ({ steps }) => [JSON.stringify(steps.histogram)]);
  return [...alike.values()].map((same) => chart(joined(same.map(({ policy }) => policy)), same[0].steps));
}

function figures(analysis: Analysis, exact: Odds, results: readonly MonteCarloResult[]): Html {
  const rows = results.map(({ policy, damage }) => [
    policy,
    policy === "optimal" || policy === "reckless" ? chanceInWords(exact[policy]) : "–",
    percent(damage.estimate),
    intervalInWords(damage),
    POLICY_MEANINGS[policy],
  ]);
  const [{ runs, maxSteps }] = results;
  const charts = chartsOf(results);
  const horizons = present(results.map((result) => horizonCaveat(analysis.verdict, result)));
  const direct = results.find(({ policy }) => policy === "direct");
  const answer = direct
    ? dangerOfRuns(analysis.verdict, direct)
    : analysis.verdict === "stealthy" &&
      html`An attacker that plays its best, and waits as long as it must, does damage and stays hidden with a chance of <strong>${chanceInWords(exact.optimal)}</strong>.`;
  return html`${answer && html`<p>${answer}</p>`}<p>The table has the chance of damage, by how the scenario's attacker plays. It follows the weights in the model, which are equal where it gives none, so it compares attacks and is no forecast. The exact odds have no limit on steps; each estimate comes from ${counted(runs, "run")} of at most ${counted(maxSteps, "step")}.</p>
${tableHtml("The chance of damage", [["Policy", "Exact odds", "Estimate", "95% interval", "The attacker"], ...rows], "stacked")}
${[...oddsCaveats(analysis, exact), ...horizons].map((caveat) => note(proseHtml(caveat)))}
${charts.length > 0 && html`<h3>Steps to damage</h3><div class="charts">${charts}</div>`}
<details><summary>All outcomes</summary>${tableHtml("All outcomes", figureRows(results, analysis.scenario), "figures")}</details>`;
}

/** On a plant that is too large for the exact odds: the runs of the policy that heads for the damage. */
async function estimate(analysis: Analysis, { seed, runs, maxSteps }: Sampling): Promise<MonteCarloResult> {
  const sample = (settings: { runs: number; maxSteps: number }): Promise<MonteCarloResult> =>
    runMonteCarlo(analysis, { policy: "direct", seed, ...settings });
  if (runs !== undefined && maxSteps !== undefined) return sample({ runs, maxSteps });
  const fitted = await estimateDamage(analysis, seed);
  return (runs ?? maxSteps) === undefined
    ? fitted
    : sample({ runs: runs ?? fitted.runs, maxSteps: maxSteps ?? fitted.maxSteps });
}

function estimateInWords(analysis: Analysis, result: MonteCarloResult): Html {
  const { damage, lateAlarm, detected, horizon, runs, maxSteps, seed } = result;
  const harm = lateAlarm ?? damage;
  const falseAlarm = falseAlarmCaveat(analysis);
  const deed = lateAlarm ? "brings on an alarm that may come too late" : "does damage";
  return html`<p>An attacker that heads straight for it ${deed} in <strong>${percent(harm.estimate)}</strong> of ${counted(runs, "simulated run")}, each of <strong>at most ${counted(maxSteps, "step")}</strong> (95% interval: ${intervalInWords(harm)}).
${!lateAlarm && detected.estimate > 0 && `It is detected first in ${percent(detected.estimate)}. `}${horizon.estimate > 0 && `${percent(horizon.estimate)} of the runs were cut off at that horizon, so a patient attacker may do better. `}${harm.estimate === 0 && `0% does not mean safe: the verdict is ${analysis.verdict}.`}</p>
<p class="soft">A step is one event anywhere in the plant, drawn by the weights in the model, which are equal where it gives none. So this compares attacks, and is no forecast. It is an estimate, of the policy <code>direct</code> with the seed ${named(seed)}, since the plant is too large for the exact odds.</p>
${falseAlarm && note(falseAlarm)}${result.stepsToDamage !== null && html`<h3>Steps to damage</h3><div class="charts">${chartsOf([result])}</div>`}`;
}

/** The section on the odds, and the results of the runs that it shows. */
export async function chances(
  { analysis, isCountable }: Findings,
  sampling: Sampling,
  command: Command,
): Promise<{ body: Html | false; results: MonteCarloResult[] }> {
  const { verdict } = analysis;
  if (verdict === "robust") return { body: false, results: [] };
  const bounded = withLimits(analysis, MOST_POINTS);
  const isSmall = isCountable && analysis.counts().attack.states <= MOST_POINTS;
  const exact = isSmall ? await optional(() => oddsOf(bounded)) : undefined;
  if (!exact) {
    // A step in a program's large game is slow, so its runs are made only when their count is given.
    const isAskedFor = analysis.scenario.program !== undefined && sampling.runs !== undefined;
    const settings = isCountable ? sampling : { ...sampling, maxSteps: sampling.maxSteps ?? DEFAULT_MAX_STEPS };
    const result = isCountable || isAskedFor ? await optional(() => estimate(analysis, settings)) : undefined;
    if (result) return { body: estimateInWords(analysis, result), results: [result] };
    return { body: leftOut("the chance of damage", command("montecarlo", "--policy", "direct")), results: [] };
  }
  const { seed, runs = DEFAULT_RUNS, maxSteps } = sampling;
  const results: MonteCarloResult[] = [];
  const missing: string[] = [];
  for (const policy of new Set<PolicyName>(["random", "shortest", policyToShow(verdict), "optimal", "reckless"])) {
    const result = await optional(() => runMonteCarlo(bounded, { policy, seed, runs, maxSteps }));
    if (result) results.push(result);
    else missing.push(policy);
  }
  const body = html`${results.length > 0 && figures(analysis, exact, results)}
${missing.length > 0 && leftOut(`the runs of ${missing.join(", ")}`, command("montecarlo", "--policy", missing.join()))}`;
  return { body, results };
}
