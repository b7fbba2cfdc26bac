import { describe, expect, test, vi } from "vitest";
import { workload } from "../../../bench/families.mjs";
import { BUNDLED } from "../../../src/scenario/load/bundled.js";
import { analysisOf, chainOver } from "../../support/scenarios.js";
import { expectWhole, start } from "./screen.js";

describe("watching", () => {
  test("Space steps to damage with no alarm, and Left steps back", async () => {
    const { press } = await start("water-tower");
    const enabling = await press(" ".repeat(10));
    expect(enabling).toMatch(/─ float_trip ─.*─ ✗ erased ─/);
    expect(enabling).toMatch(/─ !enables reset ─.*─ disables pump, reset ─/);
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
    expect(await press("?")).toMatch(/Preempting.*back to the\s+menu/s);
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

  test("with no policy given, one that shows the verdict is played, and f skips to its move", async () => {
    const { press, screen } = await start("gas-burner");
    expect(screen()).toContain("late-alarm · direct");
    expect(await press("ffff")).toMatch(/DETECTED.*Too late: nothing can stop blast/s);
  });

  test("the menu opens the scenario chosen, in the role chosen", async () => {
    const { press, screen } = await start(undefined);
    expect(screen()).toContain("▸ The pumping station");
    expect(await press("down", "tab", "enter")).toMatch(/The water works.*you · seed/);
    expect(await press("escape", "m")).toContain("▸ The water works");
  });
});

describe("taking a side", () => {
  test("an attacker sees each risk, stealthy moves first, and can take back a bad choice", async () => {
    const { press, screen } = await start("paper-example", { role: "attacker" });
    expect(screen()).toMatch(/▸ wait +✓ stealthy\n +insert a +✓ stealthy/);
    expect(await press("enter")).toContain("You saw a");
    const before = await press("enter", " ");
    expect(before).toMatch(/▸ pass g +✓ stealthy\n +erase g +\? risks exposure/);
    expect(await press("down", "enter")).toContain("did: erase g");
    expect(await press("left", " ")).toContain("You saw g");
  });

  test("an attacker is not asked where all else only raises the alarm", async () => {
    const { press } = await start("paper-example", { role: "attacker" });
    const screen = await press("enter", "enter");
    expect(screen).toMatch(/can: ✓ wait.*✗ insert a/s);
    expect(screen).not.toContain("your turn");
  });

  test("an attacker can enable an event and do the damage", async () => {
    const source = {
      plant: { initial: "a", transitions: [["a", "open", "b"]] },
      unsafe: "b",
      attacker: { enable: "open", erase: "open" },
    };
    const { press } = await start("x", { role: "attacker" }, analysisOf(source));
    expect(await press("down", "enter")).toContain("[x] enable open");
    expect(await press("enter", "enter")).toContain(
      "DAMAGE after 1 step: the plant is unsafe, and the supervisor noticed nothing",
    );
  });

  test("with the witness, the plant makes its moves and leaves the attacker's to you", async () => {
    const { press } = await start("level-crossing", { role: "attacker", witness: true });
    expect(await press("f")).toMatch(/you · witness · step 2 · your turn.*happened │ approach lower\s/s);
    expect(await press("down", "enter", "f")).toContain("DAMAGE after 3 steps");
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
    expect(await press(" ")).toContain("─ as sent ─");
    expect(await press(" ")).toMatch(/your turn.*─ \(on its way\) ─/s);
  });

  test.each([
    ["water-tower", "shortest", "cannot be unmasked"],
    ["water-tower", "none", "This attacker only watches"],
    ["breaker", "optimal", "cannot be unmasked"],
    ["breaker", "reckless", "may gamble"],
  ])("the plant of %s is told the truth about the policy %s", async (name, policy, invitation) => {
    const { screen } = await start(name, { role: "plant", policy });
    expect(screen()).toContain(invitation);
  });

  test("the plant can unmask an attacker that gambles", async () => {
    const { press } = await start("breaker", { role: "plant", policy: "reckless" });
    expect(await press("enter", "enter", " ")).toMatch(/try to unmask it.*▸ earth_off → cleared.*close → flashover/s);
    expect(await press("enter")).toContain("DETECTED after 3 steps");
  });
});

describe("the screen is whole", () => {
  test.each(BUNDLED)("%s, at every frame", async (name) => {
    const { press } = await start(name, { policy: name === "pumping-station" ? "shortest" : "optimal" });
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
