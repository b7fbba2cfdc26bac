// The signals of a PLC, as far as its program tells them without a plant, each with a name for the plant's model.
import { ascending } from "../../base/arrays.js";
import { slotValues } from "../../plc/possible-values.js";
import { type PlcProgram, type Slot, slotsByName, UNKNOWN_SUFFIX } from "../../plc/program.js";
import { type PlcSlice, sliceProgram } from "../../plc/slice.js";
import { assignments } from "../program/assignments.js";
import { type ComparedValue, comparisonsOf } from "../program/comparisons.js";
import { mayBeSetting } from "../program/settings.js";
import { PLACEHOLDER } from "../program/wiring-warnings.js";

/** A variable of a program that is an input, an output or an operator's setting. */
export interface Port extends Slot {
  readonly slot: number;
  /** Whether the program may give it another value than its initial one. */
  readonly isChanged: boolean;
  /** What the program compares it with, in its own units. */
  readonly comparisons: readonly ComparedValue[];
}

/** A port with its name in the plant's model. */
export interface WiredPort extends Port {
  readonly inModel: string;
  /** Whether that name alone ties the two together. */
  readonly isTiedByName: boolean;
}

export interface Ports {
  readonly outputs: readonly WiredPort[];
  /** Only the inputs and settings that the outputs depend on are listed. */
  readonly inputs: readonly WiredPort[];
  readonly settings: readonly Port[];
  readonly slice: PlcSlice;
  /** The values that a slot can hold, if they are few. */
  readonly valuesOf: (slot: number) => readonly number[] | undefined;
}

/** The name of a wire between two blocks in an editor's diagram. */
const INNER_WIRE = /\d_(OUT|ENO)$/;
const IDENTIFIER = /^[A-Za-z_]\w*$/;

/** Chooses the names in a plant's model. Equal names are wired together, so none may match a variable by accident. */
export class ModelNames {
  /** How many of the PLCs have a variable of each name, in capitals. */
  private readonly owners = new Map<string, number>();
  private readonly taken = new Set(["TICK", PLACEHOLDER]);

  constructor(programs: readonly PlcProgram[]) {
    for (const name of programs.flatMap((program) => [...slotsByName(program).keys()]))
      this.owners.set(name, (this.owners.get(name) ?? 0) + 1);
  }

  /** The variable's own name, if the model can have it and no other PLC does. */
  own({ name, aliases = [] }: Slot): string | undefined {
    const isFit = (one: string): boolean =>
      IDENTIFIER.test(one) && this.owners.get(one.toUpperCase()) === 1 && !this.taken.has(one.toUpperCase());
    const found = [name, ...aliases].find(isFit);
    if (found) this.taken.add(found.toUpperCase());
    return found;
  }

  /** A name like this one that no variable has. */
  fresh(like: string): string {
    let name = like
      .replace(/\W+/g, "_")
      .replace(/^_+|_+$/g, "")
      .replace(/^(?=\d|$)/, "_");
    while (this.taken.has(name.toUpperCase()) || this.owners.has(name.toUpperCase())) name += "_";
    this.taken.add(name.toUpperCase());
    return name;
  }
}

/** The declared outputs that a program writes or, if it has none, its own truth values. */
function outputSlots({ slots }: PlcProgram, assigned: ReadonlySet<number>): number[] {
  const written = ascending(assigned);
  const declared = written.filter((slot) => slots[slot].role === "output");
  if (declared.length > 0) return declared;
  return written.filter((slot) => {
    const { role, name, type, isInBlock } = slots[slot];
    return role === "local" && type.kind === "bool" && !isInBlock && !INNER_WIRE.test(name);
  });
}

/** `prefix` starts the names that must differ from another PLC's. */
export function portsOf(program: PlcProgram, names: ModelNames, prefix = ""): Ports {
  const { slots } = program;
  const { assigned, changed } = assignments(program);
  const outputs = outputSlots(program, assigned);
  const isSetting = (slot: number): boolean => mayBeSetting(slots[slot], changed.has(slot));
  const declared = new Set([...slots.keys()].filter((slot) => slots[slot].role === "input" && !isSetting(slot)));
  const slice = sliceProgram(program, outputs, declared);
  const isOutput = new Set(outputs);
  const steady = slice.slots.filter((slot) => isSetting(slot) && !isOutput.has(slot));
  // A program that is written for a simulator declares no inputs, and has its sensors among its plain variables.
  const hasInputs = slice.slots.some((slot) => declared.has(slot) && !slots[slot].standsFor);
  const isSensor = (slot: number): boolean => {
    const { type, address, initial } = slots[slot];
    return !hasInputs && !assigned.has(slot) && !address && type.kind !== "time" && initial === 0;
  };
  const inputs = ascending([...slice.slots.filter((slot) => declared.has(slot)), ...steady.filter(isSensor)]);
  const settings = steady.filter((slot) => !isSensor(slot));

  const valuesOf = slotValues(program, new Set(inputs));
  // A setting that an input is compared with acts as its threshold, so the two kinds are analysed separately.
  const ofInputs = comparisonsOf(slice.body, new Set(inputs), valuesOf);
  const ofSettings = comparisonsOf(slice.body, new Set(settings));
  const port = (slot: number): Port => ({
    ...slots[slot],
    slot,
    isChanged: changed.has(slot),
    comparisons: ofInputs.get(slot) ?? ofSettings.get(slot) ?? [],
  });
  function wiredPort(slot: number, role: "input" | "output"): WiredPort {
    const own = names.own(slots[slot]);
    const inModel = own ?? names.fresh(prefix + slots[slot].name.replace(UNKNOWN_SUFFIX, "_result"));
    return { ...port(slot), inModel, isTiedByName: own !== undefined && slots[slot].role === role };
  }
  return {
    outputs: outputs.map((slot) => wiredPort(slot, "output")),
    inputs: inputs.map((slot) => wiredPort(slot, "input")),
    settings: settings.map(port),
    slice,
    valuesOf,
  };
}
