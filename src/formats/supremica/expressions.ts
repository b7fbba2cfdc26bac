// Supremica's expressions, which a module holds already parsed. Its arithmetic is Java's.

import { LimitError } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import {
  type Arithmetic,
  and,
  binary,
  type Comparison,
  conditional,
  type Expression,
  not,
  or,
} from "../../model/expression.js";
import { hull } from "../../model/ranges.js";
import { tagOf, type XmlElement, type XmlFile } from "../xml.js";
import { captionOf, contentOf, IDENTIFIERS, identifierOf, only, refusal } from "./elements.js";
import {
  calculated,
  eitherName,
  isTrue,
  literal,
  type Named,
  type Numeric,
  numeric,
  type Scalar,
  type SupremicaValue,
  sameName,
  truth,
  whole,
} from "./values.js";

const MOST_DEPTH = 200;
const LARGEST = 2 ** 31 - 1;
const ARITHMETIC = new Map<string, Arithmetic>([
  ["+", "+"],
  ["-", "-"],
  ["*", "*"],
  ["/", "div"],
  ["%", "mod"],
  ["\\min", "min"],
  ["\\max", "max"],
]);
const ORDERINGS: readonly Comparison[] = ["<", "<=", ">", ">="];

export const operatorOf = (element: XmlElement): string | undefined =>
  element.attributes.Operator ?? element.attributes.FunctionName;

/** Whether an element is `=`, `+=` or the like, which say what a variable is after the step. */
export const isAssignment = (element: XmlElement): boolean => /^[-+*/%&|]?=$/.test(operatorOf(element) ?? "");

/** The operands of a chain of one operator, in order. A chain may be far longer than the stack is deep. */
export function operandsOf(operator: string, element: XmlElement): XmlElement[] {
  const operands: XmlElement[] = [];
  for (const stack = [element]; stack.length > 0; ) {
    const next = stack.pop() as XmlElement;
    const inner = operatorOf(next) === operator ? contentOf(next) : [];
    if (inner.length === 2) stack.push(inner[1], inner[0]);
    else operands.push(next);
  }
  return operands;
}

export class Evaluator {
  /** What each constant, variable and component stands for. */
  readonly names = new Map<string, SupremicaValue>();
  /** The names of enumerations' members and of states. */
  readonly literals = new Set<string>();
  /** The values after the step, while the clauses of an edge are read. */
  next: ReadonlyMap<string, Scalar> = new Map();
  private depth = 0;

  constructor(private readonly xml: XmlFile) {}

  condition(element: XmlElement): Expression {
    return isTrue(this.number(element));
  }

  /** What an assignment gives its variable. */
  assigned(element: XmlElement): Scalar {
    const operator = (operatorOf(element) ?? "").slice(0, -1);
    const [target, value] = this.operands(element, 2);
    if (operator === "") return this.beside(this.scalar(target), value);
    return this.combined(operator, [target, value], element);
  }

  /** Evaluates an expression that is compared with `other`. A name is first looked up among `other`'s labels. */
  beside(other: Scalar, element: XmlElement): Scalar {
    const name = IDENTIFIERS.includes(tagOf(element)) ? identifierOf(this.xml, element) : element.attributes.Value;
    if (other.is === "name" && other.cases.has(name)) return literal(name);
    const value = this.scalar(element);
    if (value.is === other.is) return value;
    throw this.xml.error(element, `${captionOf(element)} is a ${value.is}, and is set against a ${other.is}`);
  }

  value(element: XmlElement): SupremicaValue {
    if (this.depth >= MOST_DEPTH) {
      const cause = `the expression is nested more than ${MOST_DEPTH} levels deep, which is a fixed limit`;
      throw new LimitError(cause, this.xml.location(element));
    }
    this.depth++;
    const value = this.evaluate(element);
    this.depth--;
    if (value.is !== "name" && (value.min < -LARGEST || value.max > LARGEST))
      throw this.xml.error(element, `${captionOf(element)} can pass the range of a 32-bit integer`);
    return value;
  }

  private scalar(element: XmlElement): Scalar {
    const value = this.value(element);
    if (value.is !== "range") return value;
    throw this.xml.error(element, `${captionOf(element)} is a range, where one value is needed`);
  }

  private number(element: XmlElement): Numeric {
    const value = this.value(element);
    if (value.is === "number") return value;
    throw this.xml.error(element, `${captionOf(element)} is a ${value.is}, where a number or a truth value is needed`);
  }

  private operands(element: XmlElement, count: number): XmlElement[] {
    const operands = contentOf(element);
    if (operands.length === count) return operands;
    const operator = quote(operatorOf(element) ?? "");
    throw this.xml.error(element, `${operator} takes ${count}, not ${operands.length}, operands`);
  }

  private named(element: XmlElement): SupremicaValue {
    const name = identifierOf(this.xml, element);
    const value = this.names.get(name) ?? (this.literals.has(name) ? literal(name) : undefined);
    if (value) return value;
    if (name === "true" || name === "false") return whole(Number(name === "true"));
    const hint = suggestion(name, [...this.names.keys(), ...this.literals]);
    throw this.xml.error(element, `the module has no variable, constant, component or value ${quote(name)}${hint}`);
  }

  private primed(element: XmlElement): Scalar {
    const value = IDENTIFIERS.includes(tagOf(element)) ? this.next.get(identifierOf(this.xml, element)) : undefined;
    if (value) return value;
    throw this.xml.error(element, `${captionOf(element)} has no next value: only a variable on an edge has one`);
  }

  private evaluate(element: XmlElement): SupremicaValue {
    const { xml } = this;
    const tag = tagOf(element);
    if (IDENTIFIERS.includes(tag)) return this.named(element);
    if (tag === "IntConstant") {
      const text = xml.required(element, "Value").trim();
      if (/^[+-]?\d+$/.test(text)) return whole(Number(text));
      throw xml.error(element, `${quote(text)} is not a whole number`);
    }
    if (tag === "EnumSetExpression") {
      const labels = [...new Set(only(xml, element, ...IDENTIFIERS).map((member) => identifierOf(xml, member)))];
      for (const label of labels) this.literals.add(label);
      return { is: "range", min: 0, max: labels.length - 1, labels };
    }
    const operator = operatorOf(element);
    if (operator === undefined) throw refusal(xml, element);
    if (tag === "UnaryExpression") return this.unary(operator, element);
    if (operator === "\\ite") return this.choice(element);
    if (isAssignment(element))
      return truth(this.equal(this.primed(this.operands(element, 2)[0]), this.assigned(element)));
    if (operator === "..") {
      const [low, high] = this.operands(element, 2).map((bound) => this.number(bound));
      if (low.min === low.max && high.min === high.max) return { is: "range", min: low.min, max: high.max };
      throw xml.error(element, "the bounds of a range must be constant");
    }
    if (tag === "FunctionCallExpression" && contentOf(element).length > 0)
      return this.combined(operator, contentOf(element), element);
    const operands = this.operands(element, 2);
    return this.combined(operator, /^[&|]$/.test(operator) ? operandsOf(operator, element) : operands, element);
  }

  private unary(operator: string, element: XmlElement): SupremicaValue {
    const [operand] = this.operands(element, 1);
    if (operator === "'") return this.primed(operand);
    if (operator === "!") return truth(not(this.condition(operand)));
    if (operator === "-") return calculated("-", whole(0), this.number(operand));
    throw this.xml.error(element, `Feint does not know the operator ${quote(operator)}`);
  }

  private choice(element: XmlElement): SupremicaValue {
    const [test, first, second] = this.operands(element, 3);
    const [condition, then] = [this.condition(test), this.scalar(first)];
    const otherwise = this.beside(then, second);
    if (then.is === "name") return eitherName(condition, then, otherwise as Named);
    return numeric(conditional(condition, then.value, (otherwise as Numeric).value), hull(then, otherwise as Numeric));
  }

  /** Both are numbers or both are names, which `beside` has checked. */
  private equal(left: Scalar, right: Scalar): Expression {
    return left.is === "name" ? sameName(left, right as Named) : binary("=", left.value, (right as Numeric).value);
  }

  private combined(operator: string, operands: readonly XmlElement[], element: XmlElement): Numeric {
    if (operator === "&" || operator === "|")
      return truth((operator === "&" ? and : or)(operands.map((operand) => this.condition(operand))));
    if ((operator === "==" || operator === "!=") && operands.length === 2) {
      const left = this.scalar(operands[0]);
      const equal = this.equal(left, this.beside(left, operands[1]));
      return truth(operator === "==" ? equal : not(equal));
    }
    const numbers = operands.map((operand) => this.number(operand));
    const ordering = ORDERINGS.find((known) => known === operator);
    if (ordering && numbers.length === 2) return truth(binary(ordering, numbers[0].value, numbers[1].value));
    const op = ARITHMETIC.get(operator);
    if (!op) throw this.xml.error(element, `Feint does not know the operator ${quote(operator)}`);
    return numbers.reduce((left, right) => {
      if ((op === "div" || op === "mod") && right.min <= 0 && right.max >= 0)
        throw this.xml.error(element, `the divisor in ${captionOf(element)} can be 0; write \\max(1, …) around it`);
      return calculated(op, left, right);
    });
  }
}
