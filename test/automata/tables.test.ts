import fc from "fast-check";
import { expect, test } from "vitest";
import { PairTable } from "../../src/automata/pair-table.js";
import { OpenSet, StateSets } from "../../src/automata/state-sets.js";

const numbering = () => {
  const numbers = new Map();
  return (item) => {
    if (!numbers.has(item)) numbers.set(item, numbers.size);
    return numbers.get(item);
  };
};

test("pairs are numbered as first met, whether indexed directly, chained or hashed", () => {
  const pairs = fc.array(fc.tuple(fc.nat(12), fc.nat(60)), { minLength: 600, maxLength: 600 });
  const check = (list, leftCount) => {
    const [table, expected] = [new PairTable(leftCount, 61), numbering()];
    expect(list.map(([left, right]) => table.intern(left, right))).toEqual(list.map((pair) => expected(pair.join())));
  };
  fc.assert(fc.property(fc.noBias(pairs), fc.constantFrom(0, 3, 13), check), { numRuns: 30 });
});

test("sets are numbered as first met, in whatever order their members come", () => {
  const lists = fc.array(fc.array(fc.constantFrom(0, 1, 23, 24, 31, 32, 63, 64, 100, 9000, 70_000), { maxLength: 6 }), {
    minLength: 400,
    maxLength: 400,
  });
  const check = (all) => {
    const [sets, open, expected] = [new StateSets(), new OpenSet(), numbering()];
    for (const list of all) {
      for (const state of list) open.add(state);
      const members = [...new Set(list)].sort((a, b) => a - b);
      const number = sets.intern(open);
      expect([number, sets.members(number)]).toEqual([expected(members.join()), members]);
    }
  };
  fc.assert(fc.property(lists, check), { numRuns: 10 });
});
