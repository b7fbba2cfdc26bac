import { expect, test } from "vitest";
import { analyze, monteCarlo, odds, parseScenario, simulate } from "../../../src/index.js";
import { tank } from "../../support/played.js";

const analysed = (settings) => analyze(parseScenario(JSON.stringify(tank(settings))));

function played(analysis, options) {
  const run = simulate(analysis, options);
  const [steps, received] = [[], []];
  run.steps$.subscribe((step) => steps.push(step));
  run.corruptedControl$.subscribe((control) => received.push(control));
  return { ...run.run(), rows: steps, received };
}

test("a pending command comes before the water, in every run", async () => {
  const analysis = analysed({});
  const { rows, received } = played(analysis, { seed: "1" });
  expect(rows.map(({ event, pending }) => [event, pending])).toEqual([
    [null, []],
    ["rise", ["close"]],
    ["close", []],
    ["fall", []],
  ]);
  expect(received[1]).toEqual({ disabled: [], commands: ["close"], overtaking: [] });
  expect((await monteCarlo(analysis, { runs: 200 })).outcomes.deadlock).toBe(200);
});

test("with no monitor, one erased reading is enough, and the last step names the hazard", () => {
  const analysis = analysed({ monitor: "none", attacker: { erase: ["rise"] } });
  const runs = [0, 1, 2, 3, 4, 5].map((index) => played(analysis, { seed: "1", index }));
  const { rows } = runs.find(({ outcome }) => outcome === "damage");
  expect(rows.at(-1)).toMatchObject({ hazard: "flood", alarm: false, values: { tank: "flooded", valve: "open" } });
  expect(rows.filter((step) => "hazard" in step)).toHaveLength(1);
});

test("a stalled command is late, and not lost", async () => {
  const analysis = analysed({ monitor: "none", attacker: { insert: ["close"] } });
  // The attacker lets the water come first, and the valve may still win the draw.
  expect(odds(analysis).optimal).toEqual({ lower: 0.5, upper: 0.5 });
  const { damage, firstDamage, effort, outcomes } = await monteCarlo(analysis, { seed: "1", runs: 2000 });
  expect(Math.abs(damage.estimate - 0.5)).toBeLessThan(0.04);
  expect(effort.enablings).toBe(outcomes.damage);
  const { rows, received } = played(analysis, { seed: "1", index: firstDamage });
  expect(rows.slice(1)).toMatchObject([
    { event: "rise", action: "pass", pending: ["close"], overtaking: ["rise"], enabled: [] },
    { event: "rise", action: "stall", unsafe: true },
  ]);
  expect(received.at(-1)).toEqual({ disabled: [], commands: ["close"], overtaking: ["rise"] });
});

test("a forced event that the attacker enables holds nothing back", () => {
  const analysis = analysed({ monitor: "none", attacker: { enable: ["close"] } });
  const policy = { enable: ({ choices }) => choices };
  const runs = Array.from({ length: 12 }, (_, index) => played(analysis, { policy, seed: "1", index }));
  expect(runs[0].received[0]).toEqual({ disabled: [], commands: [], overtaking: [] });
  expect(new Set(runs.map(({ rows }) => rows[1].event))).toEqual(new Set(["rise", "close"]));
});

test("a step that breaks a requirement says which", () => {
  const requirements = { name: "once", initial: "a", transitions: [["a", "rise", "b"]] };
  const analysis = analysed({ hazards: undefined, requirements, monitor: "none", attacker: { erase: ["rise"] } });
  const { outcome, rows } = played(analysis, { seed: "1" });
  expect(outcome).toBe("damage");
  expect(rows.at(-1)).toMatchObject({ hazard: null, broken: [{ text: "once does not allow rise in b", line: 1 }] });
});
