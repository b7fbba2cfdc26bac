import { PairTable } from "../../automata/pair-table.js";

/**
 * Numbers the points that a run can pass: a state of A, the plant's true state, and a small code for what is about
 * to happen there.
 */
export class Points {
  private readonly places = new PairTable();
  private readonly points = new PairTable();

  get size(): number {
    return this.points.size;
  }

  intern(state: number, plantState: number, code: number): number {
    return this.points.intern(this.places.intern(state, plantState), code);
  }

  state(point: number): number {
    return this.places.left[this.points.left[point]];
  }

  plantState(point: number): number {
    return this.places.right[this.points.left[point]];
  }

  code(point: number): number {
    return this.points.right[point];
  }
}
