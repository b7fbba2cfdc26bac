import assert from "node:assert/strict";
import { analyze, exactCounts, loadScenario, sweep, walk } from "feint";

const scenario = loadScenario("water-works", { monitor: "model", compromised: ["basin"], hazard: "basin spills" });
const analysis = analyze(scenario, { engine: "symbolic", maxMemory: 100 });
const states: bigint = exactCounts(analysis).attack.states;
assert.equal(states, BigInt(analysis.attack.states));
assert.deepEqual(walk(analysis).possible["basin.level"], [3]);

const { results } = await sweep(scenario, { pairs: false, workers: 1 });
assert.deepEqual(results.map(({ devices }) => devices[0]).sort(), [
  "basin",
  "doser",
  "lift_pump",
  "tower",
  "well_pump",
]);
