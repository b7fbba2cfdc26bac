/**
 * Arithmetic as Logix does it. An expression is computed in one type: REAL if any operand or the destination is a REAL,
 * and otherwise DINT.
 */

import { range } from "../../base/arrays.js";
import { BOOL, type DataType, DINT, LINT, LREAL, REAL, TIME } from "../../plc/data-types.js";
import type { PlcOperator } from "../../plc/program.js";
import { type AstCall, type AstExpression, BINARY_OPERATORS, lastName, type TypedTerm } from "../../plc/syntax/tree.js";
import { CannotRun, type Code } from "./code.js";
import { isString } from "./data-types.js";
import { type Memory, settingIn } from "./memory.js";
import { isPath, type TagOperand } from "./paths.js";
import { all, any, bitField, castTo, compared, constantIn, constantValue, not, operation, select } from "./values.js";

/** What an expression needs of the routine that it stands in. */
export interface OperandReader {
  readonly code: Code;
  readonly memory: Memory;
  readonly names: { has(key: string): boolean };
  /** `S:FS`. */
  readonly firstScan: TypedTerm;
  at(path: AstExpression): TagOperand;
  pinned(operand: TagOperand): TagOperand;
  scalarOf(operand: TagOperand, likely?: DataType): DataType;
  read(operand: TagOperand): TypedTerm;
}

/** An expression whose operands are looked up, and whose type is yet to be decided. */
export interface PendingTerm {
  /** The narrowest type that it can be computed in. */
  readonly type: DataType;
  /** What it names, if it is a tag. */
  readonly operand?: TagOperand;
  /** Its value, if it is a number as written. */
  readonly literal?: number;
  computedIn(type: DataType): TypedTerm;
}

const RANKS = [BOOL, DINT, LINT, REAL, LREAL];

/** The type that values of these types are computed in. */
function widest(...types: DataType[]): DataType {
  const rank = (type: DataType): number => (RANKS.includes(type) ? RANKS.indexOf(type) : type.max > DINT.max ? 2 : 1);
  return RANKS[Math.max(1, ...types.map(rank))];
}

const termOfValue = (value: TypedTerm): PendingTerm => ({
  type: value.type,
  computedIn: (type) => castTo(value, type),
});

/** The value of a term as it is stored in a destination of this type. */
export function storedAs(term: PendingTerm, type: DataType): TypedTerm {
  if (term.type === type && term.operand) return term.computedIn(type);
  return castTo(term.computedIn(term.type === BOOL ? BOOL : widest(term.type, type)), type);
}

export const evaluated = (operands: OperandReader, expression: AstExpression, type: DataType): TypedTerm =>
  storedAs(termOf(operands, expression, type), type);

/** An operand of a bitwise operation. A SINT or an INT is widened with zeros, and not with its sign. */
export function zeroFilled(term: PendingTerm, type: DataType): TypedTerm {
  if (term.type.kind === "real") return storedAs(term, type);
  const value = term.computedIn(type);
  return term.type.bits < 32 && term.type.min < 0 ? castTo(bitField(value, 0, term.type.bits), type) : value;
}

const isBit = ({ type, literal }: PendingTerm): boolean => type === BOOL || literal === 0 || literal === 1;

export function bitwise(operator: PlcOperator, terms: readonly PendingTerm[], wanted?: DataType): PendingTerm {
  if (terms.every(isBit) && (wanted === BOOL || terms.some(({ type }) => type === BOOL)))
    return termOfValue(operation(operator, BOOL, ...terms.map((term) => term.computedIn(BOOL))));
  const type = terms.some((term) => term.type.bits === 64 && term.type.kind !== "real") ? LINT : DINT;
  return termOfValue(operation(operator, type, ...terms.map((term) => zeroFilled(term, type))));
}

/** `isInstruction` is true for an instruction such as DIV, and false for an operator within an expression. */
export function arithmeticOf(
  { code }: OperandReader,
  operator: PlcOperator,
  terms: readonly PendingTerm[],
  isInstruction = false,
): PendingTerm {
  const own = widest(...terms.map(({ type }) => type));
  const computedIn = (type: DataType): TypedTerm => {
    const isReal = type.kind === "real";
    if (operator === "pow" && !isReal) return castTo(computedIn(REAL), type);
    const [a, b] = terms.map((term) => term.computedIn(type));
    if (operator === "mod" && isReal)
      return operation("sub", type, a, operation("mul", type, truncated(operation("div", type, a, b)), b));
    if (operator !== "div" || own.kind === "real" || (isReal && isInstruction))
      return operation(operator, type, ...(b ? [a, b] : [a]));
    if (Number.isInteger((constantIn(a) ?? Number.NaN) / (constantIn(b) ?? Number.NaN)))
      return operation("div", type, a, b);
    return code.unconfirmed(isReal ? "logix-mixed-division" : "logix-division", () => {
      if (isReal) return code.holding(operation("div", type, a, b));
      // A divisor of zero is only a minor fault, after which the controller runs on.
      const divisor = code.snapshot(b);
      const nonZero = select(compared("eq", divisor, 0), constantValue(1, type), divisor);
      return code.holding(operation("div", type, a, nonZero));
    });
  };
  return { type: own, computedIn };
}

/** A real without its fraction. One that is too large for a DINT has none. */
function truncated(real: TypedTerm): TypedTerm {
  const isSmall = compared("lt", operation("abs", real.type, real), 2 ** 31);
  return select(isSmall, operation("convert", real.type, operation("convert", DINT, real)), real);
}

const FUNCTIONS: Readonly<Record<string, PlcOperator>> = {
  ...{ SIN: "sin", COS: "cos", TAN: "tan", LN: "ln", LOG: "log" },
  ...{ ASN: "asin", ASIN: "asin", ACS: "acos", ACOS: "acos", ATN: "atan", ATAN: "atan" },
};

export const FUNCTION_NAMES = [...Object.keys(FUNCTIONS), "ABS", "SQR", "SQRT", "TRN", "TRUNC", "DEG", "RAD"];

/** One of `FUNCTION_NAMES`, which are instructions too. */
export function applied(operands: OperandReader, name: string, term: PendingTerm): PendingTerm {
  if (name === "ABS") return arithmeticOf(operands, "abs", [term]);
  if (name === "TRN" || name === "TRUNC")
    return term.type.kind === "real"
      ? termOfValue(truncated(operands.code.snapshot(term.computedIn(term.type))))
      : term;
  if (name === "SQR" || name === "SQRT") {
    const root = (type: DataType): TypedTerm => operation("sqrt", type, operation("abs", type, term.computedIn(type)));
    return {
      type: widest(term.type),
      computedIn: (type) => (type.kind === "real" ? root(type) : operation("convert", type, root(REAL))),
    };
  }
  const type = widest(term.type, REAL);
  const value = term.computedIn(type);
  if (Object.hasOwn(FUNCTIONS, name)) return termOfValue(operation(FUNCTIONS[name], type, value));
  const factor = constantValue((180 / Math.PI) ** (name === "DEG" ? 1 : -1), LREAL);
  return termOfValue(operation("mul", type, value, castTo(factor, type)));
}

/** The value of a term that is a number as written, or a tag that only an operator changes. */
export const fixedValue = ({ literal, operand }: PendingTerm): number | undefined =>
  operand && !operand.index ? settingIn(operand.parts[0]) : literal;

function stringsAreEqual(operands: OperandReader, strings: readonly TagOperand[]): TypedTerm {
  const [a, b] = strings.map((string) => {
    const { parts, index } = operands.pinned(string);
    const { type } = parts[0].at("DATA");
    return {
      room: type.form === "array" ? type.length : 0,
      length: operands.read({ parts: parts.map((part) => part.at("LEN")), index }),
      character: (at: number) => operands.read({ parts: parts.map((part) => part.at("DATA").element(at)), index }),
    };
  });
  const agreeAt = (at: number): TypedTerm =>
    any([compared("le", a.length, at), compared("eq", a.character(at), b.character(at))]);
  return all([compared("eq", a.length, b.length), ...range(Math.min(a.room, b.room)).map(agreeAt)]);
}

export function comparisonOf(
  operands: OperandReader,
  operator: PlcOperator,
  left: PendingTerm,
  right: PendingTerm,
): TypedTerm {
  const terms = [left, right];
  const strings = terms.flatMap(({ operand }) => (operand && isString(operand.parts[0].type) ? [operand] : []));
  if (strings.length === 2) {
    if (operator !== "eq" && operator !== "ne") throw new CannotRun("the order of strings");
    const areEqual = stringsAreEqual(operands, strings);
    return operator === "eq" ? areEqual : not(areEqual);
  }
  const timed = terms.findIndex(({ operand }) => operand && isAccumulator(operand));
  const other = timed < 0 ? undefined : terms[1 - timed];
  const needsExactTime = other && other.literal !== 0 && (operator === "eq" || operator === "ne");
  if (Number.isInteger(other?.literal) && !needsExactTime) {
    // The number is cast to TIME, so that it is among the constants from which the tick is chosen.
    const values = terms.map(({ operand, literal = 0 }) => (operand ? operands.read(operand) : constantValue(literal)));
    return compared(operator, castTo(values[0], TIME), castTo(values[1], TIME));
  }
  const type = terms.every((term) => term.type === BOOL) ? BOOL : widest(left.type, right.type);
  const value = compared(operator, left.computedIn(type), right.computedIn(type));
  return needsExactTime ? operands.code.doubtful("logix-exact-time", value) : value;
}

const isAccumulator = ({ parts: [{ member, parent }] }: TagOperand): boolean =>
  member?.name === "ACC" && /^(FBD_)?TIMER$/.test(parent?.type.name ?? "");

const TICK_MATTERS =
  'a timer\'s ACC is used as a number, and moves in steps of a tick, whose length is not stated; give "tick"';

function termOfTag(operands: OperandReader, operand: TagOperand, likely: DataType | undefined): PendingTerm {
  const { code } = operands;
  const [part] = operand.parts;
  const read = (): TypedTerm =>
    isAccumulator(operand)
      ? code.assuming("unstated-tick", TICK_MATTERS, () => code.snapshot(operands.read(operand)))
      : operands.read(operand);
  // A string is refused when its value is asked for, so that it can be compared first.
  const type = isString(part.type) ? DINT : operands.scalarOf(operand, likely);
  return { type, operand, computedIn: (wanted) => castTo(read(), wanted) };
}

function termOfCall(operands: OperandReader, call: AstCall, likely: DataType | undefined): PendingTerm {
  const name = lastName(call.callee)?.key ?? "";
  if (call.arguments.length !== 1 || (name !== "NOT" && !FUNCTION_NAMES.includes(name)))
    throw new CannotRun(`the function ${name}`);
  const term = termOf(operands, call.arguments[0].value, name === "NOT" ? likely : undefined);
  return name === "NOT" ? bitwise("not", [term], likely) : applied(operands, name, term);
}

/** `likely` is the type that the code seems to expect. It only matters for a tag whose type is not in the export. */
export function termOf(operands: OperandReader, expression: AstExpression, likely?: DataType): PendingTerm {
  const numeric = likely === BOOL ? undefined : likely;
  if (expression.form === "name" && /^S:/.test(expression.name.key) && !/:[IOC]$/.test(expression.name.key.slice(2))) {
    if (expression.name.key === "S:FS")
      return termOfValue(operands.memory.isPrescan ? constantValue(0, BOOL) : operands.firstScan);
    throw new CannotRun(`the status flag ${expression.name.key}`);
  }
  if (isPath(expression)) return termOfTag(operands, operands.at(expression), likely);
  switch (expression.form) {
    case "literal": {
      const { kind, value } = expression;
      if (kind === "bool" && operands.names.has(value ? "TRUE" : "FALSE"))
        return termOfTag(operands, operands.at(expression), BOOL);
      if (kind === "time") throw new CannotRun("a duration");
      // 16#FFFF_FFFF is a DINT with all its bits set.
      const type = kind === "bool" ? BOOL : kind === "real" ? REAL : value >= DINT.min && value < 2 ** 32 ? DINT : LINT;
      const exact = (wanted: DataType): TypedTerm => castTo(constantValue(value, LREAL), wanted);
      return {
        type,
        literal: value,
        computedIn: (wanted) => (wanted.bits === 64 ? exact(wanted) : castTo(exact(type), wanted)),
      };
    }
    case "unary": {
      if (expression.operator === "NOT") return bitwise("not", [termOf(operands, expression.operand, likely)], likely);
      const term = termOf(operands, expression.operand, numeric);
      return expression.operator === "+" ? term : arithmeticOf(operands, "neg", [term]);
    }
    case "binary": {
      const [sign, operator] = [expression.operator, BINARY_OPERATORS[expression.operator]];
      if (!operator) break;
      const terms = (expected?: DataType): PendingTerm[] =>
        [expression.left, expression.right].map((side) => termOf(operands, side, expected));
      if (/^(AND|X?OR)$/.test(sign)) return bitwise(operator, terms(likely), likely);
      if (!/^[<=>]/.test(sign)) return arithmeticOf(operands, operator, terms(numeric));
      const [left, right] = terms();
      return termOfValue(comparisonOf(operands, operator, left, right));
    }
    case "call":
      return termOfCall(operands, expression, likely);
    case "opaque":
      throw new CannotRun(expression.what);
  }
  throw operands.code.error("Logix has no such expression");
}
