// All chance in a run comes from here. The actor loop and the batch kernel both draw with `pickSlot`, from tables
// made by `fillLottery`, so that they turn the same numbers into the same choices.
import alea from "seedrandom/lib/alea.js";

/** Returns a number from 0 up to 1. */
export type Dice = () => number;

/** The dice of one run. They depend on the seed and the index alone. */
export function diceFor(seed: string, index: number): Dice {
  return alea(`${index} ${seed}`);
}

/** A short seed that is easy to type again. */
export function freshSeed(): string {
  return crypto.getRandomValues(new Uint32Array(1))[0].toString(36).padStart(5, "0").slice(-5);
}

/** Walker's alias tables: slot i is kept with chance `keep[i]`, and otherwise gives way to `alias[i]`. */
export interface Lottery {
  readonly keep: Float64Array;
  readonly alias: Int32Array;
}

/** Fills one slot a weight, from `first` on. */
export function fillLottery({ keep, alias }: Lottery, first: number, weights: readonly number[]): void {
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

/** The slot that one roll picks among the `count` from `first` on. */
export function pickSlot(keep: Float64Array, alias: Int32Array, first: number, count: number, roll: number): number {
  const scaled = roll * count;
  const whole = scaled | 0;
  return scaled - whole < keep[first + whole] ? first + whole : alias[first + whole];
}

/** Draws one of `items` with one roll, even if there is only one. */
export function draw<T>(dice: Dice, items: readonly T[], weightOf: (item: T) => number = () => 1): T {
  const lottery = { keep: new Float64Array(items.length), alias: new Int32Array(items.length) };
  fillLottery(lottery, 0, items.map(weightOf));
  return items[pickSlot(lottery.keep, lottery.alias, 0, items.length, dice())];
}
