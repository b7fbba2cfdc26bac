import fc from "fast-check";
import { expect, test } from "vitest";
import { closeLoop } from "../../../src/analysis/engine-choice.js";
import { findingOf } from "../../../src/analysis/summary.js";
import { Budget } from "../../../src/base/budget.js";
import { compile } from "../../../src/model/compile.js";
import { IS_LONG_TIER, runs, SEED } from "../../support/properties.js";
import { naiveGame } from "./naive-game.js";
import { loadProgram, randomPrograms } from "./random-programs.js";

const attackerOn = ({ program }, signals) => {
  const events = signals.map((at) => program.signals[at].event);
  return { insert: events, erase: events, enable: [] };
};

test("both engines give the verdict and the witness of the naive game", { timeout: 3_000_000 }, () => {
  const verdicts = new Set();
  const property = fc.property(randomPrograms, fc.array(fc.nat(), { minLength: 1, maxLength: 2 }), (texts, drawn) => {
    const scenario = loadProgram(texts);
    const { signals } = scenario.program;
    // The first unit's signals bear on the hazards most.
    const near = [...signals.keys()].filter((at) => !/[12]$/.test(signals[at].name));
    const compromised = [...new Set(drawn.map((at, nth) => (nth ? at % signals.length : near[at % near.length])))];
    const explicit = closeLoop(scenario, new Budget(), "explicit");
    const attacker = attackerOn(scenario, compromised);
    fc.pre(closeLoop(scenario).attack(attacker).arena.program.isSmall());
    fc.pre(explicit.attack(attacker).counts().attack.states < (IS_LONG_TIER ? 6000 : 1500));
    const naive = naiveGame(scenario, compromised);
    for (const holds of [...scenario.hazards.map((hazard) => hazard.holds), scenario.unsafe]) {
      const expected = naive.judge(holds);
      verdicts.add(expected.verdict);
      for (const loop of [explicit, closeLoop(scenario, new Budget(), "symbolic")]) {
        const analysis = loop.attack(attacker, holds);
        const { survey } = analysis.arena.program;
        expect(survey.isHonestlyLoud()).toBe(naive.isHonestlyLoud);
        const { verdict, witness, witnessShortest } = findingOf(analysis);
        const plantSteps = witness?.filter(({ forged }) => !forged).length ?? null;
        expect({ verdict, plantSteps, witnessShortest }).toEqual({ ...expected, witnessShortest: true });
        expect(survey.steadyOutputs().map(({ output }) => output.name)).toEqual(naive.steadyOutputs);
        if (!witness) continue;
        expect(naive.replay(witness).some(({ values }) => compile(holds)(values) === 1)).toBe(true);
        const alarms = witness.filter(({ alarm }) => alarm).length;
        if (verdict === "unsafe") expect(witness.every(({ action }) => action === "pass")).toBe(true);
        if (verdict === "stealthy") expect(alarms).toBe(0);
        if (verdict === "late-alarm") expect(alarms).toBeGreaterThan(0);
      }
    }
  });
  fc.assert(property, { seed: SEED, ...runs(200) });
  if (IS_LONG_TIER) expect(verdicts.size).toBe(6);
});
