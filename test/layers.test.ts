import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { expect, test } from "vitest";

/** A folder imports only from rows above its own. */
const ROWS = [
  ["base"],
  ["automata", "files"],
  ["diagrams", "mdp", "model"],
  ["formats"],
  ["scenario"],
  ["explicit", "symbolic"],
  ["attack"],
  ["policies", "defence"],
  ["odds"],
  ["loop"],
  ["montecarlo"],
  ["wording"],
  ["export"],
  ["tui", "report"],
  ["library"],
  ["cli", "index.ts"],
];

const sources = readdirSync("src", { recursive: true })
  .filter((path) => /\.c?tsx?$/.test(path))
  .map((path) => ({ path, folder: path.split(sep)[0], text: readFileSync(join("src", path), "utf8") }));
const rowOf = (folder) => ROWS.findIndex((row) => row.includes(folder));

test("imports go one way", () => {
  const imports = sources.flatMap(({ path, folder, text }) =>
    [...text.matchAll(/(?:from |import\()"(\.[^"]+)"/g)].map(([, target]) => ({
      path,
      folder,
      other: join(dirname(path), target).split(sep)[0],
    })),
  );
  expect(imports.length).toBeGreaterThan(sources.length);
  expect(
    imports.filter(({ folder, other }) => folder !== other && !(rowOf(other) >= 0 && rowOf(other) < rowOf(folder))),
  ).toEqual([]);
});

test("only cli and tui touch the terminal or the exit status", () => {
  const touching = sources.filter(({ text }) => /console\.|process\.(std|exit)/.test(text));
  expect([...new Set(touching.map(({ folder }) => folder))].sort()).toEqual(["cli", "tui"]);
});

test("the library's types need no package that a user may lack", () => {
  const [files, packages] = [new Set(["dist/types/index.d.ts"]), new Set()];
  for (const file of files) {
    for (const [, target] of readFileSync(file, "utf8").matchAll(/(?:from |import\()"([^"]+)"/g)) {
      if (target.startsWith(".")) files.add(join(dirname(file), target.replace(/\.js$/, ".d.ts")));
      else packages.add(target);
    }
  }
  expect([...packages].sort()).toEqual(["rxjs", "xstate"]);
});

test("the library exports these names, and keeps them in every release", async () => {
  expect(Object.keys(await import("../src/index.js")).sort()).toEqual([
    "InputError",
    "LimitError",
    "analyze",
    "createAttacker",
    "exactCounts",
    "exportStructure",
    "findProtections",
    "findRobustSupervisor",
    "loadScenario",
    "monteCarlo",
    "odds",
    "parseScenario",
    "report",
    "simulate",
    "sweep",
    "verify",
    "walk",
  ]);
});
