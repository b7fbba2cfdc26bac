// The values that each number in a program can take, found by abstract interpretation. A counter that stops at 50, or a
// clock that moves in whole seconds, then needs few bits.

import { gcd } from "../base/arrays.js";
import { getOrCompute, once } from "../base/cached.js";
import { BOOL, type DataType } from "../plc/data-types.js";
import type { PlcOperator } from "../plc/program.js";
import {
  type Interval,
  intervalFrom,
  intervalOperation,
  isPoint,
  pointAt,
  spanning,
  unwrappedRange,
} from "./intervals.js";
import { isComparison, isReal, isTruth, junctsOf, type Term, totalOperation } from "./terms.js";

/** A superset of some values. */
export interface ValueSet extends Interval {
  /** A number that divides every value, if they are whole. It is 0 if the only value is 0. */
  readonly stride: number;
  /** The values themselves, ascending and with NaN last, if they are few enough. */
  readonly list?: readonly number[];
  /**
   * Lists on demand a large set of reals that are a function of one word. It is called only if a variable stores them.
   */
  readonly listLater?: () => ValueSet;
}

/** The most integers and the most reals that are listed. Reals have no stride, and a scaled 16-bit word must fit. */
const [MOST_WHOLE, MOST_REAL] = [16, 70_000];
/** The most results of one operation that are listed at once. */
const MOST_AT_ONCE = 2000;
/** The widening delays: how often a variable's bounds may grow before they are widened, and a list of reals. */
const [PATIENCE, REAL_PATIENCE] = [4, 200];
/** How many operations deep the condition of a `select` narrows the values in its branches. */
const GUARD_DEPTH = 4;

const MIRRORED: Partial<Record<string, string>> = { lt: "gt", le: "ge", gt: "lt", ge: "le", eq: "eq" };
const NEGATED: Partial<Record<string, string>> = { lt: "ge", le: "gt", gt: "le", ge: "lt", ne: "eq" };

export function listedSet(type: DataType, values: Iterable<number>): ValueSet {
  const list = [...Float64Array.from(new Set(values)).sort()];
  const hasNaN = Number.isNaN(list.at(-1));
  const bounds =
    list.length > Number(hasNaN) ? intervalFrom(list[0], list.at(hasNaN ? -2 : -1) as number) : pointAt(NaN);
  const isFew = list.length <= (type.kind === "real" ? MOST_REAL : MOST_WHOLE);
  return { ...bounds, hasNaN, stride: type.kind === "real" ? 1 : list.reduce(gcd, 0), ...(isFew && { list }) };
}

/** The multiples of `stride` from `min` to `max`. */
export function multiples(min: number, max: number, stride = 1): ValueSet {
  const step = stride || 1;
  const set = { ...intervalFrom(Math.ceil(min / step) * step + 0, Math.floor(max / step) * step + 0), stride };
  return { ...set, list: membersOf(set, MOST_WHOLE) };
}

export const everyValueOf = (type: DataType): ValueSet =>
  type.kind === "real" ? { ...intervalFrom(type.min, type.max, true), stride: 1 } : multiples(type.min, type.max);

/** The members of a set of whole numbers, unless they are more than `most`. */
function membersOf({ min, max, stride, list }: ValueSet, most: number): readonly number[] | undefined {
  const length = (max - min) / (stride || 1) + 1;
  return list ?? (length <= most ? Array.from({ length }, (_, at) => min + at * stride) : undefined);
}

const isListable = ({ list, listLater }: ValueSet): boolean => (list ?? listLater) !== undefined;
export const inFull = (set: ValueSet): ValueSet => set.listLater?.() ?? set;

export function unionOfSets(type: DataType, a: ValueSet, b: ValueSet): ValueSet {
  if (a === b) return a;
  if (a.list && b.list) return listedSet(type, [...a.list, ...b.list]);
  const listLater =
    [a, b].every(isListable) && type.kind === "real" && once(() => unionOfSets(type, inFull(a), inFull(b)));
  return { ...spanning(a, b), stride: gcd(a.stride, b.stride), ...(listLater && { listLater }) };
}

const isSameSet = (a: ValueSet, b: ValueSet): boolean =>
  a.min === b.min &&
  a.max === b.max &&
  a.hasNaN === b.hasNaN &&
  a.stride === b.stride &&
  a.list?.length === b.list?.length;

function resultSet(term: Term, [a, b]: readonly ValueSet[], mostReals = MOST_AT_ONCE): ValueSet {
  const { type, operands } = term;
  const operator = term.operator as PlcOperator;
  const most = isReal(term) ? mostReals : 16 * MOST_WHOLE;
  const [lefts, rights = [0]] = [a, b]
    .slice(0, operands.length)
    .map((set, at) => (isReal(operands[at]) ? set.list : membersOf(set, most)) ?? null);
  if (lefts && rights && lefts.length * rights.length <= most) {
    const operation = totalOperation(operator, type);
    const results = rights.flatMap((right) => lefts.map((left) => operation(left, right)));
    return listedSet(type, results);
  }
  const bounds = intervalOperation(term)(a, b, a);
  if (isReal(term)) {
    const isOfOneWord = b ? [a, b].every(isListable) && [a, b].some(isPoint) : isListable(a) || !isReal(operands[0]);
    const listLater = once(() => resultSet(term, b ? [inFull(a), inFull(b)] : [inFull(a)], MOST_REAL));
    return { ...bounds, stride: 1, ...(isOfOneWord && mostReals < MOST_REAL && { listLater }) };
  }
  const range = unwrappedRange(term, a, b);
  const keepsStride = range?.min === bounds.min && range.max === bounds.max && !operands.some(isReal);
  const isLinear = ["add", "sub", "min", "max", "mod", "neg", "abs", "convert"].includes(operator);
  const stride = operator === "mul" ? a.stride * b.stride : isLinear ? gcd(a.stride, b?.stride ?? 0) : 1;
  return multiples(bounds.min, bounds.max, keepsStride ? stride : 1);
}

/**
 * Widens a real's bounds to powers of two, within which a filter converges. One that keeps growing loses its bounds.
 */
function widenedReals(type: DataType, { min, max, hasNaN }: ValueSet, changes: number): ValueSet {
  const outward = (end: number): number => (end > 0 ? 2 ** Math.ceil(Math.log2(end)) : 0);
  if (hasNaN || changes > REAL_PATIENCE + 20 || outward(Math.max(max, -min)) > 2 ** 40) return everyValueOf(type);
  return { ...intervalFrom(0 - outward(-min), outward(max)), stride: 1 };
}

/** A comparison that is known to hold between a term and another. */
interface Guard {
  readonly term: Term;
  readonly relation: string;
  readonly other: Term;
}

function guardsOf(condition: Term, holds: boolean): Guard[] {
  if (condition.operator === "not") return guardsOf(condition.operands[0], !holds);
  const junction = holds ? "and" : "or";
  if (condition.operator === junction) return junctsOf(junction, condition).flatMap((part) => guardsOf(part, holds));
  if (!isComparison(condition) || condition.operands.some((side) => isReal(side) || isTruth(side))) return [];
  const [[left, right], relation] = [condition.operands, holds ? condition.operator : NEGATED[condition.operator]];
  const mirrored = relation && MIRRORED[relation];
  if (!relation || !mirrored) return [];
  return [
    { term: left, relation, other: right },
    { term: right, relation: mirrored, other: left },
  ];
}

/** A variable's definition: the set of all its values, or else its initial values and a transfer function. */
export type Evolution =
  ValueSet | { readonly initial: ValueSet; next(now: ValueSet, valuesOf: (term: Term) => ValueSet): ValueSet };

/** A demand-driven value analysis: it solves only for the variables that a term's value depends on. */
export class ValueAnalysis {
  private readonly solved = new Map<Term, ValueSet>();
  /** The variables whose fixed point is being sought, with their values so far. */
  private readonly growing = new Map<Term, { values: ValueSet; changes: number }>();
  private known = new Map<Term, ValueSet>();
  /** The thresholds for widening: the constants and the guards' bounds met so far. */
  private readonly thresholds = new Set<number>();
  private readonly guards = new Map<number, Guard[]>();

  constructor(private readonly evolutionOf: (variable: Term) => Evolution) {}

  valuesOf(term: Term): ValueSet {
    const values = this.unguarded(term);
    if (this.growing.size === 0) return values;
    for (let hasGrown = true; hasGrown; ) {
      hasGrown = false;
      this.known = new Map();
      for (const variable of this.growing.keys()) hasGrown = this.grow(variable) || hasGrown;
    }
    for (const [variable, { values: final }] of this.growing) this.solved.set(variable, final);
    this.growing.clear();
    return this.unguarded(term);
  }

  private grow(variable: Term): boolean {
    const [evolution, { type }] = [this.evolutionOf(variable), variable];
    const state = this.growing.get(variable);
    if (!state || !("next" in evolution)) return false;
    const now = state.values;
    const next = evolution.next(now, (term) => this.unguarded(term));
    const later = unionOfSets(type, now, next);
    if (isSameSet(now, later)) return false;
    state.changes++;
    if (isReal(variable)) {
      const isSlow = state.changes > (later.list && later.list.length < MOST_AT_ONCE ? REAL_PATIENCE : PATIENCE);
      state.values = isSlow ? widenedReals(type, later, state.changes) : later;
    } else if (state.changes % PATIENCE === 0) {
      const ends = [type.min, type.max, ...this.thresholds];
      const min = later.min < now.min ? Math.max(...ends.filter((end) => end <= later.min), -Infinity) : later.min;
      const max = later.max > now.max ? Math.min(...ends.filter((end) => end >= later.max), Infinity) : later.max;
      state.values = multiples(Math.max(min, type.min), Math.min(max, type.max), later.stride);
      state.values = unionOfSets(type, state.values, later);
    } else state.values = later;
    return true;
  }

  private ofVariable(variable: Term): ValueSet {
    const values = this.solved.get(variable) ?? this.growing.get(variable)?.values;
    if (values) return values;
    const evolution = this.evolutionOf(variable);
    if ("next" in evolution) this.growing.set(variable, { values: evolution.initial, changes: 0 });
    else this.solved.set(variable, evolution);
    return this.ofVariable(variable);
  }

  private unguarded(term: Term): ValueSet {
    if (term.operator === "variable" && !isTruth(term)) return this.ofVariable(term);
    const values = this.known.get(term) ?? this.computed(term, [], 0);
    this.known.set(term, values);
    return values;
  }

  private computed(term: Term, guards: readonly Guard[], depth: number): ValueSet {
    const { operator, type, operands, value } = term;
    if (operator === "constant") {
      if (!isReal(term)) this.thresholds.add(value);
      return listedSet(type, [value]);
    }
    if (isTruth(term)) return everyValueOf(BOOL);
    if (operator !== "select")
      return resultSet(
        term,
        operands.map((operand) => this.guarded(operand, guards, depth + 1)),
      );
    const [then, otherwise] = [true, false].map((holds, side) => {
      const own = getOrCompute(this.guards, 2 * operands[0].id + side, () => guardsOf(operands[0], holds));
      return this.guarded(operands[1 + side], [...guards, ...own], depth + 1);
    });
    return unionOfSets(type, then, otherwise);
  }

  /** The values of a term where some guards hold. */
  private guarded(term: Term, guards: readonly Guard[], depth: number): ValueSet {
    const isDeep = guards.length === 0 || depth > GUARD_DEPTH || term.operands.length === 0;
    let values = isDeep ? this.unguarded(term) : this.computed(term, guards, depth);
    for (const { relation, other } of guards.filter((guard) => guard.term === term && term.operator !== "constant")) {
      const bound = this.unguarded(other);
      this.thresholds.add(bound.min).add(bound.max);
      const min = Math.max(values.min, relation === "gt" ? bound.min + 1 : relation[0] === "l" ? -Infinity : bound.min);
      const max = Math.min(values.max, relation === "lt" ? bound.max - 1 : relation[0] === "g" ? Infinity : bound.max);
      const kept = values.list?.filter((member) => member >= min && member <= max);
      const narrowed = kept ? listedSet(term.type, kept) : multiples(min, max, values.stride);
      // If no value meets the guard yet, the branch is not taken, and any one value is sound.
      values = narrowed.min <= narrowed.max ? narrowed : listedSet(term.type, [values.min]);
    }
    return values;
  }
}
