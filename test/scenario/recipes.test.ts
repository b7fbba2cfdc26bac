// What the manual says of its recipes, held apart from the words in which the commands print it.
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { analyzeScenario } from "../../src/analysis/engine-choice.js";
import { warningsOf } from "../../src/analysis/warnings/warnings.js";
import { isAboutAttacker } from "../../src/scenario/load/attacker.js";
import { readScenario } from "../../src/scenario/load/load.js";
import { folderWith } from "../support/files.js";

const FILES = Object.fromEntries(
  readdirSync("docs/recipes").map((name) => [name, readFileSync(join("docs/recipes", name), "utf8")]),
);

test("the page quotes a part of each recipe's model", () => {
  const quotes = [...readFileSync("docs/recipes.md", "utf8").matchAll(/^```cif\n(.*?)^```$/gms)];
  const sources = quotes.map(([, quote]) => Object.keys(FILES).find((name) => FILES[name].includes(quote)));
  expect(sources).toEqual(["latch.cif", "sequence.cif", "watchdog.cif", "backup.cif"]);
});

test.each([
  ["latch", [], "robust"],
  ["latch", ["button"], "stealthy"],
  ["sequence", ["thermostat"], "robust"],
  ["sequence", ["level"], "stealthy"],
  ["watchdog", ["float"], "robust"],
  ["watchdog", ["float"], "stealthy", " or timer.ticks = 3"],
  ["watchdog", ["float", "tank"], "stealthy", ", internal: tick"],
  ["backup", ["gauge"], "robust"],
  ["backup", ["high"], "robust"],
  ["backup", ["gauge", "high"], "stealthy"],
])("the %s with %j compromised is %s (%#)", (name, compromised, verdict, leftOut = "") => {
  const files = Object.entries(FILES).map(([file, text]) => [file, text.replace(leftOut, "")]);
  const scenario = readScenario(join(folderWith(Object.fromEntries(files)), `${name}.yaml`), { compromised });
  const analysis = analyzeScenario(scenario);
  expect(analysis.verdict).toBe(verdict);
  expect(warningsOf(analysis).filter((warning) => !isAboutAttacker(warning))).toEqual([]);
});
