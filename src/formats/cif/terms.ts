// Typed expressions, and CIF's operators on them. An integer carries bounds on its value, so that a division by 0 or an
// overflow is refused before any state is explored.
import { InputError, type SourceLocation } from "../../base/errors.js";
import { abridged } from "../../base/text.js";
import {
  type Arithmetic,
  and,
  type BinaryOperator,
  binary,
  conditional,
  constant,
  type Expression,
  isIn,
  not,
  or,
  valueOfVariable,
} from "../../model/expression.js";
import { BOOL_DOMAIN, type Domain } from "../../model/model.js";
import { hull, type Range, rangeOfOperation } from "../../model/ranges.js";
import { MAX_DEPTH, tooDeep } from "./refusals.js";

export interface CifTerm extends Domain {
  readonly value: Expression;
  /** How deeply `value` is nested, at most. */
  readonly depth: number;
}

/** The least 32-bit integer is left out: in a valuation it stands for an absent variable. */
export const INT_DOMAIN: Domain = { type: "int", min: 1 - 2 ** 31, max: 2 ** 31 - 1 };

export const enumeration = (labels: readonly string[]): Domain => ({
  type: "enum",
  min: 0,
  max: labels.length - 1,
  labels,
});

export function term({ type, min, max, labels }: Domain, value: Expression, depth = 0): CifTerm {
  if (value.op !== "constant") return { type, min, max, labels, value, depth };
  if (type === "int") min = max = value.value;
  return { type, min, max, labels, value, depth: 0 };
}

export const variableTerm = (domain: Domain, variable: number): CifTerm => term(domain, valueOfVariable(variable));
export const locationTerm = (variable: number, at: number): CifTerm => term(BOOL_DOMAIN, isIn(variable, [at]));

function derived(domain: Domain, value: Expression, operands: readonly CifTerm[], location: SourceLocation): CifTerm {
  const depth = 1 + operands.reduce((deepest, operand) => Math.max(deepest, operand.depth), 0);
  if (depth > MAX_DEPTH) throw tooDeep(location);
  return term(domain, value, depth);
}

function bounded({ min, max }: Range, location: SourceLocation): Domain {
  if (min >= INT_DOMAIN.min && max <= INT_DOMAIN.max) return { type: "int", min, max };
  throw new InputError("this value can pass the range of CIF's integers, which have 32 bits", location);
}

export const integer = (value: number, location: SourceLocation): CifTerm =>
  term(bounded({ min: value, max: value }, location), constant(value));

function describe({ type, labels = [] }: Domain): string {
  return type === "bool" ? "true or false" : type === "int" ? "an integer" : `one of ${abridged(labels, 6)}`;
}

/** Refuses a term of another type. As in CIF, two enumerations are one type if their literals are the same, in order. */
export function checkType(found: CifTerm, wanted: Domain, location: SourceLocation): CifTerm {
  const [ours, theirs] = [found.labels ?? [], wanted.labels ?? []];
  const alike = (): boolean => ours.length === theirs.length && ours.every((label, at) => label === theirs[at]);
  if (found.type === wanted.type && (found.type !== "enum" || ours === theirs || alike())) return found;
  throw new InputError(`this must be ${describe(wanted)}, but it is ${describe(found)}`, location);
}

export const negation = (operand: CifTerm, location: SourceLocation): CifTerm =>
  derived(BOOL_DOMAIN, not(operand.value), [operand], location);

export function junction(operator: "and" | "or", operands: readonly CifTerm[], location: SourceLocation): CifTerm {
  if (operands.length === 1) return operands[0];
  return derived(BOOL_DOMAIN, (operator === "and" ? and : or)(operands.map(({ value }) => value)), operands, location);
}

export function comparison(operator: BinaryOperator, left: CifTerm, right: CifTerm, location: SourceLocation): CifTerm {
  const [a, b] = [left.value, right.value];
  if (left.type === "enum" && a.op === "variable" && b.op === "constant") {
    const equal = isIn(a.variable, [b.value]);
    return derived(BOOL_DOMAIN, operator === "=" ? equal : not(equal), [], location);
  }
  return derived(BOOL_DOMAIN, binary(operator, a, b), [left, right], location);
}

export function arithmetic(operator: Arithmetic, left: CifTerm, right: CifTerm, location: SourceLocation): CifTerm {
  if ((operator === "div" || operator === "mod") && right.min <= 0 && right.max >= 0) {
    const cause = right.min === right.max ? "is 0" : "can be 0; keep it from 0, as in max(1, ...)";
    throw new InputError(`the divisor of this "${operator}" ${cause}`, location);
  }
  const domain = bounded(rangeOfOperation(operator, left, right), location);
  return derived(domain, binary(operator, left.value, right.value), [left, right], location);
}

export const opposite = (operand: CifTerm, location: SourceLocation): CifTerm =>
  arithmetic("-", integer(0, location), operand, location);

export function absolute(operand: CifTerm, location: SourceLocation): CifTerm {
  const larger = arithmetic("max", operand, opposite(operand, location), location);
  return { ...larger, min: Math.max(0, larger.min) };
}

interface Alternative {
  readonly when: CifTerm;
  readonly result: CifTerm;
}

/** The result of the first alternative that holds, or else of the last. A long list is halved, to keep it shallow. */
export function choice(alternatives: readonly Alternative[], location: SourceLocation): CifTerm {
  if (alternatives.length === 1) return alternatives[0].result;
  const split = alternatives.length > 8 ? alternatives.length >> 1 : 1;
  const first = alternatives.slice(0, split);
  const conditions = first.map(({ when }) => when);
  const when = junction("or", conditions, location);
  const [early, late] = [choice(first, location), choice(alternatives.slice(split), location)];
  if (when.value.op === "constant") return when.value.value === 0 ? late : early;
  const domain = { ...early, ...hull(early, late) };
  return derived(domain, conditional(when.value, early.value, late.value), [when, early, late], location);
}
