// The entry of `replay`, which scripts run on many logs. Like judge.ts, it is also built as CommonJS.
import { runCommandLine } from "./command-line.js";
import { replayCommand } from "./commands/replay.js";

runCommandLine([replayCommand]);
