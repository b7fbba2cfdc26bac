// The entry of the `feint` command, with every subcommand.

import { runCommandLine } from "./command-line.js";
import { analyzeCommand } from "./commands/analyze.js";
import { checkCommand } from "./commands/check.js";
import { effortCommand } from "./commands/effort.js";
import { exportCommand } from "./commands/export.js";
import { hardenCommand } from "./commands/harden.js";
import { initCommand } from "./commands/init.js";
import { inspectCommand } from "./commands/inspect.js";
import { listCommand } from "./commands/list.js";
import { monteCarloCommand } from "./commands/montecarlo.js";
import { oddsCommand } from "./commands/odds.js";
import { playCommand } from "./commands/play.js";
import { replayCommand } from "./commands/replay.js";
import { reportCommand } from "./commands/report.js";
import { runCommand } from "./commands/run.js";
import { sweepCommand } from "./commands/sweep.js";
import { verifyCommand } from "./commands/verify.js";
import { workerCommand } from "./commands/worker.js";

// In the order in which a newcomer needs them. Each loads its heavy parts only when it runs.
runCommandLine([
  playCommand,
  listCommand,
  analyzeCommand,
  checkCommand,
  sweepCommand,
  effortCommand,
  runCommand,
  monteCarloCommand,
  oddsCommand,
  verifyCommand,
  hardenCommand,
  reportCommand,
  initCommand,
  replayCommand,
  inspectCommand,
  exportCommand,
  workerCommand,
]);
