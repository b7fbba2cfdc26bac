import { join } from "node:path";
import { expect, test } from "vitest";
import { analyze } from "../../src/attack/engine.js";
import { Budget } from "../../src/base/budget.js";
import { report } from "../../src/report/report.js";
import { loadScenario } from "../../src/scenario/load.js";
import { folderWith } from "../support/files.js";
import { CRUSHED, GUARD_TAKEN, shop } from "./plants.js";

/** The text of each section, by its id. */
async function sectionsOf(source, { engine = "auto", runs = 50 } = {}) {
  const path = typeof source === "string" ? source : join(folderWith(source), "s.json");
  const analysis = analyze(loadScenario(path), new Budget(), engine);
  const page = await report(analysis, { seed: "1", runs, maxSteps: 50, command: (verb) => `feint ${verb}` });
  const textOf = (markup) =>
    markup
      .replace(/<\/(td|th|dt|p|li|figcaption)>/g, " ")
      .replace(/<[^>]*>/g, "")
      .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
      .replace(/\s+/g, " ");
  const sections = page.matchAll(/<section id="(\w+)"[^>]*>(.*?)<\/section>/gs);
  return Object.fromEntries([...sections].map(([, id, markup]) => [id, textOf(markup)]));
}

test("the answers come first, then the sweep and the witness, and the theory last", async () => {
  const page = await sectionsOf(shop({ ...CRUSHED, ...GUARD_TAKEN }));
  expect(Object.keys(page)).toEqual(["verdict", "sweep", "witness", "limits", "odds", "structures"]);
  for (const words of [
    "This attacker can bring about: a hand is crushed.",
    "This attacker can tamper with guard. 2 of the 3 devices are each enough alone: guard and press.",
    "No. Every reading looks normal",
    "To stop this attacker, protect device guard.",
    "To stop one that may take any one device, protect guard and press.",
    "The supervisor judged is the most permissive safe one, which Feint made.",
    "checks each reading against the plant's model",
  ])
    expect(page.verdict).toContain(words);
  expect(page.sweep).toContain("Device a hand is crushed guard stealthy press stealthy lamp robust");
  expect(page.limits).toContain("Broken requirements did not count");
});

test("only the components that take part get a lane and a drawing", async () => {
  const { witness, structures } = await sectionsOf(shop({ ...CRUSHED, ...GUARD_TAKEN }));
  expect(witness).toContain("guard is closed open believed closed ≠ closed press is up down believed up down");
  expect(witness).toContain("1 other component takes no part");
  expect(witness).not.toContain("lamp");
  expect(structures).toContain("are not drawn");
});

test("with no hazard named, it tells which requirement is broken, and where that is written", async () => {
  const { verdict, witness } = await sectionsOf(shop(GUARD_TAKEN));
  for (const text of [verdict, witness]) expect(text).toMatch(/press\.c_down needs guard\.closed.*shop\.cif:17/);
});

test("a pass does not hide that another device would do, and shows how", async () => {
  const { verdict, witness } = await sectionsOf(shop({ ...CRUSHED, attacker: { compromised: ["lamp"] } }));
  expect(verdict).toContain("No attack by this attacker can do damage. One with another device can.");
  expect(verdict).toContain("Only with another device: a hand is crushed.");
  expect(witness).toContain("one that holds guard instead");
});

test("a hazard that nothing reaches is warned of on the first screen", async () => {
  const hazards = { ...CRUSHED.hazards, glare: "lamp.glow = 2" };
  const { verdict, limits } = await sectionsOf(shop({ hazards, ...GUARD_TAKEN }));
  expect(verdict).toMatch(/1 warning.*Out of this attacker's reach: glare/);
  expect(limits).toMatch(/Warning:.*lamp\.glow = 2/);
});

test("with no monitor, nobody notices, and the advice assumes none", async () => {
  const { verdict, witness } = await sectionsOf(shop({ ...CRUSHED, ...GUARD_TAKEN, monitor: "none" }));
  expect(verdict).toMatch(/it has no alarm.*With no monitor/);
  expect(witness).not.toContain("quiet");
});

test("a design that fails by itself blames no device", async () => {
  const { verdict, sweep } = await sectionsOf("robot-cell");
  expect(verdict).toMatch(/None is needed.*the supervisor must be changed/);
  expect(sweep).toContain("With no attack at all");
});
