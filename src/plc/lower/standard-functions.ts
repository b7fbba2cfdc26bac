/** The standard functions, as matiec's library computes them. Unlike an operator, each works in the type of its inputs. */
import { InputError, type SourceLocation } from "../../base/errors.js";
import { BOOL, type DataType, DINT, ELEMENTARY_TYPES, LINT, LREAL, REAL, TIME } from "../data-types.js";
import type { Dialect } from "../dialect.js";
import type { PlcExpression, PlcOperator } from "../program.js";
import {
  binaryOperation,
  coerced,
  commonType,
  constantOf,
  converted,
  describedType,
  isNumeric,
  isWhole,
  rounded,
  type Typed,
  typed,
  unaryOperation,
  wrappedTime,
} from "./typing.js";

/** One call of a standard function. */
export interface FunctionCall {
  readonly name: string;
  readonly inputs: readonly Typed[];
  readonly location: SourceLocation;
  operation(operator: PlcOperator, type: DataType, ...operands: PlcExpression[]): PlcExpression;
  /** Gives an expression with the same value that is cheap to evaluate more than once. */
  shared(node: PlcExpression): PlcExpression;
  readonly dialect: Dialect;
  /** Notes how compilers differ on a value, and gives an expression to use instead. */
  dependsOnCompiler(node: PlcExpression, difference: string): PlcExpression;
}

/** The value of a call. If it is not `valid`, the function gives zero instead, and ENO is false. */
export type FunctionResult = Typed & { readonly valid?: PlcExpression };

export interface StandardFunction {
  /** The names of the inputs that it needs. */
  readonly inputs: readonly string[];
  /** Whether it takes more, whose names count on from the last. */
  readonly extensible?: boolean;
  apply(call: FunctionCall): FunctionResult;
}

/** The error for inputs whose types the function does not take. */
function misfit({ name, location }: FunctionCall, values: readonly Typed[]): InputError {
  return new InputError(`${name} does not apply to ${[...new Set(values.map(describedType))].join(" and ")}`, location);
}

/** Some inputs, brought into the type that they share. */
function alike(call: FunctionCall, values = call.inputs): Typed[] {
  const common = commonType(values);
  if (!common) throw misfit(call, values);
  const what = `an input of ${call.name}`;
  return values.map((value) => ({ ...common, node: coerced(value, common.type, what, call.location) }));
}

function whole(call: FunctionCall, value: Typed): PlcExpression {
  if (!isWhole(value.type)) throw misfit(call, [value]);
  return converted(value.node, value.type, call.location);
}

const wrapped = (value: Typed, location: SourceLocation): Typed => ({
  ...value,
  node: converted(value.node, value.type, location),
});
const one = (apply: (input: Typed, call: FunctionCall) => FunctionResult): StandardFunction => ({
  inputs: ["IN"],
  apply: (call) => apply(alike(call)[0], call),
});
const numeric = (apply: (input: Typed, call: FunctionCall) => FunctionResult): StandardFunction =>
  one((input, call) => {
    if (!isNumeric(input.type)) throw misfit(call, [input]);
    return apply(input, call);
  });
const TWO = ["IN1", "IN2"];

function arithmetic(sign: string, extensible: boolean): StandardFunction {
  return {
    inputs: TWO,
    extensible,
    apply(call) {
      const { location } = call;
      const inputs = call.inputs.some(({ type }) => type === TIME) || sign === "**" ? [...call.inputs] : alike(call);
      // A power of integers has a fraction, until it is stored in one.
      if (sign === "**" && inputs.every(({ type }) => isWhole(type)))
        return binaryOperation(sign, inputs[0], inputs[1], location, call.dialect);
      if (sign === "/") inputs[1] = { ...inputs[1], node: call.shared(inputs[1].node) };
      const result = inputs.reduce((left, right) =>
        wrapped(binaryOperation(sign, left, right, location, call.dialect), location),
      );
      if (sign !== "/") return result;
      return { ...result, valid: call.operation("ne", BOOL, inputs[1].node, constantOf(0, inputs[1].type, location)) };
    },
  };
}

function comparison(operator: PlcOperator): StandardFunction {
  return {
    inputs: TWO,
    extensible: operator !== "ne",
    apply(call) {
      const nodes = alike(call).map(({ node }, at, all) => (at > 0 && at < all.length - 1 ? call.shared(node) : node));
      const pairs = nodes.slice(1).map((node, at) => call.operation(operator, BOOL, nodes[at], node));
      return typed(pairs.reduce((all, pair) => call.operation("and", BOOL, all, pair)));
    },
  };
}

function extreme(operator: PlcOperator): StandardFunction {
  return {
    inputs: TWO,
    extensible: true,
    apply(call) {
      const inputs = alike(call);
      const { type, untyped } = inputs[0];
      const nodes = inputs.map(({ node }) => node);
      return { type, untyped, node: nodes.reduce((a, b) => call.operation(operator, type, a, b)) };
    },
  };
}

function shift(operator: PlcOperator): StandardFunction {
  return {
    inputs: ["IN", "N"],
    apply(call) {
      const { type, untyped } = call.inputs[0];
      return { type, untyped, node: call.operation(operator, type, ...call.inputs.map((input) => whole(call, input))) };
    },
  };
}

function mathematical(operator: PlcOperator): StandardFunction {
  return numeric((input, call) => {
    const type = input.type.kind === "real" ? input.type : REAL;
    return { type, untyped: input.untyped, node: call.operation(operator, type, input.node) };
  });
}

function conversion(node: PlcExpression, from: DataType, to: DataType, call: FunctionCall): PlcExpression {
  const { location, dialect, name, operation } = call;
  if (to === BOOL || from === to) return converted(node, to, location);
  if (to === TIME || from === TIME) {
    const unit = constantOf(dialect.timeUnit, DINT, location);
    let value: PlcExpression;
    if (to === TIME) {
      const isExact = from.kind !== "real" && dialect.timeUnit === 1;
      const time = isExact
        ? converted(node, TIME, location)
        : rounded(operation("mul", LREAL, node, unit), TIME, location, dialect);
      value = wrappedTime(time, location, dialect);
    } else if (dialect.timeUnit === 1) value = converted(node, to, location);
    else value = converted(operation("div", to.kind === "real" ? LREAL : LINT, node, unit), to, location);
    return call.dependsOnCompiler(value, `${name} counts seconds under matiec, and milliseconds under CODESYS`);
  }
  if (from.kind !== "real" || to.kind === "real") return converted(node, to, location);
  if (dialect.halves !== "even") return rounded(call.shared(node), to, location, dialect);
  const atLeastZero = operation("max", from, constantOf(0, from, location), node);
  return rounded(to.min < 0 ? node : atLeastZero, to, location, dialect);
}

function select(call: FunctionCall): FunctionResult {
  const gate = coerced(call.inputs[0], BOOL, "the input G of SEL", call.location);
  const [off, on] = alike(call, call.inputs.slice(1));
  return { ...off, node: call.operation("select", off.type, gate, on.node, off.node) };
}

function limit(call: FunctionCall): FunctionResult {
  const { operation } = call;
  const [min, input, max] = alike(call);
  const { type } = min;
  if (call.dialect.limitEndsAtMaximum)
    return { ...min, node: operation("min", type, operation("max", type, input.node, min.node), max.node) };
  const [low, value] = [call.shared(min.node), call.shared(input.node)];
  const capped = operation("min", type, max.node, value);
  return { ...min, node: operation("select", type, operation("gt", BOOL, value, low), capped, low) };
}

function multiplex(call: FunctionCall): FunctionResult {
  const { location, operation } = call;
  const [key, choices] = [call.shared(whole(call, call.inputs[0])), alike(call, call.inputs.slice(1))];
  const { type } = choices[0];
  const keyIs = (operator: PlcOperator, at: number) => operation(operator, BOOL, key, constantOf(at, DINT, location));
  const nodes = choices.map(({ node }) => node);
  const endsInLast = call.dialect.muxPastEnd === "last";
  const pastEnd = endsInLast ? (nodes.pop() as PlcExpression) : constantOf(0, type, location);
  const node = nodes.reduceRight(
    (rest, choice, at) => operation("select", type, keyIs("eq", at), choice, rest),
    pastEnd,
  );
  return { ...choices[0], node, valid: endsInLast ? undefined : keyIs("lt", choices.length) };
}

/** The entries for functions that are named after their operators. */
const named = (operators: PlcOperator[], make: (operator: PlcOperator) => StandardFunction) =>
  operators.map((operator) => [operator.toUpperCase(), make(operator)] as const);

const FUNCTIONS = new Map<string, StandardFunction>([
  ...Object.entries({ ADD: "+", MUL: "*", AND: "AND", OR: "OR", XOR: "XOR" }).map(
    ([name, sign]) => [name, arithmetic(sign, true)] as const,
  ),
  ...Object.entries({ SUB: "-", DIV: "/", MOD: "MOD", EXPT: "**", MULTIME: "*", DIVTIME: "/" }).map(
    ([name, sign]) => [name, arithmetic(sign, false)] as const,
  ),
  ...named(["eq", "ne", "lt", "le", "gt", "ge"], comparison),
  ...named(["min", "max"], extreme),
  ...named(["shl", "shr", "rol", "ror"], shift),
  ...named(["sqrt", "ln", "log", "exp", "sin", "cos", "tan", "asin", "acos", "atan"], mathematical),
  ["MOVE", { inputs: ["IN"], apply: ({ inputs }) => inputs[0] }],
  ["NOT", one((input, { location, dialect }) => wrapped(unaryOperation("NOT", input, location, dialect), location))],
  ["ABS", numeric((input, { operation }) => ({ ...input, node: operation("abs", input.type, input.node) }))],
  ["TRUNC", numeric((input, { location }) => ({ ...typed(converted(input.node, DINT, location)), untyped: true }))],
  ["SEL", { inputs: ["G", "IN0", "IN1"], apply: select }],
  ["LIMIT", { inputs: ["MN", "IN", "MX"], apply: limit }],
  ["MUX", { inputs: ["K", "IN0", "IN1"], extensible: true, apply: multiplex }],
]);

export const STANDARD_FUNCTION_NAMES = [...FUNCTIONS.keys()];

/** `INT_TO_REAL`, `TO_REAL`, `WORD_BCD_TO_UINT` or `UINT_TO_BCD_WORD`. */
function conversionFunction(key: string): StandardFunction | undefined {
  const [, fromName, fromBcd, toBcd, toName] = /^(?:(?!BCD_)([A-Z]+)_)?(BCD_)?TO_(BCD_)?([A-Z]+)$/.exec(key) ?? [];
  const [from, to] = [ELEMENTARY_TYPES.get(fromName), ELEMENTARY_TYPES.get(toName)];
  if (!to || (fromName && fromName !== "ANY" && !from)) return undefined;
  return {
    inputs: ["IN"],
    apply(call) {
      const { inputs, location, operation } = call;
      const type = from ?? inputs[0].type;
      const node = coerced(inputs[0], type, `the input of ${key}`, location);
      if (!fromBcd && !toBcd) return { type: to, node: conversion(node, type, to, call) };
      if (!isWhole(type) || !isWhole(to)) throw misfit(call, inputs);
      if (toBcd) return typed(operation("toBcd", to, node));
      // The input is valid BCD if it converts back to itself, which a digit above 9 does not.
      const digits = call.shared(node);
      const value = operation("fromBcd", LINT, digits);
      const valid = operation("eq", BOOL, operation("toBcd", LINT, value), digits);
      return { type: to, node: converted(value, to, location), valid };
    },
  };
}

/** The standard function of a name in capitals, if there is one. The name may end in a type, as in `ADD_INT`. */
export function standardFunction(key: string): StandardFunction | undefined {
  const [, name, suffix] = /^([A-Z]+)_([A-Z]+)$/.exec(key) ?? [];
  const [general, type] = [FUNCTIONS.get(name), ELEMENTARY_TYPES.get(suffix)];
  if (!general || !type) return FUNCTIONS.get(key) ?? conversionFunction(key);
  const keepsItsType = (at: number): boolean =>
    name === "TRUNC" ||
    ["G", "K", "N"].includes(general.inputs[at]) ||
    (type === TIME && at > 0 && (name === "MUL" || name === "DIV"));
  return {
    ...general,
    apply(call) {
      const fit = (input: Typed): Typed => ({ type, node: coerced(input, type, `an input of ${key}`, call.location) });
      const inputs = call.inputs.map((input, at) => (keepsItsType(at) ? input : fit(input)));
      return general.apply({ ...call, inputs });
    },
  };
}
