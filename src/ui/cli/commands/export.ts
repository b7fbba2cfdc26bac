import { extname } from "node:path";
import { Option } from "commander";
import { once } from "../../../base/cached.js";
import { InputError } from "../../../base/errors.js";
import { exportText, FORMATS, type Format, pictureText } from "../../../export/export.js";
import { DEFAULT_MAX_NODES, MOST_NODES } from "../../../export/picture.js";
import type { ExportSource } from "../../../export/source.js";
import { STRUCTURES, type StructureName } from "../../../export/structures.js";
import type { ScenarioFlags } from "../../../wording/command.js";
import { budgetOf, destinationOf, loopOf, scenarioFromFlags } from "../from-flags.js";
import { FeintCommand, type OutFlags, SCENARIO_ARGUMENT, wholeNumber } from "../options.js";
import { outputIsTerminal, warn } from "../terminal.js";

interface Flags extends ScenarioFlags, OutFlags {
  readonly structure?: StructureName | "statechart";
  readonly format?: Format | "aiger";
  readonly maxNodes: number;
}

const ALL_FORMATS = [...FORMATS, "aiger"] as const;

function formatOf({ format, out = "" }: Flags): Format | "aiger" {
  const extension = extname(out).toLowerCase().slice(1);
  const chosen = format ?? (extension === "aig" ? "aiger" : ALL_FORMATS.find((known) => known === extension));
  if (chosen) return chosen;
  throw new InputError(`give --format (${ALL_FORMATS.join(", ")}), or an --out file with such an extension`);
}

function sourceFromFlags(name: string, flags: Flags): ExportSource {
  const [scenario, budget] = [scenarioFromFlags(name, flags), budgetOf(flags)];
  const loop = once(() => loopOf(scenario, flags, budget));
  return { scenario, budget, loop, analysis: once(() => loop().attack(scenario.attacker)), warn };
}

async function exportCircuit(name: string | undefined, flags: Flags): Promise<void> {
  if (name === undefined) throw new InputError("--format aiger needs a scenario");
  if (flags.structure !== undefined && flags.structure !== "attack")
    throw new InputError("a circuit holds the whole attacked loop; leave --structure out");
  if (flags.out === undefined && outputIsTerminal) throw new InputError("AIGER is binary; give --out, or a pipe");
  const deliver = destinationOf(flags);
  const { exportAiger } = await import("../../../export/circuit.js");
  deliver(exportAiger(sourceFromFlags(name, flags)));
}

async function exportStructure(name: string | undefined, flags: Flags): Promise<void> {
  const { structure = "stealthy" } = flags;
  const format = formatOf(flags);
  if (format === "aiger") return exportCircuit(name, flags);
  const deliver = destinationOf(flags);
  if (structure === "statechart") {
    if (format !== "dot" && format !== "svg")
      throw new InputError("the statechart is a picture; use --format dot or svg");
    const { statechart } = await import("../../../export/statechart.js");
    const hasProgram = name !== undefined && scenarioFromFlags(name, flags).program !== undefined;
    return deliver(await pictureText(statechart(hasProgram), format));
  }
  if (name === undefined) throw new InputError(`--structure ${structure} needs a scenario`);
  deliver(await exportText(sourceFromFlags(name, flags), structure, format, flags.maxNodes));
}

export const exportCommand = new FeintCommand("export")
  .description("write one structure as a model file or a picture, or the attacked loop as a circuit")
  .argument("[scenario]", `${SCENARIO_ARGUMENT}; the statechart needs none`)
  .addOption(
    new Option("--structure <name>", "what to write (default: stealthy)").choices([...STRUCTURES, "statechart"]),
  )
  .addOption(new Option("--format <name>", "left out, the extension of --out decides").choices(ALL_FORMATS))
  .option("--out <file>", "write here instead of to standard output")
  .option(
    "--max-nodes <count>",
    "draw a structure whole up to this many states",
    wholeNumber(2, MOST_NODES),
    DEFAULT_MAX_NODES,
  )
  .forceOption()
  .scenarioOptions()
  .examples(
    "feint export paper-example --structure attack --out attack.svg",
    "feint export paper-example --structure supervisor --format fsm",
    "feint export water-works --format aiger --out loop.aig",
  )
  .action(exportStructure);
