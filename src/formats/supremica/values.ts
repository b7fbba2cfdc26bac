// What a Supremica expression can stand for. Truth values are numbers there: anything but 0 is true.
import {
  type Arithmetic,
  and,
  binary,
  conditional,
  constant,
  type Expression,
  FALSE,
  isIn,
  not,
  or,
  TRUE,
} from "../../model/expression.js";
import { liesWithin, type Range, rangeOfOperation } from "../../model/ranges.js";

/** A number, with bounds that it never leaves. */
export interface Numeric extends Range {
  readonly is: "number";
  readonly value: Expression;
}

/** A value of an enumeration: each name that it can be, and when. Two enumerations may hold one name at different positions. */
export interface Named {
  readonly is: "name";
  readonly cases: ReadonlyMap<string, Expression>;
}

export interface SupremicaRange extends Range {
  readonly is: "range";
  readonly labels?: readonly string[];
}

export type Scalar = Numeric | Named;
export type SupremicaValue = Scalar | SupremicaRange;

export function numeric(value: Expression, { min, max }: Range): Numeric {
  return value.op === "constant" ? whole(value.value) : { is: "number", value, min, max };
}

export const whole = (value: number): Numeric => ({ is: "number", value: constant(value), min: value, max: value });
export const truth = (holds: Expression): Numeric => numeric(holds, { min: 0, max: 1 });
export const literal = (name: string): Named => ({ is: "name", cases: new Map([[name, TRUE]]) });
export const labelled = (variable: number, labels: readonly string[]): Named => ({
  is: "name",
  cases: new Map(labels.map((label, value) => [label, isIn(variable, [value])])),
});

export function isTrue({ value, min, max }: Numeric): Expression {
  return min >= 0 && max <= 1 && value.op !== "variable" ? value : binary("!=", value, FALSE);
}

/** The divisor of `div` and `mod` must not be able to be 0. */
export const calculated = (op: Arithmetic, left: Numeric, right: Numeric): Numeric =>
  numeric(binary(op, left.value, right.value), rangeOfOperation(op, left, right));

export function sameName(left: Named, right: Named): Expression {
  const [few, many] = left.cases.size <= right.cases.size ? [left, right] : [right, left];
  return or([...few.cases].map(([name, when]) => and([when, many.cases.get(name) ?? FALSE])));
}

export function eitherName(condition: Expression, then: Named, otherwise: Named): Named {
  const when = (name: string): Expression =>
    or([and([condition, then.cases.get(name) ?? FALSE]), and([not(condition), otherwise.cases.get(name) ?? FALSE])]);
  const names = [...then.cases.keys(), ...otherwise.cases.keys()];
  return { is: "name", cases: new Map(names.map((name) => [name, when(name)])) };
}

/** Converts a value for storing in a variable of this range. `fits` is the condition that it lies in the range. */
export function stored(value: Scalar, range: SupremicaRange): { value: Expression; fits: Expression } {
  if (value.is === "number") return { value: value.value, fits: liesWithin(value.value, value, range) };
  const cases = (range.labels ?? []).flatMap((label, position) => {
    const when = value.cases.get(label);
    return when ? [{ when, position }] : [];
  });
  // Halving keeps the expression shallow, however many names there are.
  const among = (some: typeof cases): Expression => {
    if (some.length <= 1) return constant(some[0]?.position ?? 0);
    const half = some.slice(0, some.length >> 1);
    return conditional(or(half.map(({ when }) => when)), among(half), among(some.slice(half.length)));
  };
  return { value: among(cases), fits: cases.length === value.cases.size ? TRUE : or(cases.map(({ when }) => when)) };
}
