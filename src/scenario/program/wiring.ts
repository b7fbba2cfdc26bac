// Ties the PLCs' inputs to expressions over the plant, and their outputs to the model's `input` variables.
import { addTo, groupedBy } from "../../base/arrays.js";
import { InputError, type SourceLocation } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { joined, quote } from "../../base/text.js";
import { readExpression } from "../../formats/cif/formula.js";
import { binary, conditional, constant, type Expression, valueOfVariable } from "../../model/expression.js";
import type { Definition, Domain, Model } from "../../model/model.js";
import type { PlcProgram, Slot } from "../../plc/program.js";
import { type Context, lazyLocation } from "../load/context.js";
import { type ReadPlc, slotNamed } from "./plcs.js";
import { labelIndex } from "./wired-program.js";

export interface Wiring {
  /** The true value of each wired input, by slot. */
  readonly wires: ReadonlyMap<number, Expression>;
  /** The variables of the model that each output drives, by slot. */
  readonly drives: ReadonlyMap<number, readonly number[]>;
  /** The outputs that `pulses` lists. */
  readonly pulses: ReadonlySet<number>;
  /** The model's top-level names that no signal of that name is tied to. */
  readonly spareNames: readonly string[];
}

/** Something in the model that a wire can read by its name. */
type Source = Definition & { readonly location?: SourceLocation };
type ModelInput = Source & { readonly number: number };

const isTopLevel = ({ name }: { name: string }): boolean => !name.includes(".");

const domainText = ({ type, min, max, labels = [] }: Domain): string =>
  type === "bool" ? "a bool" : type === "int" ? `an int[${min}..${max}]` : `one of ${joined(labels, "or")}`;

/** A wire as the program's values. Enumerations are matched by the names of their values. */
function fitted(wire: Domain & { value: Expression }, { name, type }: Slot, location: SourceLocation): Expression {
  const codes = wire.labels?.map((label) => labelIndex(type.values ?? [], label)) ?? [];
  if (wire.type === "enum" && !codes.includes(-1)) {
    const decided = (rest: Expression, code: number, label: number): Expression =>
      conditional(binary("=", wire.value, constant(label)), constant(code), rest);
    return codes.reduce(decided, constant(codes[0]));
  }
  const isNumber = type.kind !== "bool" && type.kind !== "enumeration";
  if (wire.type !== "enum" && (isNumber || (wire.min >= type.min && wire.max <= type.max))) return wire.value;
  const cause = `the input ${quote(name)} is of type ${type.name}, and cannot read ${domainText(wire)}`;
  throw new InputError(cause, location);
}

function checkDrives({ name, type }: Slot, variable: Domain & { name: string }, location: SourceLocation): void {
  const isNamed = variable.labels?.every((label) => labelIndex(type.values ?? [], label) >= 0);
  if (variable.type === "enum" ? isNamed : variable.type === "int" || type.kind === "bool") return;
  const cause = `the output ${quote(name)} is of type ${type.name}, and cannot drive ${quote(variable.name)}`;
  throw new InputError(`${cause}, which is ${domainText(variable)}`, location);
}

class Wirer {
  readonly wires = new Map<number, Expression>();
  /** The slot that drives each of the model's inputs, by the number of that variable. */
  readonly drivers = new Map<number, number>();
  readonly modelInputs: readonly ModelInput[];
  readonly sources: readonly Source[];
  readonly tiedNames = new Set<string>();

  constructor(
    private readonly slots: readonly Slot[],
    private readonly model: Model,
    private readonly context: Context,
  ) {
    this.modelInputs = model.variables.flatMap((variable, number) =>
      variable.role === "input" ? { ...variable, number, value: valueOfVariable(number) } : [],
    );
    this.sources = [...(model.definitions ?? []), ...this.modelInputs].filter(isTopLevel);
  }

  private isInput(slot: number): boolean {
    return this.wires.has(slot) || this.slots[slot].role === "input";
  }

  wireListedInputs(plc: ReadPlc): void {
    for (const [name, text] of Object.entries(plc.keys.inputs ?? {})) {
      const location = lazyLocation(() => this.context.tree.location([...plc.path, "inputs", name]));
      const slot = slotNamed(plc, name, () => location, plc.inputSlots);
      const declared = this.slots[slot];
      if (this.wires.has(slot)) throw new InputError(`the input ${quote(declared.name)} is given twice`, location);
      if (declared.role === "constant")
        throw new InputError(`${quote(name)} is a constant of the program, and cannot be an input`, location);
      this.wires.set(slot, fitted(readExpression(text, this.model, location), declared, location));
    }
  }

  wireInputsByName(plc: ReadPlc): void {
    const namesakes = groupedBy(this.sources, ({ name }) => {
      const slot = plc.slots.get(name.toUpperCase());
      return slot !== undefined && this.slots[slot].role === "input" && !this.wires.has(slot) ? [slot] : [];
    });
    for (const [slot, alike] of namesakes) {
      const declared = this.slots[slot];
      const own = declared.name.slice(plc.name === undefined ? 0 : plc.name.length + 1);
      const source = alike.length === 1 ? alike[0] : alike.find(({ name }) => name === own);
      if (!source) {
        const names = alike.map(({ name }) => quote(name));
        const cause = `the input ${quote(declared.name)} may be the model's ${joined(names, "or")}`;
        throw new InputError(`${cause}; say which under "inputs"`, declared.location);
      }
      this.wires.set(slot, fitted(source, declared, declared.location));
      this.tiedNames.add(source.name);
    }
  }

  private drive(variable: ModelInput, slot: number, location: () => SourceLocation): void {
    const rival = this.drivers.get(variable.number);
    if (rival !== undefined) {
      const cause = `both ${quote(this.slots[rival].name)} and ${quote(this.slots[slot].name)} would drive the model's ${quote(variable.name)}`;
      const advice = `give each an "input" of its own in the model, and list those under "outputs"`;
      throw new InputError(`${cause}; ${advice}`, location());
    }
    checkDrives(this.slots[slot], variable, variable.location ?? this.slots[slot].location);
    this.drivers.set(variable.number, slot);
    this.tiedNames.add(variable.name);
  }

  wireListedOutputs(plc: ReadPlc): void {
    for (const [name, variable] of Object.entries(plc.keys.outputs ?? {})) {
      const location = (): SourceLocation => this.context.tree.location([...plc.path, "outputs", name]);
      const target = this.modelInputs.find((input) => input.name === name);
      if (!target) {
        const names = this.modelInputs.map((input) => input.name);
        const advice =
          suggestion(name, names) ||
          `; under "outputs", the model's input comes first, and then the program's variable`;
        throw new InputError(`the model has no input ${quote(name)}${advice}`, location());
      }
      const slot = slotNamed(plc, variable, location);
      if (this.isInput(slot))
        throw new InputError(`${quote(variable)} is an input of the program, and cannot be an output too`, location());
      this.drive(target, slot, location);
    }
  }

  /** If a program declares outputs, no other variable is tied by its name alone, since the match may be chance. */
  wireOutputsByName(plcs: readonly ReadPlc[]): void {
    const declaring = new Set(plcs.filter(({ code }) => code.slots.some(({ role }) => role === "output")));
    for (const variable of this.modelInputs) {
      if (!isTopLevel(variable) || this.drivers.has(variable.number)) continue;
      let namesake: Slot | undefined;
      for (const plc of plcs) {
        const slot = plc.slots.get(variable.name.toUpperCase());
        if (slot === undefined || this.isInput(slot)) continue;
        if (declaring.has(plc) && this.slots[slot].role !== "output") namesake = this.slots[slot];
        else this.drive(variable, slot, () => this.slots[slot].location);
      }
      if (!namesake || this.drivers.has(variable.number)) continue;
      const cause = `${quote(namesake.name)} is not declared as an output, but the model has an input of that name`;
      const advice = `list it under "outputs" if it drives that, or under "inputs" if it reads it; otherwise rename the model's`;
      throw new InputError(`${cause}; ${advice}`, namesake.location);
    }
  }
}

function pulsesOf(plc: ReadPlc, slots: readonly Slot[], drives: Wiring["drives"], context: Context): number[] {
  return context.mentions(plc.keys.pulses, [...plc.path, "pulses"]).map(([name, location]) => {
    const slot = slotNamed(plc, name, location);
    if (slots[slot].type.kind === "bool" && drives.has(slot)) return slot;
    const fault = drives.has(slot) ? `is of type ${slots[slot].type.name}` : "drives nothing in the model";
    throw new InputError(`"pulses" lists outputs of type BOOL, and ${quote(name)} ${fault}`, location());
  });
}

export function wire({ slots }: PlcProgram, plcs: readonly ReadPlc[], model: Model, context: Context): Wiring {
  const wirer = new Wirer(slots, model, context);
  for (const plc of plcs) {
    wirer.wireListedInputs(plc);
    wirer.wireInputsByName(plc);
    wirer.wireListedOutputs(plc);
  }
  wirer.wireOutputsByName(plcs);
  const drives = new Map<number, number[]>();
  for (const [variable, slot] of [...wirer.drivers].sort(([a], [b]) => a - b)) addTo(drives, slot, variable);
  return {
    wires: wirer.wires,
    drives,
    pulses: new Set(plcs.flatMap((plc) => pulsesOf(plc, slots, drives, context))),
    spareNames: wirer.sources.flatMap(({ name }) => (wirer.tiedNames.has(name) ? [] : name)),
  };
}
