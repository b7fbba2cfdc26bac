import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { workload } from "../../bench/families.mjs";
import { analyzeScenario } from "../../src/analysis/engine-choice.js";
import { summarize } from "../../src/analysis/summary.js";
import { witnessRun } from "../../src/analysis/witness-run.js";
import { Budget } from "../../src/base/budget.js";
import { LimitError } from "../../src/base/errors.js";
import { VERDICTS } from "../../src/engine/verdicts.js";
import { readScenario } from "../../src/scenario/load/load.js";
import { naiveAnalysis } from "../support/naive.js";
import { IS_LONG_TIER, runs } from "../support/properties.js";
import { analysisOf, scenarioOf, scenarios } from "../support/scenarios.js";

test("the engine agrees with the naive one, and its witness is a shortest string that shows the verdict", () => {
  const seen = new Set();
  const check = (source) => {
    const [summary, naive] = [summarize(analysisOf(source)), naiveAnalysis(source)];
    seen.add(summary.verdict);
    expect(summary).toMatchObject(naive.summary);
    expect(summary.witness?.length ?? null).toBe(naive.witnessLength);
    if (!summary.witness) return;
    const follow = (state, { event, action }) =>
      naive.witnessArcs(state).find((arc) => arc.event === event && arc.action === action).to;
    expect(naive.isGoal(summary.witness.reduce(follow, naive.start))).toBe(true);
  };
  fc.assert(fc.property(fc.oneof(scenarios(), scenarios({ bounded: true })), check), runs(900));
  if (IS_LONG_TIER) expect([...seen].sort()).toEqual([...VERDICTS].sort());
});

test("the run of a witness is a run of the plant that ends in its first unsafe state", () => {
  fc.assert(
    fc.property(scenarios(), (source) => {
      const analysis = analysisOf(source);
      fc.pre(analysis.verdict !== "robust");
      const { plant } = naiveAnalysis(source);
      const steps = witnessRun(analysis);
      const states = steps.map(({ plantState }) => JSON.stringify(analysis.arena.plant.name(plantState).match(/\w+/g)));
      expect(plant.initial).toContain(states[0]);
      steps.slice(1).forEach(({ event, action }, before) => {
        const next =
          action === "insert"
            ? [states[before]]
            : plant.moves(states[before], analysis.scenario.events.names[event]).map(([to]) => to);
        expect(next).toContain(states[before + 1]);
      });
      expect(states.findIndex(plant.isUnsafe)).toBe(states.length - 1);
    }),
  );
});

test("the paper's example", () => {
  expect(summarize(analyzeScenario(readScenario("paper-example")))).toMatchObject({
    verdict: "stealthy",
    unlisted: "allowed",
    supervisor: { states: 7, transitions: 6 },
    attack: { states: 26, transitions: 46, targets: 4, exposing: 8, weaklyExposing: 12 },
    stealthy: { states: 12, transitions: 15, targets: 1, preempting: 2 },
    witness: [
      { event: "a", action: "pass" },
      { event: "g", action: "pass" },
      { event: "b", action: "enable-erase" },
    ],
  });
});

describe("large scenarios", () => {
  test.each([
    ["grid 8", "stealthy", 4041, 32311, 9, 486],
    ["conveyor 8", "stealthy", 768, 2048, 256, 0],
    ["corridor 60", "covert", 1894, 3722, 1832, 0],
    ["cells 5", "stealthy", 448, 1508, 180, 44],
    ["ring 40", "robust", 203, 246, 81, 1],
  ])("%s", (name, verdict, states, transitions, weaklyExposing, preempting) => {
    expect(summarize(analysisOf(workload(name)))).toMatchObject({
      verdict,
      attack: { states, transitions, weaklyExposing },
      stealthy: { preempting },
    });
  });

  test("only what A reaches is built of a plant with 3^40 states", () => {
    const { result } = analyzeScenario(scenarioOf(workload("ring 40")), new Budget(), "explicit");
    expect(result.plant.graph.size).toBeLessThan(10_000);
  });

  test("a chain of 50,000 unobservable moves overflows no stack", () => {
    const transitions = [
      ["start", "go", "0"],
      ...Array.from({ length: 50_000 }, (_, i) => [i, "slip", i + 1]),
      [50_000, "tip", "over"],
    ];
    const source = {
      plant: { initial: "start", transitions },
      events: { unobservable: "slip", uncontrollable: "tip" },
      unsafe: "over",
      attacker: { enable: "go" },
    };
    const analysis = analysisOf(source);
    expect(summarize(analysis)).toMatchObject({ verdict: "late-alarm", afterAlarm: ["tip"] });
    expect(witnessRun(analysis)).toHaveLength(50_003);
  });

  test.each([
    ["conveyor 40", "the observer"],
    ["cells 12", "the plant"],
    ["grid 16", "the attack structure"],
  ])("%s stops at the limit on states", (name, stage) => {
    const attempt = () => analyzeScenario(scenarioOf(workload(name)), new Budget({ maxStates: 5000 }), "explicit");
    expect(attempt).toThrow(LimitError);
    expect(attempt).toThrow(`${stage} has more than 5,000 states; raise the limit with --max-states`);
  });
});
