/** Finds the slots whose values depend on whether a diagram's networks run by position or in the order of the file. */

import { getOrCompute } from "../../base/cached.js";
import { quote } from "../../base/text.js";
import { STATE_ORDER } from "../dialect.js";
import type { PlcStatement } from "../program.js";
import type { AstStatement } from "../syntax/tree.js";
import { accessedSlots, allStatements, slotsUsed } from "../traversal.js";
import type { LoweringContext } from "./lowering.js";

/** The statements of one coil, box or block, and their rank in the order of the file. */
interface RankedCode {
  readonly body: readonly PlcStatement[];
  /** The slots that it may write by code that Feint cannot run. */
  readonly unknown: readonly number[];
  readonly rank: number;
}

/** Two pieces of code that the orders swap, by their positions, and the slots whose values may change for it. */
interface OrderConflict {
  readonly first: number;
  readonly second: number;
  /** The slot that one writes, and the other reads or writes. */
  readonly shared: number;
  readonly slots: readonly number[];
}

interface Access {
  readonly at: number;
  readonly rank: number;
  readonly written: readonly number[];
}

/** For each slot that some statements write, the one constant that they write to it, or NaN. */
function constantsWritten(body: readonly PlcStatement[]): Map<number, number> {
  const constants = new Map<number, number>();
  for (const statement of allStatements(body)) {
    if (statement.form !== "assign") continue;
    const value = statement.value.form === "constant" ? statement.value.value : Number.NaN;
    for (const slot of accessedSlots(statement.target))
      constants.set(slot, (constants.get(slot) ?? value) === value ? value : Number.NaN);
  }
  return constants;
}

/** The read-write and write-write conflicts among the swapped pieces. Two writes of one constant commute. */
function orderConflicts(pieces: readonly RankedCode[]): OrderConflict[] {
  const conflicts: OrderConflict[] = [];
  /** For each slot, its readers so far that have no conflict yet, and the greatest of their ranks. */
  const readers = new Map<number, { list: Access[]; rank: number }>();
  /** For each slot and each constant written to it (NaN for any other value), the writer so far of the greatest rank. */
  const writers = new Map<number, Map<number, Access>>();
  pieces.forEach(({ body, unknown, rank }, at) => {
    const constants = constantsWritten(body);
    for (const slot of unknown) constants.set(slot, Number.NaN);
    const access = { at, rank, written: [...constants.keys()] };
    const { read } = slotsUsed(body);
    const swappedWriter = (slot: number, constant: number): Access | undefined =>
      [...(writers.get(slot) ?? [])].find(([value, writer]) => writer.rank > rank && value !== constant)?.[1];
    for (const shared of read) {
      const writer = swappedWriter(shared, Number.NaN);
      if (!writer) continue;
      conflicts.push({ first: writer.at, second: at, shared, slots: access.written });
      break;
    }
    for (const [shared, constant] of constants) {
      const writer = swappedWriter(shared, constant);
      if (writer) conflicts.push({ first: writer.at, second: at, shared, slots: [shared] });
      const earlier = readers.get(shared);
      if (earlier && earlier.rank > rank) {
        for (const reader of earlier.list)
          if (reader.rank > rank) conflicts.push({ first: reader.at, second: at, shared, slots: reader.written });
        readers.set(shared, { list: earlier.list.filter((reader) => reader.rank < rank), rank });
      }
      const latest = getOrCompute(writers, shared, () => new Map<number, Access>());
      if ((latest.get(constant)?.rank ?? -1) < rank) latest.set(constant, access);
    }
    for (const slot of read) {
      const earlier = readers.get(slot) ?? { list: [], rank };
      earlier.list.push(access);
      readers.set(slot, { list: earlier.list, rank: Math.max(earlier.rank, rank) });
    }
  });
  return conflicts;
}

/** Notes an assumption for each conflict. `bodies` has the lowered form of each statement of the diagram. */
export function assumeOrder(
  { body: statements, otherOrder }: AstStatement & { form: "networks" },
  bodies: readonly (readonly PlcStatement[])[],
  { assumptions, builder, opaque }: LoweringContext,
): void {
  const pieces = bodies.map((body, at) => ({ body, unknown: opaque.writtenWithin(body), rank: otherOrder[at] }));
  for (const { first, second, shared, slots } of orderConflicts(pieces)) {
    const { name, role } = builder.slots[shared];
    const other = statements[first].span.within?.replace(/^[^,]*, /, "");
    const what = role === "hidden" ? "a wire joins them" : `they share ${quote(name)}`;
    const cause = `by position this runs after ${other}, and in the order of the file before it, and ${what}; ${STATE_ORDER}`;
    assumptions.push({ code: "unstated-order", cause, location: statements[second].span, slots });
  }
}
