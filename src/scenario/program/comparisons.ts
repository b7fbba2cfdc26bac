// The values that a program compares its variables with, also behind scaling, copies and the parameters of blocks.
//
// This is for hints and warnings, and so it may guess: it goes through the statements once, and takes every branch.
import { addTo } from "../../base/arrays.js";
import type { PlcExpression, PlcStatement } from "../../plc/program.js";
import { evaluatedBy, visitTerms } from "../../plc/traversal.js";

/** `scale * source + offset`, where the source is a slot. With none, it is the constant `offset`. */
interface Linear {
  readonly source?: number;
  readonly scale: number;
  readonly offset: number;
}

export interface ComparedValue {
  /** The value of the variable at which the two sides are equal. */
  readonly value: number;
  readonly isEquality: boolean;
}

/** The most alternatives that are kept for one value. */
const MOST_FORMS = 8;

const constantForm = (offset: number): Linear => ({ scale: 0, offset });

function combined(operator: string, left: Linear, right: Linear): Linear[] {
  if (left.source !== undefined && right.source !== undefined) return [];
  const source = left.source ?? right.source;
  if (operator === "add") return [{ source, scale: left.scale + right.scale, offset: left.offset + right.offset }];
  if (operator === "sub") return [{ source, scale: left.scale - right.scale, offset: left.offset - right.offset }];
  if (operator === "mul")
    return [
      { source, scale: left.scale * right.offset + right.scale * left.offset, offset: left.offset * right.offset },
    ];
  const isDivision = operator === "div" && right.source === undefined && right.offset !== 0;
  return isDivision ? [{ source, scale: left.scale / right.offset, offset: left.offset / right.offset }] : [];
}

/** For each of the `sources`, what it is compared with. `valuesOf` gives the values of a slot that is not yet assigned. */
export function comparisonsOf(
  body: readonly PlcStatement[],
  sources: ReadonlySet<number>,
  valuesOf: (slot: number) => readonly number[] | undefined = () => undefined,
): Map<number, ComparedValue[]> {
  const assigned = new Map<number, Linear[]>();
  const found = new Map<number, ComparedValue[]>();

  function formsOf(node: PlcExpression): Linear[] {
    if (node.form === "constant") return [constantForm(node.value)];
    if (node.form === "element") return [];
    if (node.form === "slot") {
      if (sources.has(node.slot)) return [{ source: node.slot, scale: 1, offset: 0 }];
      return assigned.get(node.slot) ?? (valuesOf(node.slot) ?? []).slice(0, MOST_FORMS).map(constantForm);
    }
    const { operator, operands } = node;
    if (operator === "select") return operands.slice(1).flatMap(formsOf).slice(0, MOST_FORMS);
    if (/^(convert|round|min|max)$/.test(operator)) return operands.flatMap(formsOf).slice(0, MOST_FORMS);
    if (operator === "neg") return formsOf(operands[0]).flatMap((form) => combined("sub", constantForm(0), form));
    if (!/^(add|sub|mul|div)$/.test(operator)) return [];
    const [lefts, rights] = operands.map(formsOf);
    return lefts.flatMap((left) => rights.flatMap((right) => combined(operator, left, right))).slice(0, MOST_FORMS);
  }

  function noteComparison(node: PlcExpression): void {
    if (node.form !== "operation" || !/^(eq|ne|lt|le|gt|ge)$/.test(node.operator)) return;
    const isEquality = node.operator === "eq" || node.operator === "ne";
    const [lefts, rights] = node.operands.map(formsOf);
    const differences = lefts.flatMap((left) => rights.flatMap((right) => combined("sub", left, right)));
    for (const { source, scale, offset } of differences)
      if (source !== undefined && scale !== 0) addTo(found, source, { value: (0 - offset) / scale + 0, isEquality });
  }

  function walk(statements: readonly PlcStatement[], isCertain: boolean): void {
    for (const statement of statements) {
      for (const expression of evaluatedBy(statement)) visitTerms(expression, noteComparison);
      if (statement.form === "if") {
        for (const branch of statement.branches) walk(branch.body, false);
        walk(statement.otherwise, false);
      } else if ("body" in statement) walk(statement.body, isCertain);
      else if (statement.form === "assign" && statement.target.form === "slot") {
        const { slot } = statement.target;
        const earlier = isCertain ? [] : (assigned.get(slot) ?? []);
        assigned.set(slot, [...earlier, ...formsOf(statement.value)].slice(-MOST_FORMS));
      }
    }
  }
  walk(body, true);
  return found;
}
