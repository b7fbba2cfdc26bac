// The report's figures: the exact odds beside the Monte Carlo estimates.
import type { Analysis } from "../attack/analysis.js";
import { counted, grouped, percent } from "../base/text.js";
import type { MonteCarloResult } from "../montecarlo/statistics.js";
import type { Odds } from "../odds/odds.js";
import { binInWords, figureRows, intervalInWords } from "../wording/figures.js";
import { chanceInWords, oddsCaveats, POLICY_MEANINGS, zeroCaveat } from "../wording/runs.js";
import { type Html, html, table } from "./html.js";

function chart({ policy, stepsToDamage }: MonteCarloResult): Html | false {
  if (!stepsToDamage) return false;
  const most = Math.max(...stepsToDamage.histogram.map(({ runs }) => runs));
  const bars = stepsToDamage.histogram.map(
    (bin) =>
      html`<span>${binInWords(bin)}</span><span class="bar" style="width:${((100 * bin.runs) / most).toFixed(1)}%"></span><span>${grouped(bin.runs)}</span>`,
  );
  return html`<figure class="chart"><figcaption>${policy}</figcaption><span class="soft">steps</span><span></span><span class="soft">runs</span>${bars}</figure>`;
}

export function chances(analysis: Analysis, odds: Odds | undefined, results: readonly MonteCarloResult[]): Html {
  const rows = results.map(({ policy, damage }) => [
    policy,
    odds && (policy === "optimal" || policy === "reckless") ? chanceInWords(odds[policy]) : "–",
    percent(damage.estimate),
    intervalInWords(damage),
    POLICY_MEANINGS[policy],
  ]);
  const [{ runs, maxSteps }] = results;
  const charts = results.map(chart).filter(Boolean);
  return html`<p>The chance of damage. The exact odds have no limit on steps; each estimate comes from ${counted(runs, "run")} of at most ${counted(maxSteps, "step")}.</p>
${table("The chance of damage", [["Policy", "Exact odds", "Estimate", "95% interval", "The attacker"], ...rows])}
${(odds ? oddsCaveats(analysis, odds) : zeroCaveat(analysis)).map((note) => html`<p class="note">${note}</p>`)}
${charts.length > 0 && html`<h3>Steps to damage</h3><div class="charts">${charts}</div>`}
<h3>All outcomes</h3>${table("All outcomes", figureRows(results), "figures")}`;
}
