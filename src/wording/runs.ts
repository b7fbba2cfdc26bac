// What runs and their odds mean, in the words that every view of them uses.

import { assumptionOf } from "../analysis/warnings/assumptions.js";
import { present } from "../base/arrays.js";
import { counted, percent } from "../base/text.js";
import type { Analysis } from "../engine/analysis.js";
import type { Verdict } from "../engine/verdicts.js";
import type { MonteCarloResult } from "../simulation/montecarlo/statistics.js";
import type { Chance, Odds } from "../simulation/odds/odds.js";
import { canStayHidden } from "../simulation/policies/moves.js";
import { type Outcome, type PolicyName, policyToShow } from "../simulation/policies/vocabulary.js";
import { standingOf } from "./passes.js";

export const POLICY_MEANINGS: Readonly<Record<PolicyName, string>> = {
  none: "passes everything",
  random: "takes stealthy moves at random",
  shortest: "heads for the nearest target",
  optimal: "does its best while it stays hidden",
  reckless: "does its best, and may risk the alarm",
  direct: "heads for where the witness ends",
};

export function outcomeInWords(
  outcome: Outcome,
  alarm: boolean,
  damage = "the plant is unsafe",
  controller: "supervisor" | "program" = "supervisor",
): string {
  if (outcome === "damage")
    return `${damage}, and ${alarm ? "the alarm came too late" : `the ${controller} noticed nothing`}`;
  if (outcome === "detected") return `the ${controller} raised the alarm`;
  return outcome === "deadlock"
    ? "the plant can do nothing more, and is safe"
    : "the limit came with no damage and no alarm";
}

/** Whether the bounds meet, to the accuracy that Feint promises. */
function isExact({ lower, upper }: Chance): boolean {
  return upper - lower <= 1e-6;
}

export function chanceInWords(chance: Chance): string {
  return isExact(chance) ? percent(chance.lower) : `${percent(chance.lower)} to ${percent(chance.upper)}`;
}

const LATE_ALARM = "an alarm that may come too late to stop the damage";

/** Sums up the runs of `direct`, for a verdict under which the stealthy policies do no damage. */
export function dangerOfRuns(verdict: Verdict, { damage, detected, lateAlarm }: MonteCarloResult<string>): string {
  const share = percent((lateAlarm ?? damage).estimate);
  const lead = `The verdict is ${verdict}. In ${share} of the runs, the policy direct`;
  if (lateAlarm) return `${lead} brings on ${LATE_ALARM}.`;
  return `${lead} does damage. It is ${detected.estimate === 0 ? "never detected first" : `detected first in ${percent(detected.estimate)}`}.`;
}

/** The same for the odds: those of `reckless`, or under `late-alarm`, those of such an alarm. */
export function dangerOfOdds(verdict: Verdict, chance: Chance, maxSteps?: number): string {
  const within = maxSteps === undefined ? "" : ` within ${counted(maxSteps, "step")}`;
  const ability =
    verdict === "late-alarm" ? `can bring on ${LATE_ALARM}` : "that does not mind the alarm can do damage";
  return `The verdict is ${verdict}. An attacker ${ability}, with a chance of ${chanceInWords(chance)}${within}.`;
}

/** The caveat to print beside a chance of 0, which need not mean safe. */
export function zeroCaveat(analysis: Analysis): string | undefined {
  const { verdict, scenario } = analysis;
  if (standingOf(analysis).inDoubt)
    return "0% does not mean safe. The verdict is robust, but in doubt: see the warnings.";
  if (verdict === "robust") return assumptionOf(scenario);
  if (verdict === "covert" || verdict === "risky")
    return `0% for a stealthy policy does not mean safe. It must be able to stay hidden after the damage too, and the verdict is ${verdict}.`;
  if (verdict !== "late-alarm") return undefined;
  return "0% does not mean safe. Runs stop at the alarm, and with the verdict late-alarm the damage comes after it.";
}

/** The caveat for a low share of damage, if the limit on steps is the cause or may be. */
export function horizonCaveat(verdict: Verdict, result: MonteCarloResult<string>): string | undefined {
  const { policy, maxSteps, withNoHorizon, damage, lateAlarm = damage, horizon } = result;
  const limit = counted(maxSteps, "step");
  if (withNoHorizon !== undefined)
    return `The horizon holds ${policy} down. It plays for the long run, in which its chance of damage is ${percent(withNoHorizon)}, and takes no heed of the limit of ${limit}. \`feint odds --max-steps ${maxSteps}\` gives the highest chance within that.`;
  const headsForDamage = policy === policyToShow(verdict) && verdict !== "robust";
  if (!headsForDamage || lateAlarm.estimate > 0 || horizon.estimate === 0) return undefined;
  return `0% for ${policy} does not mean safe: the verdict is ${verdict}, and the limit of ${limit} cut off ${percent(horizon.estimate)} of its runs. Try a higher --max-steps.`;
}

/** The caveat for `detected`, if a program's alarm can go off with no attack. */
export function falseAlarmCaveat({ arena }: Analysis): string | undefined {
  if (!arena.program?.survey.hasFalseAlarm()) return undefined;
  return "The alarm can go off with no attack, so a run of any policy may end as detected, and what follows does not count.";
}

export function oddsCaveats(analysis: Analysis, odds: Odds): string[] {
  const hasHorizon = odds.optimal.played !== undefined;
  const isBehind = ({ played, lower }: Chance): boolean => played !== undefined && played < lower - 1e-6;
  return present([
    !(isExact(odds.optimal) && isExact(odds.reckless)) &&
      `The bounds differ. The lower is the exact chance of ${hasHorizon ? "the best policy found" : "the policy that Feint plays"}, which sees only events. ` +
        "The upper is that of an attacker that sees the plant's true state. The best real attacker lies between them.",
    [odds.optimal, odds.reckless].some(isBehind) &&
      "As played, optimal and reckless take no heed of the horizon: they aim for the highest chance in the long run. " +
        "An attacker that knows how few steps it has does better.",
    falseAlarmCaveat(analysis),
    !canStayHidden(analysis) && "No attacker can be sure to keep the alarm quiet here, so optimal has 0%.",
    zeroCaveat(analysis),
  ]);
}
