import type { Command } from "commander";
import { summarize } from "../../../analysis/summary.js";
import { unmonitoredVerdict } from "../../../analysis/unmonitored.js";
import { notesOf, searchedWarnings } from "../../../analysis/warnings/warnings.js";
import { NOTATION_KEY } from "../../../engine/actions.js";
import type { Analysis } from "../../../engine/analysis.js";
import {
  monitorInWords,
  powersInWords,
  raceInWords,
  settingsInWords,
  VERDICT_MEANINGS,
} from "../../wording/analysis.js";
import { heading, paragraphs } from "../layout.js";
import { type JsonFlag, jsonOption, SCENARIO_ARGUMENT, type ScenarioFlags, withScenarioFlags } from "../options.js";
import { sizeTable } from "../print/sizes.js";
import { verdictBadge, witnessString, witnessTable } from "../print/verdict.js";
import { readAnalysis, siblingCommand } from "../stages.js";
import { print, printJson, styled, warn } from "../terminal.js";

function printAnalysis(analysis: Analysis, watch: string): void {
  const { scenario, verdict } = analysis;
  const monitor = monitorInWords(analysis, unmonitoredVerdict(analysis));
  print(
    heading(scenario.name),
    "",
    `Verdict: ${verdictBadge(verdict)}`,
    ...paragraphs([VERDICT_MEANINGS[verdict], monitor, raceInWords(analysis), ...notesOf(analysis)], "  "),
    "",
    ...paragraphs([powersInWords(scenario), ...settingsInWords(scenario)]),
    "",
    ...sizeTable(analysis),
  );
  const witness = analysis.findWitness();
  if (!witness) return;
  print(
    "",
    heading(witness.isShortest ? "Shortest witness" : "A witness (a shorter one may exist)"),
    ...witnessTable(analysis),
    "",
    ...witnessString(analysis),
    styled(`  (${NOTATION_KEY})`, "dim"),
    "",
    `Watch it: ${watch}`,
  );
}

export function addAnalyze(program: Command): void {
  const command = program
    .command("analyze")
    .description("weigh every attack, and give the verdict with its shortest witness")
    .argument("<scenario>", SCENARIO_ARGUMENT)
    .addOption(jsonOption())
    .action((name: string, flags: ScenarioFlags & JsonFlag) => {
      const analysis = readAnalysis(name, flags);
      for (const warning of searchedWarnings(analysis)) warn(warning);
      if (flags.json) printJson({ ...summarize(analysis), ...analysis.counts() });
      else printAnalysis(analysis, siblingCommand("play", name, flags, "--witness"));
    });
  withScenarioFlags(command, "feint analyze paper-example", "feint analyze my-plant.yaml --insert all --erase all");
}
