import type { Command } from "commander";
import { chanceInWords, oddsCaveats, POLICY_MEANINGS } from "../../wording/runs.js";
import { heading, paragraph, table } from "../layout.js";
import { type JsonFlag, jsonOption, SCENARIO_ARGUMENT, type ScenarioFlags, withScenarioFlags } from "../options.js";
import { verdictBadge } from "../print/verdict.js";
import { readAnalysis } from "../stages.js";
import { print, printJson } from "../terminal.js";

async function showOdds(name: string, flags: ScenarioFlags & JsonFlag): Promise<void> {
  const analysis = readAnalysis(name, flags);
  const { verdict, scenario } = analysis;
  const odds = (await import("../../odds/odds.js")).odds(analysis);
  const notes = oddsCaveats(verdict, odds);
  if (flags.json) return printJson({ ...odds, verdict, notes });
  const rows = (["optimal", "reckless"] as const).map((policy) => {
    const { lower, upper } = odds[policy];
    return [policy, chanceInWords(odds[policy]), lower.toFixed(7), upper.toFixed(7), POLICY_MEANINGS[policy]];
  });
  print(
    heading(scenario.name),
    "",
    `The highest chance of damage, with no limit on steps (verdict: ${verdictBadge(verdict)})`,
    ...table([["Policy", "Chance", "Lower", "Upper", "The attacker"], ...rows], [1]),
    ...notes.flatMap((note) => ["", ...paragraph(note)]),
  );
}

export function addOdds(program: Command): void {
  const command = program
    .command("odds")
    .description("compute the highest chance of damage, for a stealthy attacker and a reckless one")
    .argument("<scenario>", SCENARIO_ARGUMENT)
    .addOption(jsonOption())
    .action(showOdds);
  withScenarioFlags(command, "feint odds paper-example");
}
