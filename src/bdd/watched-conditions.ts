// Which of many conditions hold at a state that changes a little at a time. A BDD's value rests only on the bits along
// the path that the state takes through it, so each BDD watches those, and is read again only when one of them flips.
// A move costs about as much as the paths that it disturbs, however many conditions there are.

import { groupedBy, lowestBit } from "../base/arrays.js";
import { type Assignment, bitOf } from "./assignments.js";
import { ALL, type Bdd, type BddManager } from "./manager.js";

export class WatchedConditions {
  /** The present state. Change it only through `moveTo`. */
  readonly state: Assignment;
  /** A bit for each condition, set if it holds. */
  private readonly met: Int32Array;
  /** How many bits each word of `met` has set. */
  private readonly metCounts: Int32Array;
  /** For each condition, how many of its BDDs do not hold. */
  private readonly failing: Int32Array;
  /** The different BDDs, each with its value and the conditions that have it. */
  private readonly sets: Int32Array;
  private readonly values: Uint8Array;
  private readonly users: readonly Int32Array[];
  /** For each even level, a row with a bit for each BDD that watches it. A path that has moved may leave a bit behind. */
  private readonly watchers: Int32Array;
  /** A row with a bit for each BDD that must be read again. */
  private readonly stale: Int32Array;

  /** A condition is a list of BDDs that must all hold. They test even levels only. */
  constructor(
    private readonly manager: BddManager,
    conditions: readonly (readonly Bdd[])[],
    words: number,
  ) {
    const users = groupedBy(conditions.keys(), (condition) => conditions[condition]);
    this.state = new Int32Array(words);
    this.met = new Int32Array((conditions.length + 31) >> 5);
    this.metCounts = new Int32Array(this.met.length);
    this.failing = Int32Array.from(conditions, ({ length }) => length);
    this.sets = Int32Array.from(users.keys());
    this.values = new Uint8Array(users.size);
    this.users = [...users.values()].map((list) => Int32Array.from(list));
    this.stale = new Int32Array((users.size + 31) >> 5);
    this.watchers = new Int32Array(16 * words * this.stale.length);
    for (let set = 0; set < users.size; set++) this.read(set);
  }

  /** Goes to another state. If it can differ only in some of its words, `from` and `to` may bound them. */
  moveTo(next: Assignment, from = 0, to: number = next.length): void {
    const { state, watchers, stale } = this;
    const width = stale.length;
    for (let word = from; word < to; word++) {
      for (let flipped = state[word] ^ next[word]; flipped !== 0; flipped &= flipped - 1) {
        const row = (16 * word + (lowestBit(flipped) >> 1)) * width;
        for (let at = 0; at < width; at++) {
          if (watchers[row + at] === 0) continue;
          stale[at] |= watchers[row + at];
          watchers[row + at] = 0;
        }
      }
      state[word] = next[word];
    }
    for (let at = 0; at < width; at++) {
      for (; stale[at] !== 0; stale[at] &= stale[at] - 1) this.read(32 * at + lowestBit(stale[at]));
    }
  }

  /** How many hold of the conditions from `32 * fromWord` up to `32 * toWord`. */
  count(fromWord: number, toWord: number = this.met.length): number {
    let count = 0;
    for (let word = fromWord; word < toWord; word++) count += this.metCounts[word];
    return count;
  }

  /** The condition that holds and has `rank` such conditions before it. */
  select(rank: number): number {
    const { metCounts } = this;
    let word = 0;
    let left = rank;
    for (; left >= metCounts[word]; word++) left -= metCounts[word];
    let bits = this.met[word];
    for (; left > 0; left--) bits &= bits - 1;
    return 32 * word + lowestBit(bits);
  }

  /** The conditions that hold, ascending, with `offset` added to each. */
  list(offset: number): number[] {
    const { met } = this;
    const conditions: number[] = [];
    for (let word = 0; word < met.length; word++) {
      for (let bits = met[word]; bits !== 0; bits &= bits - 1) conditions.push(offset + 32 * word + lowestBit(bits));
    }
    return conditions;
  }

  private read(set: number): void {
    const { state, watchers, failing } = this;
    const { nodes } = this.manager;
    const width = this.stale.length;
    let node = this.sets[set];
    while (node > ALL) {
      const level = nodes[4 * node];
      watchers[(level >> 1) * width + (set >> 5)] |= 1 << set;
      node = nodes[4 * node + 1 + bitOf(state, level)];
    }
    const change = (node === ALL ? 1 : 0) - this.values[set];
    if (change === 0) return;
    this.values[set] += change;
    const users = this.users[set];
    for (let at = 0; at < users.length; at++) {
      const condition = users[at];
      const before = failing[condition];
      failing[condition] = before - change;
      if (before !== 0 && before !== change) continue;
      this.met[condition >> 5] ^= 1 << condition;
      this.metCounts[condition >> 5] += change;
    }
  }
}
