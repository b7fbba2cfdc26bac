// Holds the exports to the rules of libFAUDES' SymbolTable::ValidSymbol and of MDESops' read_fsm.
import fc from "fast-check";
import { expect, test } from "vitest";
import { analyzeScenario } from "../../src/analysis/engine-choice.js";
import { exportData } from "../../src/export/data.js";
import { sourceOf } from "../../src/export/source.js";
import { STRUCTURES } from "../../src/export/structures.js";
import { readScenario } from "../../src/scenario/load/load.js";
import { readModel, readModels } from "../support/models.js";
import { AWKWARD_NAMES, analysisOf, chainOver } from "../support/scenarios.js";

const exported = (analysis, structure, format, warn = () => {}) =>
  exportData(sourceOf(analysis, warn), structure, format);

function checkGen(text) {
  expect(text).toMatch(/^[ -~\n]+$/);
  const symbols = text.split("<OriginalNames>")[0].match(/"[^"]*"/g);
  expect(symbols.filter((symbol) => !/^"[!$-~]+"$/.test(symbol) || symbol.includes("&quot;"))).toEqual([]);
}

function checkFsm(text) {
  for (const block of text.trimEnd().split("\n\n").slice(1)) {
    const [state, ...lines] = block.split("\n").map((line) => line.split("\t"));
    expect(state[0][0]).not.toBe("(");
    const chances = lines.flatMap((fields) => fields.slice(4)).map(Number);
    expect(chances.every((chance) => chance > 0 && chance <= 1)).toBe(true);
    if (chances.length > 0) expect(chances.reduce((sum, chance) => sum + chance)).toBe(1);
  }
}

test.each(["water-tower", "level-crossing", "paper-example"])("every structure of %s keeps their rules", (name) => {
  const analysis = analyzeScenario(readScenario(name));
  for (const structure of STRUCTURES) {
    const [gen, fsm, json] = ["gen", "fsm", "json"].map((format) => exported(analysis, structure, format));
    checkGen(gen);
    checkFsm(fsm);
    const sizes = ({ states, transitions }) => [states.length, transitions.length];
    expect([readModel("m.gen", gen), readModel("m.fsm", fsm)].map(sizes)).toEqual(
      Array(2).fill(sizes(JSON.parse(json))),
    );
  }
});

test("the attacker's marks are ASCII, and so is every name in .gen", () => {
  const text = exported(analyzeScenario(readScenario("paper-example")), "attack", "gen");
  expect(Object.keys(readModel("m.gen", text).events)).toEqual(expect.arrayContaining(["a+", "b-", "b_S"]));
  checkGen(exported(analysisOf(chainOver([...AWKWARD_NAMES, "a b", "a_b", "a#b", "кран", "🚰"])), "plant", "gen"));
});

test("weights become chances that add up to exactly 1, in the same proportions", () => {
  const check = (weights) => {
    const transitions = weights.map((weight, at) => ["s", `e${at}`, "t", weight]);
    const text = exported(analysisOf({ plant: { initial: "s", transitions }, unsafe: "t" }), "plant", "fsm");
    checkFsm(text);
    const [read] = readModels("m.fsm", text);
    const total = weights.reduce((sum, weight) => sum + weight);
    for (const { event, weight } of read.transitions)
      expect((weight * total) / weights[Number(read.events[event].slice(1))]).toBeCloseTo(1, 9);
  };
  const weight = fc.oneof(fc.integer({ min: 2, max: 99 }), fc.double({ min: 1e-30, max: 0.9, noNaN: true }));
  fc.assert(fc.property(fc.array(weight, { minLength: 1, maxLength: 12 }), check));
});

test("MDESops' own tuples keep their names, and other names in parentheses do not", () => {
  const said = [];
  const text = exported(
    analysisOf(chainOver(["('a', (1, 'x'))", "(a,b)", "<a,b>", "(01, 2)"])),
    "plant",
    "fsm",
    (warning) => said.push(warning),
  );
  expect(readModel("m.fsm", text).states).toEqual(["('a', (1, 'x'))", "<01, 2>", "<a,b>", "<a,b>'"]);
  expect(said).toEqual([expect.stringContaining('"(a,b)" is written')]);
});
