import { DEFAULT_MAX_STEPS, DEFAULT_RUNS } from "../../../simulation/policies/vocabulary.js";
import { type ScenarioFlags, siblingCommand } from "../../../wording/command.js";
import { reportDate } from "../../report/date.js";
import type { Command } from "../../report/optional.js";
import type { PageOptions } from "../../report/report.js";
import { destinationOf, readAnalysis } from "../from-flags.js";
import { type OutFlags, scenarioCommand, stepCount, wholeNumber } from "../options.js";

export const reportCommand = scenarioCommand("report")
  .description("write one self-contained HTML page with all results")
  .requiredOption("--out <file>", "the page to write")
  .option(
    "--runs <count>",
    `Monte Carlo runs for each policy (default: ${DEFAULT_RUNS}, or fewer on a large plant)`,
    wholeNumber(1),
  )
  .option("--seed <text>", "any text (default: the date)")
  .option(
    "--max-steps <count>",
    `end a run after this many steps (default: ${DEFAULT_MAX_STEPS}, or more on a large plant)`,
    stepCount,
  )
  .option("--date <day>", "the report's date, such as 2026-03-31 (default: SOURCE_DATE_EPOCH, or today)")
  .forceOption()
  .scenarioOptions()
  .examples("feint report water-tower --out report.html")
  .action(async (name: string, flags: ScenarioFlags & OutFlags & Omit<PageOptions, "command">) => {
    const [deliver, date] = [destinationOf(flags), reportDate(flags.date)];
    const analysis = readAnalysis(name, flags);
    const { renderReport } = await import("../../report/report.js");
    const command: Command = (verb, ...rest) => siblingCommand(verb, name, flags, ...rest);
    deliver(await renderReport(analysis, { ...flags, date, command }));
  });
