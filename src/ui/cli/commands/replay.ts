import { InvalidArgumentError } from "commander";
import { DATE_ORDERS, TIME_UNITS } from "../../../formats/log/choices.js";
import type { ReplayChoices } from "../../../formats/log/replay-files.js";
import { DIALECT_NAMES, NETWORK_ORDERS } from "../../../plc/dialect.js";
import { EXIT } from "../exit.js";
import { FeintCommand, type JsonFlag, repeatable } from "../options.js";
import { warn } from "../terminal.js";

interface Flags extends JsonFlag, Omit<ReplayChoices, "inputs"> {
  readonly input?: string[];
}

/** A tag may have `=` in it, as those of OPC UA do, and a variable may not. */
function mapping(text: string, earlier: Readonly<Record<string, string>> = {}): Record<string, string> {
  const [, tag, variable] = /^(.+)=([^=]+)$/.exec(text) ?? [];
  if (tag === undefined) throw new InvalidArgumentError("Write the log's tag, = and the variable, as in LT101=Level.");
  if (Object.hasOwn(earlier, tag.trim())) throw new InvalidArgumentError("This tag already has a variable.");
  return { ...earlier, [tag.trim()]: variable.trim() };
}

async function replay(first: string, others: string[], flags: Flags): Promise<void> {
  const [{ replayFiles }, { printReplay }] = await Promise.all([
    import("../../../formats/log/replay-files.js"),
    import("../print/replay.js"),
  ]);
  const files = [first, ...others];
  const log = files[others.length] === "-" ? { file: "standard input", stream: process.stdin } : files[others.length];
  await replayFiles(files.slice(0, -1), log, { ...flags, inputs: flags.input }, (replayed) => {
    for (const warning of replayed.warnings) warn(warning);
    if (replayed.mismatchCount > 0) process.exitCode = EXIT.failed;
    printReplay(replayed, flags.json);
  });
}

export const replayCommand = new FeintCommand("replay")
  .description("run a PLC program on the inputs of a log, and compare its outputs with the log's")
  .argument("<program>", "the program's file")
  .argument("<log...>", "a CSV file, or - for standard input; any further files of the program come before it")
  .option("--name <program>", "the program to run, where the files hold several")
  .choiceOption("--dialect <name>", "the compiler (default: the file's own, or matiec)", DIALECT_NAMES)
  .choiceOption("--order <by>", "the order of ladder and block diagrams (default: position)", NETWORK_ORDERS)
  .option("--map <tag=variable>", "the variable that a tag stands for; repeat it for more", mapping)
  .option("--input <variable>", "take this variable from the log too; repeat it for more", repeatable)
  .option("--ignore <column>", "leave this column out; repeat it for more", repeatable)
  .option("--time <column>", "the column that holds the time")
  .choiceOption("--time-unit <unit>", "what a bare time counts (default: s)", TIME_UNITS)
  .choiceOption("--date-order <order>", "how a date such as 01/02/26 is written", DATE_ORDERS)
  .maxFileSizeOption()
  .jsonOption()
  .examples(
    "feint replay tank.st tank.csv",
    "feint replay tank.st export.csv --map LT101=Level --time-unit ms",
    "feint replay blocks.st main.st inputs.csv > outputs.csv",
  )
  .action(replay);
