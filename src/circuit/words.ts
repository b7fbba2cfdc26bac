// Integers in a circuit. A word knows bounds on its value, and is as wide as they need, so no operation overflows.
import { range } from "../base/arrays.js";
import type { BinaryOperator } from "../model/expression.js";
import type { Range } from "../model/ranges.js";
import { type Aig, HIGH, inverse, type Literal, LOW } from "./aig.js";

export interface Word extends Range {
  /** Two's complement, the lowest bit first. The last is the sign, and stands for all higher bits too. */
  readonly bits: readonly Literal[];
}

const digitsOf = (value: number): number => (value <= 0 ? 0 : BigInt(value).toString(2).length);
export const bitAt = ({ bits }: Word, at: number): Literal => bits[Math.min(at, bits.length - 1)];

/** A word whose value is known to lie within the bounds. `bit` is asked, lowest first, for those bits that can vary. */
export function wordOf({ min, max }: Range, bit: (at: number) => Literal): Word {
  const width = digitsOf(Math.max(max, -min - 1));
  if (min === max) return { min, max, bits: range(width + 1).map((at) => Number((BigInt(min) >> BigInt(at)) & 1n)) };
  return { min, max, bits: [...range(width).map(bit), min >= 0 ? LOW : bit(width)] };
}

export const constantWord = (value: number): Word => wordOf({ min: value, max: value }, () => LOW);
export const truthWord = (literal: Literal): Word => ({ min: 0, max: 1, bits: [literal, LOW] });
/** The same bits, as many as other bounds need. A value outside them wraps. */
export const narrowed = (word: Word, bounds: Range): Word => wordOf(bounds, (at) => bitAt(word, at));
const signOf = (word: Word): Literal => word.bits[word.bits.length - 1];
const hull = (values: readonly number[]): Range => ({ min: Math.min(...values), max: Math.max(...values) });

export function muxWords(aig: Aig, condition: Literal, then: Word, otherwise: Word): Word {
  if (condition <= HIGH) return condition === HIGH ? then : otherwise;
  const bounds = hull([then.min, then.max, otherwise.min, otherwise.max]);
  return wordOf(bounds, (at) => aig.mux(condition, bitAt(then, at), bitAt(otherwise, at)));
}

/** The value whose condition holds, where just one does. */
export function selected(aig: Aig, bounds: Range, conditions: readonly Literal[], values: readonly number[]): Word {
  const words = values.map(constantWord);
  return wordOf(bounds, (at) => aig.any(conditions.filter((_, i) => bitAt(words[i], at) === HIGH)));
}

/**
 * The literal that a table has for the value of a word that is never negative, as a tree of multiplexers. Any other value
 * gets `otherwise`. If that is left out, it gets whatever keeps the tree small, as one outside the bounds does.
 */
export function lookUp(aig: Aig, word: Word, table: ReadonlyMap<number, Literal>, otherwise?: Literal): Literal {
  function below(values: readonly number[], least: number, at: number): Literal | undefined {
    if (least > word.max || least + 2 ** (at + 1) <= word.min) return undefined;
    if (values.length === 0) return otherwise;
    if (at < 0) return table.get(least);
    const middle = least + 2 ** at;
    const [lows, highs] = [values.filter((value) => value < middle), values.filter((value) => value >= middle)];
    const [low, high] = [below(lows, least, at - 1), below(highs, middle, at - 1)];
    return low === undefined || high === undefined ? (low ?? high) : aig.mux(word.bits[at], high, low);
  }
  return below([...table.keys()], 0, word.bits.length - 2) ?? LOW;
}

export function areEqual(aig: Aig, a: Word, b: Word): Literal {
  if (a.max < b.min || b.max < a.min) return LOW;
  const width = Math.max(a.bits.length, b.bits.length);
  return inverse(aig.any(range(width).map((at) => aig.xor(bitAt(a, at), bitAt(b, at)))));
}

export const hasValue = (aig: Aig, word: Word, value: number): Literal => areEqual(aig, word, constantWord(value));

/** A ripple-carry adder. With `negates` it adds the inverse of `b`, and 1. */
function added(aig: Aig, bounds: Range, a: Word, b: Word, negates = LOW): Word {
  let carry = negates;
  return wordOf(bounds, (at) => {
    const [x, y, before] = [bitAt(a, at), bitAt(b, at) ^ negates, carry];
    carry = aig.mux(aig.xor(x, y), before, x);
    return aig.xor(aig.xor(x, y), before);
  });
}

const sum = (aig: Aig, a: Word, b: Word): Word => added(aig, { min: a.min + b.min, max: a.max + b.max }, a, b);
const difference = (aig: Aig, a: Word, b: Word): Word =>
  added(aig, { min: a.min - b.max, max: a.max - b.min }, a, b, HIGH);
const isLess = (aig: Aig, a: Word, b: Word): Literal => (a.max < b.min ? HIGH : signOf(difference(aig, a, b)));

/** Shifts and adds, modulo a width that holds every product. */
function product(aig: Aig, a: Word, b: Word): Word {
  const bounds = hull([a.min * b.min, a.min * b.max, a.max * b.min, a.max * b.max]);
  let total = constantWord(0);
  for (const shift of wordOf(bounds, () => LOW).bits.keys()) {
    const row = wordOf(bounds, (at) => (at < shift ? LOW : aig.and(bitAt(a, at - shift), bitAt(b, shift))));
    total = added(aig, bounds, total, row);
  }
  return total;
}

const negatedIf = (aig: Aig, condition: Literal, word: Word): Word =>
  muxWords(aig, condition, difference(aig, constantWord(0), word), word);
const magnitudeOf = (aig: Aig, word: Word): Word =>
  narrowed(negatedIf(aig, signOf(word), word), { min: 0, max: Math.max(word.max, -word.min) });

/** Long division of the magnitudes. The quotient rounds toward zero, and the remainder has the sign of `a`. */
function divided(aig: Aig, a: Word, b: Word): Record<"div" | "mod", Word> {
  const [dividend, divisor] = [magnitudeOf(aig, a), magnitudeOf(aig, b)];
  const digits: Literal[] = [];
  let rest = constantWord(0);
  for (let at = dividend.bits.length - 1; at >= 0; at--) {
    const longer = { min: 0, max: 2 * rest.max + 1, bits: [dividend.bits[at], ...rest.bits] };
    const less = difference(aig, longer, divisor);
    digits[at] = inverse(signOf(less));
    rest = narrowed(muxWords(aig, digits[at], less, longer), { min: 0, max: Math.max(0, divisor.max - 1) });
  }
  const quotient = wordOf(dividend, (at) => digits[at]);
  return { div: negatedIf(aig, aig.xor(signOf(a), signOf(b)), quotient), mod: negatedIf(aig, signOf(a), rest) };
}

export const WORD_OPERATIONS: Readonly<Record<BinaryOperator, (aig: Aig, a: Word, b: Word) => Word>> = {
  "=": (aig, a, b) => truthWord(areEqual(aig, a, b)),
  "!=": (aig, a, b) => truthWord(inverse(areEqual(aig, a, b))),
  "<": (aig, a, b) => truthWord(isLess(aig, a, b)),
  "<=": (aig, a, b) => truthWord(inverse(isLess(aig, b, a))),
  ">": (aig, a, b) => truthWord(isLess(aig, b, a)),
  ">=": (aig, a, b) => truthWord(inverse(isLess(aig, a, b))),
  "+": sum,
  "-": difference,
  "*": product,
  div: (aig, a, b) => divided(aig, a, b).div,
  mod: (aig, a, b) => divided(aig, a, b).mod,
  min: (aig, a, b) => muxWords(aig, isLess(aig, a, b), a, b),
  max: (aig, a, b) => muxWords(aig, isLess(aig, a, b), b, a),
};

/** The name of one bit of a word. That of a truth value needs no index. */
const bitName = (name: string, { min, max }: Range, at: number): string =>
  min === 0 && max === 1 ? name : `${name}[${at}]`;

/** A word of inputs. They can also spell values outside the bounds, so test it only with `hasValue`. */
export const inputWord = (aig: Aig, name: string, bounds: Range): Word =>
  wordOf(bounds, (at) => aig.input(bitName(name, bounds, at)));

/** A word of latches. */
export const register = (aig: Aig, name: string, bounds: Range, reset: number): Word =>
  wordOf(bounds, (at) => aig.latch(bitName(name, bounds, at), bitAt(constantWord(reset), at)));

/** Makes a register take `value`, which must be within its bounds, in each time step in which `when` holds. */
export function store(aig: Aig, { bits }: Word, when: Literal, value: Word): void {
  for (const [at, latch] of bits.entries()) aig.assign(latch, when, bitAt(value, at));
}
