/** What each operator computes, as JavaScript text. The compiled scan and single operations are both made from it. */

import { getOrCompute } from "../base/cached.js";
import { InputError, type SourceLocation } from "../base/errors.js";
import { grouped } from "../base/text.js";
import type { DataType } from "./data-types.js";
import { MAX_LOOP_ROUNDS, type PlcOperation, type PlcOperator } from "./program.js";

/** A failure of the program as it runs: a division by zero, an index out of bounds, or a loop without end. */
export class PlcFault extends InputError {
  constructor(
    readonly reason: string,
    readonly location: SourceLocation,
  ) {
    super(reason, location);
  }
}

export function endlessLoop(location: SourceLocation): PlcFault {
  const reason = `this loop does not end: one scan has made ${grouped(MAX_LOOP_ROUNDS)} rounds of loops`;
  return new PlcFault(reason, location);
}

function exact(value: number, least: number, location: SourceLocation): number {
  if (Number.isSafeInteger(value) && value >= least) return value + 0;
  throw new PlcFault("this value of 64 bits needs more than the 53 that Feint computes with", location);
}

/** The functions that generated code calls, as members of `r`. */
const RUNTIME = {
  exact,
  endlessLoop,
  divisor(value: number, location: SourceLocation): number {
    if (value === 0) throw new PlcFault("an integer is divided by zero", location);
    return value;
  },
  index(value: number, low: number, high: number, location: SourceLocation): number {
    if (value >= low && value <= high) return value - low;
    throw new PlcFault(`the index ${value} is out of the bounds ${low}..${high}`, location);
  },
  min: (a: number, b: number): number => (Number.isNaN(b) ? a : Math.min(a, b)),
  max: (a: number, b: number): number => (Number.isNaN(b) ? a : Math.max(a, b)),
  /** Rounds a half to the even neighbour. */
  round(value: number): number {
    const up = Math.round(value);
    return up - value === 0.5 && up % 2 !== 0 ? up - 1 : up;
  },
  /** Applies a bitwise operator to two integers of up to 53 bits, 32 bits at a time. */
  wide(a: number, b: number, join: (a: number, b: number) => number): number {
    return join(Math.floor(a / 2 ** 32), Math.floor(b / 2 ** 32)) * 2 ** 32 + (join(a, b) >>> 0);
  },
  /** Shifts to the left, or to the right if `by` is negative. */
  shift(value: number, by: number, bits: number): number {
    if (Math.abs(by) >= bits) return 0;
    return Math.floor(value * 2 ** by) % 2 ** bits;
  },
  rotate(value: number, by: number, bits: number): number {
    const left = ((by % bits) + bits) % bits;
    return RUNTIME.shift(value, left, bits) + RUNTIME.shift(value, left - bits, bits);
  },
  /** The number whose digits in base `to` are those of `value` in base `from`. */
  rebase(value: number, from: number, to: number): number {
    return value <= 0 ? 0 : (value % from) + to * RUNTIME.rebase(Math.floor(value / from), from, to);
  },
};

/** Makes a function from generated text, which holds numbers and never a user's name. It may use `r` and `locations`. */
export function generated<T>(code: string, locations: readonly SourceLocation[]): T {
  return new Function("r", "locations", `"use strict"; return ${code}`)(RUNTIME, locations) as T;
}

/** Brings a number into a type. Adding 0 turns -0 into 0, so that equal states have equal bits. */
function fitted(code: string, { kind, bits, min }: DataType, location: () => string): string {
  if (kind === "bool") return `(${code}!==0?1:0)`;
  if (kind === "real") return bits === 32 ? `(Math.fround(${code})+0)` : `(${code}+0)`;
  if (bits === 64) return `r.exact(Math.trunc(${code}),${min},${location()})`;
  if (min < 0) return `(${code}<<${32 - bits}>>${32 - bits})`;
  return bits === 32 ? `(${code}>>>0)` : `(${code}&${2 ** bits - 1})`;
}

const COMPARISONS = { eq: "===", ne: "!==", lt: "<", le: "<=", gt: ">", ge: ">=" };
const BITWISE = { and: "&", or: "|", xor: "^" };

/** The code of an operation, from that of its operands. `location` is only called for an operation that can fail. */
export function operationCode(
  operator: PlcOperator,
  type: DataType,
  [a, b, c]: readonly string[],
  location: () => string,
): string {
  const fit = (code: string): string => fitted(`(${code})`, type, location);
  const [bool, real] = [type.kind === "bool", type.kind === "real"];
  switch (operator) {
    case "and":
    case "or":
    case "xor":
      if (bool) return `(${a}${{ and: "&&", or: "||", xor: "^" }[operator]}${b})`;
      return type.bits === 64 ? `r.wide(${a},${b},(a,b)=>a${BITWISE[operator]}b)` : fit(a + BITWISE[operator] + b);
    case "not":
      return bool ? `(${a}^1)` : fit(`-1-${a}`);
    case "select":
      return `(${a}?${b}:${c})`;
    case "index":
      return `r.index(${a},${b},${c},${location()})`;
    case "convert":
      return fit(a);
    case "round":
      return fit(`r.round(${a})`);
    case "eq":
    case "ne":
    case "lt":
    case "le":
    case "gt":
    case "ge":
      return `(${a}${COMPARISONS[operator]}${b}?1:0)`;
    case "add":
      return fit(`${a}+${b}`);
    case "sub":
      return fit(`${a}-${b}`);
    case "mul":
      return fit(real || type.bits === 64 ? `${a}*${b}` : `Math.imul(${a},${b})`);
    case "div":
      return fit(real ? `${a}/${b}` : `${a}/r.divisor(${b},${location()})`);
    case "mod":
      return fit(`${a}%${b}||0`);
    case "neg":
      return fit(`-${a}`);
    case "pow":
      return fit(`Math.pow(${a},${b})`);
    case "min":
    case "max":
      return `r.${operator}(${a},${b})`;
    case "shl":
    case "shr":
      return fit(`r.shift(${a},${operator === "shr" ? "-" : ""}${b},${type.bits})`);
    case "rol":
    case "ror":
      return fit(`r.rotate(${a},${operator === "ror" ? "-" : ""}${b},${type.bits})`);
    case "fromBcd":
      return fit(`r.rebase(${a},16,10)`);
    case "toBcd":
      return fit(`r.rebase(${a},10,16)`);
    case "ln":
      return fit(`Math.log(${a})`);
    case "log":
      return fit(`Math.log10(${a})`);
    default:
      return fit(`Math.${operator}(${a})`);
  }
}

type Operate = (location: SourceLocation, a: number, b?: number, c?: number) => number;
const operations = new Map<string, Operate>();

/** The function that computes an operator in a type. It throws a `PlcFault` where the program would fail. */
export function operationOf(operator: PlcOperator, type: DataType): Operate {
  return getOrCompute(operations, `${operator} ${type.name}`, () =>
    generated<Operate>(`(p,a,b,c)=>${operationCode(operator, type, ["a", "b", "c"], () => "p")}`, []),
  );
}

/** The result of an operation on the values of its operands. */
export function operate({ operator, type, location }: PlcOperation, a: number, b?: number, c?: number): number {
  return operationOf(operator, type)(location, a, b, c);
}
