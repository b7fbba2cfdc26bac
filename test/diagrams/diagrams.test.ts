import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../src/base/budget.js";
import { LimitError } from "../../src/base/errors.js";
import { Counter } from "../../src/diagrams/counting.js";
import { cycleIn } from "../../src/diagrams/cycles.js";
import { Distances } from "../../src/diagrams/distances.js";
import { NO_PATH, questOf } from "../../src/diagrams/layers.js";
import { and, andAll, hiding, meets, or, orAll, simplified, without } from "../../src/diagrams/logic.js";
import { anywhere, predecessorsBy, successorsOf } from "../../src/diagrams/moves.js";
import { orderOf } from "../../src/diagrams/order.js";
import { findPath } from "../../src/diagrams/path.js";
import { holds, setOf, successor } from "../../src/diagrams/points.js";
import { allHidden, refine } from "../../src/diagrams/refinement.js";
import { leadingTo, reachedFrom } from "../../src/diagrams/saturation.js";
import { ALL, EMPTY, Store } from "../../src/diagrams/store.js";

// A state is five bits, and so a number below 32. Bit i lies at level 2i.
const BITS = [0, 1, 2, 3, 4];
const STATES = Array.from({ length: 32 }, (_, state) => state);
const LEVELS = Uint8Array.from({ length: 10 }, (_, level) => 1 - (level % 2));
const pointOf = (state) => Int32Array.of(BITS.reduce((word, bit) => word | (((state >> bit) & 1) << (2 * bit)), 0));
const diagramOf = (store, states) =>
  orAll(
    store,
    states.map((state) => setOf(store, pointOf(state), LEVELS)),
  );
const members = (store, set) => STATES.filter((state) => holds(store, set, pointOf(state)));

const sets = fc.subarray(STATES);
/** Where the bits of `mask` are those of `value`, bit `to` takes that of `from`, or its opposite. */
const rules = fc.array(
  fc.record({ mask: fc.nat(31), value: fc.nat(31), from: fc.nat(4), to: fc.nat(4), flip: fc.nat(1) }),
  { maxLength: 12, size: "max" },
);
const apply = ({ mask, value, from, to, flip }, state) =>
  (state ^ value) & mask & (mask >> 1) ? undefined : (state & ~(1 << to)) | ((((state >> from) & 1) ^ flip) << to);
function relationOf(store, rule) {
  const after = (bit) => (bit ? store.node(2 * rule.to + 1, EMPTY, ALL) : store.node(2 * rule.to + 1, ALL, EMPTY));
  const able = STATES.filter((state) => apply(rule, state) !== undefined);
  return orAll(
    store,
    able.map((state) => and(store, diagramOf(store, [state]), after((apply(rule, state) >> rule.to) & 1))),
  );
}

function distancesTo(list, goal) {
  const distance = STATES.map((state) => (goal.includes(state) ? 0 : NO_PATH));
  for (const _ of STATES)
    for (const state of STATES)
      for (const rule of list)
        distance[state] = Math.min(distance[state], (distance[apply(rule, state)] ?? NO_PATH) + 1);
  return distance;
}

function questFor(list, goal) {
  const store = new Store(new Budget());
  const moves = list.map((rule) => anywhere(relationOf(store, rule)));
  return questOf(
    store,
    moves,
    diagramOf(store, goal),
    ALL,
    Array.from(LEVELS, (_, level) => [level]),
  );
}

test("operations on diagrams are those on sets, and equal sets have one number", () => {
  fc.assert(
    fc.property(sets, sets, (left, right) => {
      const store = new Store(new Budget());
      const [a, b] = [diagramOf(store, left), diagramOf(store, right)];
      const where = (test) => diagramOf(store, STATES.filter(test));
      expect(and(store, a, b)).toBe(where((state) => left.includes(state) && right.includes(state)));
      expect(or(store, a, b)).toBe(where((state) => left.includes(state) || right.includes(state)));
      expect(without(store, a, b)).toBe(where((state) => left.includes(state) && !right.includes(state)));
      expect(meets(store, a, b)).toBe(left.some((state) => right.includes(state)));
      expect(and(store, simplified(store, a, b), b)).toBe(and(store, a, b));
      expect(hiding(store, Uint8Array.of(0, 0, 1))(a)).toBe(
        where((state) => left.includes(state | 2) || left.includes(state & ~2)),
      );
      expect(new Counter(store, LEVELS).states(a)).toBe(BigInt(left.length));
    }),
  );
});

test("steps, their counts and their closures are those of the graph", () => {
  fc.assert(
    fc.property(rules, sets, sets, fc.array(sets, { maxLength: 2 }), (list, some, others, origins) => {
      const store = new Store(new Budget());
      const originOf = (move) => origins[move % 3] ?? STATES;
      const moves = list.map((rule, move) => ({
        relation: relationOf(store, rule),
        from: diagramOf(store, originOf(move)),
      }));
      const after = (move, state) => (originOf(move).includes(state) ? apply(list[move], state) : undefined);
      const leadsTo = (from, to) => list.some((_, move) => after(move, from) === to);
      const [a, b] = [diagramOf(store, some), diagramOf(store, others)];
      for (const [oneStep, closure, joins] of [
        [successorsOf(store, moves, a), reachedFrom, leadsTo],
        [predecessorsBy(store, moves)(a), leadingTo, (known, state) => leadsTo(state, known)],
      ]) {
        expect(members(store, oneStep)).toEqual(STATES.filter((state) => some.some((known) => joins(known, state))));
        const reached = new Set(some.slice(0, 1));
        const start = diagramOf(store, [...reached]);
        for (const known of reached) for (const state of others) if (joins(known, state)) reached.add(state);
        expect(closure(store, start, moves, or(store, start, b))).toBe(diagramOf(store, [...reached]));
      }
      expect(new Counter(store, LEVELS).steps(a, moves, b)).toEqual(
        list.map((_, move) => BigInt(some.filter((state) => others.includes(after(move, state))).length)),
      );

      let endless = some;
      for (const _ of STATES)
        endless = endless.filter((state, __, all) => list.some((___, move) => all.includes(after(move, state))));
      const cycle = cycleIn(store, a, moves, 1);
      expect(cycle !== undefined).toBe(endless.length > 0);
      if (cycle)
        expect(cycle.moves.reduce((point, move) => successor(store, moves[move].relation, point), cycle.start)).toEqual(
          cycle.start,
        );
    }),
  );
});

test("both searches find the first of the shortest paths, and with no allowance there is still a path", () => {
  fc.assert(
    fc.property(rules, fc.subarray(STATES, { maxLength: 2 }), fc.nat(31), (list, goal, start) => {
      const distance = distancesTo(list, goal);
      const first = distance[start] === NO_PATH ? undefined : [];
      for (let state = start; first && distance[state] > 0; state = apply(list[first.at(-1)], state))
        first.push(list.findIndex((rule) => distance[apply(rule, state)] < distance[state]));
      const quest = questFor(list, goal);
      expect(findPath(quest, pointOf(start))).toEqual({ moves: first, isShortest: true });
      expect(refine(quest, pointOf(start), allHidden(quest), 1e6).moves).toEqual(first);

      const { moves, isShortest } = findPath(quest, pointOf(start), []);
      expect([moves === undefined, isShortest]).toEqual([first === undefined, false]);
      if (moves) expect(goal).toContain(moves.reduce((state, move) => apply(list[move], state), start));
    }),
  );
});

test("distances are exact within the allowance, and beyond it never depend on what was asked before", () => {
  fc.assert(
    fc.property(rules, fc.subarray(STATES, { maxLength: 2 }), (list, goal) => {
      const ask = (allowance, states) => {
        const quest = questFor(list, goal);
        const { layers } = refine(quest, pointOf(0), allHidden(quest), 1e6);
        const distances = new Distances(quest, allowance, () => layers);
        return states.map((state) => [distances.isBelow(pointOf(state), 3), distances.of(pointOf(state))]);
      };
      const exact = distancesTo(list, goal);
      expect(ask(1e6, STATES)).toEqual(exact.map((distance) => [distance < 3, distance]));
      const rough = ask(0, STATES);
      expect(ask(0, STATES.toReversed()).reverse()).toEqual(rough);
      for (const state of STATES) if (exact[state] !== NO_PATH) expect(rough[state][1]).toBeLessThan(NO_PATH);
    }),
  );
});

/** That two words of `bits` bits are equal, with one word wholly above the other: about 3 × 2^bits nodes. */
const sprawling = (store, bits) =>
  andAll(
    store,
    Array.from({ length: bits }, (_, bit) =>
      store.node(bit, store.node(bits + bit, ALL, EMPTY), store.node(bits + bit, EMPTY, ALL)),
    ),
  );

test("collecting keeps what it is told to keep, and all that is older", () => {
  const store = new Store(new Budget());
  const old = diagramOf(store, [3, 9]);
  const floor = store.size;
  sprawling(store, 13);
  const [kept] = store.collect(floor, [diagramOf(store, [3, 5, 30])], 0);
  expect(store.size).toBeLessThan(floor + 20);
  expect([members(store, old), members(store, kept)]).toEqual([
    [3, 9],
    [3, 5, 30],
  ]);
  expect(diagramOf(store, [30, 5, 3])).toBe(kept);
});

test("a store stays sound after an attempt that is given up, and after its limit", () => {
  const store = new Store(new Budget({ maxMemory: 3 }));
  expect(store.attempt(100, () => sprawling(store, 13))).toBeUndefined();
  expect(new Counter(store, new Uint8Array(20).fill(1)).states(store.attempt(1e6, () => sprawling(store, 10)))).toBe(
    1024n,
  );
  const before = diagramOf(store, [7]);
  expect(() => sprawling(store, 18)).toThrow(LimitError);
  expect(members(store, before)).toEqual([7]);
});

test("a shuffled chain is put in order", () => {
  const links = Array.from({ length: 101 }, (_, at) => (at * 37) % 101);
  const edges = links.slice(1).map((link, at) => ({ members: [links[at], link], weight: 1 }));
  expect([links, links.toReversed()]).toContainEqual(orderOf(links.length, edges));
});
