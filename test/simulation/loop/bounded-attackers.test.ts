import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { runMonteCarlo } from "../../../src/simulation/montecarlo/montecarlo.js";
import { oddsOf } from "../../../src/simulation/odds/odds.js";
import { POLICIES } from "../../../src/simulation/policies/vocabulary.js";
import { anyScenarios, played } from "../../support/played.js";
import { IS_LONG_TIER, runs } from "../../support/properties.js";
import { analysisOf, scenarioOf } from "../../support/scenarios.js";

test("every policy keeps to the budget and the burst, and no event happens while it is held back", () => {
  const met = { spent: 0, held: 0 };
  const check = (source, policy, budget, burst, seed) => {
    const { events } = scenarioOf(source);
    const disable = events.names.filter((_, event) => events.controllable[event] > events.internal[event]);
    const analysis = analysisOf({ ...source, attacker: { ...source.attacker, budget, burst, disable } });
    let [left, held] = [budget, []];
    for (const step of played(analysis, policy, seed, 20).steps) {
      left -= step.inserted.length + Number(step.action !== null && step.action !== "pass");
      expect([left >= 0, step.inserted.length <= burst, held.includes(step.event)]).toEqual([true, true, false]);
      expect(step.remaining?.budget).toBe(step.alarm ? undefined : left);
      if (["none", "random", "shortest", "optimal"].includes(policy)) expect(step.alarm).toBe(false);
      held = step.held ?? [];
      met.held += held.length;
    }
    met.spent += Number(budget > 0 && left === 0);
  };
  const policies = fc.constantFrom("random", ...POLICIES);
  fc.assert(fc.property(anyScenarios(), policies, fc.nat(3), fc.nat(2), fc.string(), check), runs(200));
  expect(Math.min(met.spent, met.held)).toBeGreaterThan(IS_LONG_TIER ? 20 : 0);
});

describe("a boiler whose vent can be held back", () => {
  const transitions = [
    ["hot", "vent", "cool", 2],
    ["hot", "burst", "wrecked"],
    ["hot", "fade", "cool"],
  ];
  const boiler = (attacker) =>
    analysisOf({
      plant: { initial: "hot", transitions },
      events: { uncontrollable: ["burst", "fade"] },
      supervisor: { initial: "s", transitions: transitions.map(([, event]) => ["s", event, "s"]) },
      unsafe: "wrecked",
      attacker,
    });
  const analysis = boiler({ disable: "vent" });

  test("bursts twice as often, in the odds and in the runs", async () => {
    expect([oddsOf(boiler({})).optimal.lower, oddsOf(analysis).optimal.lower]).toEqual([0.25, 0.5]);
    for (const [policy, chance] of Object.entries({ none: 0.25, random: 0.375, shortest: 0.5, optimal: 0.5 })) {
      const { damage } = await runMonteCarlo(analysis, { policy, seed: "1", runs: 4000 });
      expect(damage.estimate, policy).toBeCloseTo(chance, 1.3);
    }
  });

  test("receives a control input that disables the vent", () => {
    const { realControl, corruptedControl, steps } = played(analysis, "shortest");
    expect([realControl[0], corruptedControl[0]]).toEqual([{ disabled: [] }, { disabled: ["vent"] }]);
    expect(steps[0]).toMatchObject({ held: ["vent"], enabled: [], disabled: [] });
  });

  test("is held only as a policy of one's own says", () => {
    const heldUnder = (policy) => played(analysis, policy).steps[0].held;
    expect([heldUnder({}), heldUnder({ hold: ({ choices }) => choices })]).toEqual([[], ["vent"]]);
  });
});
