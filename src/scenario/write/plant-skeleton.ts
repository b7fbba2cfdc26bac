// The skeleton of a plant that `feint init` writes for some PLCs. It is a valid model as it stands.
import { ascending } from "../../base/arrays.js";
import { abridged, printable } from "../../base/text.js";
import { FILE } from "../../formats/cif/lexer.js";
import { literalText } from "../../plc/data-types.js";
import { PLACEHOLDER } from "../program/wiring-warnings.js";
import type { ModelNames, Port, Ports, WiredPort } from "./ports.js";

/** The most thresholds, or values of an enumeration, that a comment lists. */
const MOST_LISTED = 8;
/** The most values of a variable in a model. */
const MOST_VALUES = 65_536;

/** A name as CIF spells it. */
export const spelt = (name: string): string => (FILE.keywords.has(name) ? `$${name}` : name);

/** The values that the program compares a variable with, rounded to the variable's type. */
function thresholdsOf({ comparisons, type }: Port): number[] {
  const held = comparisons.map(({ value }) =>
    type.kind === "real" ? Number(value.toPrecision(6)) : Math.round(value),
  );
  return ascending(held.filter((value) => Number.isFinite(value) && value >= type.min && value <= type.max));
}

/** What there is to say of a port, in a comment at the end of its line. */
export function remarksOn(port: Port): string {
  const { type, address, label, standsFor } = port;
  const numbers = type.values?.map((value, number) => `${value} = ${number}`);
  const kind = type.kind === "bool" ? "" : `${type.name}${numbers ? ` (${abridged(numbers, MOST_LISTED)})` : ""}`;
  const limits = type.kind === "bool" || numbers ? [] : thresholdsOf(port).map((value) => literalText(value, type));
  const remarks = [
    label?.replace(/\s+/g, " ").trim(),
    [kind, address].filter(Boolean).join(" at "),
    limits.length > 0 && `compared with ${abridged(limits, MOST_LISTED)}`,
    standsFor && `from ${standsFor.what}`,
  ];
  return printable(remarks.filter(Boolean).join("; "));
}

const withRemarks = (line: string, port: Port): string => `${line}${remarksOn(port).replace(/^(?=.)/, " // ")}\n`;

/** The type of the variable that an output drives, if its values are known. */
export function drivenType({ type, slot }: Port, { valuesOf }: Ports): string | undefined {
  if (type.kind === "bool") return "bool";
  const values = type.values ? [type.min, type.max] : valuesOf(slot);
  if (!values?.every((value) => Number.isInteger(value) && Math.abs(value) < 2 ** 30)) return undefined;
  const [least, most] = [Math.min(...values), Math.max(...values)];
  return most - least < MOST_VALUES ? `int[${least}..${most}]` : undefined;
}

function outputLine(output: WiredPort, ports: Ports): string {
  const type = drivenType(output, ports);
  if (type) return withRemarks(`input ${type} ${spelt(output.inModel)};`, output);
  return `// input int[0..100] ${spelt(output.inModel)}; // ${remarksOn(output)}; give its range, if the plant reads it\n`;
}

/** Whether the skeleton must declare an input. A `BOOL` input that the model lacks can simply take either value. */
export const needsDeclaration = ({ type, role }: Port): boolean => type.kind !== "bool" || role !== "input";

function inputLine(input: WiredPort): string {
  const name = spelt(input.inModel);
  if (input.type.kind !== "bool") return withRemarks(`alg int ${name} = ${PLACEHOLDER};`, input);
  return withRemarks(needsDeclaration(input) ? `input bool ${name};` : `// alg bool ${name} = ...;`, input);
}

export function plantSkeleton(title: string, plcs: readonly Ports[], names: ModelNames): string {
  const inputs = plcs.flatMap((ports) => ports.inputs);
  const command = plcs.flatMap(({ outputs }) => outputs).find(({ type }) => type.kind === "bool");
  const on = command ? spelt(command.inModel) : "true";
  const [valve, tank, ram, belt] = ["valve", "tank", "ram", "belt"].map((name) => names.fresh(name));
  const section = (heading: string, lines: readonly string[]): string =>
    lines.length > 0 ? `\n${heading}\n${lines.join("")}` : "";
  const placeholder = `const int ${PLACEHOLDER} = 0; // delete this once no line needs it; until then, no verdict passes\n`;
  return [
    `// The plant that ${printable(title)} controls.\n`,
    section(
      "// The outputs. Delete those that move nothing, such as lamps, here and under `outputs`.",
      plcs.flatMap((ports) => ports.outputs.map((output) => outputLine(output, ports))),
    ),
    `
// TO DO: say how the plant moves, with automata of your own or with stock parts such as these.
// import "feint:tank.cif", "feint:valve.cif", "feint:axis.cif", "feint:conveyor.cif";
// ${valve} : Valve(${on}, 2); // command, ticks of travel; has opened, closed, passing, flow
// ${tank} : Tank(5 * ${valve}.flow, 0, 500, 1200); // inflow, outflow, start, top, in mm; has level, full, empty
// ${ram} : Axis(${on}, false, 5); // forward, back, last position; has pos, home, away, crashed
// ${belt} : Conveyor(${on}, true, 4); // run, feed, last position; has pos, atStart, atEnd
`,
    section(
      `// TO DO: say what each sensor reads, such as 10 * ${tank}.level or ${tank}.level >= 800.\n// A BOOL that is left as it is can change at any time, as a button does.`,
      inputs.filter(({ standsFor }) => !standsFor).map(inputLine),
    ),
    section(
      "// TO DO: these come from code that Feint cannot run, so say what each is.",
      inputs.filter(({ standsFor }) => standsFor).map(inputLine),
    ),
    inputs.some(({ type }) => type.kind !== "bool") ? `\n${placeholder}` : "",
  ].join("");
}
