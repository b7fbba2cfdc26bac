import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyzeScenario, closeLoop } from "../../src/analysis/engine-choice.js";
import { Budget } from "../../src/base/budget.js";
import { Aig, inverse } from "../../src/circuit/aig.js";
import { bitAt, constantWord, inputWord, WORD_OPERATIONS } from "../../src/circuit/words.js";
import { exportAiger } from "../../src/export/circuit.js";
import { sourceOf } from "../../src/export/source.js";
import { OPERATIONS } from "../../src/model/expression.js";
import { drawnDesigns } from "../engine/program/drawn-designs.js";
import { naiveGame } from "../engine/program/naive-game.js";
import { loadProgram } from "../engine/program/random-programs.js";
import { GUARDED_TANK } from "../support/played.js";
import { IS_LONG_TIER, runs } from "../support/properties.js";
import {
  AWKWARD_NAMES,
  analysisOf,
  chainOver,
  deployedScenarios,
  modelScenarios,
  scenarioOf,
  scenarios,
} from "../support/scenarios.js";
import { cycle, cyclesToOutput, readAiger } from "./aiger.js";

const circuitOf = (analysis, warn = () => {}) => readAiger(exportAiger(sourceOf(analysis, warn)));

test("words compute as expressions do", () => {
  const operand = fc
    .array(fc.oneof(fc.integer({ min: -5, max: 5 }), fc.integer({ min: -70_000, max: 70_000 })), {
      minLength: 3,
      maxLength: 3,
    })
    .map((three) => three.sort((a, b) => a - b));
  const property = fc.property(fc.constantFrom(...Object.keys(OPERATIONS)), operand, operand, (op, ...operands) => {
    const [[, a], [, b]] = operands;
    fc.pre(b !== 0 || !["div", "mod"].includes(op));
    const aig = new Aig();
    const words = operands.map(([min, , max], at) => inputWord(aig, `x${at}`, { min, max }));
    const [result, expected] = [WORD_OPERATIONS[op](aig, ...words), constantWord(OPERATIONS[op](a, b))];
    const differences = Array.from({ length: 40 }, (_, at) => aig.xor(bitAt(result, at), bitAt(expected, at)));
    const circuit = readAiger(aig.toAiger({ name: "agrees", literal: inverse(aig.any(differences)) }, ""));
    const inputs = circuit.names.i.map((name) => ((name[1] === "0" ? a : b) >> Number(name.slice(3, -1))) & 1);
    expect(cycle(circuit, inputs, []).output & 1).toBe(1);
    expect(result.min <= expected.min && expected.max <= result.max).toBe(true);
  });
  fc.assert(property, runs(3000));
});

/** The output only tells `robust` from the rest, so the attacker loses powers until it is at that border. */
function weakened(analysis) {
  const { loop, scenario } = analysis;
  let [weakest, harmless] = [analysis, []];
  for (const power of ["insert", "erase", "enable", "disable", "replace"]) {
    for (const event of scenario.attacker[power] ?? []) {
      const { attacker } = weakest.scenario;
      const weaker = loop.attack({ ...attacker, [power]: attacker[power].filter((other) => other !== event) });
      if (weaker.verdict === "robust") harmless = [...harmless, weaker];
      else weakest = weaker;
    }
  }
  return [...new Set([analysis, weakest, ...harmless.slice(0, 2)])];
}

describe.each([
  ["plain automata", scenarios({ bounded: true })],
  ["observed automata", scenarios({ observed: true, bounded: true })],
  ["deployed controllers", deployedScenarios()],
  ["observed, deployed controllers", deployedScenarios({ observed: true })],
  ["models", modelScenarios()],
  ["observed models", modelScenarios({ observed: true })],
])("on %s", (_, sources) => {
  test("the output can become true exactly if the verdict is not robust", () => {
    const met = new Set();
    const property = fc.property(sources, (source) => {
      for (const analysis of weakened(analyzeScenario(scenarioOf(source)))) {
        met.add(analysis.verdict);
        expect(cyclesToOutput(circuitOf(analysis)) === undefined).toBe(analysis.verdict === "robust");
      }
    });
    fc.assert(property, runs(200));
    if (IS_LONG_TIER) expect([...met]).toEqual(expect.arrayContaining(["robust", "stealthy", "late-alarm"]));
  });
});

test("inputs and latches are named, whatever the user's names are", () => {
  const { names, inputCount, latches } = circuitOf(analysisOf(chainOver(AWKWARD_NAMES)));
  expect([new Set(names.i).size, new Set(names.l).size, names.o]).toEqual([inputCount, latches.length, ["damage"]]);
  expect(names.i).toEqual(expect.arrayContaining(["insert", "erase", "event:naïve ✓", "event:a,b c"]));
  expect(names.l).toEqual(expect.arrayContaining(["alarm", "plant:plant[0]", "supervisor:plant[3]"]));
});

test("a supervisor that is written as a table is told of", () => {
  const transitions = [
    ["a", "slip", "b"],
    ["a", "go", "a"],
    ["b", "go", "c"],
  ];
  const source = { plant: { initial: "a", transitions }, events: { unobservable: "slip" }, unsafe: "c" };
  const warnings = [];
  circuitOf(analysisOf(source), (text) => warnings.push(text));
  expect(warnings).toEqual([
    expect.stringMatching(/"slip" is unobservable, so the circuit holds the supervisor as a table/),
  ]);
});

test.each([
  ["rules", {}],
  ["a table", { unobservable: "slip" }],
])("a circuit with its supervisor by %s is written where the attacks are too many to analyze", (_, events) => {
  const transitions = [
    ["a", "slip", "b"],
    ["a", "go", "a"],
    ["b", "go", "b"],
    ["c", "go", "c"],
  ];
  const attacker = { insert: "go", budget: 5000 };
  const scenario = scenarioOf({ plant: { initial: "a", transitions }, events, unsafe: "c", attacker });
  const loop = closeLoop(scenario);
  const analysis = () => loop.attack(scenario.attacker);
  expect(analysis).toThrow(/is counted only that far/);
  const file = exportAiger({ scenario, budget: new Budget(), loop: () => loop, warn() {} });
  expect(readAiger(file).names.l).toContain("budget[12]");
});

test("a number that takes thousands of operations in one scan is refused as past a limit", () => {
  const sum = "IF High THEN n := n + 1; END_IF; n := n + BOOL_TO_INT(Brim);".repeat(3000);
  const st = GUARDED_TANK.st.replace("Pump := NOT High;", `VAR n : INT; END_VAR n := 0; ${sum} Pump := n < 7;`);
  const scenario = loadProgram({ ...GUARDED_TANK, st });
  expect(() => exportAiger({ scenario })).toThrow(
    expect.objectContaining({ name: "LimitError", message: expect.stringMatching(/too long a chain of operations/) }),
  );
});

test("for a program too, the output can become true exactly if the naive game has an attack", {
  timeout: 3_000_000,
}, () => {
  // The search tries every input at every state, so the forged signals must be truth values.
  const narrow = drawnDesigns.filter(({ compromised, live }) => !/Lt|Limit/.test(compromised) && !live.has("Count"));
  const met = new Set();
  const property = fc.property(narrow, (design) => {
    const { verdict } = naiveGame(design);
    const circuit = readAiger(exportAiger({ scenario: loadProgram(design.texts) }));
    met.add(verdict);
    expect(cyclesToOutput(circuit) === undefined).toBe(verdict === "robust");
  });
  fc.assert(property, runs(150));
  if (IS_LONG_TIER) expect([...met]).toEqual(expect.arrayContaining(["robust", "stealthy", "unsafe"]));
});
