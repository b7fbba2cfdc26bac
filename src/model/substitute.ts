import { cached, memoized } from "../base/cached.js";
import { and, binary, conditional, constant, type Expression, not, or, TRUE } from "./expression.js";

/** Substitutes the values that `known` gives, and folds constants. Shared subexpressions stay shared. */
export function substitution(known: (variable: number) => number | undefined): (expression: Expression) => Expression {
  const visit = memoized((expression: Expression): Expression => {
    if (expression.op === "constant") return expression;
    if ("variable" in expression) {
      const value = known(expression.variable);
      if (value === undefined) return expression;
      return constant(expression.op === "in" ? Number(expression.values.includes(value)) : value);
    }
    const operands = expression.operands.map(visit);
    if (operands.every((operand, at) => operand === expression.operands[at] && operand.op !== "constant"))
      return expression;
    const [a, b, c] = operands;
    if (expression.op === "not") return not(a);
    if (expression.op === "and") return and(operands);
    if (expression.op === "or") return or(operands);
    return expression.op === "if" ? conditional(a, b, c) : binary(expression.op, a, b);
  });
  return visit;
}

/** Memoized negation, so that the negation of a shared operand is shared too. */
const denied = cached(not);

function partsOf(condition: Expression): readonly Expression[] | undefined {
  if (condition.op === "and") return condition.operands;
  const inner = condition.op === "not" ? condition.operands[0] : undefined;
  return inner?.op === "or" ? inner.operands.map(denied) : undefined;
}

/** The distinct conjuncts of some conditions. */
export function conjunctsOf(...conditions: readonly Expression[]): Expression[] {
  const all = new Set(conditions);
  const conjuncts: Expression[] = [];
  for (const condition of all) {
    const parts = partsOf(condition);
    if (parts) for (const part of parts) all.add(part);
    else if (condition !== TRUE) conjuncts.push(condition);
  }
  return conjuncts;
}
