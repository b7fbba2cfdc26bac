import { counted, percent } from "../../../base/text.js";
import { policyToShow } from "../../../simulation/policies/vocabulary.js";
import { settingsInWords } from "../../../wording/analysis.js";
import { standingOf } from "../../../wording/passes.js";
import { chanceInWords, dangerOfOdds, oddsCaveats, POLICY_MEANINGS } from "../../../wording/runs.js";
import { readAnalysis, warnOfSearched } from "../from-flags.js";
import { heading, paragraph, table } from "../layout.js";
import { type CommonFlags, scenarioCommand, stepCount } from "../options.js";
import { verdictBadge } from "../print/verdict.js";
import { print, printJson } from "../terminal.js";

async function showOdds(name: string, flags: CommonFlags & { readonly maxSteps?: number }): Promise<void> {
  const analysis = readAnalysis(name, flags);
  warnOfSearched(analysis);
  const [{ verdict, scenario }, { maxSteps }] = [analysis, flags];
  const exact = await import("../../../simulation/odds/odds.js");
  const odds = exact.oddsOf(analysis, maxSteps);
  const unlimited = maxSteps === undefined ? undefined : exact.oddsOf(analysis);
  const lateAlarm = verdict === "late-alarm" ? exact.lateAlarmOdds(analysis, maxSteps) : undefined;
  const notes = oddsCaveats(analysis, odds);
  if (flags.json)
    return printJson({ ...odds, lateAlarm, maxSteps, unlimited, verdict, ...standingOf(analysis), notes });
  // Where no attack stays hidden for good, `optimal` is 0, which must not be the first thing read.
  const isMisleading = policyToShow(verdict) === "direct";
  const policies = isMisleading ? (["reckless", "optimal"] as const) : (["optimal", "reckless"] as const);
  const rows = policies.map((policy) => {
    const { lower, upper, played = 0 } = odds[policy];
    const rest = unlimited ? [percent(played), chanceInWords(unlimited[policy])] : [POLICY_MEANINGS[policy]];
    return [policy, chanceInWords(odds[policy]), lower.toFixed(7), upper.toFixed(7), ...rest];
  });
  const lastHeadings = unlimited ? ["As played", "With no limit"] : ["The attacker"];
  const horizon = maxSteps === undefined ? "with no limit on steps" : `within ${counted(maxSteps, "step")}`;
  print(
    heading(scenario.name),
    ...paragraph(settingsInWords(scenario)[0]),
    "",
    ...(isMisleading ? [...paragraph(dangerOfOdds(verdict, lateAlarm ?? odds.reckless, maxSteps)), ""] : []),
    `The highest chance of damage, ${horizon} (verdict: ${verdictBadge(verdict, standingOf(analysis))})`,
    ...table([["Policy", "Chance", "Lower", "Upper", ...lastHeadings], ...rows], unlimited ? [1, 4, 5] : [1]),
    ...notes.flatMap((note) => ["", ...paragraph(note)]),
  );
}

export const oddsCommand = scenarioCommand("odds")
  .description("compute the highest chance of damage, for a stealthy attacker and a reckless one")
  .option("--max-steps <count>", "count only damage within this many steps (default: no limit)", stepCount)
  .jsonOption()
  .scenarioOptions()
  .examples("feint odds paper-example", "feint odds water-tower --max-steps 10")
  .action(showOdds);
