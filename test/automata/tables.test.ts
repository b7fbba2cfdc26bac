import fc from "fast-check";
import { expect, test } from "vitest";
import { ModuleTable } from "../../src/automata/module-table.js";
import { PairTable } from "../../src/automata/pair-table.js";
import { OpenSet, StateSets } from "../../src/automata/state-sets.js";
import { runs } from "../support/properties.js";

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
  fc.assert(fc.property(fc.noBias(pairs), fc.constantFrom(0, 3, 13), check), runs(30));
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
  fc.assert(fc.property(lists, check), runs(10));
});

test("a module's state is read exactly from a packed word, up to the largest", () => {
  const sizes = fc.array(fc.integer({ min: 1, max: 1100 }), { minLength: 1, maxLength: 8 });
  const check = (counts, picks) => {
    const modules = counts.map((count) => ({ states: Array(count).fill(""), alphabet: [], transitions: [] }));
    const table = new ModuleTable(modules, 0);
    const parts = counts.map((count, m) => (picks[m] < 0 ? count - 1 : picks[m] % count));
    const tuple = new Int32Array(table.width);
    for (const [m, part] of parts.entries()) tuple[table.word[m]] += part * table.stride[m];
    expect(parts.map((_, m) => table.read(tuple, 0, m))).toEqual(parts);
  };
  const picks = fc.array(fc.oneof(fc.constantFrom(-1, 0), fc.nat(1100)), { minLength: 8, maxLength: 8 });
  fc.assert(fc.property(sizes, picks, check));
});
