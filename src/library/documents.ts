// The exports and the report, as text. They load what draws only when they are called.
import { checkCount, InputError } from "../base/errors.js";
import { exportText, FORMATS, type Format } from "../export/export.js";
import { DEFAULT_MAX_NODES, MOST_NODES } from "../export/picture.js";
import { sourceOf } from "../export/source.js";
import { STRUCTURES, type StructureName } from "../export/structures.js";
import { checkMaxSteps } from "../simulation/policies/vocabulary.js";
import { flagsFor, siblingCommand } from "../wording/command.js";
import { type Analysis, resume } from "./analysis.js";
import { sharedLoop } from "./loops.js";
import { checkKind, checkOptions, FUNCTION, NUMBER, oneOf, SEED, TEXT } from "./options.js";
import { type Scenario, scenarios } from "./scenario.js";

export interface ExportOptions {
  /** The structure to write, which is `stealthy` by default. */
  readonly structure?: StructureName;
  readonly format: Format;
  /** The most states with which a picture has the whole structure. */
  readonly maxNodes?: number;
  /** A function that is told what the text leaves out or changes. */
  readonly onWarning?: (warning: string) => void;
}

/** The text of `feint export`. */
export async function exportStructure(
  analysis: Analysis,
  options: ExportOptions,
  ...surplus: never[]
): Promise<string> {
  const kinds = { structure: oneOf(STRUCTURES), format: oneOf(FORMATS), maxNodes: NUMBER, onWarning: FUNCTION };
  if ((options?.format as string) === "aiger") throw new InputError("AIGER is binary; use exportCircuit(scenario)");
  checkOptions("exportStructure", options, kinds, surplus);
  const { structure = "stealthy", format, maxNodes = DEFAULT_MAX_NODES, onWarning = () => {} } = options;
  checkKind("format", format, kinds.format);
  checkCount("maxNodes", maxNodes, 2, MOST_NODES);
  return exportText(sourceOf(resume(analysis).full, onWarning), structure, format, maxNodes);
}

/** The attacked loop in binary AIGER, as `feint export --format aiger` writes it. It needs no verdict, nor A. */
export async function exportCircuit(
  scenario: Scenario,
  options: Pick<ExportOptions, "onWarning"> = {},
  ...surplus: never[]
): Promise<Uint8Array> {
  checkOptions("exportCircuit", options, { onWarning: FUNCTION }, surplus);
  const { exportAiger } = await import("../export/circuit.js");
  const { loop } = sharedLoop(scenarios.open(scenario), {});
  return exportAiger({ ...loop, loop: () => loop, warn: options.onWarning ?? (() => {}) });
}

export interface ReportOptions {
  /** The seed, which is any text. Left out, it is the date. */
  readonly seed?: string;
  /** The count of Monte Carlo runs for each policy. */
  readonly runs?: number;
  readonly maxSteps?: number;
  /** The report's date, as in `2026-03-31`. Left out, it is that of `SOURCE_DATE_EPOCH`, or today. */
  readonly date?: string;
}

/** The HTML page of `feint report`. */
export async function report(analysis: Analysis, options: ReportOptions = {}, ...surplus: never[]): Promise<string> {
  checkOptions("report", options, { seed: SEED, runs: NUMBER, maxSteps: NUMBER, date: TEXT }, surplus);
  const page = await import("../ui/report/report.js");
  const { full, name, options: given } = resume(analysis);
  const flags = flagsFor(given, full.scenario);
  return page.renderReport(full, {
    seed: options.seed === undefined ? undefined : String(options.seed),
    runs: options.runs === undefined ? undefined : checkCount("runs", options.runs, 1),
    maxSteps: options.maxSteps === undefined ? undefined : checkMaxSteps(options.maxSteps),
    date: options.date,
    command: (verb, ...rest) => siblingCommand(verb, name, flags, ...rest),
  });
}
