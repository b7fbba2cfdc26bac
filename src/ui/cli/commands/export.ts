import { extname } from "node:path";
import { type Command, Option } from "commander";
import { closeLoop } from "../../../analysis/engine-choice.js";
import { once } from "../../../base/cached.js";
import { InputError } from "../../../base/errors.js";
import { exportText, FORMATS, type Format, pictureText } from "../../../export/export.js";
import { DEFAULT_MAX_NODES, MOST_NODES } from "../../../export/picture.js";
import { STRUCTURES, type StructureName } from "../../../export/structures.js";
import { destinationOf } from "../destination.js";
import {
  forceOption,
  type OutFlags,
  SCENARIO_ARGUMENT,
  type ScenarioFlags,
  wholeNumber,
  withScenarioFlags,
} from "../options.js";
import { budgetOf, engineOf, scenarioFromFlags } from "../stages.js";
import { warn } from "../terminal.js";

interface Flags extends ScenarioFlags, OutFlags {
  readonly structure: StructureName | "statechart";
  readonly format?: Format;
  readonly maxNodes: number;
}

async function exportStructure(name: string | undefined, flags: Flags): Promise<void> {
  const { structure } = flags;
  const format = flags.format ?? FORMATS.find((known) => `.${known}` === extname(flags.out ?? "").toLowerCase());
  if (format === undefined)
    throw new InputError(`give --format (${FORMATS.join(", ")}), or an --out file with such an extension`);
  const deliver = destinationOf(flags);
  if (structure === "statechart") {
    if (format !== "dot" && format !== "svg")
      throw new InputError("the statechart is a picture; use --format dot or svg");
    return deliver(await pictureText((await import("../../../export/statechart.js")).statechart(), format));
  }
  if (name === undefined) throw new InputError(`--structure ${structure} needs a scenario`);
  const [scenario, budget] = [scenarioFromFlags(name, flags), budgetOf(flags)];
  const loop = once(() => closeLoop(scenario, budget, engineOf(flags)));
  const analysis = once(() => loop().attack(scenario.attacker));
  deliver(await exportText({ scenario, budget, loop, analysis, warn }, structure, format, flags.maxNodes));
}

export function addExport(program: Command): void {
  const command = program
    .command("export")
    .description("write one structure as a model file or as a picture")
    .argument("[scenario]", `${SCENARIO_ARGUMENT}; the statechart needs none`)
    .addOption(
      new Option("--structure <name>", "what to write").choices([...STRUCTURES, "statechart"]).default("stealthy"),
    )
    .addOption(new Option("--format <name>", "left out, the extension of --out decides").choices(FORMATS))
    .option("--out <file>", "write here instead of to standard output")
    .option(
      "--max-nodes <count>",
      "draw a structure whole up to this many states",
      wholeNumber(2, MOST_NODES),
      DEFAULT_MAX_NODES,
    )
    .addOption(forceOption())
    .action(exportStructure);
  withScenarioFlags(
    command,
    "feint export paper-example --structure attack --out attack.svg",
    "feint export paper-example --structure supervisor --format fsm",
  );
}
