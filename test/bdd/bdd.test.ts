import fc from "fast-check";
import { expect, test } from "vitest";
import { UNREACHED } from "../../src/automata/digraph.js";
import { Budget } from "../../src/base/budget.js";
import { LimitError } from "../../src/base/errors.js";
import { firstOf, holds, setOf } from "../../src/bdd/assignments.js";
import { Counter } from "../../src/bdd/counting.js";
import { Distances } from "../../src/bdd/distances.js";
import { anywhere, predecessorsBy, successorsOf } from "../../src/bdd/guarded-relations.js";
import { problemOf } from "../../src/bdd/layers.js";
import { and, andAll, exists, meets, or, orAll, restrict, without } from "../../src/bdd/logic.js";
import { ALL, BddManager, EMPTY } from "../../src/bdd/manager.js";
import { orderOf } from "../../src/bdd/order.js";
import { findPath } from "../../src/bdd/path.js";
import { allAbstracted, refine } from "../../src/bdd/refinement.js";
import { leadingTo, reachedFrom } from "../../src/bdd/saturation.js";
import { endlessIn } from "../../src/engine/symbolic/paths.js";

// A state is five bits, and so a number below 32. Bit i lies at level 2i.
const BITS = [0, 1, 2, 3, 4];
const STATES = Array.from({ length: 32 }, (_, state) => state);
const LEVELS = Uint8Array.from({ length: 10 }, (_, level) => 1 - (level % 2));
const pointOf = (state) => Int32Array.of(BITS.reduce((word, bit) => word | (((state >> bit) & 1) << (2 * bit)), 0));
const diagramOf = (manager, states) =>
  orAll(
    manager,
    states.map((state) => setOf(manager, pointOf(state), LEVELS)),
  );
const members = (manager, set) => STATES.filter((state) => holds(manager, set, pointOf(state)));

const sets = fc.subarray(STATES);
/** Where the bits of `mask` are those of `value`, bit `to` takes that of `from`, or its opposite. */
const rules = fc.array(
  fc.record({ mask: fc.nat(31), value: fc.nat(31), from: fc.nat(4), to: fc.nat(4), flip: fc.nat(1) }),
  { maxLength: 12, size: "max" },
);
const apply = ({ mask, value, from, to, flip }, state) =>
  (state ^ value) & mask & (mask >> 1) ? undefined : (state & ~(1 << to)) | ((((state >> from) & 1) ^ flip) << to);
function relationOf(manager, rule) {
  const after = (bit) => (bit ? manager.node(2 * rule.to + 1, EMPTY, ALL) : manager.node(2 * rule.to + 1, ALL, EMPTY));
  const able = STATES.filter((state) => apply(rule, state) !== undefined);
  return orAll(
    manager,
    able.map((state) => and(manager, diagramOf(manager, [state]), after((apply(rule, state) >> rule.to) & 1))),
  );
}

function distancesTo(list, goal) {
  const distance = STATES.map((state) => (goal.includes(state) ? 0 : UNREACHED));
  for (const _ of STATES)
    for (const state of STATES)
      for (const rule of list)
        distance[state] = Math.min(distance[state], (distance[apply(rule, state)] ?? UNREACHED) + 1);
  return distance;
}

function problemFor(list, goal) {
  const manager = new BddManager(new Budget());
  const moves = list.map((rule) => anywhere(relationOf(manager, rule)));
  return problemOf(
    manager,
    moves,
    diagramOf(manager, goal),
    ALL,
    Array.from(LEVELS, (_, level) => [level]),
  );
}

test("operations on diagrams are those on sets, and equal sets have one number", () => {
  fc.assert(
    fc.property(sets, sets, (left, right) => {
      const manager = new BddManager(new Budget());
      const [a, b] = [diagramOf(manager, left), diagramOf(manager, right)];
      const where = (test) => diagramOf(manager, STATES.filter(test));
      expect(and(manager, a, b)).toBe(where((state) => left.includes(state) && right.includes(state)));
      expect(or(manager, a, b)).toBe(where((state) => left.includes(state) || right.includes(state)));
      expect(without(manager, a, b)).toBe(where((state) => left.includes(state) && !right.includes(state)));
      expect(meets(manager, a, b)).toBe(left.some((state) => right.includes(state)));
      expect(and(manager, restrict(manager, a, b), b)).toBe(and(manager, a, b));
      expect(exists(manager, Uint8Array.of(0, 0, 1))(a)).toBe(
        where((state) => left.includes(state | 2) || left.includes(state & ~2)),
      );
      expect(new Counter(manager, LEVELS).states(a)).toBe(BigInt(left.length));
    }),
  );
});

test("steps, their counts and their closures are those of the graph", () => {
  fc.assert(
    fc.property(rules, sets, sets, fc.array(sets, { maxLength: 2 }), (list, some, others, origins) => {
      const manager = new BddManager(new Budget());
      const originOf = (move) => origins[move % 3] ?? STATES;
      const moves = list.map((rule, move) => ({
        relation: relationOf(manager, rule),
        from: diagramOf(manager, originOf(move)),
      }));
      const after = (move, state) => (originOf(move).includes(state) ? apply(list[move], state) : undefined);
      const leadsTo = (from, to) => list.some((_, move) => after(move, from) === to);
      const [a, b] = [diagramOf(manager, some), diagramOf(manager, others)];
      for (const [oneStep, closure, joins] of [
        [successorsOf(manager, moves, a), reachedFrom, leadsTo],
        [predecessorsBy(manager, moves)(a), leadingTo, (known, state) => leadsTo(state, known)],
      ]) {
        expect(members(manager, oneStep)).toEqual(STATES.filter((state) => some.some((known) => joins(known, state))));
        const reached = new Set(some.slice(0, 1));
        const start = diagramOf(manager, [...reached]);
        for (const known of reached) for (const state of others) if (joins(known, state)) reached.add(state);
        expect(closure(manager, start, moves, or(manager, start, b))).toBe(diagramOf(manager, [...reached]));
      }
      expect(new Counter(manager, LEVELS).steps(a, moves, b)).toEqual(
        list.map((_, move) => BigInt(some.filter((state) => others.includes(after(move, state))).length)),
      );

      let endless = some;
      for (const _ of STATES)
        endless = endless.filter((state, __, all) => list.some((___, move) => all.includes(after(move, state))));
      expect(members(manager, endlessIn(manager, a, moves))).toEqual(endless);
    }),
  );
});

test("both searches find the first of the shortest paths, and with no allowance there is still a path", () => {
  fc.assert(
    fc.property(rules, fc.subarray(STATES, { maxLength: 2 }), fc.nat(31), (list, goal, start) => {
      const distance = distancesTo(list, goal);
      const first = distance[start] === UNREACHED ? undefined : [];
      for (let state = start; first && distance[state] > 0; state = apply(list[first.at(-1)], state))
        first.push(list.findIndex((rule) => distance[apply(rule, state)] < distance[state]));
      const problem = problemFor(list, goal);
      expect(findPath(problem, pointOf(start))).toEqual({
        moves: first,
        start: first && pointOf(start),
        isShortest: true,
      });
      expect(refine(problem, pointOf(start), allAbstracted(problem), 1e6).moves).toEqual(first);

      const { moves, isShortest } = findPath(problem, pointOf(start), []);
      expect([moves === undefined, isShortest]).toEqual([first === undefined, false]);
      if (moves) expect(goal).toContain(moves.reduce((state, move) => apply(list[move], state), start));
    }),
  );
});

test("from a set, both searches start at the same one of its nearest states", () => {
  fc.assert(
    fc.property(rules, fc.subarray(STATES, { maxLength: 2 }), sets, (list, goal, starts) => {
      const distance = distancesTo(list, goal);
      const least = Math.min(UNREACHED, ...starts.map((state) => distance[state]));
      const problem = problemFor(list, goal);
      const { manager } = problem;
      const nearest = starts.filter((state) => distance[state] === least);
      const start = least === UNREACHED ? undefined : firstOf(manager, diagramOf(manager, nearest), 1);
      const from = diagramOf(manager, starts);
      for (const found of [findPath(problem, from), refine(problem, from, allAbstracted(problem), 1e6)])
        expect([found.start, found.moves?.length ?? UNREACHED]).toEqual([start, least]);
    }),
  );
});

test("distances are exact within the allowance, and beyond it never depend on what was asked before", () => {
  fc.assert(
    fc.property(rules, fc.subarray(STATES, { maxLength: 2 }), (list, goal) => {
      const ask = (allowance, states) => {
        const problem = problemFor(list, goal);
        const { layers } = refine(problem, pointOf(0), allAbstracted(problem), 1e6);
        const distances = new Distances(problem, allowance, () => layers);
        return states.map((state) => [distances.isBelow(pointOf(state), 3), distances.of(pointOf(state))]);
      };
      const exact = distancesTo(list, goal);
      expect(ask(1e6, STATES)).toEqual(exact.map((distance) => [distance < 3, distance]));
      const rough = ask(0, STATES);
      expect(ask(0, STATES.toReversed()).reverse()).toEqual(rough);
      for (const state of STATES) if (exact[state] !== UNREACHED) expect(rough[state][1]).toBeLessThan(UNREACHED);
    }),
  );
});

/** That two words of `bits` bits are equal, with one word wholly above the other: about 3 × 2^bits nodes. */
const sprawling = (manager, bits) =>
  andAll(
    manager,
    Array.from({ length: bits }, (_, bit) =>
      manager.node(bit, manager.node(bits + bit, ALL, EMPTY), manager.node(bits + bit, EMPTY, ALL)),
    ),
  );

test("collecting keeps what it is told to keep, and all that is older", () => {
  const manager = new BddManager(new Budget());
  const old = diagramOf(manager, [3, 9]);
  const floor = manager.size;
  sprawling(manager, 13);
  const [kept] = manager.collect(floor, [diagramOf(manager, [3, 5, 30])], 0);
  expect(manager.size).toBeLessThan(floor + 20);
  expect([members(manager, old), members(manager, kept)]).toEqual([
    [3, 9],
    [3, 5, 30],
  ]);
  expect(diagramOf(manager, [30, 5, 3])).toBe(kept);
});

test("a manager stays sound after an attempt that is given up, and after its limit", () => {
  const manager = new BddManager(new Budget({ maxMemory: 3 }));
  expect(manager.attempt(100, () => sprawling(manager, 13))).toBeUndefined();
  expect(
    new Counter(manager, new Uint8Array(20).fill(1)).states(manager.attempt(1e6, () => sprawling(manager, 10))),
  ).toBe(1024n);
  const before = diagramOf(manager, [7]);
  expect(() => sprawling(manager, 18)).toThrow(LimitError);
  expect(members(manager, before)).toEqual([7]);
});

test("a shuffled chain is put in order", () => {
  const links = Array.from({ length: 101 }, (_, at) => (at * 37) % 101);
  const edges = links.slice(1).map((link, at) => ({ members: [links[at], link], weight: 1 }));
  expect([links, links.toReversed()]).toContainEqual(orderOf(links.length, edges));
});
