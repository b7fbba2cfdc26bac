/** Builds typed terms, and folds constants. */
import { BOOL, type DataType, DINT } from "../../plc/data-types.js";
import { operationOf } from "../../plc/operators.js";
import type { PlcOperator } from "../../plc/program.js";
import type { TypedTerm } from "../../plc/syntax/tree.js";

export const constantValue = (value: number, type: DataType = DINT): TypedTerm => ({ form: "constant", type, value });
export const [FALSE, TRUE] = [constantValue(0, BOOL), constantValue(1, BOOL)];

export const constantIn = (value: TypedTerm): number | undefined =>
  value.form === "constant" ? value.value : undefined;

export function operation(operator: PlcOperator, type: DataType, ...operands: TypedTerm[]): TypedTerm {
  const numbers = operands.map(constantIn);
  // An index and arithmetic on 64 bits can fail. They are not folded, so that they fail only if a scan reaches them.
  if (numbers.includes(undefined) || operator === "index" || (type.bits === 64 && type.kind !== "real"))
    return { form: "operation", type, operator, operands };
  const [a, b, c] = numbers as number[];
  return constantValue(operationOf(operator, type)({ file: "" }, a, b, c), type);
}

export const not = (value: TypedTerm): TypedTerm => operation("not", BOOL, value);

function joined(operator: "and" | "or", values: readonly TypedTerm[]): TypedTerm {
  const [deciding, neutral] = operator === "and" ? [FALSE, TRUE] : [TRUE, FALSE];
  if (values.some((value) => constantIn(value) === constantIn(deciding))) return deciding;
  const open = values.filter(({ form }) => form !== "constant");
  if (open.length < 2) return open[0] ?? neutral;
  // Halving keeps the tree shallow, however many values there are.
  const half = open.length >> 1;
  return operation(operator, BOOL, joined(operator, open.slice(0, half)), joined(operator, open.slice(half)));
}

export const all = (values: readonly TypedTerm[]): TypedTerm => joined("and", values);
export const any = (values: readonly TypedTerm[]): TypedTerm => joined("or", values);
export const and = (...values: TypedTerm[]): TypedTerm => all(values);

export const compared = (operator: PlcOperator, left: TypedTerm, right: TypedTerm | number): TypedTerm =>
  operation(operator, BOOL, left, typeof right === "number" ? constantValue(right, left.type) : right);

export function select(condition: TypedTerm, ifTrue: TypedTerm, ifFalse: TypedTerm): TypedTerm {
  if (condition.form === "constant") return condition.value ? ifTrue : ifFalse;
  return operation("select", ifTrue.type, condition, ifTrue, ifFalse);
}

/** A value as Logix stores it in a type: a real is rounded to an integer, and a narrower integer keeps the low bits. */
export function castTo(value: TypedTerm, type: DataType): TypedTerm {
  if (value.type === type) return value;
  if (type === BOOL) return compared("ne", value, 0);
  if (value.form === "constant" && type.bits === 64 && Number.isSafeInteger(value.value) && value.value >= type.min)
    return constantValue(value.value, type);
  return operation(value.type.kind === "real" && type.kind !== "real" ? "round" : "convert", type, value);
}

/** The value of an integer type in which only this bit is set. */
export const maskOf = (bit: number, type: DataType): TypedTerm => castTo(constantValue(2 ** bit, { ...type }), type);

export const bitIsSet = (word: TypedTerm, bit: number): TypedTerm =>
  compared("ne", operation("and", word.type, word, maskOf(bit, word.type)), 0);

/** Some neighbouring bits of an integer of up to 32, as a DINT. */
export function bitField(word: TypedTerm, lowest: number, count: number): TypedTerm {
  const whole = castTo(word, DINT);
  const shifted = lowest === 0 ? whole : operation("shr", DINT, whole, constantValue(lowest));
  return count >= 32 ? shifted : operation("and", DINT, shifted, constantValue(2 ** count - 1));
}

export const shiftedLeft = (field: TypedTerm, by: number): TypedTerm =>
  by === 0 ? field : operation("mul", DINT, field, maskOf(by, DINT));
