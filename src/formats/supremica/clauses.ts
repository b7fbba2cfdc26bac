// An edge's guards and actions are one condition on the values before and after the step: `x += 1` is `x' == x + 1`.
// A variable that it never primes keeps its value. One that it primes may take any value that meets the condition.
import { LimitError } from "../../base/errors.js";
import { grouped } from "../../base/text.js";
import { and, constant, type Expression, FALSE, TRUE } from "../../model/expression.js";
import type { Edge } from "../../model/model.js";
import { tagOf, type XmlElement, type XmlFile } from "../xml.js";
import { captionOf, contentOf, IDENTIFIERS, identifierOf } from "./elements.js";
import { type Evaluator, isAssignment, operandsOf, operatorOf } from "./expressions.js";
import { literal, type Scalar, type SupremicaRange, stored, whole } from "./values.js";

export type Effect = Pick<Edge, "guard" | "updates">;

export interface Writable extends SupremicaRange {
  readonly variable: number;
}

/** The most combinations of values for the variables that an edge primes but does not assign. Each becomes an edge. */
const MOST_CHOICES = 4096;

const isPrime = (element: XmlElement): boolean => operatorOf(element) === "'";

/** What is primed or assigned in an expression. */
function targetsIn(expression: XmlElement): XmlElement[] {
  const targets: XmlElement[] = [];
  for (const stack = [expression]; stack.length > 0; ) {
    const element = stack.pop() as XmlElement;
    const operands = contentOf(element);
    if (operands.length > 0 && (isPrime(element) || isAssignment(element))) targets.push(operands[0]);
    for (const operand of operands) stack.push(operand);
  }
  return targets;
}

export function effectsOfClauses(
  clauses: readonly XmlElement[],
  variables: ReadonlyMap<string, Writable>,
  evaluator: Evaluator,
  xml: XmlFile,
): Effect[] {
  const writable = (target: XmlElement): [string, Writable] => {
    const name = IDENTIFIERS.includes(tagOf(target)) ? identifierOf(xml, target) : "";
    const found = variables.get(name);
    if (found) return [name, found];
    // This throws a better message if the name is unknown.
    evaluator.value(target);
    throw xml.error(target, `${captionOf(target)} is not a variable, so it cannot be given a value`);
  };
  /** The next value of a variable, if the term is an assignment or has the form `x' == value`. */
  const statedBy = (term: XmlElement, name: string): Scalar | undefined => {
    if (isAssignment(term)) return evaluator.assigned(term);
    const sides = operatorOf(term) === "==" ? contentOf(term) : [];
    if (sides.length !== 2 || !sides.some(isPrime)) return undefined;
    return evaluator.beside(evaluator.names.get(name) as Scalar, sides[isPrime(sides[0]) ? 1 : 0]);
  };

  const next = new Map<string, Scalar>();
  const free = new Map<string, Writable>();
  const [fitting, updates]: [Expression[], Effect["updates"][number][]] = [[], []];
  const rest = clauses
    .flatMap((clause) => operandsOf("&", clause))
    .filter((term) => {
      const targets = targetsIn(term).map(writable);
      for (const [name, range] of targets) if (!next.has(name)) free.set(name, range);
      if (targets.length !== 1 || next.has(targets[0][0])) return true;
      const [[name, range]] = targets;
      const stated = statedBy(term, name);
      if (!stated) return true;
      const { value, fits } = stored(stated, range);
      next.set(name, stated);
      free.delete(name);
      fitting.push(fits);
      updates.push({ variable: range.variable, value, when: TRUE });
      return false;
    });

  const choices = [...free.values()].reduce((product, { min, max }) => product * (max - min + 1), 1);
  if (choices > MOST_CHOICES) {
    const cause = `this edge chooses among more than ${grouped(MOST_CHOICES)} next values, which is a fixed limit`;
    throw new LimitError(`${cause}; state them in actions`, xml.location(clauses[0]));
  }
  evaluator.next = next;
  const effects = Array.from({ length: choices }, (_, choice): Effect => {
    let left = choice;
    const chosen = [...free].map(([name, { variable, min, max, labels }]) => {
      const value = min + (left % (max - min + 1));
      left = Math.floor(left / (max - min + 1));
      next.set(name, labels ? literal(labels[value]) : whole(value));
      return { variable, value: constant(value), when: TRUE };
    });
    return {
      guard: and([...rest.map((term) => evaluator.condition(term)), ...fitting]),
      updates: [...updates, ...chosen],
    };
  });
  evaluator.next = new Map();
  return effects.filter(({ guard }) => guard !== FALSE);
}
