import fc from "fast-check";
import { expect, test } from "vitest";
import { analyzeScenario } from "../../src/analysis/engine-choice.js";
import { InputError, LimitError } from "../../src/base/errors.js";
import { decode } from "../../src/files/decode.js";
import { fileLimits } from "../../src/files/limits.js";
import { readFormula } from "../../src/formats/cif/formula.js";
import { readGen } from "../../src/formats/faudes/reader.js";
import { readFsm } from "../../src/formats/fsm/reader.js";
import { readXml } from "../../src/formats/model-file.js";
import { automataModule } from "../../src/formats/supremica/automata.js";
import { modelOf } from "../../src/formats/supremica/model.js";
import { plainComponents, readModule } from "../../src/formats/supremica/module.js";
import { XmlFile } from "../../src/formats/xml.js";
import { variablesOf } from "../../src/model/expression.js";
import { scenarioFromText } from "../../src/scenario/load/load.js";
import { scenarioAsJson } from "../../src/scenario/write/write.js";
import { runs } from "../support/properties.js";
import { FSM, GEN, GEN_XML, SCENARIO, WMOD } from "../support/samples.js";
import { CHANNELS, CIF, modelOf as cifModelOf } from "./cif/sample.js";
import { TANK } from "./supremica/modules.js";
import { AUTOMATA, IDES, NADZORU } from "./xml-samples.js";

const { FUZZ_RUNS, FUZZ_SEED } = process.env;
const settings = FUZZ_RUNS ? { numRuns: Number(FUZZ_RUNS), seed: Number(FUZZ_SEED ?? 1) } : runs(1500);
const limits = fileLimits({ maxFileSize: 1 });

const PIECES = [
  "",
  "",
  " ",
  "\n",
  "\t",
  "<",
  ">",
  "/",
  '"',
  "'",
  "+",
  "%",
  "#",
  "&",
  "&#0;",
  "-",
  ":",
  ",",
  "[",
  "]",
  "{",
  "}",
  "[]",
  "{}",
  "*arcs",
  "!",
  "? ",
  "\\",
  "\x1b",
  "0",
  "99999999999",
  "0x",
  "__proto__",
  "<Consecutive>",
];

/** A few edits: pieces put in, taken out, or copied from elsewhere in the file, often a whole word at a time. */
function damaged(text) {
  const words = text.split(/\b/);
  const edit = fc.record({
    at: fc.nat(words.length),
    cut: fc.constantFrom(0, 1, 1, 1, 2, 5, 1000),
    put: fc.oneof(fc.constantFrom(...PIECES), fc.constantFrom(...words)),
  });
  const edits = fc.array(fc.noBias(edit), { minLength: 1, maxLength: 3 });
  return edits.map((list) => list.reduce((parts, { at, cut, put }) => parts.toSpliced(at, cut, put), words).join(""));
}

function checkModel({ states, events, initial, marked, transitions }) {
  expect(new Set(states).size).toBe(states.length);
  const used = [...initial, ...marked, ...transitions.flatMap(({ from, to }) => [from, to])];
  expect(used.every((state) => typeof states[state] === "string")).toBe(true);
  expect(transitions.every(({ event, weight }) => events[event] && weight > 0)).toBe(true);
}

const readWith = (moduleOf) => (text) => {
  const xml = new XmlFile(text, "f", limits);
  const { variables, events, parts } = modelOf(moduleOf(xml), xml).model;
  const edges = parts.flatMap((part) => part.edges ?? []);
  const read = variablesOf(...edges.flatMap(({ guard, updates }) => [guard, ...updates.map(({ value }) => value)]));
  expect(read.every((variable) => variables[variable]) && edges.every(({ event }) => events[event])).toBe(true);
  expect(variables.every(({ min, max, initial }) => initial.every((value) => min <= value && value <= max))).toBe(true);
};

const readScenario = (text) =>
  expect(analyzeScenario(scenarioFromText(text, "f")).counts().attack.states).toBeGreaterThan(0);

const dryer = cifModelOf(CIF);
const readCondition = (text) => readFormula(text, dryer, { file: "f", line: 1 });

test.each([
  ["fsm", FSM, (text) => checkModel(readFsm(text, "f", "f"))],
  ["gen", GEN, (text) => checkModel(readGen(text, "f", "f", limits))],
  ["gen as XML", GEN_XML, (text) => checkModel(readGen(text, "f", "f", limits))],
  ["wmod", WMOD, (text) => plainComponents(new XmlFile(text, "f", limits)).forEach(checkModel)],
  ...[AUTOMATA, IDES, NADZORU].map((xml) => [
    "XML",
    xml,
    (text) => readXml(text, "f", "f", limits).forEach(checkModel),
  ]),
  ["XML as a model", AUTOMATA, readWith(automataModule)],
  ["wmod with variables", TANK, readWith(readModule)],
  ["CIF", CIF, (text) => cifModelOf(text, limits)],
  ["CIF with channels", CHANNELS, (text) => cifModelOf(text, limits)],
  ["a formula", "not yard.fan.still and (yard.drum.heat = HOT or yard.drum.load div 2 > 0)", readCondition],
  ["YAML", SCENARIO, readScenario],
  ["JSON", scenarioAsJson(scenarioFromText(SCENARIO, "f")), readScenario],
])("damaged %s gives a model or one located line", (_, sample, read) => {
  const check = (text) => {
    try {
      read(text);
    } catch (error) {
      if (!(error instanceof InputError || error instanceof LimitError)) throw error;
      expect(error.message).toMatch(/^f:\d+(:\d+)?: \P{Cc}+$/u);
    }
  };
  fc.assert(fc.property(damaged(sample), check), settings);
});

test("any bytes decode to clean text, or are refused", () => {
  const check = (start, bytes) => {
    try {
      expect(decode(Buffer.from([...start, ...bytes]), "f")).not.toMatch(/[\r\0]/);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
  };
  fc.assert(
    fc.property(fc.constantFrom([], [0xff, 0xfe], [0xfe, 0xff], [0xef, 0xbb, 0xbf]), fc.uint8Array(), check),
    settings,
  );
});
