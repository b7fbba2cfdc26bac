import { extname } from "node:path";
import { type Command, Option } from "commander";
import type { Analysis } from "../../attack/analysis.js";
import { analyze } from "../../attack/engine.js";
import { InputError, LimitError } from "../../base/errors.js";
import { DATA_FORMATS, exportData } from "../../export/data.js";
import { DEFAULT_MAX_NODES, draw } from "../../export/picture.js";
import { STRUCTURES, type Structure, viewOf, witnessIn } from "../../export/structures.js";
import { type DotGraph, writeDot } from "../../formats/dot.js";
import {
  forceOption,
  type OutFlags,
  SCENARIO_ARGUMENT,
  type ScenarioFlags,
  wholeNumber,
  withScenarioFlags,
} from "../options.js";
import { budgetOf, destinationOf, readScenario } from "../stages.js";
import { warn } from "../terminal.js";

const FORMATS = [...DATA_FORMATS, "dot", "svg"] as const;

interface Flags extends ScenarioFlags, OutFlags {
  readonly structure: Structure | "statechart";
  readonly format?: (typeof FORMATS)[number];
  readonly maxNodes: number;
}

function pictureOf(name: string, structure: Structure, flags: Flags): DotGraph {
  const [scenario, budget] = [readScenario(name, flags), budgetOf(flags)];
  let analysis: Analysis | undefined;
  try {
    analysis = analyze(scenario, budget);
  } catch (error) {
    // A drawing of the plant is just what helps with a supervisor that is refused, or an A that is too large.
    const needsOnlyPlant = structure === "plant" || structure.endsWith("observer");
    if (!needsOnlyPlant || !(error instanceof InputError || error instanceof LimitError)) throw error;
    warn(`drawn without a witness: ${error.message}`);
  }
  const { view, plant } = viewOf(structure, scenario, budget, analysis);
  return draw(view, plant, {
    witness: analysis ? witnessIn(structure, analysis) : [],
    maxNodes: flags.maxNodes,
    id: structure,
  });
}

async function exportStructure(name: string | undefined, flags: Flags): Promise<void> {
  const { structure } = flags;
  const format = flags.format ?? FORMATS.find((known) => `.${known}` === extname(flags.out ?? "").toLowerCase());
  if (format === undefined)
    throw new InputError(`give --format (${FORMATS.join(", ")}), or an --out file with such an extension`);
  const deliver = destinationOf(flags);
  let graph: DotGraph;
  if (structure === "statechart") {
    if (format !== "dot" && format !== "svg")
      throw new InputError("the statechart is a picture; use --format dot or svg");
    graph = (await import("../../export/statechart.js")).statechart();
  } else if (name === undefined) throw new InputError(`--structure ${structure} needs a scenario`);
  else if (format === "dot" || format === "svg") graph = pictureOf(name, structure, flags);
  else return deliver(exportData(readScenario(name, flags), structure, format, budgetOf(flags), warn));
  deliver(format === "dot" ? writeDot(graph) : await (await import("../../export/svg.js")).renderSvg(graph));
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
      wholeNumber(2, 2000),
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
