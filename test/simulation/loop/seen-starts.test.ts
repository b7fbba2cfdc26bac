import { describe, expect, test } from "vitest";
import { analyzeScenario } from "../../../src/analysis/engine-choice.js";
import { Budget } from "../../../src/base/budget.js";
import { diceFor } from "../../../src/simulation/loop/dice.js";
import { namedAttacker } from "../../../src/simulation/loop/named-attacker.js";
import { runMonteCarlo } from "../../../src/simulation/montecarlo/montecarlo.js";
import { oddsOf } from "../../../src/simulation/odds/odds.js";
import { played } from "../../support/played.js";
import { scenarioOf } from "../../support/scenarios.js";

describe.each(["explicit", "symbolic"])("a seen initial state, on the %s engine", (engine) => {
  /** A press that may close only if its guard is on, beside switches that start either way. */
  const press = (switches) => {
    const inputs = Array.from({ length: switches }, (_, at) => `disc bool s${at} in any;`).join(" ");
    const cif = `plant p: controllable close; disc bool guarded in any; ${inputs}
      location open: initial; marked; edge close goto closed; location closed: marked; end
      requirement p.close needs p.guarded;`;
    const keys = {
      initial: "seen",
      unsafe: "p.closed and not p.guarded",
      attacker: { enable: "p.close", erase: "p.close" },
    };
    return analyzeScenario(scenarioOf({ cif, ...keys }), new Budget(), engine);
  };

  function controlFrom(analysis, initial) {
    const actor = namedAttacker(analysis, "shortest", diceFor("s", 0), { initial });
    const controls = [];
    actor.on("control", ({ control }) => controls.push(control.disabled));
    actor.start().send({ type: "CONTROL", control: { disabled: ["p.close"] } });
    return controls[0];
  }

  test("is drawn evenly, and the supervisor starts from it", async () => {
    const analysis = press(1);
    expect(oddsOf(analysis).optimal).toEqual({ lower: 0.5, upper: 0.5 });
    const starts = [..."abcdefghijklmnop"].map((seed) => played(analysis, "optimal", seed));
    expect(new Set(starts.map(({ steps }) => steps[0].state)).size).toBe(4);
    for (const { outcome, steps } of starts) {
      const isGuarded = steps[0].values["p.guarded"];
      expect([outcome, steps[0].disabled]).toEqual(isGuarded ? ["deadlock", []] : ["damage", ["p.close"]]);
    }
  });

  test("must be told to an attacker in a loop of one's own", () => {
    const analysis = press(0);
    expect([controlFrom(analysis, { "p.guarded": false }), controlFrom(analysis, { "p.guarded": true })]).toEqual([
      [],
      ["p.close"],
    ]);
    expect(() => controlFrom(analysis)).toThrow("give it the option `initial`");
    expect(() => controlFrom(analysis, { p: "open" })).toThrow("fits several");
    expect(() => controlFrom(analysis, { p: "closed" })).toThrow("fits none");
  });

  test("may be one of thousands or, on diagrams, of 2^41", async () => {
    const switches = engine === "symbolic" ? 40 : 12;
    const analysis = press(switches);
    const { damage } = await runMonteCarlo(analysis, { seed: "1", runs: 400, workers: 1 });
    expect(damage.estimate).toBeCloseTo(0.5, 0.8);
    const firsts = [..."abcdefgh"].map((seed) => played(analysis, "none", seed).steps[0].values);
    expect(new Set(firsts.map((values) => values[`p.s${switches - 1}`])).size).toBe(2);
    for (const values of firsts) expect(controlFrom(analysis, values)).toEqual(values["p.guarded"] ? ["p.close"] : []);
    expect(() => controlFrom(analysis, { "p.guarded": true })).toThrow("the value of every variable");
  });
});
