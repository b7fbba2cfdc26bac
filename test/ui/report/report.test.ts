import { createHash } from "node:crypto";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { analyzeScenario } from "../../../src/analysis/engine-choice.js";
import { Budget } from "../../../src/base/budget.js";
import { readScenario } from "../../../src/scenario/load/load.js";
import { reportDate } from "../../../src/ui/report/date.js";
import { renderReport } from "../../../src/ui/report/report.js";
import { folderWith } from "../../support/files.js";
import { CRUSHED, GUARD_TAKEN, lamps, shop } from "../../support/shop.js";
import { watchdogFiles } from "../tui/watchdog.js";
import { tank } from "./tank.js";

/** The text of each section, by its id. */
async function sectionsOf(source, { engine = "auto", ...options } = {}) {
  const path = typeof source === "string" ? source : join(folderWith(source), "s.json");
  const analysis = analyzeScenario(readScenario(path), new Budget(), engine);
  const page = await renderReport(analysis, {
    runs: 100,
    maxSteps: 20,
    date: "2026-03-31",
    command: (verb) => `feint ${verb}`,
    ...options,
  });
  const textOf = (markup) =>
    markup
      .replace(/<\/(td|th|dt|p|li|figcaption)>|<span class="line">/g, " ")
      .replace(/<[^>]*>/g, "")
      .replace(/&#(\d+);/g, (_, code) => String.fromCharCode(code))
      .replace(/\s+/g, " ");
  const sections = page.matchAll(/<section id="(\w+)"[^>]*>(.*?)<\/section>/gs);
  return Object.fromEntries([...sections].map(([, id, markup]) => [id, textOf(markup)]));
}

test("the answers come first, then the sweep and the witness, and the theory last", async () => {
  const page = await sectionsOf(shop({ ...CRUSHED, ...GUARD_TAKEN }));
  expect(Object.keys(page)).toEqual(
    "verdict protections sweep witness techniques odds limits subject structures".split(" "),
  );
  for (const words of [
    "This attacker can bring about: a hand is crushed.",
    "This attacker is assumed to have taken over guard. 2 of the 3 devices are each enough alone: guard and press.",
    "No. Every reading looks normal",
    "To stop this attacker, protect sensor guard: stealthy → robust",
    "Through guard, an attacker can bring about “a hand is crushed”, and never raise the alarm.",
    "To stop one that may take any one device, protect guard and press.",
    "under a supervisor that Feint synthesized for it.",
    "checks each reading against the plant's model",
  ])
    expect(page.verdict).toContain(words);
  expect(page.sweep).toContain(
    "Device a hand is crushed guard stealthy interferes 2 times press stealthy interferes 2 times lamp robust",
  );
  expect(page.sweep).toContain("it may need more than the attack below shows");
  expect(page.odds).toMatch(/^The odds ?An attacker that plays its best.* with a chance of 100%.*is no forecast/);
  expect(page.limits).toContain("Broken requirements did not count");
});

test("only the components that take part get a lane and a drawing", async () => {
  const { witness, structures } = await sectionsOf(shop({ ...CRUSHED, ...GUARD_TAKEN }));
  expect(witness).toContain("guard is closed open believed closed closed (wrong) press is up down move");
  expect(witness).toContain("Where no belief is shown, the supervisor knows the truth.");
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

test("the banner about slips is on a pass, and a failure only points to them beside a hazard out of reach", async () => {
  const hazards = { ...CRUSHED.hazards, glare: "lamp.glow = 2" };
  const { verdict, limits } = await sectionsOf(shop({ hazards, ...GUARD_TAKEN }));
  expect(verdict).toContain("Out of this attacker's reach: glare (but see the warnings)");
  expect(verdict).not.toContain("typo");
  expect(limits).toMatch(/Warning:.*lamp\.glow = 2/);
  const pass = await sectionsOf(shop({ hazards, attacker: { compromised: "lamp" } }));
  expect(pass.verdict).toContain("1 warning: the scenario may hold a slip");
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

test("a plant of 10^13 states gets its answers, its sweep and its witness, and an estimate with its horizon", async () => {
  const { verdict, sweep, witness, odds } = await sectionsOf(shop({ ...CRUSHED, ...GUARD_TAKEN }, lamps(42)));
  expect(verdict).toContain("2 of the 45 devices are each enough alone: guard and press.");
  expect(sweep).toContain("43 other devices are harmless alone");
  expect(witness).toContain("43 other components take no part");
  expect(odds).toMatch(
    /does damage in [\d.]+% of 100 simulated runs, each of at most 20 steps.*were cut off at that horizon/,
  );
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
  expect(witness).toMatch(/in 300 moves.* s59 .*s241 .*The 181 moves in the middle are left out/);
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
  expect(verdict).toMatch(/The other devices were not tried.*To stop this attacker, protect sensor guard/);
});

test("an attacker that risks the alarm does not hide one that would not", async () => {
  expect((await sectionsOf("breaker")).verdict).toMatch(
    /Perhaps\..* With full power over any one of close and earth_off, an attacker can do damage that nobody notices/,
  );
});

test("a fault of design does not hide the devices that bring about other damage", async () => {
  const { verdict } = await sectionsOf(shop({ hazards: { ...CRUSHED.hazards, glare: "lamp.glow = 1" } }));
  expect(verdict).toMatch(
    /None is needed for glare.*is enough: guard and press.*other damage, protect guard and press/,
  );
});

test("each protection shows the verdict before and after, and what protecting takes", async () => {
  const { protections } = await sectionsOf(shop({ ...CRUSHED, ...GUARD_TAKEN }));
  expect(protections).toContain("sensor guard stealthy → robust still stealthy");
  expect(protections).toContain("sensor guard and device press stealthy → robust stealthy → robust");
  expect(protections).toMatch(/To protect a sensor is .*To protect an actuator is /);
});

test("labels and descriptions are used, and the most severe hazard comes first", async () => {
  const hazards = { ajar: "guard.open and press.down and lamp.glow = 0", ...CRUSHED.hazards };
  const about = {
    hazards: {
      ajar: { label: "Work in the dark", severity: "low" },
      "a hand is crushed": { label: "Injury", severity: "critical", description: "A hand may be lost." },
    },
    devices: { guard: { label: "the guard's switch", description: "On the front door." } },
  };
  const { verdict, sweep, subject } = await sectionsOf(shop({ hazards, about, ...GUARD_TAKEN }));
  expect(verdict).toContain("Through the guard's switch, an attacker can bring about “Injury”");
  expect(verdict).toMatch(/Injury critical and Work in the dark low\..*A hand may be lost/);
  expect(sweep).toContain("Injury critical Work in the dark low the guard's switch (guard) On the front door.");
  expect(subject).toMatch(/"Injury" \(critical\).*"Work in the dark" \(low\)/);
});

test("a pass says what it rests on", async () => {
  const { verdict, grounds } = await sectionsOf(shop({ ...CRUSHED, attacker: { compromised: "lamp" } }));
  expect(verdict).toContain("What does the pass rest on? On guard and press");
  expect(grounds).toContain("press.c_down needs guard.closed (shop.cif:17)");
});

test("with no hazard named, each device has the requirements that it breaks", async () => {
  const { verdict, sweep } = await sectionsOf(shop(GUARD_TAKEN));
  expect(verdict).toMatch(
    /\(shop\.cif:17\).*What should be done.*every broken requirement counts as damage, however slight/,
  );
  expect(sweep).toMatch(/list it under hazards.*guard press\.c_down needs guard\.closed \(shop\.cif:17\)/);
});

test("each kind of move has its technique", async () => {
  const { techniques } = await sectionsOf(shop({ ...CRUSHED, attacker: { erase: "guard", disable: "press" } }));
  expect(techniques).toContain("ATT&amp;CK® for ICS, version 20");
  expect(
    techniques
      .match(/T\d+\.\d+|Message can\w*/g)
      .join(" ")
      .replaceAll("Message ", ""),
  ).toBe("T1691.002 can T1692.002 cannot T1692.002 cannot T1692.001 cannot T1691.001 can");
});

test("it names the files with their checksums, the version and the date", async () => {
  const files = tank("High");
  const { subject } = await sectionsOf(files);
  for (const [name, text] of Object.entries(files))
    expect(subject).toContain(`${name} ${createHash("sha256").update(text).digest("hex")}`);
  expect(subject).toMatch(/Feint \d+\.\d+\.\d+ made this report on 2026-03-31/);
});

test("a stock part is named as it is imported, wherever Feint is installed", async () => {
  const { subject } = await sectionsOf("day-tank");
  expect(subject.match(/\S+(?= [\da-f]{64})/g).sort()).toEqual(
    "day-tank.cif day-tank.st day-tank.yaml feint:tank.cif feint:tick.cif feint:valve.cif".split(" "),
  );
});

test("SOURCE_DATE_EPOCH gives the date, and a date that is none is refused", async () => {
  onTestFinished(() => vi.unstubAllEnvs());
  vi.stubEnv("SOURCE_DATE_EPOCH", "1700000000");
  expect([reportDate(), reportDate("2024-02-29")]).toEqual(["2023-11-14", "2024-02-29"]);
  for (const date of ["2026-02-30", "31.3.2026", ""]) expect(() => reportDate(date)).toThrow(/must be a day/);
  for (const epoch of ["soon", "-1", "1.5", "9".repeat(20)]) {
    vi.stubEnv("SOURCE_DATE_EPOCH", epoch);
    expect(() => reportDate()).toThrow(/SOURCE_DATE_EPOCH must be/);
  }
});

test("an attack on a program is told by its signals and its lines", async () => {
  const { verdict, witness, techniques, odds } = await sectionsOf(tank("High"));
  expect(verdict).toMatch(/Through High, .*“overflow”, and there is no alarm to raise.*protect sensor High/);
  expect(witness).toMatch(
    /High is FALSE TRUE read FALSE FALSE \(wrong\).*Pump := TRUE \(tank\.st:4\).*forges High to FALSE/,
  );
  expect(techniques).toContain("T1692.002 Unauthorized Message: Reporting Message can ");
  expect(odds).toContain("optimal 100%");
  expect(verdict + witness).not.toContain("supervisor");
});

test("a forgery of one scan has a column of its own, in which the program's answer shows", async () => {
  const files = watchdogFiles();
  const { witness } = await sectionsOf({ ...files, "s.json": files["watchdog.yaml"] });
  expect(witness).toContain(
    "The attacker forges High to TRUE for one scan (move 2) and forges High to FALSE (move 6).",
  );
  expect(witness).toContain("move start 1 2 2 3");
  expect(witness).toMatch(/read FALSE TRUE \(wrong\) FALSE .*?Pump set TRUE FALSE TRUE .*?tooLong timer runs off runs/);
});

test("the tick is given once, and pairs of devices are said not to be tried", async () => {
  const { limits, sweep, structures } = await sectionsOf("day-tank-mended");
  expect(structures).toMatch(/Of which ?With no attack \d/);
  expect(limits.match(/A tick is .*?\./g)).toEqual(["A tick is 1s."]);
  expect(sweep).toContain("may do damage together. This report did not try that");
});

test("a program's pass cites the line that protects", async () => {
  expect((await sectionsOf(tank("Low"))).grounds).toContain("AND NOT High; (tank.st:4)");
});

test("a device that needs more than the largest budget tried is not left blank", async () => {
  expect((await sectionsOf("pumping-station")).sweep).toContain("cage robust stealthy interferes over 16 times");
});

test("a bounded attacker is named as one, and a dropped reading as an assumption", async () => {
  const attacker = { ...GUARD_TAKEN.attacker, budget: 0 };
  const { verdict } = await sectionsOf(shop({ ...CRUSHED, attacker, monitor: "ignore" }));
  expect(verdict).toMatch(/robust .*interferes at most 0 times.*drops a reading that it does not expect/);
});
