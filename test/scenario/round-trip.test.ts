import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { analyzeScenario } from "../../src/analysis/engine-choice.js";
import { readScenario, scenarioFromText } from "../../src/scenario/load/load.js";
import { supervisedBy } from "../../src/scenario/load/supervisor.js";
import { packScenario, unpackScenario } from "../../src/scenario/write/pack.js";
import { writeScenario } from "../../src/scenario/write/write.js";
import { loadCif, TANK } from "../support/cif.js";
import { folderWith } from "../support/files.js";
import { runs } from "../support/properties.js";
import { deployedScenarios, filesOf, modelScenarios } from "../support/scenarios.js";

const SOURCES = [
  ["plain automata", deployedScenarios()],
  ["models", modelScenarios()],
];
const load = (source) => readScenario(join(folderWith(filesOf(source)), "test.yaml"));

function meaningOf(scenario) {
  const { events, attacker, devices, hazards, monitor, unlisted, damage, initial, about } = scenario;
  const analysis = analyzeScenario(scenario);
  const verdicts = hazards.map(({ name, holds }) => [name, analysis.verdictFor(holds)]);
  return { events, attacker, devices, monitor, unlisted, damage, initial, about, verdicts, counts: analysis.counts() };
}

const rulesOf = ({ events, plant, supervisor }) =>
  [plant, supervisor.system, supervisor.believing ?? plant].map((system) =>
    JSON.stringify([system.initial, events.names.map((_, event) => system.rules(event))]),
  );

test.each(SOURCES)("%s unpack with the same numbers, and read back as they were written", (_, sources) => {
  fc.assert(
    fc.property(sources, fc.boolean(), (source, asJson) => {
      const scenario = load(source);
      const [unpacked, meaning] = [unpackScenario(packScenario(scenario)), meaningOf(scenario)];
      expect(meaningOf(unpacked)).toEqual(meaning);
      expect(rulesOf(unpacked)).toEqual(rulesOf(scenario));
      expect(unpacked.plant === unpacked.supervisor.system).toBe(scenario.plant === scenario.supervisor.system);
      expect(meaningOf(scenarioFromText(writeScenario(scenario, asJson), "again.yaml"))).toEqual(meaning);
    }),
    runs(40),
  );
});

test("a packed scenario holds its imports and its flags", () => {
  const folder = folderWith({ "main.cif": 'import "tank.cif";', "tank.cif": TANK });
  const scenario = readScenario(join(folder, "main.cif"), {
    compromised: ["tank"],
    unsafe: "tank.level = 2",
    monitor: "none",
  });
  const text = packScenario(scenario);
  rmSync(folder, { recursive: true });
  expect(meaningOf(unpackScenario(text))).toEqual(meaningOf(scenario));
});

test.each([false, true])(
  "every key of the attacker, the events and the labels is packed and written (JSON: %s)",
  (asJson) => {
    const scenario = loadCif(TANK, {
      monitor: "ignore",
      initial: "seen",
      events: { internal: "rest.c_note", needed: "pump.c_on" },
      hazards: { full: "tank.level = 2" },
      about: {
        hazards: { full: { label: "The tank: full", severity: "high" } },
        devices: { lid: { description: "null" } },
      },
      attacker: { erase: "tank", disable: "pump", budget: 2, burst: 0, interruptible: true },
    });
    const keysOf = ({ events, attacker, devices, monitor, initial, about }) => ({
      events,
      attacker,
      devices,
      monitor,
      initial,
      about,
    });
    expect(keysOf(unpackScenario(packScenario(scenario)))).toEqual(keysOf(scenario));
    expect(keysOf(scenarioFromText(writeScenario(scenario, asJson), "again.yaml"))).toEqual(keysOf(scenario));
  },
);

test("packing keeps what expressions share", () => {
  const doubling = Array.from({ length: 60 }, (_, at) => `alg bool a${at + 1} = a${at} and (a${at} or pump.on);`);
  const scenario = loadCif(`${TANK}alg bool a0 = lid;\n${doubling.join("\n")}\nrequirement pump.c_off needs a60;`);
  expect(packScenario(scenario).length).toBeLessThan(20_000);
});

/** A supervisor that allows all but the pump's start. */
function withIdlePump(scenario) {
  const alphabet = [...scenario.events.names.keys()].filter((event) => scenario.events.observable[event]);
  const allowed = alphabet.filter((event) => scenario.events.names[event] !== "pump.c_on");
  const transitions = allowed.map((event) => ({ from: 0, event, to: 0, weight: 1 }));
  return supervisedBy(scenario, { name: "s", states: ["s"], initial: [0], marked: [], alphabet, transitions });
}

test("a model with another supervisor is named from where it is written, and keeps its events", () => {
  const folder = folderWith({ "tank.cif": TANK });
  const scenario = withIdlePump(readScenario(join(folder, "tank.cif"), { enable: "all" }));
  mkdirSync(join(folder, "out"));
  const text = writeScenario(scenario, false, join(folder, "out"));
  writeFileSync(join(folder, "out/s.yaml"), text);
  expect(text).toContain("model: ../tank.cif\n");
  expect(meaningOf(readScenario(join(folder, "out/s.yaml")))).toEqual(meaningOf(scenario));
  expect(meaningOf(unpackScenario(packScenario(scenario)))).toEqual(meaningOf(scenario));
});

test("what would read back with another meaning is not written", () => {
  const startsShut = withIdlePump(
    loadCif(TANK.replace("location: initial; marked; edge tank", "location: initial lid; marked; edge tank")),
  );
  expect(() => writeScenario(startsShut, false)).toThrow("the initial conditions that only they have");
  const one = loadCif(TANK, { supervisor: "synthesized", hazards: { a: "lid", b: "pump.on" } }, { hazard: "a" });
  expect(() => writeScenario(one, false)).toThrow("leave out --hazard");
});
