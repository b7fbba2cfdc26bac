// Turns an expression into a function, once, so that no state has to walk a tree.
import { type Expression, OPERATIONS } from "./expression.js";
import type { Valuation } from "./model.js";

export type Compiled = (values: Valuation) => number;

export function compile(expression: Expression): Compiled {
  if (expression.op === "constant") return () => expression.value;
  if (expression.op === "variable") return (values) => values[expression.variable];
  if (expression.op === "in") {
    const members = new Set(expression.values);
    return (values) => Number(members.has(values[expression.variable]));
  }
  const operands = expression.operands.map(compile);
  const [a, b, c] = operands;
  if (expression.op === "not") return (values) => 1 - a(values);
  if (expression.op === "and") return (values) => Number(operands.every((operand) => operand(values) === 1));
  if (expression.op === "or") return (values) => Number(operands.some((operand) => operand(values) === 1));
  if (expression.op === "if") return (values) => (a(values) === 1 ? b(values) : c(values));
  const operation = OPERATIONS[expression.op];
  return (values) => operation(a(values), b(values));
}
