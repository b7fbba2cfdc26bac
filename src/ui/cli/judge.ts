// The entry of the subcommands that give a verdict. Scripts run these in loops, so they are also built as CommonJS,
// without the others, which Node starts in about two thirds of the time. launcher.cts has their names.
import { runCommandLine } from "./command-line.js";
import { analyzeCommand } from "./commands/analyze.js";
import { effortCommand } from "./commands/effort.js";
import { sweepCommand } from "./commands/sweep.js";
import { verifyCommand } from "./commands/verify.js";

runCommandLine([analyzeCommand, effortCommand, sweepCommand, verifyCommand]);
