// The attack structure A as arrays, and how to read them.

import type { Digraph } from "../../automata/digraph.js";
import type { Labels } from "../../base/arrays.js";
import { REPLACE } from "../actions.js";
import { COUNTER_BITS, type CountedBound } from "../powers.js";
import type { Plant } from "./plant.js";

/** The bits of a place's `kind`. */
export const TARGET = 1;
export const EXPOSING = 2;

/**
 * A in arrays. Places are numbered breadth first from 0. In a row, the arc that lets an event through (pass, enable or
 * stall) comes right before those that erase and replace it, and insertions come last.
 */
export interface AttackStructure extends Digraph {
  /** How many of the first places are initial. */
  readonly initialCount: number;
  /** The initial place for each start of the closed loop. */
  readonly startPlaces: readonly number[];
  readonly estimate: Int32Array;
  readonly supervisorState: Int32Array;
  readonly kind: Uint8Array;
  readonly label: Labels;
  readonly targets: number;
  readonly exposing: number;
  /** What a bounded attacker has used at each place: its budget, shifted by COUNTER_BITS, and then its burst. */
  readonly counters?: Int32Array;
  /** Flags the events that the attacker can hold back, so that it need not hide them while it waits. */
  readonly holdable: Uint8Array;
  /** For each event, the readings of its `replace` arcs. A row has all of them, in this order, or none. */
  readonly replacements: ReadonlyMap<number, readonly number[]>;
  /** Whether the plant may move before the attacker has inserted anything. */
  readonly isInterruptible: boolean;
}

const COUNTER_MASK = (1 << COUNTER_BITS) - 1;
export const usedOf = (counters: number, name: CountedBound): number =>
  name === "budget" ? counters >> COUNTER_BITS : counters & COUNTER_MASK;

export const eventOf = (structure: AttackStructure, arc: number): number => structure.label[arc] >> 3;
export const actionOf = (structure: AttackStructure, arc: number): number => structure.label[arc] & 7;

/** The event that the supervisor reads in place of an arc's own, if the arc replaces that. */
export function replacementOf({ label, replacements }: AttackStructure, arc: number): number | undefined {
  if ((label[arc] & 7) !== REPLACE) return undefined;
  let first = arc;
  while (label[first - 1] === label[arc]) first--;
  return replacements.get(label[arc] >> 3)?.[arc - first];
}

/** Finds the targets and the exposing places. `alarm` is the supervisor's state at the alarm. */
export function classifyPlaces(
  { size, estimate, supervisorState }: Pick<AttackStructure, "size" | "estimate" | "supervisorState">,
  { mayBeUnsafe }: Plant,
  alarm: number,
): Pick<AttackStructure, "kind" | "targets" | "exposing"> {
  const kind = new Uint8Array(size);
  let [targets, exposing] = [0, 0];
  for (let place = 0; place < size; place++) {
    // No branches here: V8 deoptimizes when one is first taken, and the first target may come late.
    const isTarget = Number(mayBeUnsafe(estimate[place]));
    const isExposing = Number(supervisorState[place] === alarm);
    targets += isTarget;
    exposing += isExposing;
    kind[place] = isTarget * TARGET + isExposing * EXPOSING;
  }
  return { kind, targets, exposing };
}
