import type { Command } from "commander";
import { abridged, counted, grouped, printable } from "../../../base/text.js";
import { warningTexts } from "../../../base/warning.js";
import type { ReplayOutcome } from "../../../formats/log/replay-files.js";
import { EXIT } from "../exit.js";
import { paragraph, table } from "../layout.js";
import { type JsonFlag, jsonOption, maxFileSizeOption, repeatable, withExamples } from "../options.js";
import { print, printJson, warn } from "../terminal.js";

const MOST_MISMATCHES = 20;

interface Flags extends JsonFlag {
  readonly name?: string;
  readonly input?: string[];
  readonly ignore?: string[];
  readonly maxFileSize?: number;
}

function comparisonLines({ cycles, mismatches, compared }: ReplayOutcome, log: string): string[] {
  if (mismatches.length === 0)
    return paragraph(`The program matches the log in ${counted(cycles, "cycle")}, on ${abridged(compared, 8)}.`);
  const rows = mismatches
    .slice(0, MOST_MISMATCHES)
    .map(({ line, name, logged, computed }) => [line, name, logged, computed].map(String));
  const differing = grouped(new Set(mismatches.map(({ line }) => line)).size);
  const rest = mismatches.length - rows.length;
  return [
    ...paragraph(`The program differs from ${printable(log)} in ${differing} of ${counted(cycles, "cycle")}.`),
    "",
    ...table([["line", "signal", "logged", "computed"], ...rows], [0, 2, 3]),
    ...(rest > 0 ? [`  … ${grouped(rest)} more; --json lists all`] : []),
  ];
}

async function replay(first: string, others: string[], flags: Flags): Promise<void> {
  const { loggedNumber, replayFiles } = await import("../../../formats/log/replay-files.js");
  const files = [first, ...others];
  const { outcome, program, log, warnings } = replayFiles(files.slice(0, -1), files[others.length], {
    ...flags,
    inputs: flags.input,
  });
  for (const warning of warnings) warn(warning);
  if (outcome.mismatches.length > 0) process.exitCode = EXIT.failed;
  if (flags.json) printJson({ ...outcome, warnings: warningTexts(warnings) });
  else if (!outcome.outputs) print(...comparisonLines(outcome, log.file));
  else {
    // The inputs come too, so that what is printed is a log that can be replayed.
    const inputs = log.columns
      .filter(({ input }) => input)
      .map(({ slot, values }) => {
        const { name, type } = program.slots[slot];
        return [name, values.map((value) => loggedNumber(value as number, type))] as const;
      });
    const columns = [
      ["time", log.times.map((time) => time / 1000)] as const,
      ...inputs,
      ...Object.entries(outcome.outputs),
    ];
    const header = columns.map(([name]) => (name.includes(",") ? `"${name}"` : name)).join(",");
    print(header, log.times.map((_, cycle) => columns.map(([, values]) => values[cycle]).join(",")).join("\n"));
  }
}

export function addReplay(program: Command): void {
  const command = program
    .command("replay")
    .description("run a PLC program on the inputs of a log, and compare its outputs with the log's")
    .argument("<program>", "a file of Structured Text")
    .argument("<log...>", "CSV with a row for each cycle; any further files of the program come before it")
    .option("--name <program>", "the program to run, where the files hold several")
    .option("--input <variable>", "take this variable from the log too; repeat it for more", repeatable)
    .option("--ignore <column>", "leave this column out; repeat it for more", repeatable)
    .addOption(maxFileSizeOption())
    .addOption(jsonOption())
    .action(replay);
  withExamples(command, "feint replay tank.st tank.csv", "feint replay blocks.st main.st inputs.csv > outputs.csv");
}
