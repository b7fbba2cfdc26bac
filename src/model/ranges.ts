// The range of an expression: bounds on its value, found from those of its operands in time linear in its size.
import { addTo } from "../base/arrays.js";
import { memoized } from "../base/cached.js";
import {
  type Arithmetic,
  and,
  binary,
  type Comparison,
  constant,
  type Expression,
  OPERATIONS,
  TRUE,
} from "./expression.js";
import type { Update } from "./model.js";
import { conjunctsOf } from "./substitute.js";

/** The least and the greatest value that something can have. */
export interface Range {
  readonly min: number;
  readonly max: number;
}

const OPPOSITE = { "=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<" } as const;
const MIRRORED = { "=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;

const isComparison = (op: string): op is Comparison => Object.hasOwn(OPPOSITE, op);
const keyOf = (expression: Expression): Expression | number =>
  expression.op === "variable" ? expression.variable : expression;

/** The least range that holds both of these. */
export const hull = (a: Range, b: Range): Range => ({ min: Math.min(a.min, b.min), max: Math.max(a.max, b.max) });

/** The range of an operation on values from these two. */
export function rangeOfOperation(op: Arithmetic, left: Range, right: Range): Range {
  if (op === "mod") {
    const most = Math.max(-right.min, right.max) - 1;
    return { min: Math.min(0, Math.max(left.min, -most)), max: Math.max(0, Math.min(left.max, most)) };
  }
  if (op === "div" && right.min <= 0 && right.max >= 0) return hull(left, { min: -left.max, max: -left.min });
  // The others are monotone in each operand, so they are extreme at the corners.
  const corners = [left.min, left.max].flatMap((a) => [right.min, right.max].map((b) => OPERATIONS[op](a, b)));
  return { min: Math.min(...corners), max: Math.max(...corners) };
}

function narrowed({ min, max }: Range, [op, bound]: readonly [Comparison, number]): Range {
  if (op === "!=") return { min: min + Number(min === bound), max: max - Number(max === bound) };
  return {
    min: op === "<" || op === "<=" ? min : Math.max(min, bound + Number(op === ">")),
    max: op === ">" || op === ">=" ? max : Math.min(max, bound - Number(op === "<")),
  };
}

/** The conjuncts that compare a variable or a subexpression with a constant, by that variable or subexpression. */
function factsOf(condition: Expression): Map<Expression | number, [Comparison, number][]> {
  const facts = new Map<Expression | number, [Comparison, number][]>();
  for (const term of conjunctsOf(condition)) {
    const test = term.op === "not" ? term.operands[0] : term;
    if (!("operands" in test) || !isComparison(test.op)) continue;
    const op = test === term ? test.op : OPPOSITE[test.op];
    const [left, right] = test.operands as readonly Expression[];
    const [subject, bound] = left.op === "constant" ? [right, left] : [left, right];
    if (bound.op !== "constant") continue;
    addTo(facts, keyOf(subject), [subject === left ? op : MIRRORED[op], bound.value]);
  }
  return facts;
}

/** Narrows a variable's range to where `condition` holds. If it never holds, `min` may exceed `max`. */
export function rangeWhere(condition: Expression, variable: number, range: Range): Range {
  if (condition.op !== "or") return (factsOf(condition).get(variable) ?? []).reduce(narrowed, range);
  return condition.operands.map((operand) => rangeWhere(operand, variable, range)).reduce(hull);
}

/** Bounds on an expression, wherever `given` holds. */
function rangeOf(expression: Expression, variables: readonly Range[], given: Expression): Range {
  const facts = factsOf(given);

  function widest(node: Expression): Range {
    if (node.op === "constant") return { min: node.value, max: node.value };
    if (node.op === "variable") return variables[node.variable];
    if (node.op === "in" || node.op === "not" || node.op === "and" || node.op === "or" || isComparison(node.op))
      return { min: 0, max: 1 };
    const [left, right] = node.operands.slice(-2).map(visit);
    return node.op === "if" ? hull(left, right) : rangeOfOperation(node.op, left, right);
  }

  const visit = memoized((node: Expression): Range => (facts.get(keyOf(node)) ?? []).reduce(narrowed, widest(node)));
  return visit(expression);
}

/** The condition that a value of the range `found` lies within `wanted`. It is `TRUE` if the ranges show that it always does. */
export function liesWithin(value: Expression, found: Range, wanted: Range): Expression {
  return and([
    found.min >= wanted.min ? TRUE : binary(">=", value, constant(wanted.min)),
    found.max <= wanted.max ? TRUE : binary("<=", value, constant(wanted.max)),
  ]);
}

/** The condition that an update, made under `guard`, stays in its variable's range. */
export function staysInRange({ variable, value, when }: Update, guard: Expression, all: readonly Range[]): Expression {
  return liesWithin(value, rangeOf(value, all, and([guard, when])), all[variable]);
}
