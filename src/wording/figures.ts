// Results as a table with one column a policy, for the terminal and the report.
import { grouped, percent } from "../base/text.js";
import type { Scenario } from "../scenario/scenario.js";
import type { MonteCarloResult, Proportion, StepsToDamage } from "../simulation/montecarlo/statistics.js";
import { OUTCOMES, type Outcome } from "../simulation/policies/vocabulary.js";

export const tidy = (value: number): string => String(Number(value.toFixed(2)));

/** A share of the runs, or a dash where it is not counted or there are no runs. */
export const shareInWords = (share: Proportion | undefined, runs: number): string =>
  share && runs > 0 ? percent(share.estimate) : "–";

export function intervalInWords(share: Proportion | undefined): string {
  return share ? `${percent(share.interval[0]).slice(0, -1)}–${percent(share.interval[1])}` : "–";
}

export function binInWords({ from, to }: StepsToDamage["histogram"][number]): string {
  return from === to ? grouped(from) : `${grouped(from)}–${grouped(to)}`;
}

export function figureRows(results: readonly MonteCarloResult<string>[], { program, attacker }: Scenario): string[][] {
  const row = (title: string, cell: (result: MonteCarloResult<string>) => string): string[] => [
    title,
    ...results.map(cell),
  ];
  const steps = (title: string, key: "mean" | "median" | "p95"): string[] =>
    row(title, ({ stepsToDamage }) => (stepsToDamage ? tidy(stepsToDamage[key]) : "–"));
  const effort = (title: string, key: keyof MonteCarloResult["effort"]): string[] =>
    row(`${title} a run`, (result) => tidy(result.effort[key] / Math.max(1, result.runs)));
  const share = (title: string, key: Outcome | "lateAlarm"): string[][] => [
    row(title, (result) => shareInWords(result[key], result.runs)),
    row("  95% interval", (result) => intervalInWords(result[key])),
  ];
  const late = results.some(({ lateAlarm }) => lateAlarm) ? share("detected too late", "lateAlarm") : [];
  return [
    row("policy", ({ policy }) => policy),
    row("runs", ({ runs }) => grouped(runs)),
    ...OUTCOMES.flatMap((outcome) => [...share(outcome, outcome), ...(outcome === "detected" ? late : [])]),
    steps("mean steps to damage", "mean"),
    steps("  median", "median"),
    steps("  95th percentile", "p95"),
    ...(program
      ? [effort("forgeries", "insertions")]
      : (["erasures", "insertions", "enablings"] as const).map((key) => effort(key, key))),
    ...(attacker.replace ? [effort("replacements", "replacements")] : []),
  ];
}
