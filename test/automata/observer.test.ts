import fc from "fast-check";
import { expect, test } from "vitest";
import { Composition } from "../../src/automata/composition.js";
import { observe } from "../../src/automata/observer.js";
import { range } from "../../src/base/arrays.js";
import { Budget } from "../../src/base/budget.js";
import { closure } from "../support/naive.js";
import { IS_LONG_TIER, runs } from "../support/properties.js";

const OBSERVABLE = Uint8Array.of(1, 1, 1, 0);
const HIDDEN = 3;

/** The sizes lie on both sides of each bound at which sets are stored or gathered another way. */
const modules = fc.constantFrom(7, 24, 26, 30, 31, 33, 250, 600).chain((size) => {
  const state = fc.nat(size - 1);
  const transition = fc.record({
    from: state,
    event: fc.constantFrom(0, 0, 1, 1, 2, 2, HIDDEN),
    to: state,
    weight: fc.constant(1),
  });
  return fc.record({
    name: fc.constant("g"),
    states: fc.constant(range(size).map(String)),
    alphabet: fc.constant(range(OBSERVABLE.length)),
    initial: fc.uniqueArray(state, { minLength: 2, maxLength: 4 }),
    marked: fc.constant([]),
    transitions: fc.array(transition, { minLength: 5 * size, maxLength: 5 * size }),
  });
});

test("the observer of a plant of many states agrees with the subset construction", () => {
  let mostMet = 0;
  const check = (module) => {
    const graph = new Composition([module], OBSERVABLE.length, new Budget(), "the plant");
    const observer = observe(graph, OBSERVABLE, new Budget(), "the observer");
    const rows = module.states.map((_, state) => module.transitions.filter(({ from }) => from === state));
    const after = (state, label) => rows[state].flatMap(({ event, to }) => (event === label ? [to] : []));
    const closed = (states) => [...closure(states, (state) => after(state, HIDDEN))].map(Number).sort();
    const members = (estimate) =>
      estimate < 0
        ? []
        : observer
            .members(estimate)
            .map((state) => graph.part(state, 0))
            .sort();

    expect(members(0)).toEqual(closed(module.initial));
    // Following the newest estimate goes deep, where the sets are large.
    for (let visits = 0, estimate = 0; visits < 40; visits++, estimate = observer.size - 1 - (visits % 2)) {
      estimate = Math.max(0, estimate);
      observer.expand(estimate);
      for (const event of range(HIDDEN)) {
        expect(members(observer.rows.follow(estimate, event))).toEqual(
          closed(members(estimate).flatMap((state) => after(state, event))),
        );
      }
    }
    expect(new Set(range(observer.size).map((estimate) => members(estimate).join())).size).toBe(observer.size);
    mostMet = Math.max(mostMet, ...observer.members(observer.size - 1));
  };
  fc.assert(fc.property(fc.noBias(modules), check), runs(30));
  if (IS_LONG_TIER) expect(mostMet).toBeGreaterThan(500);
});

test("states that nothing reaches do not change how estimates and arcs are numbered", () => {
  const listed = (module) => {
    const graph = new Composition([module], OBSERVABLE.length, new Budget(), "the plant");
    const observer = observe(graph, OBSERVABLE, new Budget(), "the observer");
    const { rows } = observer;
    const found = [];
    for (let estimate = 0; estimate < Math.min(observer.size, 50); estimate++) {
      observer.expand(estimate);
      const row = [rows.event, rows.target].map((items) => items.slice(rows.start(estimate), rows.end(estimate)));
      found.push([observer.members(estimate).map((state) => graph.name(state)), ...row].join(" "));
    }
    return found;
  };
  const small = fc.noBias(modules).filter(({ states }) => states.length <= 30);
  const check = (module, count) => {
    const sparse = { ...module, transitions: module.transitions.slice(0, count * module.states.length) };
    expect(listed(sparse)).toEqual(listed({ ...sparse, states: range(100).map(String) }));
  };
  fc.assert(fc.property(small, fc.constantFrom(2, 3, 5), check), runs(60));
});
