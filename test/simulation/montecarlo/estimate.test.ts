import { expect, test } from "vitest";
import { estimateDamage } from "../../../src/simulation/montecarlo/estimate.js";
import { runMonteCarlo } from "../../../src/simulation/montecarlo/montecarlo.js";
import { analysisOf } from "../../support/scenarios.js";

/** A plant that idles for so many steps, on average, before it fails. */
const idling = (steps) =>
  analysisOf({
    plant: {
      initial: "fine",
      transitions: [
        ["fine", "idle", "fine", steps],
        ["fine", "fail", "broken"],
      ],
    },
    events: { uncontrollable: ["idle", "fail"] },
    unsafe: "broken",
  });

test.each([
  [10, 1000],
  [12_000, 5000],
  [1e9, 20_000],
])(
  "a plant that fails after %d steps gets a horizon of %d, and figures that a job repeats",
  async (steps, maxSteps) => {
    const analysis = idling(steps);
    const result = await estimateDamage(analysis, "seed");
    const [low, high] = result.damage.interval;
    const chance = 1 - (1 - 1 / (steps + 1)) ** maxSteps;
    expect([result.maxSteps, low <= chance && chance <= high]).toEqual([maxSteps, true]);
    expect(await runMonteCarlo(analysis, { policy: "direct", seed: "seed", runs: result.runs, maxSteps })).toEqual(
      result,
    );
  },
);
