import type { Command } from "commander";
import type { Analysis } from "../../attack/analysis.js";
import { summarize } from "../../attack/summary.js";
import { NOTATION_KEY } from "../../scenario/actions.js";
import { ROBUST_ASSUMPTION } from "../../scenario/verdicts.js";
import { powersInWords, SIZE_HEADINGS, sizeRows, UNLISTED_MEANINGS, VERDICT_MEANINGS } from "../../wording/analysis.js";
import { heading, paragraph, table } from "../layout.js";
import { type JsonFlag, jsonOption, SCENARIO_ARGUMENT, type ScenarioFlags, withScenarioFlags } from "../options.js";
import { verdictBadge, witnessString, witnessTable } from "../print/verdict.js";
import { readAnalysis, siblingCommand } from "../stages.js";
import { print, printJson, styled } from "../terminal.js";

function printAnalysis(analysis: Analysis, watch: string): void {
  const { scenario, verdict } = analysis;
  print(
    heading(scenario.name),
    "",
    `Verdict: ${verdictBadge(verdict)}`,
    ...paragraph(VERDICT_MEANINGS[verdict], "  "),
    ...(verdict === "robust" ? paragraph(ROBUST_ASSUMPTION, "  ") : []),
    "",
    ...paragraph(powersInWords(scenario)),
    ...paragraph(`unlisted: ${scenario.unlisted} (${UNLISTED_MEANINGS[scenario.unlisted]})`),
    "",
    ...table([SIZE_HEADINGS, ...sizeRows(analysis)], [1, 2]),
  );
  if (verdict === "robust") return;
  const key = styled(`  (${NOTATION_KEY})`, "dim");
  print(
    "",
    heading("Shortest witness"),
    ...witnessTable(analysis),
    "",
    ...witnessString(analysis),
    key,
    "",
    `Watch it: ${watch}`,
  );
}

export function addAnalyze(program: Command): void {
  const command = program
    .command("analyze")
    .description("build A and A^ss, and give the verdict with its shortest witness")
    .argument("<scenario>", SCENARIO_ARGUMENT)
    .addOption(jsonOption())
    .action((name: string, flags: ScenarioFlags & JsonFlag) => {
      const analysis = readAnalysis(name, flags);
      if (flags.json) printJson({ ...summarize(analysis), ...analysis.counts() });
      else printAnalysis(analysis, siblingCommand("play", name, flags, "--witness"));
    });
  withScenarioFlags(command, "feint analyze paper-example", "feint analyze my-plant.yaml --insert all --erase all");
}
