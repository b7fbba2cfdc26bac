/** Variables whose addresses overlap, as %MX0.3 lies within %MW0 under CODESYS. */

import { addTo } from "../../base/arrays.js";
import { getOrCompute } from "../../base/cached.js";
import { quote } from "../../base/text.js";
import { BOOL, type DataType, DINT, ELEMENTARY_TYPES, LINT } from "../data-types.js";
import { CODESYS, type Dialect } from "../dialect.js";
import {
  type PlcExpression,
  type PlcOpaqueCode,
  type PlcOperator,
  type PlcStatement,
  type Slot,
  UNKNOWN_SUFFIX,
} from "../program.js";
import { accessedSlots, rewriteStatements, slotsUsed } from "../traversal.js";
import type { ProgramBuilder } from "./builder.js";
import { type LoweringContext, unstatedDialect } from "./lowering.js";
import { constantFolded, constantOf, converted, isWhole } from "./typing.js";

/** The bits of an area of memory that one slot takes up. */
interface Extent {
  readonly slot: number;
  readonly area: string;
  readonly from: number;
  readonly to: number;
}

type Pair = readonly [Extent, Extent];

const BYTES: Readonly<Record<string, number>> = { X: 1, B: 1, W: 2, D: 4, L: 8 };
const widthOf = ({ kind, bits }: DataType): number => (kind === "time" ? 32 : kind === "bool" ? 8 : bits);

/** The values of an array or a structure follow each other, each at a multiple of its own width. */
function extentsOf(slots: readonly Slot[], { addresses }: Dialect): Extent[] {
  const extents: Extent[] = [];
  slots.forEach(({ address = "", type, location }, slot) => {
    const [, area, size, number, bit] = /^%([IQM])([XBWDL])(\d+)(?:\.(\d+))?$/.exec(address) ?? [];
    if (!area || (bit !== undefined && size !== "X")) return;
    const width = size === "X" ? 1 : widthOf(type);
    const last = extents.at(-1);
    const follows =
      last?.slot === slot - 1 && slots[slot - 1].address === address && slots[slot - 1].location === location;
    const start = Number(number) * 8 * (addresses === "in bytes" ? 1 : BYTES[size]) + Number(bit ?? 0);
    const from = follows ? Math.ceil(last.to / width) * width : start;
    extents.push({ slot, area, from, to: from + width });
  });
  return extents;
}

/** Each pair that shares a bit, with the wider first. */
function overlapping(extents: readonly Extent[], builder: ProgramBuilder): Pair[] {
  const sorted = extents.toSorted((a, b) => a.area.charCodeAt(0) - b.area.charCodeAt(0) || a.from - b.from);
  return sorted.flatMap((one, at) => {
    const pairs: Pair[] = [];
    for (let next = at + 1; sorted[next]?.area === one.area && sorted[next].from < one.to; next++) {
      const other = sorted[next];
      builder.grow(1, builder.slots[other.slot].location);
      pairs.push(other.to - other.from > one.to - one.from ? [other, one] : [one, other]);
    }
    return pairs;
  });
}

/** The assignment that brings the bits which two variables share from `source` into `target`. */
function copied(source: Extent, target: Extent, slots: readonly Slot[], location: Slot["location"]): PlcStatement {
  const to = slots[target.slot];
  const dword = ELEMENTARY_TYPES.get("DWORD") as DataType;
  const apply = (operator: PlcOperator, a: PlcExpression, b: PlcExpression | number): PlcExpression => {
    const second = typeof b === "number" ? constantOf(b, b > DINT.max ? LINT : DINT, location) : b;
    return constantFolded(operator, dword, [a, second], location);
  };
  const bitsOf = ({ slot }: Extent): PlcExpression =>
    converted({ form: "slot", type: slots[slot].type, slot }, dword, location);
  const [low, high] = [Math.max(source.from, target.from), Math.min(source.to, target.to)];
  const mask = 2 ** (high - low) - 1;
  const shared = apply("shl", apply("and", apply("shr", bitsOf(source), low - source.from), mask), low - target.from);
  const isAll = high - low === target.to - target.from;
  const value = isAll
    ? shared
    : apply("or", apply("and", bitsOf(target), dword.max - mask * 2 ** (low - target.from)), shared);
  return {
    form: "assign",
    target: { form: "slot", type: to.type, slot: target.slot },
    value: converted(value, to.type, location),
    location,
  };
}

/**
 * Where the dialect is not stated, warns of overlaps that look deliberate. Programs for OpenPLC often have a number at
 * %IW0 and a switch at %IX0.0, which are two things there.
 */
function warnOfOverlaps(body: readonly PlcStatement[], { builder, assumptions }: LoweringContext): void {
  const { slots } = builder;
  const { read, written } = slotsUsed(body);
  for (const [wide, narrow] of overlapping(extentsOf(slots, CODESYS), builder)) {
    const [a, b] = [slots[wide.slot], slots[narrow.slot]];
    const isUsed = [wide, narrow].every(({ slot }) => read.has(slot) || written.has(slot));
    const isView = wide.area === "M" && written.has(wide.slot) !== written.has(narrow.slot) && a.type.kind !== "real";
    if (!isUsed || !(a.type.kind === "bits" || (isView && b.type === BOOL))) continue;
    const difference = `${quote(b.name)} at ${b.address} is a part of ${quote(a.name)} at ${a.address} under CODESYS, and not under matiec`;
    assumptions.push({ ...unstatedDialect(difference), location: b.location, slots: [wide.slot, narrow.slot] });
  }
}

/** Warns of each overlap that there is under only one of two ways to number words. TwinCAT's manual names neither. */
function warnOfNumbering(some: readonly Pair[], others: readonly Pair[], lowering: LoweringContext): void {
  const { slots } = lowering.builder;
  const idOf = ([a, b]: Pair): string => `${a.slot} ${b.slot} ${b.from - a.from}`;
  const [first, second] = [new Set(some.map(idOf)), new Set(others.map(idOf))];
  for (const pair of [...some, ...others].filter((pair) => first.has(idOf(pair)) !== second.has(idOf(pair)))) {
    const [a, b] = pair.map(({ slot }) => slots[slot]);
    const cause = `how ${a.address} and ${b.address} overlap depends on whether words are numbered by their first byte, as Feint takes them; give one variable another address`;
    const both = pair.map(({ slot }) => slot);
    lowering.assumptions.push({ code: "address-numbering", cause, location: b.location, slots: both });
  }
}

/** Whether Feint can take a type's values apart into bits. */
const hasBits = (type: DataType): boolean => type === BOOL || (isWhole(type) && type.bits <= 32);

/**
 * The body, in which a write to a variable also changes those that overlap it. Of overlapping inputs, only the
 * widest stays an input. What shares its bits with a real is not known, and is added to `opaque`.
 */
export function withOverlaps(
  body: readonly PlcStatement[],
  opaque: PlcOpaqueCode[],
  lowering: LoweringContext,
): readonly PlcStatement[] {
  const { dialect, builder } = lowering;
  const { slots } = builder;
  if (!lowering.isDialectStated) warnOfOverlaps(body, lowering);
  if (dialect.addresses === "apart") return body;
  const { read, written } = slotsUsed(body);
  const isUsed = ({ slot }: Extent): boolean => read.has(slot) || written.has(slot) || slots[slot].role === "output";
  const pairs = overlapping(extentsOf(slots, dialect).filter(isUsed), builder);
  if (dialect.addresses === "in bytes")
    warnOfNumbering(pairs, overlapping(extentsOf(slots, CODESYS).filter(isUsed), builder), lowering);
  if (pairs.length === 0) return body;
  const isKnown = (pair: Pair): boolean => pair.every(({ slot }) => hasBits(slots[slot].type));
  const standIns = new Map<number, number>();
  const followed = ([source, target]: Pair, location: Slot["location"]): PlcStatement => {
    if (isKnown([source, target])) return copied(source, target, slots, location);
    const { slot } = target;
    const { name, type, initial } = slots[slot];
    const standsFor = { what: `the bits that ${quote(name)} shares with ${quote(slots[source.slot].name)}`, location };
    const standIn: Slot = { name: name + UNKNOWN_SUFFIX, type, initial, role: "input", standsFor, location };
    const input = getOrCompute(standIns, slot, () => slots.push(standIn) - 1);
    opaque.push({ ...standsFor, inputs: [input], reads: [source.slot] });
    return builder.copy(input, slot, location);
  };
  const opening = pairs
    .filter((pair) => isKnown(pair) || !written.has(pair[1].slot))
    .sort(([a], [b]) => b.to - b.from - (a.to - a.from))
    .map(([wide, narrow]) => {
      if (slots[narrow.slot].role === "input") slots[narrow.slot] = { ...slots[narrow.slot], role: "local" };
      return followed([wide, narrow], slots[narrow.slot].location);
    });
  const others = new Map<number, Pair[]>();
  for (const [a, b] of pairs) {
    addTo(others, a.slot, [a, b]);
    addTo(others, b.slot, [b, a]);
  }
  const kept = rewriteStatements(body, {
    statement(statement) {
      if (statement.form !== "assign") return undefined;
      const changed = accessedSlots(statement.target).flatMap((slot) => others.get(slot) ?? []);
      builder.grow(changed.length, statement.location);
      return [statement, ...changed.map((pair) => followed(pair, statement.location))];
    },
  });
  return [...opening, ...kept];
}
