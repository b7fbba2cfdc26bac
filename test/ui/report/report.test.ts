import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { analyzeScenario } from "../../../src/analysis/engine-choice.js";
import { Budget } from "../../../src/base/budget.js";
import { readScenario } from "../../../src/scenario/load/load.js";
import { renderReport } from "../../../src/ui/report/report.js";
import { folderWith } from "../../support/files.js";
import { CRUSHED, GUARD_TAKEN, lamps, shop } from "../../support/shop.js";

/** The text of each section, by its id. */
async function sectionsOf(source, { engine = "auto" } = {}) {
  const path = typeof source === "string" ? source : join(folderWith(source), "s.json");
  const analysis = analyzeScenario(readScenario(path), new Budget(), engine);
  const page = await renderReport(analysis, { seed: "1", maxSteps: 20, command: (verb) => `feint ${verb}` });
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
    "This attacker has taken over guard. 2 of the 3 devices are each enough alone: guard and press.",
    "No. Every reading looks normal",
    "To stop this attacker, protect device guard.",
    "To stop one that may take any one device, protect guard and press.",
    "under a supervisor that Feint synthesized for it.",
    "checks each reading against the plant's model",
  ])
    expect(page.verdict).toContain(words);
  expect(page.sweep).toContain("Device a hand is crushed guard stealthy press stealthy lamp robust");
  expect(page.limits).toContain("Broken requirements did not count");
});

test("only the components that take part get a lane and a drawing", async () => {
  const { witness, structures } = await sectionsOf(shop({ ...CRUSHED, ...GUARD_TAKEN }));
  expect(witness).toContain("guard is closed open believed closed closed (wrong) press is up down believed up down");
  expect(witness).toContain("The attacker hides guard.u_open (move 1).");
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
  expect(verdict).toContain("No attack by this attacker can do damage. One with other powers can.");
  expect(verdict).toContain("Only with other powers: a hand is crushed.");
  expect(witness).toContain("one that has taken over guard");
});

test("with no attacker, the headline does not pass the plant", async () => {
  const { verdict } = await sectionsOf(shop(CRUSHED));
  expect(verdict).toContain("names no attacker, and with none the plant is safe. One device is enough to damage it.");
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

test("both engines give the same page", async () => {
  const source = shop({ ...CRUSHED, ...GUARD_TAKEN });
  expect(await sectionsOf(source, { engine: "symbolic" })).toEqual(await sectionsOf(source, { engine: "explicit" }));
});

test("a plant of 10^13 states gets its answers, its sweep and its witness, and no odds", async () => {
  const { verdict, sweep, witness, odds } = await sectionsOf(shop({ ...CRUSHED, ...GUARD_TAKEN }, lamps(42)));
  expect(verdict).toContain("2 of the 45 devices are each enough alone: guard and press.");
  expect(sweep).toContain("43 other devices are harmless alone");
  expect(witness).toContain("43 other components take no part");
  expect(odds).toContain("Left out as too large for a report: the chance of damage. Try feint montecarlo");
});

test("among many devices, those with the same verdicts share a row", async () => {
  const guards = Array.from({ length: 20 }, (_, at) => `requirement press.c_down needs lamp${at}.off;`).join("\n");
  const { sweep } = await sectionsOf(shop(GUARD_TAKEN, `${lamps(20)}\n${guards}`));
  expect(sweep).toMatch(/Each of 22 devices: guard, press, lamp0, .* and lamp19 stealthy.*1 other device is harmless/);
});

test("a long witness keeps its two ends", async () => {
  const transitions = Array.from({ length: 300 }, (_, state) => [`s${state}`, "on", `s${state + 1}`]);
  const scenario = { plant: { initial: "s0", transitions }, events: { uncontrollable: "on" }, unsafe: "s300" };
  const { witness } = await sectionsOf({ "s.json": JSON.stringify(scenario) });
  expect(witness).toMatch(/in 300 moves.* s59 s241 .*The 181 moves in the middle are left out/);
});

test("a sweep that is all robust says that the scenario's attacker still does damage", async () => {
  expect((await sectionsOf("water-tower")).sweep).toContain("No device is enough alone, but the plant is not safe");
  expect((await sectionsOf("gas-burner")).sweep).not.toContain("No device is enough");
});

test("the page does not depend on the clock", async () => {
  const source = shop({ ...CRUSHED, ...GUARD_TAKEN });
  const usual = await sectionsOf(source);
  let hours = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => 3_600_000 * hours++);
  onTestFinished(() => clock.mockRestore());
  expect(await sectionsOf(source)).toEqual(usual);
});

test("a sweep of a thousand devices on a thousand variables is left out, and named", async () => {
  const { verdict, sweep } = await sectionsOf(shop({ ...CRUSHED, ...GUARD_TAKEN }, lamps(1000)), {
    engine: "symbolic",
  });
  expect(sweep).toContain("Left out as too large for a report: the sweep of the devices. Try feint sweep");
  expect(verdict).toMatch(/The other devices were not tried.*To stop this attacker, protect device guard/);
});

test("an attacker that risks the alarm does not hide one that would not", async () => {
  expect((await sectionsOf("breaker")).verdict).toMatch(
    /Perhaps\..* With full power over any one of earth_off and close, an attacker can do damage that nobody notices/,
  );
});

test("a fault of design does not hide the devices that bring about other damage", async () => {
  const { verdict } = await sectionsOf(shop({ hazards: { ...CRUSHED.hazards, glare: "lamp.glow = 1" } }));
  expect(verdict).toMatch(
    /None is needed for glare.*is enough: guard and press.*other damage, protect guard and press/,
  );
});
