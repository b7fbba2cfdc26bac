// Which variables a program really changes, as against those that it only resets, clamps or copies back.
import type { PlcAssignment, PlcExpression, PlcOperator, PlcProgram, PlcStatement } from "../../plc/program.js";
import { accessedSlots, slotsUsed } from "../../plc/traversal.js";

/** The operators with which a program checks or clamps a value. */
const CHECKS: Partial<Record<PlcOperator, (a: number, b: number) => number | boolean>> = {
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  lt: (a, b) => a < b,
  le: (a, b) => a <= b,
  gt: (a, b) => a > b,
  ge: (a, b) => a >= b,
  min: Math.min,
  max: Math.max,
};

/** The value of a check or a clamp while one slot holds `held`, if that alone decides it. */
function valueWhile(slot: number, held: number, node: PlcExpression): number | undefined {
  if (node.form === "constant") return node.value;
  if (node.form !== "operation") return node.form === "slot" && node.slot === slot ? held : undefined;
  const { operator, operands, type } = node;
  const values = operands.map((operand) => valueWhile(slot, held, operand));
  const [a, b] = values;
  if (operator === "select") return a === undefined ? undefined : values[a ? 1 : 2];
  if (type.kind === "bool" && operator === "and" && values.includes(0)) return 0;
  if (type.kind === "bool" && operator === "or" && values.every((value) => value === 0)) return 0;
  const check = CHECKS[operator];
  return check && a !== undefined && b !== undefined && values.length === 2 ? Number(check(a, b)) : undefined;
}

/**
 * The slots that a program assigns, and those of them that it may give a value that is neither their own nor their
 * initial one (or, in a snapshot, zero). `Jog := Jog AND NOT Done` gives none. Nor does a clamp that the initial
 * value is within, or a block that copies a `VAR_IN_OUT` in and out again.
 */
export function assignments({ slots, body }: PlcProgram): { assigned: Set<number>; changed: Set<number> } {
  const [assigned, changed] = [new Set<number>(), new Set<number>()];
  /** For each slot that is sure to hold a copy at this point of the scan, the slot that the value first came from. */
  const originals = new Map<number, number>();

  /** Whether a value is only ever the slot's own, or its initial one. */
  function keeps(slot: number, value: PlcExpression): boolean {
    const { initial, isSnapshot } = slots[slot];
    const isReset = (constant: number): boolean => constant === initial || (isSnapshot === true && constant === 0);
    if (value.form === "constant") return isReset(value.value);
    if (value.form === "slot") return value.slot === slot || originals.get(value.slot) === slot;
    if (value.form === "element") return false;
    if (valueWhile(slot, initial, value) === initial) return true;
    const { operator, operands, type } = value;
    if (operator === "select") return operands.slice(1).every((operand) => keeps(slot, operand));
    const canOnlyReset = operator === "and" ? isReset(0) : operator === "or" && type.kind === "bool" && isReset(1);
    return canOnlyReset && operands.some((operand) => keeps(slot, operand));
  }

  /** Whether a branch with these guards is dead, given that the slot only ever holds its reset values. */
  function shutsOut(slot: number, guards: readonly PlcExpression[]): boolean {
    const { initial, isSnapshot } = slots[slot];
    const values = isSnapshot ? [initial, 0] : [initial];
    return values.every((held) => guards.some((guard) => valueWhile(slot, held, guard) === 0));
  }

  /** Notes an assignment, and adds its target to `copies` if that becomes one. */
  function assign({ target, value }: PlcAssignment, guards: readonly PlcExpression[], copies: number[]): void {
    for (const slot of accessedSlots(target)) {
      assigned.add(slot);
      if (!changed.has(slot) && !keeps(slot, value) && !shutsOut(slot, guards)) changed.add(slot);
      const original = originals.get(slot);
      if (original !== undefined && keeps(original, value)) continue;
      originals.delete(slot);
      if (target.form !== "slot" || value.form !== "slot") continue;
      originals.set(slot, originals.get(value.slot) ?? value.slot);
      copies.push(slot);
    }
  }

  function walk(statements: readonly PlcStatement[], guards: readonly PlcExpression[]): void {
    const copies: number[] = [];
    for (const statement of statements) {
      if (statement.form === "assign") assign(statement, guards, copies);
      else if (statement.form === "if") {
        for (const branch of statement.branches) walk(branch.body, [...guards, branch.condition]);
        walk(statement.otherwise, guards);
      } else if (statement.form !== "exit") {
        // A later iteration of a loop sees what an earlier one wrote.
        if (statement.form === "loop") for (const slot of slotsUsed(statement.body).written) originals.delete(slot);
        walk(statement.body, guards);
      }
    }
    // These statements may not have run.
    for (const slot of copies) originals.delete(slot);
  }
  walk(body, []);
  return { assigned, changed };
}
