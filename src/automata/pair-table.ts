import { grown } from "../base/arrays.js";

const MOST_DIRECT_CELLS = 1 << 26;
const LONGEST_CHAIN = 4;

/**
 * Numbers pairs of states in the order first met: the states of a product.
 *
 * A product is either dense in a small rectangle, or has few partners for each left state. The first kind is indexed
 * directly. For the second, each left state chains its first few partners, which visits memory in the order
 * of the search. Only the rest go to a hash table.
 */
export class PairTable {
  size = 0;
  left: Int32Array = new Int32Array(256);
  right: Int32Array = new Int32Array(256);
  // Every index holds number + 1, so that fresh memory means "absent".
  private readonly direct: Int32Array;
  private readonly directRows: number;
  private readonly width: number;
  private first: Int32Array = new Int32Array(256);
  private next: Int32Array = new Int32Array(256);
  private hashed = new Int32Array(64);
  private hashedCount = 0;

  /** Makes a table. `leftCount` is a guess at its size, and `rightCount`, if given, is a bound. */
  constructor(leftCount = 0, rightCount = 0) {
    const fits = leftCount * rightCount <= MOST_DIRECT_CELLS;
    this.width = rightCount;
    this.directRows = fits && rightCount > 0 ? Math.min(2 * leftCount, Math.floor(MOST_DIRECT_CELLS / rightCount)) : 0;
    this.direct = new Int32Array(this.directRows * rightCount);
  }

  intern(left: number, right: number): number {
    if (left >= this.directRows) return this.internSparse(left, right);
    const cell = left * this.width + right;
    let entry = this.direct[cell];
    if (entry === 0) this.direct[cell] = entry = this.append(left, right) + 1;
    return entry - 1;
  }

  private internSparse(left: number, right: number): number {
    if (left >= this.first.length) this.first = grown(this.first, left + 1);
    let entry = this.first[left];
    if (entry === 0) this.first[left] = entry = this.append(left, right) + 1;
    return this.right[entry - 1] === right ? entry - 1 : this.internChained(entry - 1, left, right);
  }

  private internChained(first: number, left: number, right: number): number {
    for (let pair = first, length = 1; length < LONGEST_CHAIN; length++) {
      if (pair >= this.next.length) this.next = grown(this.next, pair + 1);
      if (this.next[pair] === 0) this.next[pair] = this.append(left, right) + 1;
      pair = this.next[pair] - 1;
      if (this.right[pair] === right) return pair;
    }
    return this.internHashed(left, right);
  }

  private internHashed(left: number, right: number): number {
    const slot = this.slotOf(left, right);
    if (this.hashed[slot] !== 0) return this.hashed[slot] - 1;
    const number = this.append(left, right);
    this.hashed[slot] = number + 1;
    if (++this.hashedCount * 2 > this.hashed.length) this.rehash();
    return number;
  }

  private slotOf(left: number, right: number): number {
    const hashed = this.hashed;
    const mask = hashed.length - 1;
    const hash = Math.imul(Math.imul(left, 0x85ebca6b) ^ right, 0x9e3779b1);
    let slot = (hash ^ (hash >>> 15)) & mask;
    while (hashed[slot] !== 0 && (this.left[hashed[slot] - 1] !== left || this.right[hashed[slot] - 1] !== right)) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }

  private rehash(): void {
    const old = this.hashed;
    this.hashed = new Int32Array(old.length * (old.length < 1 << 24 ? 4 : 2));
    for (let slot = 0; slot < old.length; slot++) {
      const entry = old[slot];
      if (entry !== 0) this.hashed[this.slotOf(this.left[entry - 1], this.right[entry - 1])] = entry;
    }
  }

  private append(left: number, right: number): number {
    if (this.size === this.left.length) {
      this.left = grown(this.left, this.size + 1);
      this.right = grown(this.right, this.size + 1);
    }
    this.left[this.size] = left;
    this.right[this.size] = right;
    return this.size++;
  }
}
