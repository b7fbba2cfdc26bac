import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { feint, feintJson } from "../support/files.js";

/** What a sweep finds: for each hazard, the verdict of each device that is not harmless. */
function findings({ results }) {
  const found = {};
  for (const { devices, hazard, verdict } of results) {
    if (verdict !== "robust") found[hazard] = { ...found[hazard], [devices]: verdict };
  }
  return found;
}

test("the water works is short, and of its two sensors only one needs protection", () => {
  expect(readFileSync("scenarios/water-works.cif", "utf8").split("\n").length).toBeLessThan(60);
  expect(findings(feintJson("sweep water-works"))).toEqual({
    "basin spills": { basin: "stealthy", well_pump: "stealthy" },
    "pump runs dry": { basin: "stealthy", lift_pump: "stealthy" },
    "water is not dosed": { doser: "stealthy", lift_pump: "stealthy" },
  });
  expect(feintJson("harden water-works").protections).toEqual([["device:basin"]]);
  expect(feintJson("verify water-works --compromised tower")).toMatchObject([{ verdict: "robust", warnings: [] }]);
});

test("the pumping station is large, and few of its devices matter", () => {
  const { supervisor, witness, warnings } = feintJson("analyze pumping-station");
  expect(supervisor.states).toBeGreaterThan(1e15);
  expect([witness.at(-1).event, warnings]).toEqual(["sluice.door.u_ajar", []]);
  const sweep = feintJson("sweep pumping-station");
  expect(sweep.results).toHaveLength(52 * 3);
  expect(findings(sweep)).toEqual({
    "sea floods in": { tide: "stealthy", "sluice.winch": "late-alarm" },
    "rake hits a worker": { rake: "stealthy", cage: "stealthy", cage_unlock: "late-alarm" },
    "diesel feeds the grid": { grid_breaker: "stealthy", diesel_breaker: "stealthy" },
  });
});

test("one signal spills the day tank, and none does once its code is mended", () => {
  expect(findings(feintJson("sweep day-tank"))).toEqual({ "diesel spills": { Level: "stealthy" } });
  expect(feintJson("sweep day-tank-mended").results.map(({ verdict }) => verdict)).toEqual(Array(4).fill("robust"));
});

test("the flow switch and the pump of the dosing plant are each enough for a risky attack", () => {
  expect(findings(feintJson("sweep dosing"))).toEqual({ overdose: { Flow: "risky", DosingPump: "risky" } });
});

test("the manual's page on programs shows the bundled files", () => {
  const page = readFileSync("docs/programs.md", "utf8");
  for (const file of ["day-tank.st", "day-tank.cif"]) expect(page).toContain(readFileSync(`scenarios/${file}`, "utf8"));
});

test("the attack on the compressor restarts its timer, and is told by the rungs", () => {
  const { stdout } = feint("analyze compressor");
  expect(stdout).toMatch(/Motor := FALSE \(Compressor, rung 3\).*RunTime is reset.*RunTime starts/s);
  expect(stdout).not.toMatch(/warning/i);
});
