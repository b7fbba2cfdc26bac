import fc from "fast-check";
import { expect, test } from "vitest";
import { reversed } from "../../src/automata/digraph.js";
import { Budget } from "../../src/base/budget.js";
import { eliminate } from "../../src/mdp/elimination.js";
import { collapse } from "../../src/mdp/end-components.js";
import { extrapolate, prove } from "../../src/mdp/extrapolation.js";
import { LOSS, MdpBuilder, restricted, START, WIN } from "../../src/mdp/mdp.js";
import { solve } from "../../src/mdp/solve.js";
import { subprocessOf } from "../../src/mdp/subprocess.js";
import { runs } from "../support/properties.js";

const choice = (...targets) => ({ isChoice: true, arcs: targets.map((target) => [target, 1]) });
const chance = (...arcs) => ({ isChoice: false, arcs });

/** The nodes are numbered from START. */
function mdpOf(nodes) {
  const builder = new MdpBuilder();
  for (const { isChoice, arcs } of [chance([LOSS, 1]), chance([WIN, 1]), ...nodes]) {
    for (const [target, weight] of arcs) builder.add(target, weight);
    builder.close(isChoice);
  }
  return builder.build();
}

const solved = (mdp) => solve(mdp, new Budget());

/** The values by their definition: the limit of the chance of winning within ever more moves. */
function naiveValues({ size, offset, target, chance, isChoice }) {
  const values = Array.from({ length: size }, (_, node) => Number(node === WIN));
  for (let change = 1; change > 1e-14; ) {
    change = 0;
    for (let node = START; node < size; node++) {
      let value = 0;
      for (let arc = offset[node]; arc < offset[node + 1]; arc++)
        value = isChoice[node] ? Math.max(value, values[target[arc]]) : value + chance[arc] * values[target[arc]];
      change = Math.max(change, value - values[node]);
      values[node] = value;
    }
  }
  return values;
}

/** Small ones are solved exactly, and those of more than 200 arcs in one part by sweeps. */
const processes = fc.oneof(fc.integer({ min: 1, max: 8 }), fc.integer({ min: 120, max: 160 })).chain((count) => {
  const arc = fc.tuple(fc.noBias(fc.nat(count + 1)), fc.integer({ min: 1, max: 4 }));
  const node = fc.record({ isChoice: fc.boolean(), arcs: fc.array(arc, { minLength: 1, maxLength: 4 }) });
  // A chance of losing at every draw keeps most values off 1.
  const leaky = ({ isChoice, arcs }) => (isChoice ? { isChoice, arcs } : chance(...arcs, [LOSS, 0.1]));
  return fc
    .tuple(fc.array(node, { minLength: count, maxLength: count }), fc.boolean())
    .map(([nodes, leaks]) => mdpOf(leaks ? nodes.map(leaky) : nodes));
});

test("the bounds are tight round the naive values, and the policy attains them", () => {
  let between = 0;
  const check = (mdp) => {
    const { lower, upper, policy } = solved(mdp);
    const chosen = policy();
    const [best, played] = [mdp, restricted(mdp, (node) => Math.max(0, chosen[node]))].map(naiveValues);
    const isWrong = (value, node) =>
      lower[node] > value + 1e-9 || upper[node] < value - 1e-9 || upper[node] - lower[node] > 1e-6;
    expect(best.findIndex(isWrong)).toBe(-1);
    expect(best.findIndex((value, node) => played[node] < value - 1e-6)).toBe(-1);
    between += Number(best.some((value) => value > 0.01 && value < 0.99));
  };
  fc.assert(fc.property(processes, check), runs(300));
  expect(between).toBeGreaterThan(0);
});

// Nodes 2 and 3 can pass play back and forth for ever, and each has one way out.
const idling = mdpOf([choice(3, 4), choice(2, 5), chance([WIN, 1], [LOSS, 3]), chance([WIN, 1], [LOSS, 1])]);

test("an end component becomes one choice among its exits", () => {
  const { quotient, leader } = collapse(idling, reversed(idling), Uint8Array.of(0, 1, 1, 1, 1, 1));
  expect([...leader]).toEqual([LOSS, WIN, 2, 2, 4, 5]);
  expect([...quotient.target.subarray(quotient.offset[2], quotient.offset[3])].sort()).toEqual([4, 5]);
});

test("the policy leaves an end component by its best exit, though idling keeps the value too", () => {
  const { lower, upper, policy } = solved(idling);
  expect([lower[START], upper[START], policy()[2], policy()[3]]).toEqual([0.5, 0.5, 0, 1]);
});

test("values of 0 and 1 are exact, however rare the way out", () => {
  const { lower, upper, policy } = solved(mdpOf([chance([2, 1e15], [WIN, 1]), choice(3, LOSS)]));
  expect([[...lower], [...upper], policy()[3]]).toEqual([[0, 1, 1, 0], [0, 1, 1, 0], -1]);
});

test("elimination solves a chain whose weights differ by 10^15, or says that its allowance ran out", () => {
  const equations = () => [
    { arcs: new Map([[1, 1]]), leaving: 4e-15, gain: 1e-15 },
    { arcs: new Map([[0, 1]]), leaving: 0, gain: 0 },
  ];
  expect([...eliminate(equations(), { work: 100 })]).toEqual([expect.closeTo(0.25, 12), expect.closeTo(0.25, 12)]);
  expect(eliminate(equations(), { work: 0 })).toBeUndefined();
});

/** A fair walk between LOSS and WIN, in which the i-th node of n has the value i / (n + 1). */
function fairWalk(count) {
  const nodes = Int32Array.from({ length: count }, (_, i) => START + i);
  const mdp = mdpOf(
    Array.from(nodes, (node, i) => chance([i === 0 ? LOSS : node - 1, 1], [i === count - 1 ? WIN : node + 1, 1])),
  );
  const [lower, upper] = [new Float64Array(mdp.size), new Float64Array(mdp.size).fill(1)];
  [lower[WIN], upper[LOSS]] = [1, 0];
  return subprocessOf(mdp, { lower, upper }, nodes, new Int32Array(mdp.size));
}

test("an extrapolated guess is proved from both sides, where as many plain sweeps would be far off", () => {
  const part = fairWalk(99);
  const guess = part.lower.slice();
  extrapolate(part, guess, 4000);
  for (const side of [-1, 1]) prove(part, guess, side, () => 1e-8, 4000);
  expect([part.lower[24], part.upper[24]]).toEqual([expect.closeTo(0.25, 7), expect.closeTo(0.25, 7)]);
  expect(part.lower[24]).toBeLessThanOrEqual(0.25);
  expect(part.upper[24]).toBeGreaterThanOrEqual(0.25);
});

test.each([-1, 1])("a guess on the wrong side of the values is never proved (side %d)", (side) => {
  const part = fairWalk(9);
  const guess = part.lower.map((known, node) => (node < 9 ? (node + 1) / 10 - side * 0.01 : known));
  prove(part, guess, side, () => 1e-8, 1000);
  expect([part.lower[4], part.upper[4]]).toEqual([0, 1]);
});
