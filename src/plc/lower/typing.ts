/**
 * The types of operations. matiec translates an operator into that of C, so an expression has two types: the one that
 * Structured Text gives it, and the one that C computes it in. INT + INT is an INT, but has 32 bits until it is stored.
 */
import { InputError, resultOrError, type SourceLocation } from "../../base/errors.js";
import { BOOL, type DataType, DINT, ELEMENTARY_TYPES, LINT, LREAL, literalText, REAL, TIME } from "../data-types.js";
import type { Dialect } from "../dialect.js";
import { operate, PlcFault } from "../operators.js";
import type { PlcConstant, PlcExpression, PlcOperation, PlcOperator } from "../program.js";
import { BINARY_OPERATORS } from "../syntax/tree.js";

/** A checked expression with a single value. */
export interface Typed {
  /** The expression, whose type is the one that it is computed in. */
  readonly node: PlcExpression;
  /** The type in Structured Text. */
  readonly type: DataType;
  /** Whether it is made of numbers without a type, and so takes that of whatever it meets. */
  readonly untyped?: boolean;
  /** Whether it is a single such literal, which must then be within the range of that type. */
  readonly written?: boolean;
  /** What the same text means in other types: a name in other enumerations, or `NOT 0` as a BOOL. */
  readonly namesakes?: readonly Typed[];
}

export const typed = (node: PlcExpression): Typed => ({ node, type: node.type });

export function constantOf(value: number, type: DataType, location: SourceLocation): PlcConstant {
  return { form: "constant", type, value, location };
}

export function untypedNumber(value: number, real: boolean, location: SourceLocation): Typed {
  const type = real ? LREAL : value >= DINT.min && value <= DINT.max ? DINT : LINT;
  return { node: constantOf(value, type, location), type, untyped: true, written: true };
}

/** An operation, or its value if the operands are constants. One that fails is left to fail when it is reached. */
export function constantFolded(
  operator: PlcOperator,
  type: DataType,
  operands: readonly PlcExpression[],
  location: SourceLocation,
): PlcExpression {
  const node: PlcOperation = { form: "operation", operator, type, operands, location };
  if (!operands.every((operand) => operand.form === "constant")) return node;
  const value = resultOrError(PlcFault, () => operate(node, operands[0].value, operands[1]?.value, operands[2]?.value));
  return value instanceof PlcFault ? node : constantOf(value, type, location);
}

export const logicalNot = (condition: PlcExpression, location: SourceLocation): PlcExpression =>
  constantFolded("not", BOOL, [condition], location);

export const isWhole = ({ kind }: DataType): boolean => kind === "integer" || kind === "bits";
export const isNumeric = (type: DataType): boolean => isWhole(type) || type.kind === "real";

/** The type that C computes a value of this type in. */
const promoted = (type: DataType): DataType => (isWhole(type) && type.bits < 32 ? DINT : type);

/** An expression brought into a type, as a cast of C would. The cast is dropped only if that changes no result. */
export function converted(node: PlcExpression, type: DataType, location: SourceLocation): PlcExpression {
  const from = node.type;
  const [before, after] = [promoted(from), promoted(type)];
  const isComputedAlike = before.min === after.min && before.max === after.max;
  const fits = isWhole(from) && isWhole(type) && from.min >= type.min && from.max <= type.max && isComputedAlike;
  return from === type || (fits && node.form !== "constant") ? node : constantFolded("convert", type, [node], location);
}

/** A real, rounded to the nearest value of an integer type or a TIME. */
export function rounded(
  node: PlcExpression,
  type: DataType,
  location: SourceLocation,
  { halves }: Dialect,
): PlcExpression {
  if (halves === "even") return constantFolded("round", type, [node], location);
  const number = (value: number): PlcExpression => constantOf(value, LREAL, location);
  const isNegative = constantFolded("lt", BOOL, [node, number(0)], location);
  const half = constantFolded("select", LREAL, [isNegative, number(-0.5), number(0.5)], location);
  return constantFolded("convert", type, [constantFolded("add", LREAL, [node, half], location)], location);
}

/** A TIME that was computed, as the dialect holds it. */
export function wrappedTime(node: PlcExpression, location: SourceLocation, { unsignedTime }: Dialect): PlcExpression {
  if (!unsignedTime || node.type !== TIME) return node;
  const bits = constantFolded("convert", ELEMENTARY_TYPES.get("UDINT") as DataType, [node], location);
  return constantFolded("convert", TIME, [bits], location);
}

/** The meaning of `value` that has the type `type`, if it has several. */
const meant = (value: Typed, type: DataType): Typed => value.namesakes?.find((other) => other.type === type) ?? value;

function isBit({ node, untyped, type }: Typed): boolean {
  return untyped === true && isWhole(type) && (node.form !== "constant" || node.value === 0 || node.value === 1);
}

export function describedType({ type, untyped }: Typed): string {
  return untyped ? (type.kind === "real" ? "a real number" : "a whole number") : type.name;
}

/** Lifts the range check of a literal that has the width of `type`, if the dialect allows `16#FFFF` for an INT. */
export function withAnySign(value: Typed, type: DataType, { wrapsLiterals }: Dialect): Typed {
  const { node } = value;
  const fits = node.form === "constant" && node.value >= -(2 ** (type.bits - 1)) && node.value < 2 ** type.bits;
  return wrapsLiterals && fits && type.bits < 64 ? { ...value, written: false } : value;
}

/** A value as it is stored in a variable of `type`. `what` names the variable in a message. */
export function coerced(given: Typed, type: DataType, what: string, location: SourceLocation): PlcExpression {
  const value = meant(given, type);
  const { node } = value;
  if (value.written && node.form === "constant" && isWhole(type) && (node.value < type.min || node.value > type.max)) {
    const literal = literalText(node.value, node.type);
    throw new InputError(`${literal} does not fit ${what}, of type ${type.name}`, node.location);
  }
  const isImplicit = (type.kind === "real" && isNumeric(value.type)) || (isWhole(type) && isWhole(value.type));
  if (value.type === type || isImplicit || (type === BOOL && isBit(value))) return converted(node, type, location);
  let hint = "";
  if (type === TIME && value.untyped) hint = "; write a duration, such as T#5s";
  else if (!value.untyped && value.type.kind !== "enumeration" && type.kind !== "enumeration")
    hint = `; convert it with ${value.type.name}_TO_${type.name}`;
  else if (value.type.values && isWhole(type)) hint = `; convert it with TO_${type.name}`;
  throw new InputError(`${what} must be ${type.name}, but this is ${describedType(value)}${hint}`, location);
}

/** The wider of two numeric types. Of two as wide, it is the one without a sign, as in C. */
function wider(a: DataType, b: DataType): DataType {
  if ((a.kind === "real") !== (b.kind === "real")) return a.kind === "real" ? a : b;
  return a.bits === b.bits ? (b.min > a.min ? b : a) : a.bits > b.bits ? a : b;
}

/** The type that all these values can be brought into, or undefined if there is none. */
export function commonType(values: readonly Typed[]): Pick<Typed, "type" | "untyped"> | undefined {
  const fixed = values.filter(({ untyped }) => !untyped);
  if (values.every(({ type }) => isNumeric(type))) {
    // A number without a type widens nothing, but one with a fraction makes the whole real.
    const real = values.some(({ type }) => type.kind === "real") && !fixed.some(({ type }) => type.kind === "real");
    const type = (fixed.length === 0 || real ? values : fixed).map((value) => value.type).reduce(wider);
    return { type, untyped: fixed.length === 0 };
  }
  const { type } = fixed.find(({ namesakes }) => !namesakes) ?? fixed[0];
  const agree = values.every((value) => meant(value, type).type === type || (type === BOOL && isBit(value)));
  return agree ? { type } : undefined;
}

/** The result of a binary operator, by its sign. */
export function binaryOperation(
  sign: string,
  first: Typed,
  second: Typed,
  location: SourceLocation,
  dialect: Dialect,
): Typed {
  const beside = (value: Typed, other: Typed): Typed =>
    dialect.narrowsRealLiterals && value.untyped && other.type === REAL && !other.untyped && isNumeric(value.type)
      ? typed(converted(value.node, REAL, location))
      : meant(value, other.type);
  const [left, right] = [beside(first, second), beside(second, first)];
  const operator = BINARY_OPERATORS[sign];
  if (operator === "mul" && right.type === TIME && left.type !== TIME)
    return binaryOperation(sign, right, left, location, dialect);
  if ((operator === "mul" || operator === "div") && left.type === TIME && isNumeric(right.type)) {
    const scaled = constantFolded(operator, isWhole(right.type) ? TIME : LREAL, [left.node, right.node], location);
    const time = scaled.type === TIME ? scaled : constantFolded("round", TIME, [scaled], location);
    return typed(wrappedTime(time, location, dialect));
  }
  const common = commonType([left, right]);
  const compares = /^[<=>]/.test(sign);
  const logical = /^(OR|XOR|AND)$/.test(sign);
  const applies = (type: DataType): boolean => {
    if (compares) return true;
    if (logical) return type === BOOL || isWhole(type);
    return operator === "mod" ? isWhole(type) : isNumeric(type) || (type === TIME && "+-".includes(sign));
  };
  if (!common || !applies(common.type))
    throw new InputError(`"${sign}" does not apply to ${describedType(left)} and ${describedType(right)}`, location);
  let operands = [left, right].map((value) => meant(value, common.type).node);
  let computed = isNumeric(common.type) ? promoted(wider(left.node.type, right.node.type)) : common.type;
  if (operator === "pow") computed = LREAL;
  if (!compares || computed.kind === "real" || computed === BOOL)
    operands = operands.map((node) => (computed === LREAL ? node : converted(node, computed, location)));
  if (compares) return typed(constantFolded(operator, BOOL, operands, location));
  return { ...common, node: wrappedTime(constantFolded(operator, computed, operands, location), location, dialect) };
}

/** The result of `-`, `+` or `NOT`. */
export function unaryOperation(sign: string, operand: Typed, location: SourceLocation, dialect: Dialect): Typed {
  const { node, type, untyped } = operand;
  if (sign === "NOT" ? type !== BOOL && !isWhole(type) : !isNumeric(type) && type !== TIME)
    throw new InputError(`"${sign}" does not apply to ${describedType(operand)}`, location);
  if (sign === "+") return operand;
  const operator = sign === "NOT" ? "not" : "neg";
  const wide = wrappedTime(constantFolded(operator, promoted(node.type), [node], location), location, dialect);
  const isNarrow = sign === "NOT" && dialect.narrowNot && !untyped;
  const result = { type, untyped, node: isNarrow ? converted(wide, type, location) : wide };
  if (sign !== "NOT" || !(isBit(operand) || operand.namesakes)) return result;
  const bit = converted(meant(operand, BOOL).node, BOOL, location);
  return { ...result, namesakes: [typed(logicalNot(bit, location))] };
}
