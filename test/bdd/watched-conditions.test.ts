import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../src/base/budget.js";
import { holds, setBit } from "../../src/bdd/assignments.js";
import { andAll, orAll } from "../../src/bdd/logic.js";
import { ALL, BddManager, EMPTY } from "../../src/bdd/manager.js";
import { WatchedConditions } from "../../src/bdd/watched-conditions.js";
import { runs } from "../support/properties.js";

const levels = fc.constantFrom(0, 2, 30, 32, 62, 64, 70);
const literals = fc.array(fc.tuple(levels, fc.boolean()), { maxLength: 3 });
const conditions = fc.array(fc.array(fc.array(literals, { maxLength: 3 }), { minLength: 1, maxLength: 2 }), {
  maxLength: 80,
  size: "max",
});
const moves = fc.array(fc.array(fc.tuple(levels, fc.nat(1)), { maxLength: 3 }), { minLength: 10, maxLength: 30 });

test("after any moves, the conditions that it lists are those that hold", () => {
  const check = (formulas, changes) => {
    const manager = new BddManager(new Budget());
    const literal = ([level, isTrue]) => (isTrue ? manager.node(level, EMPTY, ALL) : manager.node(level, ALL, EMPTY));
    const term = (some) => andAll(manager, some.map(literal));
    const sets = formulas.map((list) => list.map((terms) => orAll(manager, terms.map(term))));
    const watched = new WatchedConditions(manager, sets, 3);
    const state = new Int32Array(3);
    for (const bits of changes) {
      for (const [level, bit] of bits) setBit(state, level, bit);
      watched.moveTo(state);
      const expected = [...sets.keys()].filter((at) => sets[at].every((set) => holds(manager, set, state)));
      expect(watched.list(0)).toEqual(expected);
      expect(Array.from({ length: watched.count(0) }, (_, rank) => watched.select(rank))).toEqual(expected);
    }
  };
  fc.assert(fc.property(conditions, moves, check), runs(150));
});
