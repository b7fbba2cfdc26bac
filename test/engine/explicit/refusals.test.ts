import { expect, test } from "vitest";
import { analyzeScenario } from "../../../src/analysis/engine-choice.js";
import { Budget } from "../../../src/base/budget.js";
import { scenarioOf } from "../../support/scenarios.js";

const verdictOf = (source) => analyzeScenario(scenarioOf(source), new Budget(), "explicit").verdict;

const PUMP = `plant pump:
  controllable start;
  uncontrollable warm, seize;
  location off: initial; marked; edge start goto on;
  location on: edge warm goto hot;
  location hot: edge seize goto stuck;
  location stuck;
end
`;
const UNSTOPPABLE = PUMP.replace("controllable start", "uncontrollable start");

test("where no supervisor is safe, it names the uncontrollable string and the requirement", () => {
  expect(() => verdictOf({ cif: `${UNSTOPPABLE}requirement pump.seize needs pump.on;` })).toThrow(
    /no supervisor meets the requirements: after the uncontrollable string pump.start pump.warm pump.seize, a requirement is broken \(.*model.cif:9.*: pump.seize needs pump.on\)/,
  );
  expect(() => verdictOf({ cif: `${PUMP}requirement invariant pump.on;` })).toThrow(
    /at the start, a requirement is broken \(.*pump.on\)/,
  );
  expect(() => verdictOf({ cif: UNSTOPPABLE, unsafe: "pump.hot" })).toThrow(
    "after the uncontrollable string pump.start pump.warm, the plant is unsafe, in the state pump=hot",
  );
});

test("where every safe supervisor blocks, it names a state that can reach no marked one", () => {
  const source = { cif: UNSTOPPABLE, unsafe: "false" };
  expect(() => verdictOf(source)).toThrow(
    "after the uncontrollable string pump.start, the plant is in the state pump=on, which can reach no marked state",
  );
  expect(verdictOf({ ...source, nonblocking: false })).toBe("robust");
});

test("plain automata that no supervisor can keep safe are unsafe, unless they ask for a nonblocking one", () => {
  const plant = { initial: "full", transitions: [["full", "burst", "flood"]] };
  const source = { plant, events: { uncontrollable: "burst" }, unsafe: "flood" };
  expect(verdictOf(source)).toBe("unsafe");
  expect(() => verdictOf({ ...source, nonblocking: true })).toThrow("no supervisor meets the requirements");
});

test("a model's supervisor that is not admissible is refused with the part that objects", () => {
  expect(() => verdictOf({ cif: `${PUMP}supervisor pump.warm needs pump.off;`, unsafe: "pump.stuck" })).toThrow(
    /not admissible: after the string pump.start, the uncontrollable event "pump.warm" can happen.* \(.*model.cif:9.*: pump.warm needs pump.off\)/,
  );
});

test("a requirement with a choice is refused only where that is reached", () => {
  const rule = (guard) => `${PUMP}requirement rule:
  location a: initial; marked; edge pump.start; edge pump.start when ${guard} goto b;
  location b: marked;
end`;
  expect(() => verdictOf({ cif: rule("pump.off") })).toThrow(
    /model.cif:10.*the requirement "rule" has a choice of edges for "pump.start"/,
  );
  expect(verdictOf({ cif: rule("pump.hot") })).toBe("robust");
});

const VALVE = [
  ["dry", "wet", "shut"],
  ["shut", "open", "ajar"],
  ["ajar", "close", "shut"],
  ["ajar", "flood", "lost"],
];

test("commands that can follow one another for ever are refused by name", () => {
  const events = { uncontrollable: "wet", forced: ["open", "close"] };
  expect(() => verdictOf({ plant: { initial: "dry", transitions: VALVE }, events, unsafe: "lost" })).toThrow(
    "after the string wet, the cycle of forced events open close can repeat for ever",
  );
});

test("a command that only some states of an estimate can obey is refused", () => {
  const events = { unobservable: "wet", forced: "open" };
  expect(() => verdictOf({ plant: { initial: "dry", transitions: VALVE }, events, unsafe: "lost" })).toThrow(
    'the forced event "open" is possible in the state shut and not in the state dry',
  );
});
