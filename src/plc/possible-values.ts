import { addTo } from "../base/arrays.js";
import { operate } from "./operators.js";
import type { PlcExpression, PlcProgram } from "./program.js";
import { accessedSlots, allStatements } from "./traversal.js";

const MOST_VALUES = 256;
/** How far a value is followed through slots and operations, which keeps the recursion within the stack. */
const MOST_DEPTH = 400;

/** Gives the values that a slot can hold, if they come from constants alone and are few. `inputs` can hold any. */
export function slotValues(
  { slots, body, timers }: PlcProgram,
  inputs: ReadonlySet<number>,
): (slot: number) => readonly number[] | undefined {
  const writers = new Map<number, PlcExpression[]>();
  for (const statement of allStatements(body)) {
    if (statement.form !== "assign") continue;
    for (const slot of accessedSlots(statement.target)) addTo(writers, slot, statement.value);
  }
  const known = new Map<number, readonly number[] | undefined>(
    [...inputs, ...timers.map(({ clock }) => clock)].map((slot) => [slot, undefined]),
  );
  const union = (lists: (readonly number[] | undefined)[]): number[] | undefined => {
    const all = lists.includes(undefined) ? undefined : [...new Set(lists.flatMap((list) => list ?? []))];
    return all && all.length <= MOST_VALUES ? all : undefined;
  };
  let depth = 0;
  function ofTerm(node: PlcExpression): readonly number[] | undefined {
    const values = ++depth > MOST_DEPTH ? undefined : computed(node);
    depth--;
    return values;
  }
  function computed(node: PlcExpression): readonly number[] | undefined {
    if (node.form === "constant") return [node.value];
    if (node.form !== "operation") return union(accessedSlots(node).map(ofSlot));
    if (node.operator === "select") return union(node.operands.slice(1).map(ofTerm));
    if (node.type.kind === "bool") return [0, 1];
    const [as, bs] = [ofTerm(node.operands[0]), node.operands.length > 1 ? ofTerm(node.operands[1]) : [0]];
    if (!as || !bs || node.operands.length > 2) return undefined;
    try {
      return union(as.map((a) => bs.map((b) => operate(node, a, b))));
    } catch {
      return undefined;
    }
  }
  function ofSlot(slot: number): readonly number[] | undefined {
    if (!known.has(slot)) {
      // A slot that depends on itself finds this entry, and so has no bound.
      known.set(slot, undefined);
      const assigned = (writers.get(slot) ?? []).map(ofTerm);
      known.set(slot, union([[slots[slot].initial], ...assigned]));
    }
    return known.get(slot);
  }
  return ofSlot;
}
