import { grown, IntList } from "./arrays.js";
import { RunTable } from "./run-table.js";

/**
 * Numbers sets of states. A set is stored as the non-zero words of its bit set, each after its index, which is short
 * both for a few states of a huge plant and for many states of a small one.
 */
export class StateSets {
  /** The members of the set under construction, in the order added. */
  readonly pending = new IntList();
  private readonly runs = new RunTable();
  private readonly wordsInUse = new IntList();
  private bits: Int32Array = new Int32Array(16);
  private run: Int32Array = new Int32Array(16);

  get size(): number {
    return this.runs.size;
  }

  /** Adds a state to the set under construction. */
  add(state: number): void {
    const word = state >> 5;
    if (word >= this.bits.length) this.bits = grown(this.bits, word + 1);
    const before = this.bits[word];
    if ((before & (1 << state)) !== 0) return;
    if (before === 0) this.wordsInUse.push(word);
    this.bits[word] = before | (1 << state);
    this.pending.push(state);
  }

  /** The number of the set under construction. The next `add` starts a new one. */
  finish(): number {
    const count = this.wordsInUse.length;
    if (count > 1) this.wordsInUse.view().sort();
    if (2 * count > this.run.length) this.run = grown(this.run, 2 * count);
    for (let i = 0; i < count; i++) {
      const word = this.wordsInUse.items[i];
      this.run[2 * i] = word;
      this.run[2 * i + 1] = this.bits[word];
      this.bits[word] = 0;
    }
    this.wordsInUse.length = 0;
    this.pending.length = 0;
    return this.runs.intern(this.run, 2 * count);
  }

  /** Whether `test` holds of some member. Members are visited in ascending order. */
  some(set: number, test: (state: number) => boolean): boolean {
    const { data, start } = this.runs;
    for (let at = start[set]; at < start[set + 1]; at += 2) {
      for (let bits = data[at + 1]; bits !== 0; bits &= bits - 1) {
        if (test(32 * data[at] + 31 - Math.clz32(bits & -bits))) return true;
      }
    }
    return false;
  }

  members(set: number): number[] {
    const members: number[] = [];
    this.some(set, (state) => members.push(state) < 0);
    return members;
  }
}
