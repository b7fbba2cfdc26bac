import { Command, CommanderError } from "commander";
import { packageVersion } from "../../base/installation.js";
import { printable } from "../../base/text.js";
import { addAnalyze } from "./commands/analyze.js";
import { addExport } from "./commands/export.js";
import { addHarden } from "./commands/harden.js";
import { addInit } from "./commands/init.js";
import { addInspect } from "./commands/inspect.js";
import { addList } from "./commands/list.js";
import { addMonteCarlo } from "./commands/montecarlo.js";
import { addOdds } from "./commands/odds.js";
import { addPlay } from "./commands/play.js";
import { addReport } from "./commands/report.js";
import { addRun } from "./commands/run.js";
import { addSweep } from "./commands/sweep.js";
import { addVerify } from "./commands/verify.js";
import { addWorker } from "./commands/worker.js";
import { EXIT, failureOf } from "./failure.js";
import { withExamples } from "./options.js";
import { clearProgress, isInteractive, printRaw, tell } from "./terminal.js";

const program = new Command("feint")
  .description("Computes and plays the stealthy attacks on a supervised discrete event system.")
  .version(packageVersion())
  .exitOverride()
  .configureOutput({
    writeOut: printRaw,
    writeErr: (text) => tell(text.trimEnd().split("\n").map(printable).join("\n")),
    outputError: (text, write) => write(text.replace(/^error:/, "feint:")),
  });

// In the order in which a newcomer needs them. Each loads its heavy parts only when it runs.
const commands = [
  addPlay,
  addList,
  addAnalyze,
  addSweep,
  addRun,
  addMonteCarlo,
  addOdds,
  addVerify,
  addHarden,
  addReport,
  addInit,
  addInspect,
  addExport,
  addWorker,
];
for (const add of commands) add(program);
withExamples(program, "feint play", "feint analyze paper-example", "feint analyze --help");

const opensMenu = process.argv.length === 2 && isInteractive();
program.parseAsync(opensMenu ? [...process.argv, "play"] : process.argv).then(clearProgress, (error: unknown) => {
  if (error instanceof CommanderError) {
    process.exitCode = error.exitCode === 0 ? 0 : EXIT.badInput;
    return;
  }
  const failure = failureOf(error);
  tell(`feint: ${failure?.message ?? `this is a bug in Feint, not in your input\n${(error as Error).stack ?? error}`}`);
  process.exitCode = failure?.status ?? EXIT.bug;
});
