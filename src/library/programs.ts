import { warningTexts } from "../base/warning.js";
import type { ReplayChoices, ReplayOutcome } from "../formats/log/replay-files.js";
import { checkKind, checkOptions, NAMES, NUMBER, TEXT } from "./options.js";

/** What `feint replay --json` prints. */
export interface Replay extends ReplayOutcome {
  readonly warnings: readonly string[];
}

/** Runs a PLC program, in one file or several, on the inputs of a log, and compares the log's outputs with its own. */
export async function replay(
  program: string | readonly string[],
  log: string,
  options: ReplayChoices = {},
  ...surplus: never[]
): Promise<Replay> {
  const files = [program].flat();
  checkKind("the program", files, { ...NAMES, words: "a path or a list of paths" });
  checkKind("the path of the log", log, TEXT);
  checkOptions("replay", options, { name: TEXT, inputs: NAMES, ignore: NAMES, maxFileSize: NUMBER }, surplus);
  const { replayFiles } = await import("../formats/log/replay-files.js");
  const { outcome, warnings } = replayFiles(files, log, options);
  return { ...outcome, warnings: warningTexts(warnings) };
}
