// What `feint init` writes around one or more PLCs: a commented scenario, and the skeleton of a plant.

import { gcd, present, range } from "../../base/arrays.js";
import { pasteable } from "../../formats/pasteable.js";
import type { PlcChoices } from "../../formats/program-source.js";
import type { Model } from "../../model/model.js";
import { durationLiteral, literalText } from "../../plc/data-types.js";
import type { PlcProgram } from "../../plc/program.js";
import { comment, listComment } from "./model-template.js";
import { drivenType, needsDeclaration, plantSkeleton, remarksOn, spelt } from "./plant-skeleton.js";
import { ModelNames, type Port, type Ports, portsOf, type WiredPort } from "./ports.js";

export interface TemplatePlc {
  /** Its name under `plcs`. A lone PLC has none. */
  readonly name?: string;
  /** Its paths, as the scenario is to spell them. */
  readonly paths: readonly string[];
  readonly code: PlcProgram;
}

/** The most values of a setting that are listed for it. */
const MOST_SETTING_VALUES = 12;

/** A line of a map in the scenario. One that is not `isActive` is a comment, for the user to complete. */
interface Entry {
  readonly text: string;
  readonly isActive: boolean;
}

function mapLines(key: string, remark: string, entries: readonly Entry[]): string[] {
  if (entries.length === 0) return [];
  return [`${key}: # ${remark}`, ...entries.map(({ text, isActive }) => `  ${isActive ? "" : "# "}${text}`)];
}

/**
 * A switch or a mode gets every value that the program tells apart, so no attack is missed. Any other setting is left as
 * a comment: the program may write it itself, and listing one value would claim that it has no other.
 */
function settingEntry(setting: Port): Entry {
  const { name, type, initial, comparisons } = setting;
  const tested = comparisons.map(({ value }) => value);
  const isMode =
    type.kind !== "real" &&
    tested.length > 0 &&
    comparisons.every(({ value, isEquality }) => isEquality && Number.isInteger(value));
  const other = range(tested.length + 1).find((value) => !tested.includes(value)) ?? initial;
  const modes = [...tested, ...(tested.includes(initial) ? [other] : [])];
  const all = type.kind === "bool" ? [0, 1] : type.values ? [...type.values.keys()] : isMode ? modes : [];
  const values = [...new Set([initial, ...all.filter((value) => value >= type.min && value <= type.max)])];
  const isActive = !setting.isChanged && values.length > 1 && values.length <= MOST_SETTING_VALUES;
  const list = (isActive ? values : [initial]).map((value) => pasteable(literalText(value, type)));
  return { text: `${pasteable(name)}: [${list.join(", ")}]${remarksOn(setting).replace(/^(?=.)/, " # ")}`, isActive };
}

/** The keys of one PLC. `isDeclared` tells whether the plant's model has a port's name. */
function plcLines(
  { paths, code }: TemplatePlc,
  ports: Ports,
  choices: PlcChoices,
  isDeclared: (port: WiredPort, isOutput: boolean) => boolean,
): string[] {
  const cone = new Set(ports.slice.slots);
  const open = new Set(
    code.assumptions.flatMap(({ code, slots }) => (slots.some((slot) => cone.has(slot)) ? code : [])),
  );
  /** A line for each port that is not wired by its name alone. */
  const wires = (kind: "inputs" | "outputs", textOf: (port: WiredPort) => string): Entry[] =>
    ports[kind]
      .filter(({ isTiedByName }) => !isTiedByName)
      .map((port) => ({ text: textOf(port), isActive: isDeclared(port, kind === "outputs") }));
  const inputs = wires("inputs", ({ name, inModel }) => `${pasteable(name)}: ${spelt(inModel)}`);
  const outputs = wires("outputs", ({ name, inModel }) => `${inModel}: ${pasteable(name)}`);
  const settings = ports.settings.map(settingEntry);
  return present([
    `file: ${paths.length === 1 ? paths[0] : `[${paths.join(", ")}]`}`,
    ...Object.entries(choices).flatMap(([key, value]) => (value === undefined ? [] : `${key}: ${pasteable(value)}`)),
    open.has("unstated-dialect") &&
      "# dialect: matiec # TO DO: the outputs depend on the compiler; matiec (OpenPLC 3) or codesys",
    open.has("unstated-order") &&
      "# order: position # TO DO: the outputs depend on the order of the rungs; position or file",
    "# alarm: Fault OR Timeout # a condition on the program's variables: when an operator would notice",
    ...mapLines("inputs", "a variable of the program, and what it reads in the model", inputs),
    ...mapLines("outputs", "an input of the model, and the variable that drives it", outputs),
    ...mapLines("settings", "TO DO: the values that an operator can give each. It starts at the first", settings),
  ]);
}

/** A second, or less if a `TIME` that the outputs depend on is no multiple of it. */
function tickOf(plcs: readonly Ports[]): number {
  return plcs.flatMap(({ slice }) => slice.timeConstants).reduce((length, { value }) => gcd(length, value), 1000);
}

const indented = (lines: readonly string[]): string[] => lines.map((line) => `  ${line}`);

/** The sections of a scenario for the plant at `modelPath`, and a skeleton of that plant unless the user has a `model`. */
export function aroundPlcs(
  plcs: readonly TemplatePlc[],
  choices: PlcChoices,
  modelPath: string,
  model?: Model,
): { sections: string[]; plant: string } {
  const names = new ModelNames(plcs.map(({ code }) => code));
  const ports = plcs.map(({ name, code }) => portsOf(code, names, name && `${name}_`));
  const modelInputs = new Set(model?.variables.flatMap(({ name, role }) => (role === "input" ? name : [])));
  const definitions = new Set(model?.definitions?.map(({ name }) => name));
  const keys = plcs.map((plc, at) =>
    plcLines(plc, ports[at], choices, (port, isOutput) => {
      if (model) return modelInputs.has(port.inModel) || (!isOutput && definitions.has(port.inModel));
      return isOutput ? drivenType(port, ports[at]) !== undefined : needsDeclaration(port);
    }),
  );
  const tick = `tick: ${durationLiteral(tickOf(ports))} # the time that one tick of the plant takes; it must divide every TIME in use`;
  const program =
    plcs[0].name === undefined
      ? [keys[0][0], tick, ...keys[0].slice(1)]
      : [tick, "plcs:", ...indented(plcs.flatMap(({ name }, at) => [`${name}:`, ...indented(keys[at])]))];
  const signals = (kind: "inputs" | "settings" | "outputs"): string[] =>
    plcs.flatMap(({ name }, at) => ports[at][kind].map((port) => (name ? `${name}.` : "") + port.name));
  const title = plcs.map(({ name, code }) => name ?? code.name).join(", ");
  const sections = [
    `name: ${pasteable(title)}\n`,
    `# The plant alone. Signals are tied to its top-level names.\nmodel: ${modelPath}\n`,
    `program:\n${indented(program).join("\n")}\n`,
    `${comment("TO DO: name what must never happen, each as a condition on the plant:")}# hazards:\n#   overflow: tank.full\n`,
    [
      comment("TO DO: list the signals that the attacker can forge, or let `feint sweep` try each."),
      "attacker:\n  compromised: []\n",
      listComment("Inputs", signals("inputs")),
      signals("settings").length > 0 ? listComment("Settings", signals("settings")) : "",
      listComment("Outputs", signals("outputs")),
    ].join(""),
  ];
  return { sections, plant: plantSkeleton(title, ports, names) };
}
