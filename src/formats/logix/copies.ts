/** Copies of structures and arrays: COP, which copies bytes whatever they hold, and FLL. */
import { type DataType, DINT, LREAL, REAL } from "../../plc/data-types.js";
import type { AstExpression, TypedTerm } from "../../plc/syntax/tree.js";
import { CannotRun, type Code } from "./code.js";
import type { LogixType } from "./data-types.js";
import { type PendingTerm, storedAs, termOf } from "./expressions.js";
import type { Operands } from "./operands.js";
import { isPath, type TagOperand } from "./paths.js";
import type { TagPart } from "./tag-part.js";
import {
  and,
  bitField,
  bitIsSet,
  castTo,
  compared,
  constantIn,
  constantValue,
  operation,
  select,
  shiftedLeft,
} from "./values.js";

/** The most values that one instruction may copy, counted for every value of its indices. */
const MOST_COPIED = 20_000;

function checkSize(count: number): void {
  if (Number.isNaN(count)) throw new CannotRun("a copy of data whose layout is not in the export");
  if (count > MOST_COPIED) throw new CannotRun("a copy of over 20,000 values");
}

const isSame = (a: LogixType, b: LogixType): boolean =>
  a.form !== "unknown" && a.name.toUpperCase() === b.name.toUpperCase();

/** The single values within a part, in order. Of a word that only holds named bits, they are those bits. */
function valuesIn(part: TagPart): TagPart[] {
  const { type } = part;
  if (type.form === "unknown") checkSize(Number.NaN);
  if (type.form === "array") checkSize(type.length);
  let inner: TagPart[];
  if (type.form === "array") inner = Array.from({ length: type.length }, (_, at) => part.element(at));
  else if (type.form === "structure")
    inner = [...type.members.values()].filter(({ packed }) => !packed).map((member) => part.memberPart(member));
  else return part.isPacking ? [...(part.member?.bits.keys() ?? [])].map((bit) => part.bit(bit)) : [part];
  const values: TagPart[] = [];
  for (const each of inner) checkSize(values.push(...valuesIn(each)));
  return values;
}

/** Copies a value to an operand of the same type. `copies` is how many such copies its instruction makes. */
function copyWhole(operands: Operands, from: TagOperand, to: TagOperand, copies = 1): void {
  const [source, target] = [operands.pinned(from), operands.pinned(to)];
  const count = valuesIn(to.parts[0]).length;
  checkSize(count * Math.max(from.parts.length, to.parts.length));
  operands.code.grow(count * (from.parts.length + to.parts.length));
  const [sources, targets] = [source, target].map(({ parts }) => parts.map(valuesIn));
  for (let at = 0; at < count; at++) {
    const parts = targets.map((values) => values[at]);
    operands.memory.writeInBulk(copies * count * parts.length, parts, () =>
      operands.write({ ...target, parts }, operands.read({ ...source, parts: sources.map((values) => values[at]) })),
    );
  }
}

/** The 32 bits of a REAL, as a DINT. The exponent is found by halving and doubling, which are exact. */
function bitsOfReal(code: Code, real: TypedTerm): TypedTerm {
  const [size, exponent] = [code.holding(operation("abs", REAL, real)), code.holding(constantValue(126))];
  const scale = (power: number): void => {
    code.assign(size, operation("mul", REAL, size, constantValue(2 ** -power, REAL)));
    code.assign(exponent, operation("add", DINT, exponent, constantValue(power)));
  };
  const powers = [64, 32, 16, 8, 4, 2, 1];
  for (const power of powers) code.when(compared("ge", size, 2 ** power), () => scale(power));
  for (const power of powers)
    code.when(and(compared("lt", size, 2 ** (1 - power)), compared("ge", exponent, power)), () => scale(-power));
  // The fraction's leading 1, which only the smallest numbers lack, carries into the exponent.
  const fraction = operation("convert", DINT, operation("mul", REAL, size, constantValue(2 ** 23, REAL)));
  const finite = operation("add", DINT, shiftedLeft(exponent, 23), fraction);
  const infiniteOrNaN = select(compared("ge", size, 2), constantValue(0x7f80_0000), constantValue(0x7fc0_0000));
  const sign = select(compared("lt", real, 0), constantValue(DINT.min), constantValue(0));
  return code.holding(operation("or", DINT, select(compared("lt", size, 2), finite, infiniteOrNaN), sign));
}

/** The REAL that has the bits of a DINT. */
function realOfBits(code: Code, given: TypedTerm): TypedTerm {
  const bits = code.snapshot(given);
  const [exponent, fraction] = [code.snapshot(bitField(bits, 23, 8)), bitField(bits, 0, 23)];
  const long = (number: number): TypedTerm => constantValue(number, LREAL);
  const isTiny = compared("eq", exponent, 0);
  let size = castTo(operation("add", DINT, fraction, select(isTiny, fraction, constantValue(2 ** 23))), LREAL);
  for (let bit = 0; bit < 8; bit++)
    size = operation("mul", LREAL, size, select(bitIsSet(exponent, bit), long(2 ** (2 ** bit)), long(1)));
  const special = select(compared("eq", fraction, 0), long(Infinity), long(Number.NaN));
  size = code.snapshot(select(compared("eq", exponent, 255), special, operation("mul", LREAL, size, long(2 ** -150))));
  return castTo(select(compared("lt", bits, 0), operation("neg", LREAL, size), size), REAL);
}

/** The single values of a tag that lie, in whole or in part, within a range of its bits. */
function valuesBetween(part: TagPart, start: number, past: number): TagPart[] {
  const { type, offset } = part;
  if (Number.isNaN(offset + type.size)) checkSize(Number.NaN);
  if (offset >= past || offset + type.size <= start) return [];
  if (type.form === "structure")
    return [...type.members.values()]
      .filter(({ packed }) => !packed)
      .flatMap((member) => valuesBetween(part.memberPart(member), start, past));
  if (type.form !== "array")
    return valuesIn(part).filter((value) => value.offset < past && value.offset + value.type.size > start);
  const first = Math.max(0, Math.floor((start - offset) / type.element.size));
  const length = Math.min(type.length, Math.ceil((past - offset) / type.element.size)) - first;
  checkSize(length);
  return Array.from({ length }, (_, at) => valuesBetween(part.element(first + at), start, past)).flat();
}

const wholeTag = (part: TagPart): TagPart => part.lineage().at(-1) as TagPart;
const roomAfter = (part: TagPart): number => wholeTag(part).type.size - part.offset;

/** Emits `work` for each single value among the first `length` elements from `start` on, as far as its tag goes. */
function eachTarget(
  { code, memory }: Operands,
  start: TagPart,
  length: TypedTerm,
  room: number,
  work: (target: TagPart, past: number) => void,
): void {
  const { offset, type } = start;
  const past = offset + Math.min(room, roomAfter(start), (constantIn(length) ?? Infinity) * type.size);
  if (Number.isNaN(past)) checkSize(past);
  const targets = valuesBetween(wholeTag(start), offset, past);
  checkSize(targets.length);
  for (const target of targets) {
    const isWithin = compared("gt", length, Math.floor((target.offset - offset) / type.size));
    memory.writeInBulk(targets.length, [target], () => code.when(isWithin, () => work(target, past)));
  }
}

/** The value of `target` after a COP to the bits from `start` to `past`. Bit n comes from bit n + shift. */
function copiedValue(
  operands: Operands,
  target: TagPart,
  source: TagPart,
  shift: number,
  [start, past]: readonly number[],
): TypedTerm {
  const { code } = operands;
  const { offset, scalar } = target;
  const [low, high] = [Math.max(offset, start), Math.min(offset + scalar.bits, past)];
  const sources = valuesBetween(wholeTag(source), low + shift, high + shift);
  const read = (part: TagPart): TypedTerm => operands.read({ parts: [part] });
  const isCovered = high - low === scalar.bits;
  if (isCovered && sources.length === 1 && sources[0].offset === offset + shift && sources[0].scalar === scalar)
    return read(sources[0]);
  if ([target, ...sources].some((part) => part.scalar.bits > 32))
    throw new CannotRun("a copy of a part of a number of 64 bits");
  const bitsIn = (part: TagPart): TypedTerm => (part.scalar === REAL ? bitsOfReal(code, read(part)) : read(part));
  const fields = sources.map((part) => {
    const [from, to] = [Math.max(part.offset - shift, low), Math.min(part.offset - shift + part.scalar.bits, high)];
    return shiftedLeft(bitField(bitsIn(part), from + shift - part.offset, to - from), from - offset);
  });
  const uncovered = constantValue(~((2 ** (high - low) - 1) << (low - offset)));
  if (!isCovered) fields.push(operation("and", DINT, castTo(bitsIn(target), DINT), uncovered));
  const bits = fields.reduce((a, b) => operation("or", DINT, a, b), constantValue(0));
  return scalar === REAL ? realOfBits(code, bits) : bits;
}

/** The number of elements from a part to the end of its array. */
const elementsAfter = ({ parent, position = 0 }: TagPart): number =>
  parent?.type.form === "array" ? parent.type.length - position : 1;

/** An operand in which an array stands for its first element. */
function startOf({ parts, index }: TagOperand): TagOperand {
  return { index, parts: parts.map((part) => (part.type.form === "array" ? part.element(0) : part)) };
}

/** COP. The length counts elements of the destination, and the copy stops at the end of either tag. */
export function copyBytes(operands: Operands, from: TagOperand, to: TagOperand, given: TypedTerm): void {
  const length = operands.code.snapshot(given);
  const [source, target] = [from, to].map(startOf);
  const isSameType = isSame(source.parts[0].type, target.parts[0].type);
  if (isSameType && constantIn(length) === 1) {
    copyWhole(operands, source, target);
    return;
  }
  checkSize(source.parts.length * target.parts.length * (constantIn(length) ?? elementsAfter(target.parts[0])));
  const pinned = operands.pinned(target);
  const copy = (first: TagPart, start: TagPart): void => {
    const count = constantIn(length) ?? Infinity;
    const shift = first.offset - start.offset;
    const overlaps = first.tag === start.tag && shift < 0 && -shift < count * start.type.size;
    operands.code.unconfirmed(overlaps && "logix-overlap", () => {
      if (isSameType && count <= Math.min(elementsAfter(first), elementsAfter(start))) {
        const later = ({ parent, position = 0 }: TagPart, by: number): TagOperand => ({
          parts: [(parent as TagPart).element(position + by)],
        });
        for (let at = 0; at < count; at++) copyWhole(operands, later(first, at), later(start, at), count);
      } else
        eachTarget(operands, start, length, roomAfter(first), (part, past) =>
          operands.write({ parts: [part] }, copiedValue(operands, part, first, shift, [start.offset, past])),
        );
    });
  };
  operands.each(source, (first) => operands.each(pinned, (start) => copy(first, start)));
}

/** FLL. It may run past the end of its array, or fill a structure. Only 0 can fill members of other types. */
export function fill(operands: Operands, term: PendingTerm, to: TagOperand, given: TypedTerm): void {
  const { code } = operands;
  const starts = startOf(to).parts;
  const type: DataType = starts[0].type.form === "atomic" ? starts[0].scalar : term.type;
  const [value, length] = [code.snapshot(storedAs(term, type)), code.snapshot(given)];
  checkSize(starts.length * (constantIn(length) ?? elementsAfter(starts[0])));
  operands.each({ ...to, parts: starts }, (start) => {
    const write = (part: TagPart): void => {
      if (part.scalar !== type && constantIn(value) !== 0) throw new CannotRun("a fill of members of several types");
      operands.write({ parts: [part] }, value);
    };
    const values = constantIn(length) === 1 ? valuesIn(start) : undefined;
    if (!values) eachTarget(operands, start, length, Infinity, write);
    else for (const part of values) operands.memory.writeInBulk(values.length, [part], () => write(part));
  });
}

/** Stores the value of an expression, or copies a string or a structure. */
export function move(operands: Operands, source: AstExpression, target: TagOperand): void {
  const { type } = target.parts[0];
  if (type.form === "array" || type.form === "structure") {
    const from = isPath(source) ? operands.at(source) : undefined;
    if (!from || !isSame(from.parts[0].type, type))
      throw new CannotRun(`a ${type.name} that is given a value of another type`);
    copyWhole(operands, from, target);
    return;
  }
  operands.assign(target, termOf(operands, source, type.form === "atomic" ? type.scalar : undefined));
}
