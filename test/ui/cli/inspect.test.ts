import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { warningText } from "../../../src/base/warning.js";
import { pasteableLines } from "../../../src/formats/pasteable.js";
import { readScenario, scenarioFromText } from "../../../src/scenario/load/load.js";
import { TANK } from "../../formats/supremica/modules.js";
import { AUTOMATA } from "../../formats/xml-samples.js";
import { feint, feintJson, folderWith } from "../../support/files.js";
import { FSM, SCENARIO } from "../../support/samples.js";
import { AWKWARD_NAMES } from "../../support/scenarios.js";

const CIF = `input bool shut;
plant ram:
  controllable c_down, c_up;
  disc int[0..2] strokes;
  location up: initial; marked strokes = 0; edge c_down when strokes < 2 do strokes := strokes + 1 goto down;
  location down: edge c_up goto up;
end
requirement ram.c_down needs shut;
`;
const FILES = { "press.cif": CIF, "tank.wmod": TANK, "kiln.xml": AUTOMATA };

test("inspect gives a model's parts by kind, its variables, events and requirements", () => {
  const folder = folderWith(FILES);
  expect(feintJson("inspect press.cif", folder)).toMatchObject({
    automata: [{ name: "ram", kind: "plant", states: 2, transitions: 2, names: { marked: ["up"] } }],
    variables: expect.arrayContaining([
      { name: "ram.strokes", kind: "plant", type: "int", input: false, range: [0, 2], initial: ["0"] },
      expect.objectContaining({ name: "shut", input: true }),
    ]),
    events: expect.arrayContaining([{ name: "shut=true", controllable: false, observable: true }]),
    conditions: [{ kind: "requirement", text: "ram.c_down needs shut", place: expect.stringMatching(/^press.cif:8/) }],
  });
  expect(feint("inspect tank.wmod", folder).stdout).toMatch(
    /^Plant: 1 automaton, 2 variables.*mode: calm \| busy, at first calm.*Requirements: .*not watch.full/s,
  );
});

test("inspect takes a scenario, in YAML or JSON, and still a model in JSON", () => {
  const folder = folderWith({
    ...FILES,
    "s.json": JSON.stringify({
      model: "press.cif",
      hazards: { worn: "ram.strokes = 2" },
      attacker: { compromised: "shut" },
    }),
    "m.json": JSON.stringify({ initial: "plant:", transitions: [["plant:", "go", "b"]] }),
  });
  expect(feintJson("inspect s.json", folder)).toMatchObject({
    automata: [{ name: "ram" }],
    hazards: [{ name: "worn", condition: "ram.strokes = 2" }],
    attacker: { erase: ["shut=false", "shut=true"], enable: [] },
  });
  expect(feint("inspect s.json", folder).stdout).toMatch(/Devices\n {2}ram: ram.c_down, ram.c_up\n/);
  expect(feintJson("inspect m.json", folder).automata).toMatchObject([{ name: "m", states: 2 }]);
  expect(feintJson("inspect breaker").supervisorKind).toBe("synthesized");
});

test.each(Object.keys(FILES))("init %s writes a scenario that loads, as does its example of a hazard", (name) => {
  const folder = folderWith(FILES);
  const path = join(folder, "s.yaml");
  expect(feint(`init ${name} --out s.yaml`, folder).status).toBe(0);
  expect(readScenario(path).damage).toBe("requirements");
  writeFileSync(path, readFileSync(path, "utf8").replace(/^# (hazards:| {2}my hazard)/gm, "$1"));
  expect(readScenario(path).hazards.map((hazard) => hazard.name)).toEqual(["my hazard"]);
});

test("inspect shows the attacker by the keys that a scenario would give it", () => {
  const attackerIn = (words) => parse(feint(`inspect ${words}`).stdout.split("\nAttacker\n")[1]);
  expect(attackerIn("water-tower --budget 2 --burst 0 --interruptible --disable reset")).toMatchObject({
    insert: "level_down",
    disable: "reset",
    budget: 2,
    burst: 0,
    interruptible: true,
  });
  expect(attackerIn("day-tank")).toEqual({ compromised: "Level" });
});

test("listed names can be pasted into a YAML list, wherever the lines break", () => {
  const names = [...AWKWARD_NAMES, "('2', 'a2')", "two  spaces", "x=true", "a: b", "\x1b[0m", "*", "-"];
  const lines = pasteableLines("names", names, 99, 12);
  expect(parse(`[${lines.join("\n").slice("names:".length)}]`, { schema: "failsafe" })).toEqual(names);
});

test("an odd file warns in a scenario, until `events` settles the flag", () => {
  const odd = FSM.replace("uc\to\t.25", "c\to\t.25");
  const warningsWith = (more) => {
    const text = `plant: k.fsm\nunsafe: bad one\nattacker: {erase: cool}\n${more}`;
    return readScenario(join(folderWith({ "k.fsm": odd, "s.yaml": text }), "s.yaml")).warnings.map(warningText);
  };
  expect(warningsWith("")).toEqual([expect.stringMatching(/k.fsm:9: the event "cool" is controllable here/)]);
  expect(warningsWith("events: {controllable: cool}")).toEqual([]);
});

test("Feint's own words may be in any case", () => {
  expect(scenarioFromText(`${SCENARIO}unlisted: DISABLED\nmonitor: None`, "s")).toMatchObject({
    unlisted: "disabled",
    monitor: "none",
  });
});
