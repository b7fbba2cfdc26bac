import fc from "fast-check";
import { expect, test, vi } from "vitest";
import { plant } from "../../bench/plants.mjs";
import { closeLoop } from "../../src/analysis/engine-choice.js";
import { requirementsBrokenIn } from "../../src/defence/requirements.js";
import { sweepDevices } from "../../src/defence/sweep.js";
import { SymbolicStructure } from "../../src/engine/symbolic/structure.js";
import { isAsBadAs } from "../../src/engine/verdicts.js";
import { sweepText } from "../../src/ui/cli/print/sweep.js";
import { runs } from "../support/properties.js";
import { modelScenarios, scenarioOf } from "../support/scenarios.js";
import { loopOf, unlessRefused } from "./deployed.js";

test("both engines list the same requirements, with all of A or without, and some exactly where A holds a target", () => {
  const check = (source, isTooLarge) => {
    const scenario = unlessRefused(() => scenarioOf({ ...source, unsafe: undefined, hazards: undefined }));
    const analyses = unlessRefused(() =>
      ["explicit", "symbolic"].map(
        (engine) => scenario && closeLoop(scenario, undefined, engine).attack(scenario.attacker),
      ),
    );
    fc.pre(analyses?.[0] !== undefined);
    const [explicit, symbolic] = analyses;
    const expected = requirementsBrokenIn(explicit);
    // Where A is too large, building it passes any allowance.
    const spy = isTooLarge && vi.spyOn(SymbolicStructure.prototype, "undetected").mockImplementation(giveUp);
    expect(requirementsBrokenIn(symbolic)).toEqual(expected);
    if (spy) spy.mockRestore();
    expect(expected.positions.length > 0).toBe(isAsBadAs(explicit.verdict, "risky"));
  };
  fc.assert(fc.property(modelScenarios({ observed: true }), fc.boolean(), check), runs(100));
});

/** Makes a structure pass the allowance of the attempt that it is in. */
function giveUp() {
  this.manager.made = this.manager.mostMade;
  this.manager.check();
}

test("a sweep with no hazards says what each device breaks, other components first, and points to `hazards`", async () => {
  const loop = loopOf({ cif: plant("flight 2").cif });
  const sweep = await sweepDevices(loop, { workers: 1 });
  const { breaks, breaksComplete } = sweep.results.find(({ devices }) => devices[0] === "gate0.drive");
  expect(breaksComplete).toBe(true);
  expect(breaks[0]).toMatchObject({ text: expect.stringMatching(/^gate1.drive.c_open needs/), aboutOthers: true });
  expect(breaks.slice(1).every(({ text, aboutOthers }) => text.startsWith("gate0.drive") && !aboutOthers)).toBe(true);
  expect(sweepText(loop, sweep, false).join("\n")).toMatch(/`hazards`.*gate0.drive: 1 requirement about other/s);
  const text = sweepText(
    loop,
    { ...sweep, results: sweep.results.map((row) => ({ ...row, play: `play ${row.devices}` })) },
    false,
  ).join("\n");
  expect(text).toMatch(/Each of 10 devices is enough alone: stealthy\./);
  expect(text.match(/^ {2}play /gm)).toHaveLength(1);
});
