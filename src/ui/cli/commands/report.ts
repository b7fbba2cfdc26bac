import type { Command } from "commander";
import { DEFAULT_RUNS } from "../../../simulation/policies/vocabulary.js";
import { destinationOf } from "../destination.js";
import {
  forceOption,
  maxStepsOption,
  type OutFlags,
  SCENARIO_ARGUMENT,
  type ScenarioFlags,
  type SeedFlags,
  seedOption,
  wholeNumber,
  withScenarioFlags,
} from "../options.js";
import { readAnalysis, siblingCommand } from "../stages.js";

export function addReport(program: Command): void {
  const command = program
    .command("report")
    .description("write one self-contained HTML page with all results")
    .argument("<scenario>", SCENARIO_ARGUMENT)
    .requiredOption("--out <file>", "the page to write")
    .option(
      "--runs <count>",
      `Monte Carlo runs for each policy (default: ${DEFAULT_RUNS}, or none on a very large plant)`,
      wholeNumber(1),
    )
    .addOption(seedOption())
    .addOption(maxStepsOption())
    .addOption(forceOption())
    .action(async (name: string, flags: ScenarioFlags & SeedFlags & OutFlags & { runs?: number }) => {
      const deliver = destinationOf(flags);
      const analysis = readAnalysis(name, flags);
      const { renderReport } = await import("../../report/report.js");
      deliver(
        await renderReport(analysis, {
          ...flags,
          command: (verb, ...rest) => siblingCommand(verb, name, flags, ...rest),
        }),
      );
    });
  withScenarioFlags(command, "feint report water-tower --out report.html");
}
