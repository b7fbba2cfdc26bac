import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../src/model/compile.js";
import { and, binary, constant, isIn, not, or, TRUE, valueOfVariable } from "../../src/model/expression.js";
import { ABSENT } from "../../src/model/model.js";
import { Stepper } from "../../src/model/stepper.js";
import { initialValuations } from "../../src/model/valuations.js";

const [x, y] = [valueOfVariable(1), valueOfVariable(2)];
const set = (variable, value, when = TRUE) => ({ variable, value, when });
const option = (to, updates = [], more = {}) => ({ from: 0, to, guard: TRUE, updates, weight: 1, ...more });

/** The variables are a location, x, y, a second location, and the flag. */
function stepsOf(rule, before = [0, 1, 2, 0, 0]) {
  const whole = { guard: TRUE, participants: [], updates: [], after: TRUE, intact: TRUE, ...rule };
  const stepper = new Stepper({ variables: [0, 1, 2, 3, 4], broken: 4, rules: () => [whole] });
  const values = Int32Array.from(before);
  const isPossible = stepper.isPossible(values, 0);
  const count = stepper.steps(values, 0);
  expect([isPossible, [...values]]).toEqual([count > 0, before]);
  return Array.from({ length: count }, (_, step) => {
    stepper.apply(step, values);
    return `${values.join("")} ${stepper.weight(step)}`;
  });
}

test("updates read the state before, and take effect together", () => {
  expect(stepsOf({ participants: [{ location: 0, options: [option(1, [set(1, y), set(2, x)])] }] })).toEqual([
    "12100 1",
  ]);
});

test("each combination of choices is a step, unless its updates disagree, and equal successors count once", () => {
  const first = [option(1, [set(1, constant(5))], { weight: 2 }), option(2, [], { weight: 3 })];
  const second = [option(0, [set(1, constant(6))], { weight: 7 }), option(0), option(0, [set(2, y)])];
  const participants = [first, second].map((options, i) => ({ location: 3 * i, options }));
  expect(stepsOf({ participants })).toEqual(["26200 21", "15200 2", "21200 3"]);
});

test("a guard is read before the step, and an invariant after it", () => {
  const [updates, isSmall] = [[set(1, constant(3))], binary("<", x, y)];
  expect(stepsOf({ updates, guard: isSmall })).toEqual(["03200 1"]);
  expect(stepsOf({ updates, guard: not(isSmall) })).toEqual([]);
  expect(stepsOf({ updates, after: isSmall })).toEqual([]);
  expect(stepsOf({ updates, intact: isSmall })).toEqual(["03201 1"]);
  expect(stepsOf({ updates, intact: not(isSmall) }, [0, 1, 2, 0, 1])).toEqual(["03201 1"]);
});

test("many participants that each offer one step twice make one step", () => {
  const participants = Array.from({ length: 60 }, () => ({ location: 0, options: [option(1), option(1)] }));
  expect(stepsOf({ participants })).toEqual(["11200 1"]);
});

test("an expression that doubles 200 times is evaluated, and afresh for each state", () => {
  let shared = x;
  for (let i = 0; i < 200; i++) shared = binary("mod", binary("+", shared, shared), constant(11));
  // 2^200 is 1 modulo 11.
  expect([3, 7, 3].map((value) => compile(shared)(Int32Array.of(0, value)))).toEqual([3, 7, 3]);
});

test("the starts are the valuations that meet the condition", () => {
  const variable = fc.constantFrom(0, 1, 3);
  const { condition } = fc.letrec((tie) => ({
    condition: fc.oneof(
      { maxDepth: 3 },
      fc.tuple(variable, fc.subarray([0, 1, 2])).map(([v, values]) => isIn(v, values)),
      fc.tuple(variable, variable).map(([a, b]) => binary("<=", valueOfVariable(a), valueOfVariable(b))),
      tie("condition").map(not),
      fc.array(tie("condition"), { maxLength: 3 }).map(and),
      fc.array(tie("condition"), { maxLength: 3 }).map(or),
    ),
  }));
  const domain = fc.subarray([0, 1, 2], { minLength: 1 });
  fc.assert(
    fc.property(fc.tuple(domain, domain, domain), condition, (values, holds) => {
      const all = values[0].flatMap((a) =>
        values[1].flatMap((b) => values[2].map((c) => Int32Array.of(a, b, ABSENT, c))),
      );
      const starts = initialValuations({ variables: [0, 1, 3], initial: { values, holds } }, 4);
      expect([...starts]).toEqual(all.filter(compile(holds)));
    }),
  );
});

test("one start among 2^100 is found", () => {
  const variables = Array.from({ length: 100 }, (_, i) => i);
  const initial = { values: variables.map(() => [0, 1]), holds: not(or(variables.map(valueOfVariable))) };
  expect([...initialValuations({ variables, initial }, 100)]).toEqual([new Int32Array(100)]);
});
