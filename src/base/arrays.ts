import { checkMemory, outOfMemory } from "./budget.js";

export type Labels = Uint8Array | Uint16Array | Int32Array;
type Growable = Labels | Float64Array;

const LONGEST = 2 ** 31 - 1;
const CAPACITIES = [8, 12, 15, 18, 24, 27, 29, 30].map((power) => 2 ** power);

/** The narrowest array that holds labels below `count`. */
export function labelArray(count: number, length: number): Labels {
  if (count <= 1 << 8) return new Uint8Array(length);
  return count <= 1 << 16 ? new Uint16Array(length) : new Int32Array(length);
}

/**
 * A copy of `array` with room for `length` items, the new ones zero. It grows in large steps, since pages that are
 * never touched take no memory, while each copy takes time and memory.
 */
export function grown<T extends Growable>(array: T, length: number): T {
  if (length > LONGEST) throw outOfMemory();
  if (array.byteLength > 1 << 24) checkMemory(array.byteLength);
  const roomy = CAPACITIES.find((capacity) => capacity >= length) ?? LONGEST;
  const Kind = array.constructor as new (length: number) => T;
  try {
    const copy = new Kind(roomy);
    copy.set(array);
    return copy;
  } catch (error) {
    throw error instanceof RangeError ? outOfMemory() : error;
  }
}

/** A growing list of integers, outside the JavaScript heap and its size limit. */
export class IntList {
  items: Int32Array = new Int32Array(16);
  length = 0;

  push(value: number): void {
    if (this.length === this.items.length) this.items = grown(this.items, this.length + 1);
    this.items[this.length++] = value;
  }

  pop(): number {
    return this.items[--this.length];
  }

  /** The items so far, not copied. */
  view(): Int32Array {
    return this.items.subarray(0, this.length);
  }
}

/** A byte for each state, in an array that grows on demand. Zero means "not known yet". */
export class Memo {
  private values: Uint8Array = new Uint8Array(256);

  get(state: number): number {
    return state < this.values.length ? this.values[state] : 0;
  }

  set(state: number, value: number): void {
    if (state >= this.values.length) this.values = grown(this.values, state + 1);
    this.values[state] = value;
  }
}

/** Memoizes a predicate on state numbers. */
export function remembered(test: (state: number) => boolean): (state: number) => boolean {
  const memo = new Memo();
  return (state) => {
    if (memo.get(state) === 0) memo.set(state, test(state) ? 2 : 1);
    return memo.get(state) === 2;
  };
}

/** A set of small integers as one flag each. */
export function flagsOf(members: Iterable<number>, count: number): Uint8Array {
  const flags = new Uint8Array(count);
  for (const member of members) flags[member] = 1;
  return flags;
}

/** The numbers from `from` to `to` - 1. */
export function between(from: number, to: number): number[] {
  const numbers: number[] = [];
  for (let number = from; number < to; number++) numbers.push(number);
  return numbers;
}

/** The numbers from 0 to count - 1. */
export const range = (count: number): number[] => between(0, count);

/** The distinct numbers among these, from the least. */
export const ascending = (numbers: Iterable<number>): number[] => [...new Set(numbers)].sort((a, b) => a - b);

/** The items that are there, of a list such as `[isLate && "late", name]`. */
export const present = <T>(items: readonly (T | false | "" | undefined | null)[]): T[] => items.filter(Boolean) as T[];

/** Adds an item to the list of a key. */
export function addTo<K, T>(lists: Map<K, T[]>, key: K, item: T): void {
  if (!lists.get(key)?.push(item)) lists.set(key, [item]);
}

/** Groups items by key. An item may have several keys, or none. */
export function groupedBy<T, K>(items: Iterable<T>, keysOf: (item: T) => Iterable<K>): Map<K, T[]> {
  const groups = new Map<K, T[]>();
  for (const item of items) for (const key of keysOf(item)) addTo(groups, key, item);
  return groups;
}

/** The nodes of a graph that are reachable from `starts`, those included, in breadth-first order. */
export function reachableFrom<T>(starts: Iterable<T>, successors: (node: T) => Iterable<T> | undefined): Set<T> {
  const found = new Set(starts);
  for (const node of found) for (const next of successors(node) ?? []) found.add(next);
  return found;
}

/** The position of the lowest bit that is set. */
export const lowestBit = (bits: number): number => 31 - Math.clz32(bits & -bits);

/** The greatest common divisor. It is 0 only if both numbers are. */
export const gcd = (a: number, b: number): number => (b === 0 ? Math.abs(a) : gcd(b, a % b));
