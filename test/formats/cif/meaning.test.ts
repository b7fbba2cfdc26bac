// Random models are made as text and as plain functions at once. The text, read back, must step as the functions do.

import fc from "fast-check";
import { expect, test } from "vitest";
import { Lowering } from "../../../src/model/lower.js";
import { Stepper } from "../../../src/model/stepper.js";
import { initialValuations } from "../../../src/model/valuations.js";
import { IS_LONG_TIER, runs } from "../../support/properties.js";
import { modelOf, valueAt } from "./sample.js";

const ATOM = 7;
const OPERATORS = {
  logical: [
    ["=>", 0, (a, b) => !a || b],
    ["<=>", 0, (a, b) => a === b],
    ["or", 1, (a, b) => a || b],
    ["and", 2, (a, b) => a && b],
    ["!=", 3, (a, b) => a !== b],
  ],
  comparing: [
    ["<", 3, (a, b) => a < b],
    ["<=", 3, (a, b) => a <= b],
    ["=", 3, (a, b) => a === b],
    [">=", 3, (a, b) => a >= b],
    [">", 3, (a, b) => a > b],
  ],
  counting: [
    ["+", 4, (a, b) => a + b],
    ["-", 4, (a, b) => a - b],
    ["*", 5, (a, b) => a * b],
  ],
  dividing: [
    ["div", 5, (a, b) => (a - (a % b)) / b],
    ["mod", 5, (a, b) => a % b],
  ],
};

const atom = (text, at) => ({ text, level: ATOM, at });
const within = ({ text, level }, least) => (level < least ? `(${text})` : text);
const infix = ([sign, level, apply], a, b) => ({
  text: `${within(a, Math.max(level, 1))} ${sign} ${within(b, level + 1)}`,
  level,
  at: (state) => apply(a.at(state), b.at(state)),
});

/** Makers of expressions over these leaves, with only the brackets that CIF's precedence needs. */
function expressions(pick, leaves) {
  const either = (make, depth) => {
    const [test, then, otherwise] = [bool(depth - 1), make(depth - 1), make(depth - 1)];
    const text = pick([
      `if ${test.text}: ${then.text} else ${otherwise.text} end`,
      `if false: ${otherwise.text} elif true, ${test.text}: ${then.text} else ${otherwise.text} end`,
      `switch ${test.text}: case false: ${otherwise.text} case true: ${then.text} end`,
    ]);
    return atom(text, (state) => (test.at(state) ? then : otherwise).at(state));
  };
  const prefix = (sign, a, apply) => ({ text: `${sign} ${within(a, 6)}`, level: 6, at: (state) => apply(a.at(state)) });
  const call = (name, ...all) =>
    atom(`${name}(${all.map(({ text }) => text).join(", ")})`, (state) =>
      Math[name](...all.map(({ at }) => at(state))),
    );
  const number = (value) => atom(String(value), () => value);
  const divisor = (depth) => {
    const positive = infix(OPERATORS.counting[0], call("abs", int(depth)), number(pick([1, 2])));
    return pick([positive, prefix("-", positive, (a) => -a)]);
  };
  const int = (depth) =>
    depth <= 0
      ? pick([...leaves.int, ...leaves.int, number(0), number(1), number(2)])
      : pick([
          () => int(0),
          () => infix(pick(OPERATORS.counting), int(depth - 1), int(depth - 1)),
          () => infix(pick(OPERATORS.dividing), int(depth - 1), divisor(depth - 1)),
          () => call(pick(["min", "max"]), int(depth - 1), int(depth - 1)),
          () => prefix("-", int(depth - 1), (a) => -a),
          () => either(int, depth),
        ])();
  const bool = (depth) =>
    depth <= 0
      ? pick(leaves.bool)
      : pick([
          () => infix(pick(OPERATORS.logical), bool(depth - 1), bool(depth - 1)),
          () => infix(pick(OPERATORS.comparing), int(depth - 1), int(depth - 1)),
          () => prefix("not", bool(depth - 1), (a) => !a),
          () => either(bool, depth),
        ])();
  return { int, bool };
}

const picker = (generate) => (items) => items[generate(() => fc.noBias(fc.nat(items.length - 1)))];
const named = (name) => atom(name, (state) => state[name]);

test("an expression has the value that its text says, within the bounds worked out for it", () => {
  const check = (generate) => {
    const { text, at } = expressions(picker(generate), { int: [named("x"), named("y")], bool: [named("b")] }).int(3);
    const model = modelOf(`input int[-3..2] x; input int[1..3] y; input bool b; alg int e = ${text};`);
    const [{ value, min, max }] = model.definitions;
    for (let code = 0; code < 36; code++) {
      const state = { x: (code % 6) - 3, y: (Math.floor(code / 6) % 3) + 1, b: code >= 18 };
      const wanted = at(state) + 0;
      expect([valueAt(model, value, state), min <= wanted && wanted <= max], text).toEqual([wanted, true]);
    }
  };
  fc.assert(fc.property(fc.gen(), check), runs(300));
});

const EVENTS = ["e0", "e1", "e2"];
const LOCATIONS = ["l0", "l1"];
const AUTOMATA = ["g.a", "b"];

/** It sees the other automaton by parameters if it is an instance, and by absolute names if not. */
function randomAutomaton(pick, name) {
  const other = AUTOMATA.find((one) => one !== name);
  const isInstance = pick([true, false]);
  const leaves = {
    int: [atom("n", (s) => s[`${name}.n`]), atom(isInstance ? "far" : `^${other}.n + 0`, (s) => s[`${other}.n`])],
    bool: [atom("l1", (s) => s[name] === 1), atom(isInstance ? "there" : `^${other}.l1`, (s) => s[other] === 1)],
  };
  if (!isInstance) leaves.int[1].level = 4;
  const { int, bool } = expressions(pick, leaves);
  const always = atom("true", () => true);
  const edges = Array.from({ length: pick([2, 3, 5]) }, () => ({
    from: pick([0, 1]),
    to: pick([0, 1]),
    event: pick(EVENTS),
    guard: pick([always, always, bool(2)]),
    update: { test: bool(1), yes: int(1), no: pick([undefined, int(1)]) },
  }));
  const monitors = pick([true, false]);
  const limit = { location: pick([0, 1]), event: pick(edges).event, holds: bool(1), verb: pick(["needs", "disables"]) };
  const event = (one) => (isInstance ? `p_${one}` : one);
  const edgeText = ({ event: one, guard, update: { test, yes, no }, to }) =>
    `edge ${event(one)} when ${guard.text} do if ${test.text}: n := ${yes.text} ${no ? `else n := ${no.text}` : ""} end goto l${to};`;
  const sides = [event(limit.event), limit.verb, limit.holds.text];
  const locations = LOCATIONS.map(
    (location, at) => `location ${location}: ${at === 0 ? "initial;" : "marked;"}
      ${limit.location === at ? `plant ${(limit.verb === "needs" ? sides : sides.toReversed()).join(" ")};` : ""}
      ${edges.flatMap((edge) => (edge.from === at ? edgeText(edge) : [])).join("\n")}`,
  );
  const body = `disc int[-1..2] n; ${monitors ? "monitor;" : ""} ${locations.join("\n")} end`;
  const own = name.split(".").at(-1);
  const component = isInstance
    ? `plant def D${own}(alg int far; location there; event ${EVENTS.map(event)}): ${body}
       ${own}: D${own}(${other}.n, .${other}.l1, ${EVENTS});`
    : `plant ${own}: ${body}`;

  /** What it may change on an event. An update out of range leaves the variable as it is. */
  const moves = (state, one) => {
    if (one === limit.event && state[name] === limit.location && limit.holds.at(state) !== (limit.verb === "needs"))
      return [];
    const open = edges.filter(({ from, event, guard }) => from === state[name] && event === one && guard.at(state));
    if (open.length === 0) return monitors || edges.every(({ event }) => event !== one) ? [{}] : [];
    return open.map(({ to, update: { test, yes, no } }) => {
      const value = (test.at(state) ? yes : no)?.at(state);
      return value >= -1 && value <= 2 ? { [name]: to, [`${name}.n`]: value } : { [name]: to };
    });
  };
  return { text: name.includes(".") ? `group g: ${component} end` : component, moves };
}

test("a model steps as its text says, at every state that it reaches", () => {
  let steps = 0;
  const check = (generate) => {
    const [a, b] = AUTOMATA.map((name) => randomAutomaton(picker(generate), name));
    const text = `controllable ${EVENTS};\n${a.text}\n${b.text}`;
    const model = modelOf(text);
    const system = new Lowering(model).plant();
    const stepper = new Stepper(system);
    const queue = [...initialValuations(system, model.variables.length)];
    expect(queue.map(String)).toEqual(["0,0,0,0"]);
    const seen = new Set(queue.map(String));
    for (const values of queue) {
      const state = Object.fromEntries(model.variables.map(({ name }, at) => [name, values[at]]));
      model.events.forEach(({ name }, event) => {
        const wanted = a.moves(state, name).flatMap((x) => b.moves(state, name).map((y) => ({ ...state, ...x, ...y })));
        const found = Array.from({ length: stepper.steps(values, event) }, (_, step) => {
          const next = values.slice();
          stepper.apply(step, next);
          return next;
        });
        expect(new Set(found.map(String)), text).toEqual(new Set(wanted.map((next) => String(Object.values(next)))));
        steps += found.length;
        for (const next of found) if (seen.size < seen.add(String(next)).size) queue.push(next);
      });
    }
  };
  fc.assert(fc.property(fc.gen(), check), runs(200));
  if (IS_LONG_TIER) expect(steps).toBeGreaterThan(500);
});
