import { cleanup, render } from "ink-testing-library";
import { act } from "react";
import { afterEach, describe, expect, test, vi } from "vitest";
import { workload } from "../../bench/families.mjs";
import { analyze } from "../../src/attack/engine.js";
import { widthOf } from "../../src/base/width.js";
import { catalogue } from "../../src/cli/catalogue.js";
import { BUNDLED } from "../../src/scenario/bundled.js";
import { loadScenario } from "../../src/scenario/load.js";
import { App } from "../../src/tui/app.js";
import { Navigation } from "../../src/tui/navigation.js";
import { analysisOf, chainOver } from "../support/scenarios.js";

const KEYS = { left: "\x1b[D", down: "\x1b[B", enter: "\r", tab: "\t" };

/** Returns once React has drawn all that follows from `change`. */
async function settled(change) {
  globalThis.IS_REACT_ACT_ENVIRONMENT = true;
  const result = await act(async () => change());
  globalThis.IS_REACT_ACT_ENVIRONMENT = false;
  return result;
}

afterEach(cleanup);

async function start(scenario, settings = {}, analysis = undefined) {
  const navigation = new Navigation({
    scenario,
    catalogue: scenario ? [] : catalogue(),
    settings: { role: "watch", policy: "shortest", seed: "1", index: 0, maxSteps: 1000, paused: true, ...settings },
    open: (name) => analysis ?? analyze(loadScenario(name)),
    replay: (name, { seed }) => `feint play ${name} --seed ${seed}`,
  });
  const ink = await settled(() => render(<App navigation={navigation} />));
  const screen = () => ink.lastFrame().replace(/\p{Cc}\[[\d;]*m/gu, "");
  const resize = async (columns, rows) => {
    Object.defineProperties(ink.stdout, {
      columns: { value: columns, configurable: true },
      rows: { value: rows, configurable: true },
    });
    await settled(() => ink.stdout.emit("resize"));
  };
  const press = async (...keys) => {
    for (const key of keys) {
      await settled(() => ink.stdin.write(KEYS[key] ?? key));
    }
    return screen();
  };
  await resize(80, 24);
  return { navigation, screen, press, resize };
}

function expectWhole(screen, columns, rows) {
  const lines = screen.split("\n");
  expect(lines).toHaveLength(rows - 1);
  expect(Math.max(...lines.map(widthOf))).toBeLessThanOrEqual(columns);
  expect(new Set(lines.filter((line) => /^[│╭╰]/.test(line)).map(widthOf))).toEqual(new Set([columns]));
  expect(lines.at(-1)).toContain("q quit");
}

describe("watching", () => {
  test("Space steps to damage with no alarm, and Left steps back", async () => {
    const { press } = await start("water-tower");
    const enabling = await press(" ".repeat(10));
    expect(enabling).toMatch(/─ float_trip ─.*─ ✗ erased ─/);
    expect(enabling).toMatch(/─ !enables reset ─.*─ disables reset, pump ─/);
    const [happened, read] = (await press(" ", " ")).split("\n").filter((line) => /^ (happened|was read)/.test(line));
    expect(read.slice(happened.indexOf("!reset"))).toMatch(/^✗ +\+level_down/);
    expect(await press("left", "left")).toBe(enabling);
    const end = await press(" ".repeat(20));
    expect(end).toMatch(/status UNSAFE.*status calm/);
    expect(end).toContain("DAMAGE after 14 steps");
    expect(end).toContain("Replay: feint play water-tower --seed 1");
    expect(await press("r")).toContain("seed 1 · step 0");
    expect(await press("n")).not.toContain("seed 1 ·");
  });

  test("p plays at the pace that + and - set", async () => {
    const { press, screen } = await start("water-tower");
    expect(await press("p", "-")).toContain("0.5×");
    await press("++++++");
    await vi.waitFor(() => expect(screen()).toContain("DAMAGE"), { timeout: 60_000 });
  });

  test("? explains the terms on one screen, and q quits", async () => {
    const { press, navigation, resize } = await start("water-tower");
    await resize(72, 22);
    expect(await press("?")).toMatch(/Preempting.*came from it/s);
    expect(await press(" ")).toContain("step 0");
    await press("q");
    expect(navigation.hasQuit).toBe(true);
  });

  test("the best policies show the chance of damage as it changes", async () => {
    const { press, screen } = await start("batch-reactor", { policy: "optimal" });
    expect(screen()).toContain("damage 60% likely");
    expect(await press(" ", " ")).toMatch(/damage (80|0)% likely/);
  });

  test("with no stealthy attack it says why, and w walks the witness", async () => {
    const { press, screen } = await start("gas-burner");
    expect(screen()).toContain("No stealthy attack exists. Every damaging attack raises the alarm");
    expect(await press("w", "     ")).toMatch(/status ALARM.*DETECTED.*nothing can stop blast/s);
  });

  test("the menu opens the scenario chosen, in the role chosen", async () => {
    const { press, screen } = await start(undefined);
    expect(screen()).toContain("▸ The water tower");
    expect(await press("down", "tab", "enter")).toMatch(/The level crossing.*you · seed/);
    expect(await press("m")).toContain("▸ The level crossing");
  });
});

describe("taking a side", () => {
  test("an attacker sees each risk, is caught by a bad choice, and can take it back", async () => {
    const { press, screen } = await start("paper-example", { role: "attacker" });
    expect(screen()).toMatch(/▸ wait +✓ stealthy\n +insert a +✓ stealthy/);
    expect(await press("enter")).toContain("You saw a");
    const before = await press("enter");
    expect(before).toMatch(/insert a +✗ exposes/);
    expect(await press("down", "enter")).toContain("DETECTED after 1 step");
    expect((await press("left")).split("\n").slice(1, -1)).toEqual(before.split("\n").slice(1, -1));
    expect(await press("enter")).toMatch(/erase g +\? risks exposure/);
  });

  test("an attacker can enable an event and do the damage", async () => {
    const source = {
      plant: { initial: "a", transitions: [["a", "open", "b"]] },
      unsafe: "b",
      attacker: { enable: "open", erase: "open" },
    };
    const { press } = await start("x", { role: "attacker" }, analysisOf(source));
    expect(await press("down", "enter")).toContain("[x] enable open");
    expect(await press("enter", "down", "enter")).toContain(
      "DAMAGE after 1 step: the plant is unsafe, and the supervisor noticed nothing",
    );
  });

  test("waiting takes on the risk of what is ticked", async () => {
    const source = {
      plant: { initial: "a", transitions: [["a", "open", "b"]] },
      unsafe: "b",
      attacker: { enable: "open" },
    };
    const { press, screen } = await start("x", { role: "attacker" }, analysisOf(source));
    expect(screen()).toMatch(/▸ wait +✓ stealthy/);
    expect(await press("down", "enter")).toMatch(/▸ wait +\? risks exposure/);
  });

  test("a control input that the attacker still holds is not shown as received", async () => {
    const { press } = await start("level-crossing", { role: "attacker" });
    expect(await press("enter")).toMatch(/as received.*\n.*\(on its way\)/);
  });

  test("the plant can unmask an attacker that gambles", async () => {
    const { press } = await start("breaker", { role: "plant", policy: "reckless" });
    expect(await press("enter", "enter", " ")).toMatch(/▸ earth_off → cleared.*close → flashover/s);
    expect(await press("enter")).toContain("DETECTED after 3 steps");
  });
});

describe("the screen is whole", () => {
  test.each(BUNDLED)("%s, at every frame", async (name) => {
    const { press } = await start(name, { policy: "optimal" });
    for (let frame = 0; frame < 8; frame++) expectWhole(await press(" "), 80, 24);
  });

  test.each([
    ["long, wide and hostile names", chainOver(["\x1b[2Jstart\n", "長い名前".repeat(12), "x".repeat(200), "end 🙂"])],
    ["large estimates", workload("conveyor 10")],
    ["many modules", workload("ring 40")],
  ])("with %s, after any resize", async (_, source) => {
    const { press, resize, screen } = await start("x", { policy: "random" }, analysisOf(source));
    for (const [columns, rows] of [
      [80, 24],
      [72, 22],
      [133, 47],
      [100, 28],
      [80, 24],
    ]) {
      await resize(columns, rows);
      expectWhole(screen(), columns, rows);
      expect(await press("   ")).not.toMatch(/[^\P{Cc}\n]/u);
    }
    await resize(40, 10);
    expect(screen()).toContain("Feint needs 72x22");
  });
});
