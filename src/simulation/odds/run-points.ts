import { PairTable } from "../../automata/pair-table.js";
import type { Analysis } from "../../engine/analysis.js";
import type { RunStart } from "../../engine/arena.js";

/** Every way in which a run can begin. It throws a LimitError if they are more than the states allowed. */
export function allStarts({ arena: { starts }, budget }: Analysis): RunStart[] {
  budget.charge("the initial states", Number(starts.count));
  return Array.from({ length: Number(starts.count) }, (_, index) => starts.at(BigInt(index)));
}

/**
 * Numbers the points that a run can pass: a place of A, the plant's true state, and a small code for what is about
 * to happen there.
 */
export class RunPoints {
  private readonly pairs = new PairTable();
  private readonly points = new PairTable();

  get size(): number {
    return this.points.size;
  }

  intern(place: number, plantState: number, code: number): number {
    return this.points.intern(this.pairs.intern(place, plantState), code);
  }

  place(point: number): number {
    return this.pairs.left[this.points.left[point]];
  }

  plantState(point: number): number {
    return this.pairs.right[this.points.left[point]];
  }

  code(point: number): number {
    return this.points.right[point];
  }
}
