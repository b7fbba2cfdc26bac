// Gates for integer arithmetic. A number is a word times a constant scale. So a level that moves in steps of 100 takes
// only the bits that its count of values needs, and multiplying by a constant takes no gate.

import { gcd } from "../base/arrays.js";
import type { BinaryOperator } from "../model/expression.js";
import type { PlcOperator } from "../plc/program.js";
import { type Aig, inverse, type Literal } from "./aig.js";
import type { Encoding } from "./encoding.js";
import type { Coded } from "./tabulation.js";
import type { Term } from "./terms.js";
import {
  bitAt,
  constantWord,
  hasValue,
  muxWords,
  narrowed,
  selected,
  WORD_OPERATIONS,
  type Word,
  wordOf,
} from "./words.js";

/** The number `scale * word`. The scale is 0 only if the number is. */
export interface Scaled {
  readonly scale: number;
  readonly word: Word;
}

export const scaledConstant = (value: number): Scaled => ({
  scale: Math.abs(value),
  word: constantWord(Math.sign(value)),
});
const plain = (word: Word): Scaled => ({ scale: 1, word });
const isFixed = ({ word }: Scaled): boolean => word.min === word.max;

/** A number as a word in the scale `wanted`, which must divide the number. */
function inScale(aig: Aig, { scale, word }: Scaled, wanted: number): Word {
  if (scale === wanted || scale === 0) return word;
  const common = gcd(scale, wanted);
  const raised = WORD_OPERATIONS["*"](aig, word, constantWord(scale / common));
  return common === wanted ? raised : WORD_OPERATIONS.div(aig, raised, constantWord(wanted / common));
}

function aligned(aig: Aig, a: Scaled, b: Scaled, join: (a: Word, b: Word) => Word): Scaled {
  const scale = gcd(a.scale, b.scale);
  return { scale, word: join(inScale(aig, a, scale), inScale(aig, b, scale)) };
}

export const muxScaled = (aig: Aig, condition: Literal, then: Scaled, otherwise: Scaled): Scaled =>
  aligned(aig, then, otherwise, (a, b) => muxWords(aig, condition, a, b));

/** A code as an unsigned word. */
const codeWord = ({ bits, encoding }: Coded): Word => ({
  min: 0,
  max: Number(encoding.last),
  bits: [...bits, 0],
});

/** The whole number that a code stands for. */
export function numberOfCode(aig: Aig, coded: Coded): Scaled {
  const [code, { linear, list = [] }] = [codeWord(coded), coded.encoding];
  if (linear) {
    const word = linear.first === 0 ? code : WORD_OPERATIONS["+"](aig, code, constantWord(linear.first));
    return { scale: linear.stride, word };
  }
  const scale = list.reduce(gcd, 0);
  const values = list.map((value) => value / scale);
  const isAt = list.map((_, at) => hasValue(aig, code, at));
  return { scale, word: selected(aig, { min: values[0], max: values[values.length - 1] }, isAt, values) };
}

/** The code of an integer, which must be one of the encoding's values. */
export function codeOfNumber(aig: Aig, number: Scaled, { linear, list = [], width }: Encoding): Literal[] {
  const equals = (value: number): Literal => comparisonGate(aig, "eq", number, scaledConstant(value));
  const code = linear
    ? WORD_OPERATIONS["-"](aig, inScale(aig, number, linear.stride), constantWord(linear.first))
    : selected(aig, { min: 0, max: list.length - 1 }, list.map(equals), [...list.keys()]);
  return Array.from({ length: width }, (_, at) => bitAt(code, at));
}

const RELATIONS: Partial<Record<string, BinaryOperator>> = { eq: "=", ne: "!=", lt: "<", le: "<=", gt: ">", ge: ">=" };
const MIRRORED: Partial<Record<string, PlcOperator>> = { lt: "gt", le: "ge", gt: "lt", ge: "le" };

export function comparisonGate(aig: Aig, operator: PlcOperator, a: Scaled, b: Scaled): Literal {
  if (isFixed(a) && !isFixed(b)) return comparisonGate(aig, MIRRORED[operator] ?? operator, b, a);
  const relate = (left: Word, right: Word): Word => WORD_OPERATIONS[RELATIONS[operator] ?? "="](aig, left, right);
  if (!isFixed(b) || a.scale === 0) return aligned(aig, a, b, relate).word.bits[0];
  // The constant is divided by the scale, so that the word need not be multiplied by it.
  const bound = (b.scale * b.word.min) / a.scale;
  if (!Number.isInteger(bound) && !MIRRORED[operator]) return Number(operator === "ne");
  return relate(a.word, constantWord(operator === "lt" || operator === "ge" ? Math.ceil(bound) : Math.floor(bound)))
    .bits[0];
}

/** Whether `operated` has gates for a term's operator. */
export const hasGates = ({ operator, type, operands }: Term): boolean =>
  ["shl", "shr", "rol", "ror"].includes(operator)
    ? operands[1].operator === "constant" && operands[1].value >= 0 && type.min === 0
    : !["pow", "fromBcd", "toBcd"].includes(operator);

function unwrapped(aig: Aig, { operator, type, operands }: Term, a: Scaled, b: Scaled): Scaled {
  const join = (symbol: BinaryOperator, left = a, right = b): Scaled =>
    aligned(aig, left, right, (x, y) => WORD_OPERATIONS[symbol](aig, x, y));
  const whole = (number: Scaled): Word => inScale(aig, number, 1);
  // The bounds of a 64-bit type are those of JavaScript's safe integers.
  const bitwise = (bit: (at: number) => Literal): Scaled => plain(wordOf(type, bit));
  switch (operator) {
    case "add":
    case "sub":
      return join(operator === "add" ? "+" : "-");
    case "min":
    case "max":
      return join(operator);
    case "neg":
      return join("-", scaledConstant(0), a);
    case "abs":
      return join("max", a, join("-", scaledConstant(0), a));
    case "mul":
      if (a.scale * b.scale === 0) return scaledConstant(0);
      return { scale: a.scale * b.scale, word: WORD_OPERATIONS["*"](aig, a.word, b.word) };
    case "div":
      return plain(join("div").word);
    case "mod":
      return muxScaled(aig, hasValue(aig, b.word, 0), scaledConstant(0), join("mod"));
    case "and":
    case "or":
    case "xor": {
      const [left, right] = [whole(a), whole(b)];
      return bitwise((at) => aig[operator](bitAt(left, at), bitAt(right, at)));
    }
    case "not": {
      const word = whole(a);
      return bitwise((at) => inverse(bitAt(word, at)));
    }
    case "shl":
    case "shr":
    case "rol":
    case "ror": {
      const [word, by] = [whole(a), operator.endsWith("l") ? -operands[1].value : operands[1].value];
      const source = (at: number): number =>
        operator[0] === "r" ? (((at + by) % type.bits) + type.bits) % type.bits : at + by;
      return bitwise((at) => (source(at) < 0 ? 0 : bitAt(word, source(at))));
    }
    default:
      return a;
  }
}

/**
 * The result of a term's operation, wrapped into its type. A 64-bit type never wraps: its values must be safe integers.
 */
export function operated(aig: Aig, term: Term, a: Scaled, b: Scaled): Scaled {
  const [result, { type }] = [unwrapped(aig, term, a, b), term];
  const fits = result.scale * result.word.min >= type.min && result.scale * result.word.max <= type.max;
  return fits || type.bits === 64 ? result : plain(narrowed(inScale(aig, result, 1), type));
}
