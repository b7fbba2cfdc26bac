// Interval arithmetic on terms. Floating-point rounding is monotone, so the rounded ends of an interval bound the
// rounded result for every value in it.
import { hull, type Range, rangeOfOperation } from "../model/ranges.js";
import type { PlcOperator } from "../plc/program.js";
import { isComparison, isReal, isTruth, subterms, type Term, totalOperation } from "./terms.js";

/** A range of numbers, and perhaps NaN. With NaN alone, `min` is above `max`. */
export interface Interval extends Range {
  readonly hasNaN: boolean;
}

type IntervalOperation = (a: Interval, b: Interval, c: Interval) => Interval;

export const intervalFrom = (min: number, max: number, hasNaN = false): Interval => ({ min, max, hasNaN });
const ONLY_NAN = intervalFrom(Infinity, -Infinity, true);
const EVERY_REAL = intervalFrom(-Infinity, Infinity, true);
const [NO, YES, EITHER] = [intervalFrom(0, 0), intervalFrom(1, 1), intervalFrom(0, 1)];

export const pointAt = (value: number): Interval => (Number.isNaN(value) ? ONLY_NAN : intervalFrom(value, value));
export const isPoint = ({ min, max, hasNaN }: Interval): boolean => (hasNaN ? min > max : min === max);
/** The one value of a point. */
export const pointValue = ({ min, hasNaN }: Interval): number => (hasNaN ? Number.NaN : min);
export const spanning = (a: Interval, b: Interval): Interval =>
  intervalFrom(Math.min(a.min, b.min), Math.max(a.max, b.max), a.hasNaN || b.hasNaN);

const holdsZero = ({ min, max }: Interval): boolean => min <= 0 && max >= 0;
const isUnbounded = ({ min, max }: Interval): boolean => min === -Infinity || max === Infinity;
const magnitudes = ({ min, max }: Range): Range => ({ min: Math.max(0, min, -max), max: Math.max(max, -min) });

/** The result of a comparison that is known to hold always, never, or neither. A comparison with NaN is false. */
function decided(isAlways: boolean, isNever: boolean, a: Interval, b: Interval): Interval {
  if (isNever || a.min > a.max || b.min > b.max) return NO;
  return isAlways && !a.hasNaN && !b.hasNaN ? YES : EITHER;
}
const negation = ({ min, max }: Interval): Interval => intervalFrom(1 - max, 1 - min);
const equality: IntervalOperation = (a, b) => decided(false, a.max < b.min || b.max < a.min, a, b);

const ON_TRUTHS: Partial<Record<PlcOperator, IntervalOperation>> = {
  lt: (a, b) => decided(a.max < b.min, a.min >= b.max, a, b),
  le: (a, b) => decided(a.max <= b.min, a.min > b.max, a, b),
  gt: (a, b) => decided(b.max < a.min, b.min >= a.max, a, b),
  ge: (a, b) => decided(b.max <= a.min, b.min > a.max, a, b),
  eq: equality,
  ne: (a, b, c) => negation(equality(a, b, c)),
  and: (a, b) => intervalFrom(a.min & b.min, a.max & b.max),
  or: (a, b) => intervalFrom(a.min | b.min, a.max | b.max),
};

/** Bounds on a real operation, or nothing if it may give anything. */
function realRange(operator: PlcOperator, a: Interval, b: Interval, exact: (a: number, b?: number) => number) {
  const hasNaN = a.hasNaN || b?.hasNaN === true;
  // The commonest cases come first, and allocate no array.
  if ((operator === "add" || operator === "sub") && !isUnbounded(b)) {
    const [low, high] = operator === "add" ? [b.min, b.max] : [b.max, b.min];
    return intervalFrom(exact(a.min, low), exact(a.max, high), hasNaN);
  }
  if ((operator === "mul" || operator === "div") && b.min === b.max && b.min > 0 && b.min < Infinity)
    return intervalFrom(exact(a.min, b.min), exact(a.max, b.min), hasNaN);
  const corners = (): number[] => [exact(a.min, b.min), exact(a.min, b.max), exact(a.max, b.min), exact(a.max, b.max)];
  const around = (values: number[], mayBeNaN = false): Interval | undefined => {
    const numbers = values.filter((value) => !Number.isNaN(value));
    const givesNaN = numbers.length < values.length;
    if (givesNaN && numbers.length <= 1) return undefined;
    return intervalFrom(Math.min(...numbers), Math.max(...numbers), hasNaN || mayBeNaN || givesNaN);
  };
  switch (operator) {
    case "add":
    case "sub":
      return isUnbounded(a) && isUnbounded(b) ? undefined : around(corners());
    case "mul":
      return (holdsZero(a) && isUnbounded(b)) || (holdsZero(b) && isUnbounded(a))
        ? around([...corners(), 0, 0], true)
        : around(corners());
    case "div":
      return holdsZero(b) || (isUnbounded(a) && isUnbounded(b)) ? undefined : around(corners());
    case "abs":
      return { ...magnitudes(a), hasNaN };
    case "sqrt":
    case "ln":
    case "log":
      return a.max < 0 ? ONLY_NAN : around([exact(Math.max(0, a.min)), exact(a.max)], a.min < 0);
    case "neg":
    case "convert":
    case "round":
    case "exp":
    case "atan":
      return around([exact(a.min), exact(a.max)]);
    case "sin":
    case "cos":
      return intervalFrom(-1, 1, hasNaN || isUnbounded(a));
    default:
      return undefined;
  }
}

/** Bounds on an operation with a whole result, before that wraps. It gives nothing if it may be anything. */
export function unwrappedRange({ operator, operands }: Term, a: Interval, b: Interval): Range | undefined {
  const isNatural = a.min >= 0 && b?.min >= 0;
  switch (operator) {
    case "add":
      return { min: a.min + b.min, max: a.max + b.max };
    case "sub":
      return { min: a.min - b.max, max: a.max - b.min };
    case "mul":
      return rangeOfOperation("*", a, b);
    case "div":
    case "mod":
    case "min":
    case "max":
      return operator === "mod" && holdsZero(b) ? hull(a, NO) : rangeOfOperation(operator, a, b);
    case "neg":
      return { min: -a.max, max: -a.min };
    case "abs":
      return magnitudes(a);
    case "convert":
    case "round": {
      if (!isReal(operands[0])) return a;
      const whole = totalOperation("round", operands[0].type);
      const [min, max] = [a.min, a.max].map(operator === "round" ? (end) => whole(end) : Math.trunc);
      return a.hasNaN ? hull({ min, max }, NO) : { min, max };
    }
    case "and":
      return isNatural ? { min: 0, max: Math.min(a.max, b.max) } : undefined;
    case "shr":
      return isNatural ? { min: Math.floor(a.min / 2 ** b.max), max: Math.floor(a.max / 2 ** b.min) } : undefined;
    default:
      return undefined;
  }
}

/** The operation of a term, on intervals. It is exact on points. */
export function intervalOperation(term: Term): IntervalOperation {
  const operator = term.operator as PlcOperator;
  if (operator === "select") return (a, b, c) => (a.min === 1 ? b : a.max === 0 ? c : spanning(b, c));
  const [exact, { type }] = [totalOperation(operator, term.type), term];
  const whole = intervalFrom(type.min, type.max);
  // A value compared with itself depends only on whether it is NaN, which is how programs test for that.
  if (isComparison(term) && term.operands[0] === term.operands[1]) {
    const [ofNumber, ofNaN] = [0, Number.NaN].map((value) => pointAt(exact(value, value)));
    return ({ min, max, hasNaN }) => (!hasNaN ? ofNumber : min > max ? ofNaN : spanning(ofNumber, ofNaN));
  }
  const bounded: IntervalOperation = isTruth(term)
    ? (ON_TRUTHS[operator] ?? (() => EITHER))
    : isReal(term)
      ? (a, b) => {
          if (operator !== "pow" && (a.min > a.max || b?.min > b?.max)) return ONLY_NAN;
          return realRange(operator, a, b, exact) ?? EVERY_REAL;
        }
      : (a, b) => {
          const range = unwrappedRange(term, a, b);
          return range && range.min >= type.min && range.max <= type.max ? intervalFrom(range.min, range.max) : whole;
        };
  return (a, b, c) =>
    isPoint(a) && (b === undefined || isPoint(b))
      ? pointAt(exact(pointValue(a), b && pointValue(b)))
      : bounded(a, b, c);
}

/** Some terms, compiled for repeated evaluation on intervals. */
export class IntervalEvaluator {
  /** The variables that the terms read. */
  readonly variables: readonly Term[];
  /** The count of operations in one evaluation. */
  readonly size: number;
  private readonly results: Interval[];
  private readonly positions: ReadonlyMap<Term, number>;
  private readonly steps: readonly { at: number; operation: IntervalOperation; a: number; b: number; c: number }[];

  constructor(roots: readonly Term[]) {
    const all = subterms(roots);
    this.variables = all.filter(({ operator }) => operator === "variable");
    this.results = all.map(({ value }) => pointAt(value));
    this.positions = new Map(all.map((term, at) => [term, at]));
    this.steps = all.flatMap((term, at) => {
      const [a, b = all.length, c = all.length] = term.operands.map((part) => this.positions.get(part) as number);
      return term.operands.length === 0 ? [] : { at, operation: intervalOperation(term), a, b, c };
    });
    this.size = this.steps.length;
  }

  set(variable: Term, interval: Interval): void {
    this.results[this.positions.get(variable) as number] = interval;
  }

  evaluate(): void {
    const { results } = this;
    for (const { at, operation, a, b, c } of this.steps) results[at] = operation(results[a], results[b], results[c]);
  }

  /** The bounds on a term, as last evaluated. */
  get(term: Term): Interval {
    return this.results[this.positions.get(term) as number];
  }
}
