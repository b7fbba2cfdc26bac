// All chance in a run comes from here. The actor loop and the batch kernel both draw with `drawSlot`, from tables
// made by `fillAliasTable`, so that they turn the same numbers into the same choices.
import alea, { type AleaState } from "seedrandom/lib/alea.js";

/** Returns a number from 0 up to 1. */
export type Dice = () => number;

/**
 * Runs below this index are seeded with text, and must stay so, since users have published them. Alea's hash of text
 * loses entropy with each character, so among many more runs, too many would share their first rolls.
 */
const SEEDED_BY_TEXT = 2 ** 20;
const WORD = 2 ** 32;

/** The dice of one run. They depend on the seed and the index alone. */
export function diceFor(seed: string, index: number): Dice {
  return index < SEEDED_BY_TEXT ? alea(`${index} ${seed}`) : alea("", { state: stateFor(keyOf(seed), index) });
}

/** The key of the last seed, which every run of a job needs. */
let latest: { readonly seed: string; readonly key: Int32Array } | undefined;

function keyOf(seed: string): Int32Array {
  if (latest?.seed !== seed) {
    const dice = alea(seed);
    latest = { seed, key: Int32Array.from({ length: 4 }, () => dice() * WORD) };
  }
  return latest.key;
}

const rotate = (word: number, bits: number): number => (word << bits) | (word >>> (32 - bits));

/** Mixes the index into the key with ChaCha's quarter round, which is a permutation and so loses nothing. */
function stateFor(key: Int32Array, index: number): AleaState {
  let a = key[0] ^ index;
  let b = key[1] ^ (index / WORD);
  let c = key[2];
  let d = key[3];
  for (let round = 0; round < 8; round++) {
    a = (a + b) | 0;
    d = rotate(d ^ a, 16);
    c = (c + d) | 0;
    b = rotate(b ^ c, 12);
    a = (a + b) | 0;
    d = rotate(d ^ a, 8);
    c = (c + d) | 0;
    b = rotate(b ^ c, 7);
  }
  return { s0: (a >>> 0) / WORD, s1: (b >>> 0) / WORD, s2: (c >>> 0) / WORD, c: 1 };
}

/** A short seed that is easy to type again. */
export function freshSeed(): string {
  return crypto.getRandomValues(new Uint32Array(1))[0].toString(36).padStart(5, "0").slice(-5);
}

/** Walker's alias tables: slot i is kept with chance `keep[i]`, and otherwise gives way to `alias[i]`. */
export interface AliasTable {
  readonly keep: Float64Array;
  readonly alias: Int32Array;
}

/** Fills one slot for each weight, from `first` on. */
export function fillAliasTable({ keep, alias }: AliasTable, first: number, weights: readonly number[]): void {
  const total = weights.reduce((sum, weight) => sum + weight, 0);
  const [light, heavy]: number[][] = [[], []];
  weights.forEach((weight, i) => {
    keep[first + i] = (weight * weights.length) / total;
    alias[first + i] = first + i;
    (keep[first + i] < 1 ? light : heavy).push(first + i);
  });
  for (let small = light.pop(); small !== undefined && heavy.length > 0; small = light.pop()) {
    const large = heavy[heavy.length - 1];
    alias[small] = large;
    keep[large] -= 1 - keep[small];
    if (keep[large] < 1) light.push(heavy.pop() as number);
  }
}

/** The slot that one roll selects among the `count` from `first` on. */
export function drawSlot(keep: Float64Array, alias: Int32Array, first: number, count: number, roll: number): number {
  const scaled = roll * count;
  const whole = scaled | 0;
  return scaled - whole < keep[first + whole] ? first + whole : alias[first + whole];
}

/** Draws one of `items` with one roll, even if there is only one. */
export function draw<T>(dice: Dice, items: readonly T[], weightOf: (item: T) => number = () => 1): T {
  const aliasTable = { keep: new Float64Array(items.length), alias: new Int32Array(items.length) };
  fillAliasTable(aliasTable, 0, items.map(weightOf));
  return items[drawSlot(aliasTable.keep, aliasTable.alias, 0, items.length, dice())];
}
