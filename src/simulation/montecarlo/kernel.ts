// The batch kernel: many runs over a compiled chain. It allocates nothing per step.
import { type AliasTable, type Dice, diceFor, drawSlot } from "../loop/dice.js";
import { OUTCOMES } from "../policies/vocabulary.js";
import { Tallier, type Tally } from "./tally.js";

/** An edge is EDGE integers. */
export const EDGE = 3;
/** The first slot of the next node, or the complement of an outcome's number or of TOO_LATE. */
export const NEXT = 0;
/** Twice the next node's count of slots, plus 1 if its roll is a step of the plant. */
export const SHAPE = 1;
/** What the attacker does on the edge: the flags ERASED, ENABLED and REPLACED, plus INSERTED for each insertion. */
export const EFFORT = 2;
export const ERASED = 1;
export const ENABLED = 2;
export const REPLACED = 4;
export const INSERTED = 8;

const HORIZON = OUTCOMES.indexOf("horizon");

/** A node is a range of slots, each with its edge. The first `starts` slots are the initial states. */
export interface Chain extends AliasTable {
  readonly starts: number;
  readonly edges: Int32Array;
}

export interface RunSettings {
  readonly seed: string;
  readonly maxSteps: number;
  /** Whether to keep a row for each run. */
  readonly withRows: boolean;
}

/** Runs `from` up to `to`. */
export interface RunRange {
  readonly from: number;
  readonly to: number;
}

export interface Batch {
  readonly tally: Tally;
  /** For each run, if asked for: outcome, steps, erasures, insertions, enablings, replacements, and 1 for a late alarm. */
  readonly rows: readonly number[];
  readonly milliseconds: number;
}

function runOnce(chain: Chain, dice: Dice, maxSteps: number, index: number, tallier: Tallier): void {
  const { starts, edges, keep, alias } = chain;
  let steps = 0;
  let erasures = 0;
  let enablings = 0;
  let replacements = 0;
  let insertions = 0;
  let edge = starts === 1 ? 0 : EDGE * drawSlot(keep, alias, 0, starts, dice());
  for (;;) {
    const next = edges[edge + NEXT];
    const shape = edges[edge + SHAPE];
    const effort = edges[edge + EFFORT];
    erasures += effort & ERASED;
    enablings += (effort & ENABLED) >> 1;
    replacements += (effort & REPLACED) >> 2;
    insertions += effort >> 3;
    if (next < 0 || steps + (shape & 1) > maxSteps) {
      tallier.add(index, next < 0 ? ~next : HORIZON, steps, erasures, insertions, enablings, replacements);
      return;
    }
    steps += shape & 1;
    edge = EDGE * drawSlot(keep, alias, next, shape >> 1, dice());
  }
}

export function runBatch(chain: Chain, { seed, maxSteps, withRows }: RunSettings, { from, to }: RunRange): Batch {
  const started = performance.now();
  const tallier = new Tallier(withRows);
  for (let index = from; index < to; index++) runOnce(chain, diceFor(seed, index), maxSteps, index, tallier);
  return { tally: tallier.tally(), rows: tallier.rows, milliseconds: performance.now() - started };
}
