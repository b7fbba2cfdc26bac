import fc from "fast-check";
import { expect, test } from "vitest";
import { closeLoop } from "../../../../src/analysis/engine-choice.js";
import { Budget } from "../../../../src/base/budget.js";
import { Detours } from "../../../../src/engine/symbolic/quick/detours.js";
import { SymbolicStructure } from "../../../../src/engine/symbolic/structure.js";
import { buildSymbolicLoop } from "../../../../src/engine/symbolic/supervisor.js";
import { isAsBadAs } from "../../../../src/engine/verdicts.js";
import { isIn } from "../../../../src/model/expression.js";
import { unlessRefused } from "../../../defence/deployed.js";
import { IS_LONG_TIER, runs } from "../../../support/properties.js";
import { deployedScenarios, modelScenarios, scenarioOf, scenarios } from "../../../support/scenarios.js";

const bounds = fc.oneof(
  fc.constant({}),
  fc.record({ budget: fc.nat(3), burst: fc.nat(2), interruptible: fc.boolean() }, { requiredKeys: [] }),
);

test.each([
  ["plain automata", scenarios({ observed: true })],
  ["deployed controllers", deployedScenarios({ observed: true })],
  ["models", modelScenarios({ observed: true })],
])("on %s, the detours give the verdicts and answers of all of A", (_, sources) => {
  const seen = new Set();
  const check = (source, limits, bits) => {
    const scenario = { ...scenarioOf(source), monitor: "model" };
    const events = [...scenario.events.names.keys()];
    const disable = events.filter((event) => scenario.events.controllable[event] && (bits >> event) & 1);
    const attacker = { ...scenario.attacker, ...limits, ...(disable.length > 0 && { disable }) };
    const full = unlessRefused(() => closeLoop(scenario, undefined, "explicit").attack(attacker));
    fc.pre(full !== undefined && unlessRefused(() => closeLoop(scenario, undefined, "symbolic")) !== undefined);
    const loop = buildSymbolicLoop(scenario, new Budget());
    // Past a requirement's choice of edges, the symbolic engine hands over to the explicit one.
    fc.pre(loop.plant.choices.length === 0);
    const detours = new Detours(new SymbolicStructure(loop, attacker));
    const conditions = [0, 1, 2].map((value) => isIn(scenario.plant.variables[0], [value]));
    for (const unsafe of [scenario.unsafe, ...conditions]) {
      const verdict = full.verdictFor(unsafe);
      seen.add(verdict);
      expect(detours.verdictFor(unsafe)).toBe(verdict);
    }
    const questions = conditions.flatMap((condition) => [undefined, ...events].map((event) => ({ event, condition })));
    const answers = questions.map(({ event, condition }) =>
      event === undefined ? isAsBadAs(full.verdictFor(condition), "risky") : full.reachesStep(event, condition),
    );
    expect(detours.answers(questions)).toEqual(answers);
  };
  fc.assert(fc.property(sources, bounds, fc.oneof(fc.constant(0), fc.nat(255)), check), runs(200));
  if (IS_LONG_TIER) expect([...seen]).toEqual(expect.arrayContaining(["stealthy", "covert", "late-alarm", "robust"]));
});
