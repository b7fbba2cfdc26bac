import { IntList } from "../base/arrays.js";
import type { Transition } from "./automaton.js";
import { TupleTable } from "./tuple-table.js";

/**
 * Merges the states of a deterministic automaton that allow the same strings (Moore's refinement: one linear round
 * for each step that it takes to tell two states apart). Transitions must be sorted by source, then event. State 0 stays 0.
 */
export function minimized(
  size: number,
  transitions: readonly Transition[],
): { size: number; transitions: Transition[] } {
  let block = new Int32Array(size);
  const signature = new IntList();
  for (let [before, count] = [0, 1]; count > before; ) {
    const signatures = new TupleTable();
    const coarse = block;
    let at = 0;
    block = coarse.map((own, state) => {
      signature.length = 0;
      signature.push(own);
      for (; at < transitions.length && transitions[at].from === state; at++) {
        signature.push(transitions[at].event);
        signature.push(coarse[transitions[at].to]);
      }
      return signatures.intern(signature.items, signature.length);
    });
    [before, count] = [count, signatures.size];
  }
  const firstOf = new Map<number, number>();
  block.forEach((own, state) => {
    if (!firstOf.has(own)) firstOf.set(own, state);
  });
  const kept = transitions.filter(({ from }) => firstOf.get(block[from]) === from);
  return { size: firstOf.size, transitions: kept.map((one) => ({ ...one, from: block[one.from], to: block[one.to] })) };
}
