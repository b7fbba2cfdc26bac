// The values that a scenario gives for a variable of a program: under `settings`, `values` and `limits`.

import { InputError, type SourceLocation } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { parseDuration, parseInteger } from "../../formats/st/literals.js";
import type { Variable } from "../../model/model.js";
import { operationOf } from "../../plc/operators.js";
import type { Slot } from "../../plc/program.js";
import type { Mention } from "../load/context.js";
import { labelIndex, type SignalLimits } from "./wired-program.js";

/** A number as a slot stores it: an integer wraps, and a `REAL` has 32 bits. */
export const storedIn = ({ type, location }: Slot, value: number): number =>
  operationOf("convert", type)(location, value);

export const isWithin = ({ min, max }: Pick<Variable, "min" | "max">, value: number): boolean =>
  Number.isInteger(value) && value >= min && value <= max;

/** The number that a text stands for, which is a duration for a `TIME`. */
function numberIn(text: string, { type }: Slot): number | undefined {
  if (type.kind === "time") return text.trim() === "0" ? 0 : parseDuration(text);
  const number = text.includes("#") ? parseInteger(text) : Number(text.replaceAll("_", ""));
  return text.trim() === "" || Number.isNaN(number) ? undefined : number;
}

/** A value of a slot's type, as the slot holds it. `location` is where a file has the text. */
export function valueOfType(text: string, slot: Slot, location?: () => SourceLocation): number {
  const { type } = slot;
  const label = labelIndex((type.kind === "bool" ? ["false", "true"] : type.values) ?? [], text);
  if (label >= 0) return label;
  if (type.kind === "real" && text.toLowerCase() === "nan") return Number.NaN;
  const value = numberIn(text, slot);
  if (value !== undefined && (type.kind === "real" || isWithin(type, value))) return storedIn(slot, value);
  throw new InputError(`${quote(slot.name)} is of type ${type.name}, and never ${quote(text)}`, location?.());
}

export const listedValue = ([text, location]: Mention, slot: Slot): number => valueOfType(text, slot, location);

/** The `limits` of a number. For an integer they are rounded inwards, and so are whole. */
export function limitsOf(
  written: Readonly<Partial<Record<keyof SignalLimits, string>>>,
  slot: Slot,
  location: () => SourceLocation,
): SignalLimits {
  const { name, type } = slot;
  if (type.kind === "bool" || type.kind === "enumeration")
    throw new InputError(`"limits" are for numbers, and ${quote(name)} is of type ${type.name}`, location());
  const limits: { -readonly [key in keyof SignalLimits]: number } = {};
  for (const key of ["min", "max", "bias"] as const) {
    const text = written[key];
    if (text === undefined) continue;
    const value = numberIn(text, slot);
    if (value === undefined || !Number.isFinite(value) || (key === "bias" && value < 0)) {
      const wanted = `${type.kind === "time" ? "a time with its unit" : "a number"}${key === "bias" ? ", 0 or more" : ""}`;
      throw new InputError(`${quote(key)} of ${quote(name)} must be ${wanted}, not ${quote(text)}`, location());
    }
    limits[key] = type.kind === "real" ? value : key === "min" ? Math.ceil(value) : Math.floor(value);
  }
  if (Object.keys(limits).length === 0)
    throw new InputError(`the limits of ${quote(name)} need "min", "max" or "bias"`, location());
  if (Math.max(limits.min ?? type.min, type.min) > Math.min(limits.max ?? type.max, type.max))
    throw new InputError(`no ${type.name} lies within the limits of ${quote(name)}`, location());
  return limits;
}
