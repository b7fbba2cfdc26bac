import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { feintJson } from "../support/files.js";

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
