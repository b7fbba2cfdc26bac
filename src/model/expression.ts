// Expressions over a model's variables. Every value is an integer: a truth value is 0 or 1, and a location or a
// literal is its position. A subexpression may be shared, so whatever walks one must remember what it has seen.

export type Comparison = "=" | "!=" | "<" | "<=" | ">" | ">=";
/** The integer operators. `div` rounds toward zero, `mod` has its left side's sign, and no divisor can be 0. */
export type Arithmetic = "+" | "-" | "*" | "div" | "mod" | "min" | "max";
export type BinaryOperator = Comparison | Arithmetic;

export type Expression =
  | { readonly op: "constant"; readonly value: number }
  | { readonly op: "variable"; readonly variable: number }
  /** Whether the variable has one of these values. */
  | { readonly op: "in"; readonly variable: number; readonly values: readonly number[] }
  | { readonly op: "not"; readonly operands: readonly [Expression] }
  | { readonly op: "and" | "or"; readonly operands: readonly Expression[] }
  | { readonly op: BinaryOperator; readonly operands: readonly [Expression, Expression] }
  | { readonly op: "if"; readonly operands: readonly [condition: Expression, then: Expression, otherwise: Expression] };

export const OPERATIONS: Readonly<Record<BinaryOperator, (left: number, right: number) => number>> = {
  "=": (left, right) => Number(left === right),
  "!=": (left, right) => Number(left !== right),
  "<": (left, right) => Number(left < right),
  "<=": (left, right) => Number(left <= right),
  ">": (left, right) => Number(left > right),
  ">=": (left, right) => Number(left >= right),
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  // Adding 0 turns -0 into 0.
  "*": (left, right) => left * right + 0,
  div: (left, right) => Math.trunc(left / right) + 0,
  mod: (left, right) => (left % right) + 0,
  min: Math.min,
  max: Math.max,
};

export const FALSE: Expression = { op: "constant", value: 0 };
export const TRUE: Expression = { op: "constant", value: 1 };

// The constructors fold constants, so `=== TRUE` and `=== FALSE` find what is trivially so.

export const constant = (value: number): Expression =>
  value === 0 ? FALSE : value === 1 ? TRUE : { op: "constant", value };

export const valueOfVariable = (variable: number): Expression => ({ op: "variable", variable });

export const isIn = (variable: number, values: readonly number[]): Expression =>
  values.length === 0 ? FALSE : { op: "in", variable, values };

export function not(operand: Expression): Expression {
  if (operand.op === "constant") return constant(1 - operand.value);
  return operand.op === "not" ? operand.operands[0] : { op: "not", operands: [operand] };
}

function junction(op: "and" | "or", all: readonly Expression[], neutral: Expression): Expression {
  const operands = all.filter((operand) => operand !== neutral);
  if (operands.includes(not(neutral))) return not(neutral);
  return operands.length > 1 ? { op, operands } : (operands[0] ?? neutral);
}

export const and = (operands: readonly Expression[]): Expression => junction("and", operands, TRUE);
export const or = (operands: readonly Expression[]): Expression => junction("or", operands, FALSE);

export function binary(op: BinaryOperator, left: Expression, right: Expression): Expression {
  if (left.op === "constant" && right.op === "constant") return constant(OPERATIONS[op](left.value, right.value));
  return { op, operands: [left, right] };
}

export function conditional(condition: Expression, then: Expression, otherwise: Expression): Expression {
  if (condition.op === "constant") return condition.value === 0 ? otherwise : then;
  return then === otherwise ? then : { op: "if", operands: [condition, then, otherwise] };
}

/** The variables that some expressions read, in the order first met. */
export function variablesOf(...expressions: readonly Expression[]): number[] {
  const found = new Set<number>();
  const seen = new Set<Expression>();
  const visit = (expression: Expression): void => {
    if ("variable" in expression) found.add(expression.variable);
    else if ("operands" in expression && !seen.has(expression)) {
      seen.add(expression);
      for (const operand of expression.operands) visit(operand);
    }
  };
  for (const expression of expressions) visit(expression);
  return [...found];
}
