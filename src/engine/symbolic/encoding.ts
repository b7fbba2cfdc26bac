// Expressions as BDDs. A number is a list of its values, each with the set where it has that value, so an operation
// costs the product of its operands' ranges.

import { addTo } from "../../base/arrays.js";
import { getOrCompute } from "../../base/cached.js";
import { grouped } from "../../base/text.js";
import { and, andAll, equalBits, not, or, orAll, unionOf, without } from "../../bdd/logic.js";
import { ALL, type Bdd, type BddManager, EMPTY } from "../../bdd/manager.js";
import { type Expression, OPERATIONS } from "../../model/expression.js";
import type { Variable } from "../../model/model.js";
import { AFTER, type BitLayout } from "./layout.js";
import { Obstacle } from "./obstacle.js";

const MOST_PAIRS = 2_000_000;

export type Cases = ReadonlyMap<number, Bdd>;

export class Encoder {
  private readonly known = new Map<Expression, Cases>();
  private readonly truths = new Map<Expression, Bdd>();

  /** The variables of `written` are read after the step, and all others before. */
  constructor(
    readonly manager: BddManager,
    private readonly layout: BitLayout,
    private readonly variables: readonly Variable[],
    private readonly written: ReadonlySet<number> = new Set(),
  ) {}

  after(written: ReadonlySet<number>): Encoder {
    return new Encoder(this.manager, this.layout, this.variables, written);
  }

  /** The states in which a variable has a value. */
  is(variable: number, value: number, offset = this.written.has(variable) ? AFTER : 0): Bdd {
    const { min, max } = this.variables[variable];
    if (value < min || value > max) return EMPTY;
    const levels = this.layout.levels[variable];
    let set = ALL;
    for (let bit = levels.length - 1, code = value - min; bit >= 0; bit--, code >>>= 1)
      set = this.manager.literal(levels[bit] + offset, code & 1, set);
    return set;
  }

  isAny(variable: number, values: readonly number[]): Bdd {
    return unionOf(this.manager, values, (value) => this.is(variable, value));
  }

  /** The steps that leave a variable as it is. */
  keeps(variable: number): Bdd {
    return equalBits(this.manager, this.layout.levels[variable], AFTER);
  }

  holds(expression: Expression): Bdd {
    return getOrCompute(this.truths, expression, () => this.truthOf(expression));
  }

  cases(expression: Expression): Cases {
    return getOrCompute(this.known, expression, () => this.casesOf(expression));
  }

  private truthOf(expression: Expression): Bdd {
    const { manager } = this;
    if (expression.op === "in") return this.isAny(expression.variable, expression.values);
    if (expression.op === "not") return not(manager, this.holds(expression.operands[0]));
    if (expression.op === "and" || expression.op === "or") {
      const operands = expression.operands.map((operand) => this.holds(operand));
      return expression.op === "and" ? andAll(manager, operands) : orAll(manager, operands);
    }
    return this.cases(expression).get(1) ?? EMPTY;
  }

  private casesOf(expression: Expression): Cases {
    const { manager } = this;
    const parts = new Map<number, Bdd[]>();
    const add = (value: number, where: Bdd): void => {
      if (where !== EMPTY) addTo(parts, value, where);
    };
    switch (expression.op) {
      case "constant":
        add(expression.value, ALL);
        break;
      case "variable": {
        const { min, max } = this.variables[expression.variable];
        for (let value = min; value <= max; value++) add(value, this.is(expression.variable, value));
        break;
      }
      case "in":
      case "not":
      case "and":
      case "or":
        add(1, this.holds(expression));
        add(0, not(manager, this.holds(expression)));
        break;
      case "if": {
        const [condition, then, otherwise] = expression.operands;
        for (const [value, where] of this.cases(then)) add(value, and(manager, where, this.holds(condition)));
        for (const [value, where] of this.cases(otherwise)) add(value, without(manager, where, this.holds(condition)));
        break;
      }
      default: {
        const [left, right] = expression.operands.map((operand) => this.cases(operand));
        const operation = OPERATIONS[expression.op];
        if (left.size * right.size > MOST_PAIRS)
          throw new Obstacle(
            `"${expression.op}" joins two numbers of ${grouped(left.size)} and ${grouped(right.size)} values`,
          );
        for (const [a, whereA] of left) {
          // The right side's values that give one result are joined first, which makes a comparison nearly linear.
          const results = new Map<number, Bdd>();
          for (const [b, whereB] of right)
            results.set(operation(a, b), or(manager, results.get(operation(a, b)) ?? EMPTY, whereB));
          for (const [result, whereB] of results) add(result, and(manager, whereA, whereB));
        }
      }
    }
    return new Map([...parts].map(([value, where]) => [value, orAll(manager, where)]));
  }
}
