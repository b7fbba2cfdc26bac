import { extname } from "node:path";
import { warningText } from "../../../base/warning.js";
import { parseTree } from "../../../files/document.js";
import { type FileLimits, fileLimits } from "../../../files/limits.js";
import { readText } from "../../../files/read-text.js";
import { fileContents, modelContents } from "../../../formats/contents.js";
import { outlineOf } from "../../../scenario/outline.js";
import { settingsInWords } from "../../../wording/analysis.js";
import { LIST_FLAGS, VALUE_FLAGS } from "../../../wording/command.js";
import { scenarioFromFlags } from "../from-flags.js";
import { heading, paragraphs } from "../layout.js";
import { type CommonFlags, FeintCommand } from "../options.js";
import { contentsLines, outlineLines } from "../print/contents.js";
import { print, printJson, warn } from "../terminal.js";

const MOST_NAMES = 200;
/** The flags with which a model's path stands for a scenario, as it does for the other commands. */
const WHAT_IFS = [...LIST_FLAGS, ...VALUE_FLAGS, "unsafe"];

interface Flags extends CommonFlags {
  readonly all?: boolean;
}

function isScenario(name: string, flags: Flags, limits: FileLimits): boolean {
  if (WHAT_IFS.some((flag) => flag in flags)) return true;
  if (!/^\.json$/i.test(extname(name))) return /^(\.ya?ml)?$/i.test(extname(name));
  // A .json file may also be one automaton in Feint's own format.
  const { value } = parseTree(readText(name, limits), name, limits);
  return typeof value === "object" && value !== null && ("plant" in value || "model" in value);
}

function inspect(name: string, flags: Flags): void {
  const [limits, most] = [fileLimits(flags), flags.all ? Number.POSITIVE_INFINITY : MOST_NAMES];
  const scenario = isScenario(name, flags, limits) ? scenarioFromFlags(name, flags) : undefined;
  const contents = scenario ? modelContents(scenario.model, scenario.warnings) : fileContents(name, limits);
  if (!scenario) for (const warning of contents.warnings) warn(warning);
  if (flags.json)
    printJson({ ...contents, warnings: contents.warnings.map(warningText), ...(scenario && outlineOf(scenario)) });
  else if (!scenario) print(contentsLines(contents, most).join("\n"));
  else {
    const head = [heading(scenario.name), ...paragraphs([scenario.description, ...settingsInWords(scenario)]), ""];
    print([...head, ...contentsLines(contents, most), ...outlineLines(scenario, most)].join("\n"));
  }
}

export const inspectCommand = new FeintCommand("inspect")
  .description("show the parts, variables, events and requirements of a model file or a scenario")
  .argument("<file>", "a .cif, .wmod, .xml, .xmd, .fsm, .gen or .json model, or a scenario")
  .option("--all", `show every name, not only the first ${MOST_NAMES} of each list`)
  .jsonOption()
  .scenarioOptions()
  .examples("feint inspect cell.cif", "feint inspect water-tower")
  .action(inspect);
