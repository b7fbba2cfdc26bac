import { readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { workload } from "../../../bench/families.mjs";
import { feint, feintJson, folderWith } from "../../support/files.js";

describe("verify", () => {
  const files = {
    "ok.yaml": readFileSync("scenarios/airlock.yaml"),
    "deep/late.YML": readFileSync("scenarios/gas-burner.yaml"),
    "data.json": "{}",
  };

  test("a folder gives a line for each scenario, and the witness goes on past a late alarm", () => {
    const folder = folderWith(files);
    const { status, stdout } = feint("verify .", folder);
    expect(status).toBe(1);
    expect(stdout).toMatch(
      /FAIL +deep.late.YML: late-alarm.*After the alarm: blast.*pass +ok.yaml: robust.*1 passed, 1 failed/s,
    );
    expect(feint("verify . --against risky", folder).status).toBe(0);
  });

  test("a folder's links are followed once, and JSON that only YAML can read is not passed over", () => {
    const folder = folderWith({
      "gate/loose.json": "{plant: {initial: a, transitions: [[a, x, b]]}, unsafe: b}",
      "other/late.yaml": files["deep/late.YML"],
    });
    symlinkSync("../other", join(folder, "gate/linked"));
    symlinkSync("../gate", join(folder, "other/back"));
    expect(feintJson("verify gate", folder).map(({ scenario }) => scenario)).toEqual([
      "gate/linked/late.yaml",
      "gate/loose.json",
    ]);
  });

  test("a bad file hides no other result, and neither it nor a limit is a pass", () => {
    const folder = folderWith({
      ...files,
      "bad.yaml": "plant: [",
      "big.json": JSON.stringify(workload("conveyor 40")),
    });
    const results = feintJson("verify . --max-states 1000", folder);
    expect(results.map(({ verdict, passed }) => [verdict, passed])).toEqual([
      [null, false],
      [null, false],
      ["late-alarm", false],
      ["robust", true],
    ]);
    expect(feint("verify . --max-states 1000", folder).status).toBe(2);
    expect(feint("verify ok.yaml big.json --max-states 1000", folder).status).toBe(3);
    expect(feint("verify .", folderWith()).status).toBe(2);
  });
});
