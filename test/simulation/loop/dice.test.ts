import alea from "seedrandom/lib/alea.js";
import { expect, test } from "vitest";
import { diceFor } from "../../../src/simulation/loop/dice.js";

const rolls = (dice, count) => Array.from({ length: count }, () => dice());
const SEEDS = ["", "7", "0123456789abcdef0123456789abcdef01234567"];
const FIRST_MIXED = 2 ** 20;

test("runs below index 2^20 keep the rolls that users have published", () => {
  for (const index of [0, 1, FIRST_MIXED - 1]) {
    expect(rolls(diceFor("7", index), 5)).toEqual(rolls(alea(`${index} 7`), 5));
  }
});

test("later runs keep theirs from now on, whichever seed was used in between", () => {
  const first = () => [FIRST_MIXED, 2 ** 32 + FIRST_MIXED, 1e15].map((index) => diceFor("7", index)() * 2 ** 32);
  const before = first();
  diceFor("8", FIRST_MIXED);
  expect(first()).toEqual(before);
  expect(before).toMatchInlineSnapshot(`
    [
      3465885545,
      4218014173,
      3326063795,
    ]
  `);
});

/** How many pairs of these 32-bit rolls are equal, in standard deviations from what independent rolls give. */
function surplusOfPairs(words) {
  words.sort();
  let pairs = 0;
  for (let at = 1, equal = 0; at < words.length; at++) {
    equal = words[at] === words[at - 1] ? equal + 1 : 0;
    pairs += equal;
  }
  const expected = words.length ** 2 / 2 ** 33;
  return (pairs - expected) / Math.sqrt(expected);
}

test.each(SEEDS)("with the seed %j, later runs share a roll as often as chance has it", (seed) => {
  const runs = 1_000_000;
  const words = [0, 1, 2, 3].map(() => new Uint32Array(runs));
  for (let run = 0; run < runs; run++) {
    // Half of the indices differ from the others in their high word alone.
    const dice = diceFor(seed, FIRST_MIXED + (run >> 1) + (run & 1) * 2 ** 32);
    for (const roll of words) roll[run] = dice() * 2 ** 32;
  }
  for (const roll of words) expect(Math.abs(surplusOfPairs(roll))).toBeLessThan(4);
});

test("a run's rolls say nothing of each other, of the next run's, or of another seed's", () => {
  const runs = 128_000;
  const cells = new Array(256).fill(0);
  const tosses = (dice, count) => rolls(dice, count).map((roll) => Number(roll < 0.5));
  for (let index = FIRST_MIXED; index < FIRST_MIXED + 2 * runs; index += 2) {
    const bits = [tosses(diceFor("7", index), 4), tosses(diceFor("7", index + 1), 2), tosses(diceFor("8", index), 2)];
    cells[Number.parseInt(bits.flat().join(""), 2)]++;
  }
  const expected = runs / cells.length;
  const chiSquare = cells.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0);
  // Four standard deviations about the mean, for 255 degrees of freedom.
  expect(Math.abs(chiSquare - 255)).toBeLessThan(90);
});
