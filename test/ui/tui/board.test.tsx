import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { analyzeScenario } from "../../../src/analysis/engine-choice.js";
import { readScenario } from "../../../src/scenario/load/load.js";
import { catalogue } from "../../../src/ui/cli/catalogue.js";
import { DOORS, folderOfDoors } from "../../support/doors.js";
import { analysisOf } from "../../support/scenarios.js";
import { expectWhole, start } from "./screen.js";

const doors = (scenario, engine = undefined) =>
  analyzeScenario(readScenario(join(folderOfDoors(scenario), "doors.yaml")), undefined, engine);
const boardOf = (screen) =>
  screen
    .slice(screen.indexOf("Component"))
    .split("\n╰")[0]
    .split("\n")
    .slice(1)
    .map((line) => line.split("│")[1].trim().replace(/ +/g, " "));

describe("the board", () => {
  test("puts what differs first, then what changed, then what the hazard reads, and counts the rest", async () => {
    const { press, screen } = await start("x", { witness: true }, doors(DOORS.hazard));
    expect(boardOf(screen()).slice(0, 3)).toEqual(["◆ inner.S shut shut", "◆ outer.S shut shut", "inner.A off off"]);
    expect(screen()).toContain("◆ both open: □ not inner.S.shut and □ not outer.S.shut");
    const end = await press(" ".repeat(9));
    expect(boardOf(end).slice(0, 3)).toEqual([
      "◆ inner.S ajar ≠ shut",
      "inner.A on ≠ off",
      "◆ outer.S ajar ajar was shut",
    ]);
    expect(end).toContain("◆ both open: ■ not inner.S.shut and ■ not outer.S.shut");
    expect(end).toMatch(/DAMAGE after \d steps: the hazard "both open" is reached/);
    expect(end).toMatch(/─ synthesized ┬.*─ 4 more · PgDn ─/s);
    expectWhole(end, 80, 24);
  });

  test("scrolls to every component, and back", async () => {
    const { press, screen } = await start("x", { witness: true }, doors(DOORS.hazard));
    const top = screen();
    const bottom = await press("pageDown", "pageDown", "pageDown");
    expect(new Set([...boardOf(top), ...boardOf(bottom)]).size).toBe(10);
    expect(bottom).toContain("3 above");
    expect(await press("pageUp")).toBe(top);
  });

  test("shows the values that a component may have", async () => {
    const modules = [
      { name: "pipe", initial: "whole", transitions: [["whole", "crack", "leaky"]] },
      { name: "tap", initial: "off", transitions: [["off", "turn", "on"]] },
    ];
    const source = { plant: { modules }, events: { unobservable: "crack" }, unsafe: { pipe: "leaky", tap: "on" } };
    const { screen } = await start("x", {}, analysisOf(source));
    expect(boardOf(screen())).toEqual(["◆ pipe whole {whole,leaky}", "◆ tap off off"]);
  });

  test("a large terminal adds the log, and the automaton of what moved", async () => {
    const { press, resize } = await start("level-crossing", { witness: true });
    await resize(160, 50);
    const screen = await press("   ");
    expect(screen).toMatch(/2 +lower +passed +gate: up → lowering.*gate_down +\+ inserted/s);
    expect(screen).toMatch(/─ gate ─.*truly ▸ \( lowering \) .*↓ gate_down.* \( down \) ◂ believed/s);
    expect(screen).not.toContain("was read");
  });

  test("the banner gives a broken requirement whole, with its place", async () => {
    const { press, resize, screen } = await start("x", { witness: true }, doors(DOORS.requirement));
    await press(" ".repeat(9));
    await resize(72, 22);
    expect(screen().replace(/\s+/g, "")).toMatch(
      /therequirement"\w+\.A\.c_onneeds.*doors\.cif:\d+\)isbroken.*noticednothingReplay:feintplayx--seed1/,
    );
    expectWhole(screen(), 72, 22);
  });
});

describe("the damage", () => {
  test("marks what a requirement reads once it is broken, and not before", async () => {
    const { press, screen } = await start("x", { witness: true }, doors(DOORS.requirement));
    const marked = (text) => boardOf(text).filter((row) => row.startsWith("◆"));
    expect(marked(screen())).toEqual([]);
    const end = await press(" ".repeat(9));
    const [, read] = /needs (\w+\.A)\.off/.exec(end.replace(/\s+/g, " "));
    expect(marked(end)).toEqual([expect.stringContaining(`◆ ${read} on`)]);
  });

  test.each([
    ["level-crossing", undefined, "□ train.on_crossing and ■ (gate.up or gate.lowering)"],
    ["level-crossing", ["gate.down", "gate.lowering"], "□ gate.down or □ gate.lowering"],
    ["level-crossing", ["gate.down and not (train.far or gate.up)"], "□ gate.down and □ not (train.far or gate.up)"],
  ])("joins its terms as they are meant: %s, %s", async (name, unsafe, line) => {
    const { screen } = await start("x", {}, analyzeScenario(readScenario(name, { unsafe })));
    expect(screen()).toContain(`◆ unsafe: ${line}`);
  });

  test("is not said to be reached while the plant is safe", async () => {
    const { press } = await start("gas-burner", { witness: true });
    expect(await press(" ".repeat(9))).toMatch(/status safe.*target +past stopping.*why: the alarm is too late/s);
  });

  test("is pointed to where a run has missed it", async () => {
    const { press, screen } = await start("pumping-station", { maxSteps: 2 });
    expect(screen()).toMatch(/w shows the attack.*w witness/s);
    expect(await press("f")).toMatch(/HORIZON.*Press w to see how/s);
  });
});

test("the parts of a supervisor's own state go by their names", async () => {
  const { press } = await start("level-crossing", { witness: true });
  expect(await press("f")).toMatch(/interlock shut.*call +idle/s);
});

test("a long control input has its size in the panel, and its change on the wire", async () => {
  const { press } = await start("pumping-station", { witness: true });
  expect(await press(" ")).toMatch(/disables 52 events.* no change /s);
  expect(await press(" ")).toMatch(/disables 51 events.* allows sluice\.beacon\.c_on /s);
});

test("a change whose name is too long for the wire is counted, and not cut", async () => {
  const { press } = await start("pumping-station", { witness: true });
  expect(await press("   ")).toContain(" now allows 1, disables 1 ");
});

test.each(catalogue().map(({ scenario }) => scenario))("%s cuts no word below its title", async (name) => {
  const { press, resize, screen } = await start(name, { witness: true, maxSteps: 8 });
  const cuts = (text) => text.slice(text.indexOf("\n")).match(/^(?! (happened|was read)).*\w….*$/gm) ?? [];
  expect(cuts(screen())).toEqual([]);
  expect(cuts(await press("f".repeat(12)))).toEqual([]);
  await resize(160, 50);
  expect(cuts(screen())).toEqual([]);
});

test.each(["watch", "attacker", "plant"])("both engines give the same board, in the role %s", async (role) => {
  const boards = [];
  for (const engine of ["explicit", "symbolic"]) {
    const { press } = await start("x", { role, policy: "random" }, doors(DOORS.hazard, engine));
    const screen = await press("\r".repeat(12));
    expect(screen).not.toContain("step 0");
    boards.push(screen.slice(screen.indexOf("Component")));
  }
  expect(boards[1]).toBe(boards[0]);
});

describe("a long list", () => {
  test("is filtered by typing, and Esc gives the letters back", async () => {
    const { press, screen, navigation } = await start("x", { role: "plant" }, doors(DOORS.hazard));
    expect(screen()).toContain("1 of 8");
    expect(await press("pre", " 4")).toMatch(
      /Filter: pre 4. 1 of 1, out of 8.*\n ▸ button4.u_press +button4: up → down/,
    );
    expect(await press("q", "enter")).toContain("Nothing matches");
    expect(navigation.hasQuit).toBe(false);
    expect(await press("backspace", "enter")).toMatch(/step 1.*button4 +down +down +was up/s);
    expect(await press("escape", "r")).toContain("step 0");
  });
});

describe("a controller as it is deployed", () => {
  test("has no monitor, and the plant is not invited to unmask anyone", async () => {
    const { screen } = await start("x", { role: "plant" }, doors(`${DOORS.hazard}monitor: none\n`));
    expect(screen()).toMatch(/status no monitor.*There is no alarm/s);
  });

  const tank = {
    plant: {
      initial: "filling",
      transitions: [
        ["filling", "high", "full"],
        ["full", "close", "closed"],
        ["full", "spill", "wet"],
      ],
    },
    events: { uncontrollable: ["high", "spill"], forced: "close" },
    supervisor: {
      initial: "a",
      transitions: [
        ["a", "high", "b"],
        ["b", "close", "c"],
      ],
    },
    unsafe: "wet",
    attacker: { insert: "close", erase: "spill" },
  };

  test("a pending command holds the plant back", async () => {
    const { press } = await start("x", { role: "plant", policy: "none" }, analysisOf(tank));
    expect(await press("enter")).toMatch(/‖ spill held back.*1 of 1 *\n ▸ close/s);
    expect(await press("enter")).toContain("The plant obeys the command close");
  });

  test("the attacker can stall it", async () => {
    const { press } = await start("x", { role: "attacker" }, analysisOf(tank));
    expect(await press(" ")).toMatch(/» close pending.*\[ \] stall for spill/s);
    const screen = await press("/stall", "enter", "enter", "enter");
    expect(screen).toMatch(/The attacker stalls close, so the plant does spill first.*DAMAGE/s);
    expect(screen).not.toContain("did: stall spill");
    expect(await press("left")).toContain("your turn");
  });
});

test.each(["watch", "attacker", "plant"])("the screen is whole at every size, in the role %s", async (role) => {
  const { press, resize } = await start("x", { role, policy: "random" }, doors(DOORS.hazard));
  for (let size = 0; size < 15; size++) {
    const [columns, rows] = [72 + ((size * 37) % 100), 22 + 2 * size];
    await resize(columns, rows);
    expectWhole(await press("enter"), columns, rows);
  }
});
