// Terms: expressions over the variables of a transition system, in the PLC's operators and types. They are hash-consed:
// equal terms are one object, so a term is a DAG.
import { memoized } from "../base/cached.js";
import type { BinaryOperator, Expression } from "../model/expression.js";
import { BOOL, type DataType, LINT } from "../plc/data-types.js";
import { operationOf, PlcFault } from "../plc/operators.js";
import type { PlcOperator } from "../plc/program.js";

export interface Term {
  readonly id: number;
  readonly operator: PlcOperator | "constant" | "variable";
  readonly type: DataType;
  readonly operands: readonly Term[];
  /** The value of a constant. */
  readonly value: number;
}

const COMPARISONS = new Set(["eq", "ne", "lt", "le", "gt", "ge"]);
const NOWHERE = { file: "" };
const OF_MODELS: Readonly<Record<BinaryOperator, PlcOperator>> = {
  ...{ "=": "eq", "!=": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge" },
  ...{ "+": "add", "-": "sub", "*": "mul", div: "div", mod: "mod", min: "min", max: "max" },
};

export const isComparison = ({ operator }: Term): boolean => COMPARISONS.has(operator);
export const isTruth = ({ type }: Term): boolean => type.kind === "bool";
export const isReal = ({ type }: Term): boolean => type.kind === "real";
export const isConstant = ({ operator }: Term): boolean => operator === "constant";

/** The operands that are numbers. Following these from a number never enters a condition. */
export const numericOperands = ({ operands }: Term): Term[] => operands.filter((operand) => !isTruth(operand));

/** The function that an operator computes in a type. It gives 0 where the program would fail. */
export function totalOperation(operator: PlcOperator, type: DataType): (a: number, b?: number, c?: number) => number {
  const operation = operationOf(operator, type);
  return (a, b, c) => {
    try {
      return operation(NOWHERE, a, b, c);
    } catch (error) {
      if (error instanceof PlcFault) return 0;
      throw error;
    }
  };
}

/** A memoized bottom-up fold over terms. It does not recurse, since a term can be as deep as its program is long. */
export function folding<T>(
  compute: (term: Term, resultOf: (part: Term) => T) => T,
  partsOf: (term: Term) => readonly Term[] = ({ operands }) => operands,
): (term: Term) => T {
  const results = new Map<Term, T>();
  function resultOf(root: Term): T {
    for (const stack = results.has(root) ? [] : [root]; stack.length > 0; ) {
      const [term, depth] = [stack[stack.length - 1], stack.length];
      if (!results.has(term)) for (const part of partsOf(term)) if (!results.has(part)) stack.push(part);
      if (stack.length > depth) continue;
      stack.pop();
      if (!results.has(term)) results.set(term, compute(term, resultOf));
    }
    return results.get(root) as T;
  }
  return resultOf;
}

/** Some terms and all their parts, each after its own parts. */
export function subterms(roots: readonly Term[], partsOf?: (term: Term) => readonly Term[]): Term[] {
  const all: Term[] = [];
  roots.forEach(folding((term) => all.push(term), partsOf));
  return all;
}

/** The operands of nested `and`s or `or`s, or else the term itself. */
export const junctsOf = (operator: "and" | "or", root: Term): Term[] =>
  subterms([root], (term) => (term.operator === operator ? term.operands : [])).filter(
    (term) => term.operator !== operator,
  );

/** Makes terms, and folds constants as it does. */
export class Terms {
  private readonly known = new Map<string, Term>();
  private count = 0;
  readonly false = this.constant(BOOL, 0);
  readonly true = this.constant(BOOL, 1);

  constant(type: DataType, value: number): Term {
    return this.shared(`${type.name} ${value}`, "constant", type, [], value);
  }

  /** A new variable. */
  variable(type: DataType): Term {
    return { id: this.count++, operator: "variable", type, operands: [], value: 0 };
  }

  and(a: Term, b: Term): Term {
    return this.apply("and", BOOL, a, b);
  }

  or(a: Term, b: Term): Term {
    return this.apply("or", BOOL, a, b);
  }

  any(terms: readonly Term[]): Term {
    return terms.reduce((a, b) => this.or(a, b), this.false);
  }

  not(a: Term): Term {
    return this.apply("not", BOOL, a);
  }

  select(condition: Term, then: Term, otherwise: Term): Term {
    return this.apply("select", then.type, condition, then, otherwise);
  }

  /** Compares a term with a number. */
  compare(operator: PlcOperator, term: Term, value: number): Term {
    return this.apply(operator, BOOL, term, this.constant(isReal(term) ? term.type : LINT, value));
  }

  apply(operator: PlcOperator, type: DataType, ...operands: Term[]): Term {
    if (operator !== "select" && operands.every(isConstant)) {
      const [a, b, c] = operands.map(({ value }) => value);
      return this.constant(type, totalOperation(operator, type)(a, b, c));
    }
    return (
      this.simplified(operator, type, operands) ??
      this.shared(`${operator} ${type.name} ${operands.map(({ id }) => id)}`, operator, type, operands, 0)
    );
  }

  /** A function that replaces subterms as `replacement` says, and folds the constants that result. */
  substitution(replacement: (term: Term) => Term | undefined): (term: Term) => Term {
    return folding<Term>(
      (term, substituted) => {
        const given = replacement(term);
        if (given || term.operator === "constant" || term.operator === "variable") return given ?? term;
        const operands = term.operands.map(substituted);
        const isSame = operands.every((operand, at) => operand === term.operands[at]);
        return isSame ? term : this.apply(term.operator, term.type, ...operands);
      },
      (term) => (replacement(term) ? [] : term.operands),
    );
  }

  /** A function that gives the term for an expression over a model, whose integers do not wrap. */
  translation(termOf: (variable: number) => Term): (expression: Expression) => Term {
    const truth = (expression: Expression): Term => this.apply("convert", BOOL, translated(expression));
    const made = (expression: Expression): Term => {
      switch (expression.op) {
        case "constant":
          return this.constant(LINT, expression.value);
        case "variable":
          return termOf(expression.variable);
        case "in":
          return this.any(expression.values.map((value) => this.compare("eq", termOf(expression.variable), value)));
        case "not":
          return this.not(truth(expression.operands[0]));
        case "and":
        case "or":
          return expression.operands.map(truth).reduce((a, b) => this.apply(expression.op, BOOL, a, b));
        case "if": {
          const [condition, ...sides] = expression.operands;
          const values = sides.map(translated);
          const isOfTruths = values.every((side) => isTruth(side) || (isConstant(side) && side.value >> 1 === 0));
          const type = isOfTruths && values.some(isTruth) ? BOOL : LINT;
          const converted = (side: Term): Term => this.apply("convert", type, side);
          return this.apply("select", type, truth(condition), ...values.map(converted));
        }
        default: {
          const operator = OF_MODELS[expression.op];
          return this.apply(operator, COMPARISONS.has(operator) ? BOOL : LINT, ...expression.operands.map(translated));
        }
      }
    };
    const translated = memoized(made);
    return translated;
  }

  private simplified(operator: PlcOperator, type: DataType, [a, b, c]: readonly Term[]): Term | undefined {
    if (operator === "select") {
      if (isConstant(a) || b === c) return a === this.false ? c : b;
      if (b === this.true || c === this.true) return b === this.true ? this.or(a, c) : this.or(this.not(a), b);
      if (b === this.false || c === this.false) return c === this.false ? this.and(a, b) : this.and(this.not(a), c);
    } else if (operator === "convert") {
      if (a.type.name === type.name) return a;
      if (type.kind === "bool") return this.compare("ne", a, 0);
    } else if (type.kind === "bool") {
      if (operator === "not") return a.operator === "not" ? a.operands[0] : undefined;
      if (operator !== "and" && operator !== "or") return undefined;
      const neutral = operator === "and" ? this.true : this.false;
      if (isConstant(a) || isConstant(b)) return a === neutral ? b : b === neutral ? a : isConstant(a) ? a : b;
      if (a === b) return a;
    } else if (type.kind === "real") {
      // As a `select`, a minimum or a maximum can be split into cases.
      if (operator === "min" || operator === "max")
        return this.apply("select", type, this.apply("lt", BOOL, ...(operator === "min" ? [b, a] : [a, b])), b, a);
      // Interval arithmetic cannot tell that `x - x` is 0. It can for `x * 0`, which is NaN just where `x - x` is.
      if (operator === "sub" && a === b) return this.apply("mul", type, a, this.constant(type, 0));
    }
    return undefined;
  }

  private shared(key: string, operator: Term["operator"], type: DataType, operands: Term[], value: number): Term {
    const term = this.known.get(key) ?? { id: this.count++, operator, type, operands, value };
    this.known.set(key, term);
    return term;
  }
}
