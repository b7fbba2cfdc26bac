// Which variables of a program are signals, and of what kind.
import { ascending } from "../../base/arrays.js";
import { InputError } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import { valueOfVariable } from "../../model/expression.js";
import type { Model } from "../../model/model.js";
import { literalText } from "../../plc/data-types.js";
import type { PlcProgram, Slot } from "../../plc/program.js";
import { type PlcSlice, sliceProgram } from "../../plc/slice.js";
import { assignments } from "./assignments.js";
import { mayBeSetting } from "./settings.js";
import { isWithin } from "./values.js";
import { displayOf, drivenValue, resultSlots, type Signal } from "./wired-program.js";
import type { Wiring } from "./wiring.js";

/** The variables of a program, sorted by what they are to the plant and to the operator. Each list is of slots, ascending. */
export interface SortedVariables extends Wiring {
  /** The program, with each listed setting at its first value. */
  readonly code: PlcProgram;
  /** The cone of influence of the outputs and the alarm. */
  readonly slice: PlcSlice;
  /** The `BOOL` inputs in that cone that have no wire. */
  readonly free: readonly number[];
  readonly settings: readonly number[];
  /** The variables that would be free inputs or settings if they were in the cone. */
  readonly unused: readonly number[];
  /** The values of the settings that the scenario lists. */
  readonly listed: ReadonlyMap<number, readonly number[]>;
  readonly assigned: ReadonlySet<number>;
  /** The slots that the program may give another value than the one that it declares. */
  readonly changed: ReadonlySet<number>;
}

function missingWire({ name, type, location, standsFor }: Slot, spareNames: readonly string[]): InputError {
  if (standsFor) {
    const cause = `an output or the alarm depends on ${quote(name)}, which comes from code that Feint cannot run: ${standsFor.what}`;
    return new InputError(`${cause}; give its value under "inputs"`, standsFor.location);
  }
  const advice =
    suggestion(name, spareNames, 2) || `; list it under "inputs", or declare "alg int ${name} = ...;" in the model`;
  return new InputError(`nothing gives the input ${quote(name)}, which is of type ${type.name}${advice}`, location);
}

export function sortVariables(
  declared: PlcProgram,
  wiring: Wiring,
  listed: SortedVariables["listed"],
): SortedVariables {
  const { wires, drives, spareNames } = wiring;
  const { assigned, changed } = assignments(declared);
  const code = { ...declared, slots: [...declared.slots] };
  for (const [slot, [initial]] of listed) code.slots[slot] = { ...declared.slots[slot], initial };
  const loose = [...code.slots.keys()].filter((slot) => !wires.has(slot) && !drives.has(slot));
  const settings = new Set(
    loose.filter((slot) => listed.has(slot) || mayBeSetting(code.slots[slot], changed.has(slot))),
  );
  const unwired = loose.filter((slot) => code.slots[slot].role === "input" && !settings.has(slot));
  const slice = sliceProgram(code, resultSlots(code, drives.keys()), new Set([...wires.keys(), ...unwired]));
  const cone = new Set(slice.slots);
  const free = unwired.filter((slot) => cone.has(slot));
  const number = free.find((slot) => code.slots[slot].type.kind !== "bool");
  if (number !== undefined) throw missingWire(code.slots[number], spareNames);
  const unused = ascending([...unwired, ...settings].filter((slot) => !cone.has(slot)));
  const used = [...settings].filter((slot) => cone.has(slot));
  return { ...wiring, code, slice, free, settings: used, unused, listed, assigned, changed };
}

/** The first value of each driven variable: its output's initial one. */
export function drivenStarts(code: PlcProgram, { variables }: Model, { drives }: Wiring): Map<number, number> {
  const starts = new Map<number, number>();
  for (const [slot, driven] of drives) {
    const { name, type, initial, location } = code.slots[slot];
    for (const number of driven) {
      const value = drivenValue(displayOf(type), variables[number], initial);
      if (!isWithin(variables[number], value)) {
        const cause = `the output ${quote(name)} starts at ${literalText(initial, type)}`;
        throw new InputError(`${cause}, which is outside the range of ${quote(variables[number].name)}`, location);
      }
      starts.set(number, value);
    }
  }
  return starts;
}

/** The model's last variables are the free inputs, in order. The signals' events start at `firstEvent`. */
export function signalsOf(sorted: SortedVariables, { variables }: Model, firstEvent: number): Signal[] {
  const { code, slice, wires, drives, pulses, free, settings, listed, assigned, changed } = sorted;
  const outputs = ascending(drives.keys());
  const cone = new Set(slice.slots);
  // With no slot taken as an input, the memory has each one that may be read before it is assigned.
  const overwrites = [...wires.keys(), ...free, ...settings].some((slot) => assigned.has(slot));
  const carried = new Set(overwrites ? sliceProgram(code, resultSlots(code, outputs), new Set()).memory : []);
  const freeVariables = new Map(free.map((slot, at) => [slot, variables.length - free.length + at]));
  return [...ascending([...wires.keys(), ...free]), ...settings, ...outputs].map((slot, at): Signal => {
    const declared = code.slots[slot];
    const { name, location, type, address } = declared;
    const signal = { name, location, event: firstEvent + at, slot, ...displayOf(type), suggested: [] };
    const driven = drives.get(slot);
    if (driven) {
      const domains = driven.map((variable) => variables[variable]);
      const isWider = signal.type === "bool" && domains.every(({ min, max }) => min < 0 || max > 1);
      return { ...signal, ...(isWider && { type: "int" }), direction: "output", driven, isPulse: pulses.has(slot) };
    }
    const isRead = cone.has(slot) && (!assigned.has(slot) || carried.has(slot));
    const variable = freeVariables.get(slot);
    const wire = variable === undefined ? wires.get(slot) : valueOfVariable(variable);
    if (wire) return { ...signal, direction: "input", wire, isFree: variable !== undefined, isRead };
    const [isAssigned, isChanged] = [assigned.has(slot), changed.has(slot)];
    return { ...signal, direction: "setting", isAssigned, isChanged, isRead, address, listed: listed.get(slot) };
  });
}
