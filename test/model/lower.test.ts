import fc from "fast-check";
import { expect, test } from "vitest";
import { LimitError } from "../../src/base/errors.js";
import { compile } from "../../src/model/compile.js";
import {
  and,
  binary,
  conditional,
  constant,
  isIn,
  not,
  or,
  TRUE,
  valueOfVariable,
} from "../../src/model/expression.js";
import { InitialConditions } from "../../src/model/initial-conditions.js";
import { staysInRange } from "../../src/model/ranges.js";
import { forSomeValues, Solver } from "../../src/model/satisfy.js";
import { initialValuations } from "../../src/model/valuations.js";
import { loadCif } from "../support/cif.js";
import { IS_LONG_TIER, runs } from "../support/properties.js";

const RANGE = [-2, -1, 0, 1, 2];
const variable = (name, role) => ({ name, role, kind: "plant", type: "int", min: -2, max: 2, initial: RANGE });
const VARIABLES = [variable("z", "input"), variable("x", "data"), variable("a", "input"), variable("y", "data")];
const ALL = VARIABLES.reduce((rows) => rows.flatMap((row) => RANGE.map((value) => [...row, value])), [[]]).map((row) =>
  Int32Array.from(row),
);

const { number, truth } = fc.letrec((tie) => ({
  number: fc.oneof(
    { maxDepth: 3 },
    fc.oneof(fc.nat(3).map(valueOfVariable), fc.integer({ min: -3, max: 3 }).map(constant)),
    fc.tuple(fc.constantFrom("+", "-", "*", "min", "max"), tie("number"), tie("number")).map((one) => binary(...one)),
    fc
      .tuple(fc.constantFrom("div", "mod"), tie("number"), fc.constantFrom(-3, -1, 2, 3).map(constant))
      .map((one) => binary(...one)),
    fc.tuple(tie("truth"), tie("number"), tie("number")).map((one) => conditional(...one)),
  ),
  truth: fc.oneof(
    { maxDepth: 2 },
    fc
      .tuple(fc.constantFrom("=", "!=", "<", "<=", ">", ">="), tie("number"), tie("number"))
      .map((one) => binary(...one)),
    fc.tuple(fc.nat(3), fc.subarray(RANGE)).map((one) => isIn(...one)),
    tie("truth").map(not),
    fc.tuple(fc.constantFrom(and, or), tie("truth"), tie("truth")).map(([join, ...both]) => join(both)),
  ),
}));
const meeting = (rows, condition) => rows.filter((row) => compile(condition)(row) === 1);
const modelOf = (variables, conditions) => ({ variables, parts: [], initial: conditions.map((holds) => ({ holds })) });
const texts = (rows, among) => [...new Set([...rows].map((row) => among.map((at) => row[at]).join()))].sort();

test("the starts are those that enumeration finds, with each input at its first value in order of name", () => {
  fc.assert(
    fc.property(fc.array(truth, { maxLength: 3 }), truth, (conditions, asked) => {
      let rows = meeting(ALL, and(conditions));
      if (rows.length === 0)
        return void expect(() => new InitialConditions(modelOf(VARIABLES, conditions))).toThrow("no initial state");
      for (const input of [2, 0]) {
        const least = Math.min(...rows.map((row) => row[input]));
        rows = rows.filter((row) => row[input] === least);
      }
      const start = new InitialConditions(modelOf(VARIABLES, conditions));
      expect(start.values).toEqual(
        VARIABLES.map((_, at) => RANGE.filter((value) => rows.some((row) => row[at] === value))),
      );
      expect(start.meets(asked)).toBe(meeting(rows, asked).length > 0);
      for (const variables of [
        [0, 1, 2, 3],
        [0, 1, 2],
      ]) {
        const initial = { values: variables.map((at) => start.values[at]), holds: start.tiesAmong(variables) };
        expect(texts(initialValuations({ variables, initial }, 4), variables)).toEqual(texts(rows, variables));
      }
    }),
    runs(400),
  );
});

const bits = (count, role) =>
  Array.from({ length: count }, (_, at) => ({ ...variable(`b${1000 + at}`, role), min: 0, max: 1, initial: [0, 1] }));

test("hundreds of inputs that depend on one another are settled without trying their combinations", () => {
  const variables = bits(300, "input");
  const alternating = variables.slice(1).map((_, at) => binary("!=", valueOfVariable(at), valueOfVariable(at + 1)));
  const start = new InitialConditions(modelOf(variables, [...alternating, isIn(299, [0])]));
  expect(start.values).toEqual(variables.map((_, at) => [1 - (at % 2)]));
});

test("a search gives up past its limit of work", () => {
  const sum = bits(12, "data").reduce((total, _, at) => binary("+", total, valueOfVariable(at)), constant(0));
  const solve = (total) =>
    new Solver(
      () => [0, 1],
      () => new LimitError("too long"),
      1000,
    ).solve([binary("=", sum, constant(total))]);
  expect([...solve(1).values()].filter(Boolean)).toEqual([1]);
  expect(() => solve(13)).toThrow("too long");
});

test.runIf(IS_LONG_TIER)("conditions that only guessing can settle are refused at a limit", () => {
  const sum = bits(60, "data").reduce((total, _, at) => binary("+", total, valueOfVariable(at)), constant(0));
  expect(() => new InitialConditions(modelOf(bits(60, "data"), [binary("=", sum, constant(61))]))).toThrow(LimitError);
});

test("a condition is projected on the variables that are kept", () => {
  fc.assert(
    fc.property(truth, fc.subarray([...VARIABLES.keys()]), (condition, kept) => {
      const keyOf = (row) => kept.map((variable) => row[variable]).join();
      const met = new Set(meeting(ALL, condition).map(keyOf));
      const projected = compile(forSomeValues([condition], new Set(kept), VARIABLES));
      expect(ALL.map((row) => projected(row) === 1)).toEqual(ALL.map((row) => met.has(keyOf(row))));
    }),
    runs(400),
  );
});

test("an update is taken to stay in range only where it does", () => {
  fc.assert(
    fc.property(number, truth, truth, (value, guard, when) => {
      const inside = compile(staysInRange({ variable: 0, value, when }, guard, VARIABLES));
      const rows = meeting(ALL, and([guard, when]));
      expect(rows.map(inside)).toEqual(rows.map((row) => Number(Math.abs(compile(value)(row)) <= 2)));
    }),
    runs(400),
  );
});

const COUNTERS = `plant p:
  controllable up, down, wrap, other;
  disc int[0..3] n, m;
  location: initial; marked;
    edge up when n < 3 do n := n + 1;
    edge down when not (0 >= n) do n := n - 1;
    edge wrap do n := (n + 1) mod 4;
    edge other do m := m + 1;
end
`;
const ruleOf = (scenario, system, name) => system.rules(scenario.events.names.indexOf(name))[0];

test("a guard that keeps an update in range leaves it without a condition", () => {
  const scenario = loadCif(COUNTERS, { unsafe: "p.n = 3" });
  const counts = ["p.up", "p.down", "p.wrap", "p.other"].map(
    (name) => ruleOf(scenario, scenario.plant, name).overflows.length,
  );
  expect(counts).toEqual([0, 0, 0, 1]);
});

test("a rule tests only the invariants that its event can change, and those that are false at the start", () => {
  const isFree = (invariant) => {
    const scenario = loadCif(`${COUNTERS}supervisor invariant ${invariant};`, { unsafe: "p.n = 3" });
    return ["p.up", "p.other"].map((name) => ruleOf(scenario, scenario.supervisor.system, name).after === TRUE);
  };
  expect([isFree("p.n < 2"), isFree("p.n > 0")]).toEqual([
    [false, true],
    [false, false],
  ]);
});
