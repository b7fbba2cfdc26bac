import { expect, test } from "vitest";
import { workload } from "../../../bench/families.mjs";
import { closeLoop } from "../../../src/analysis/engine-choice.js";
import { Budget } from "../../../src/base/budget.js";
import { and, isIn } from "../../../src/model/expression.js";
import { scenarioOf } from "../../support/scenarios.js";

const loopOf = (source, maxStates = undefined) => closeLoop(scenarioOf(source), new Budget({ maxStates }), "explicit");

test("the open loop of 3^40 states shows each state, event and pair of states, whatever the limit on states", () => {
  const loop = loopOf(workload("ring 40"), 6000);
  const { events, plant } = loop.scenario;
  const open = loop.openLoop();
  expect(open.reaches(and([isIn(0, [2]), isIn(17, [1]), isIn(39, [2])]))).toBe(true);
  expect(plant.variables.flatMap((v) => [0, 1, 2].map((x) => open.reaches(isIn(v, [x]))))).toEqual(
    Array(120).fill(true),
  );
  expect(events.names.map((_, event) => open.canOccur(event))).toEqual(Array(120).fill(true));
  expect(open.reaches(and([isIn(0, [1]), isIn(0, [2])]))).toBeUndefined();
  expect(open.reaches(isIn(5, [1]))).toBe(true);
});

test("values keep their sign and size in a state of many words", () => {
  const ranges = ["-2000000000..-1999990000", "-5..5", "0..65535", "-65535..0", "0..65535", "7..7", "0..300"];
  const before = [-2000000000, 5, 65535, 0, 0, 7, 0];
  const after = [-1999990000, -5, 1, -65535, 65535, 7, 300];
  const cif = `plant p:
  controllable go;
  ${ranges.map((range, i) => `disc int[${range}] x${i} = ${before[i]};`).join(" ")}
  location a: initial; edge go do ${after.map((value, i) => `x${i} := ${value}`).join(", ")} goto b;
  location b;
end`;
  const loop = loopOf({ cif, unsafe: "false" });
  const { plant } = loop.attack(loop.scenario.attacker).arena;
  const data = (state) => [...plant.values(state)].filter((_, v) => loop.scenario.model.variables[v].role === "data");
  expect([data(0), data(plant.target(plant.arcs(0)[0]))]).toEqual([before, after]);
});
