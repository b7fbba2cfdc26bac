// Tells, by intervals alone, which updates may leave their variable's range.
import { and, binary, type Comparison, constant, type Expression, TRUE } from "./expression.js";
import type { Update, Variable } from "./model.js";
import { conjunctsOf } from "./substitute.js";

type Interval = readonly [low: number, high: number];

const ANY: Interval = [Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY];
const OPPOSITE = { "=": "!=", "!=": "=", "<": ">=", "<=": ">", ">": "<=", ">=": "<" } as const;
const MIRRORED = { "=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;

const isComparison = (op: string): op is Comparison => Object.hasOwn(OPPOSITE, op);
const keyOf = (expression: Expression): Expression | number =>
  expression.op === "variable" ? expression.variable : expression;

function narrowed([low, high]: Interval, op: Comparison, bound: number): Interval {
  if (op === "!=") return [low + Number(low === bound), high - Number(high === bound)];
  return [
    op === "<" || op === "<=" ? low : Math.max(low, bound + Number(op === ">")),
    op === ">" || op === ">=" ? high : Math.min(high, bound - Number(op === "<")),
  ];
}

/** What a condition says outright of a variable, or of a subexpression, by comparing it with a constant. */
function factsOf(condition: Expression): Map<Expression | number, [Comparison, number][]> {
  const facts = new Map<Expression | number, [Comparison, number][]>();
  for (const term of conjunctsOf(condition)) {
    const test = term.op === "not" ? term.operands[0] : term;
    if (!("operands" in test) || !isComparison(test.op)) continue;
    const op = test === term ? test.op : OPPOSITE[test.op];
    const [left, right] = test.operands as readonly Expression[];
    const [subject, bound] = left.op === "constant" ? [right, left] : [left, right];
    if (bound.op !== "constant") continue;
    const key = keyOf(subject);
    facts.set(key, [...(facts.get(key) ?? []), [subject === left ? op : MIRRORED[op], bound.value]]);
  }
  return facts;
}

/** Bounds on an expression wherever `given` holds. */
function intervalOf(expression: Expression, given: Expression, variables: readonly Variable[]): Interval {
  const facts = factsOf(given);
  const done = new Map<Expression, Interval>();

  function widest(node: Expression): Interval {
    if (node.op === "constant") return [node.value, node.value];
    if (node.op === "variable") return [variables[node.variable].min, variables[node.variable].max];
    if (node.op === "in" || node.op === "not" || node.op === "and" || node.op === "or" || isComparison(node.op))
      return [0, 1];
    const [[a, b], [c, d]] = node.operands.slice(-2).map(visit);
    if (node.op === "if") return [Math.min(a, c), Math.max(b, d)];
    if (node.op === "+") return [a + c, b + d];
    if (node.op === "-") return [a - d, b - c];
    if (node.op === "min" || node.op === "max") return [Math[node.op](a, c), Math[node.op](b, d)];
    if (node.op === "mod") {
      const most = Math.max(-c, d) - 1;
      return [Math.min(0, Math.max(a, -most)), Math.max(0, Math.min(b, most))];
    }
    if (node.op === "div" && c <= 0 && d >= 0) return [-Math.max(-a, b), Math.max(-a, b)];
    const corners = node.op === "*" ? [a * c, a * d, b * c, b * d] : [a / c, a / d, b / c, b / d].map(Math.trunc);
    return corners.some(Number.isNaN) ? ANY : [Math.min(...corners), Math.max(...corners)];
  }

  function visit(node: Expression): Interval {
    const interval =
      done.get(node) ??
      (facts.get(keyOf(node)) ?? []).reduce((known, [op, bound]) => narrowed(known, op, bound), widest(node));
    done.set(node, interval);
    return interval;
  }
  return visit(expression);
}

/** Where an update, made under `guard`, stays in range. `TRUE` if intervals show that it always does. */
export function staysInRange(
  { variable, value, when }: Update,
  guard: Expression,
  all: readonly Variable[],
): Expression {
  const { min, max } = all[variable];
  const [low, high] = intervalOf(value, and([guard, when]), all);
  return and([
    low >= min ? TRUE : binary(">=", value, constant(min)),
    high <= max ? TRUE : binary("<=", value, constant(max)),
  ]);
}
