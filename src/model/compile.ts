// Turns an expression into closures, once, so that no state has to walk a tree. No source text is ever generated.
import { cached } from "../base/cached.js";
import { type BinaryOperator, type Expression, OPERATIONS } from "./expression.js";
import type { Valuation } from "./model.js";

export type Compiled = (values: Valuation) => number;

interface Node {
  readonly run: Compiled;
  /** The most calls that `run` makes, where a memoized subexpression counts as one. */
  readonly cost: number;
  readonly remembers: boolean;
}

/** A subexpression that costs more is memoized within an evaluation. Otherwise shared ones could take exponential time. */
const MOST_REPEATED_COST = 24;

/** The number of the current evaluation. A remembered value is good until the next one starts. */
const clock = { now: 0 };

function membership(variable: number, members: readonly number[]): Compiled {
  const [first, second] = members;
  if (members.length === 1) return (values) => (values[variable] === first ? 1 : 0);
  if (members.length === 2) return (values) => (values[variable] === first || values[variable] === second ? 1 : 0);
  const set = new Set(members);
  return (values) => (set.has(values[variable]) ? 1 : 0);
}

/** Compiles `and` or `or`. `decisive` is the value of an operand that decides the whole: 0 for `and`, 1 for `or`. */
function junction(operands: readonly Compiled[], decisive: number): Compiled {
  const [a, b] = operands;
  if (operands.length === 2) return (values) => (a(values) === decisive ? decisive : b(values));
  return (values) => {
    for (let i = 0; i < operands.length; i++) if (operands[i](values) === decisive) return decisive;
    return 1 - decisive;
  };
}

function operation(op: BinaryOperator, a: Compiled, b: Compiled): Compiled {
  if (op === "=") return (values) => (a(values) === b(values) ? 1 : 0);
  const apply = OPERATIONS[op];
  return (values) => apply(a(values), b(values));
}

function closureOf(expression: Expression, operands: readonly Compiled[]): Compiled {
  const [a, b, c] = operands;
  switch (expression.op) {
    case "constant": {
      const { value } = expression;
      return () => value;
    }
    case "variable": {
      const { variable } = expression;
      return (values) => values[variable];
    }
    case "in":
      return membership(expression.variable, expression.values);
    case "not":
      return (values) => 1 - a(values);
    case "and":
    case "or":
      return junction(operands, expression.op === "or" ? 1 : 0);
    case "if":
      return (values) => (a(values) === 1 ? b(values) : c(values));
    default:
      return operation(expression.op, a, b);
  }
}

function remembering(run: Compiled): Compiled {
  const last = { time: -1, value: 0 };
  return (values) => {
    if (last.time !== clock.now) {
      last.value = run(values);
      last.time = clock.now;
    }
    return last.value;
  };
}

const nodeOf = cached((expression: Expression): Node => {
  const operands = "operands" in expression ? expression.operands.map(nodeOf) : [];
  const run = closureOf(
    expression,
    operands.map((operand) => operand.run),
  );
  const cost = operands.reduce((sum, operand) => sum + operand.cost, 1);
  return cost > MOST_REPEATED_COST
    ? { run: remembering(run), cost: 1, remembers: true }
    : { run, cost, remembers: operands.some((operand) => operand.remembers) };
});

/** Turns an expression into a function. That, and running it, are linear in the distinct subexpressions. */
export function compile(expression: Expression): Compiled {
  const { run, remembers } = nodeOf(expression);
  if (!remembers) return run;
  return (values) => {
    clock.now++;
    return run(values);
  };
}
