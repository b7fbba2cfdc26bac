import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { analyzeScenario } from "../../../src/analysis/engine-choice.js";
import { BUNDLED } from "../../../src/scenario/load/bundled.js";
import { readScenario } from "../../../src/scenario/load/load.js";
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
  test("puts what differs first, then what changed, then what the hazard reads, and counts the rest", () => {
    const { press, screen } = start("x", { witness: true }, doors(DOORS.hazard));
    expect(boardOf(screen()).slice(0, 3)).toEqual(["◆ inner.S shut shut", "◆ outer.S shut shut", "inner.A off off"]);
    expect(screen()).toContain("◆ both open: □ not inner.S.shut and □ not outer.S.shut");
    const end = press(" ".repeat(9));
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

  test("scrolls to every component, and back", () => {
    const { press, screen } = start("x", { witness: true }, doors(DOORS.hazard));
    const top = screen();
    const bottom = press("page down", "page down", "page down");
    expect(new Set([...boardOf(top), ...boardOf(bottom)]).size).toBe(10);
    expect(bottom).toContain("2 above");
    expect(press("page up")).toBe(top);
  });

  test("shows the values that a component may have", () => {
    const modules = [
      { name: "pipe", initial: "whole", transitions: [["whole", "crack", "leaky"]] },
      { name: "tap", initial: "off", transitions: [["off", "turn", "on"]] },
    ];
    const source = { plant: { modules }, events: { unobservable: "crack" }, unsafe: { pipe: "leaky", tap: "on" } };
    const { screen } = start("x", {}, analysisOf(source));
    expect(boardOf(screen())).toEqual(["◆ pipe whole {whole,leaky}", "◆ tap off off"]);
  });

  test("a large terminal adds the log, and the automaton of what moved", () => {
    const { press, resize } = start("level-crossing", { witness: true });
    resize(160, 50);
    const screen = press("   ");
    expect(screen).toMatch(/2 +lower +passed +gate: up → lowering.*gate_down +\+ inserted/s);
    expect(screen).toMatch(/─ gate ─.*truly ▸ \( lowering \) .*↓ gate_down.* \( down \) ◂ believed/s);
    expect(screen).not.toContain("was read");
  });

  test("the banner gives a broken requirement whole, with its place", () => {
    const { press, resize, screen } = start("x", { witness: true }, doors(DOORS.requirement));
    press(" ".repeat(9));
    resize(72, 22);
    expect(screen().replace(/\s+/g, "")).toMatch(
      /therequirement"\w+\.A\.c_onneeds.*doors\.cif:\d+\)isbroken.*noticednothingReplay:feintplayx--witness/,
    );
    expectWhole(screen(), 72, 22);
  });
});

describe("the damage", () => {
  test("marks what a requirement reads once it is broken, and not before", () => {
    const { press, screen } = start("x", { witness: true }, doors(DOORS.requirement));
    const marked = (text) => boardOf(text).filter((row) => row.startsWith("◆"));
    expect(marked(screen())).toEqual([]);
    const end = press(" ".repeat(9));
    const [, read] = /needs (\w+\.A)\.off/.exec(end.replace(/\s+/g, " "));
    expect(marked(end)).toEqual([expect.stringContaining(`◆ ${read} on`)]);
  });

  test.each([
    ["level-crossing", undefined, "□ train.on_crossing and ■ (gate.up or gate.lowering)"],
    ["level-crossing", ["gate.down", "gate.lowering"], "□ gate.down or □ gate.lowering"],
    ["level-crossing", ["gate.down and not (train.far or gate.up)"], "□ gate.down and □ not (train.far or gate.up)"],
  ])("joins its terms as they are meant: %s, %s", (name, unsafe, line) => {
    const { screen } = start("x", {}, analyzeScenario(readScenario(name, { unsafe })));
    expect(screen()).toContain(`◆ unsafe: ${line}`);
  });

  test("is not said to be reached while the plant is safe", () => {
    const { press } = start("gas-burner", { witness: true });
    expect(press(" ".repeat(9))).toMatch(/status safe.*target +past stopping.*why: the alarm is too late/s);
  });

  test("is pointed to where a run has missed it", () => {
    const { press, screen } = start("pumping-station", { maxSteps: 2 });
    expect(screen()).toMatch(/l leads the plant to the attack.*l lead/s);
    expect(press("f")).toMatch(/HORIZON.*Press w to see how/s);
  });
});

test("the parts of a supervisor's own state go by their names", () => {
  const { press } = start("level-crossing", { witness: true });
  expect(press("f")).toMatch(/interlock shut.*call +idle/s);
});

test("a long control input has its size in the panel, and its change on the wire", () => {
  const { press } = start("pumping-station", { witness: true });
  expect(press(" ")).toMatch(/disables 52 events.* no change /s);
  expect(press(" ")).toMatch(/disables 51 events.* allows sluice\.beacon\.c_on /s);
});

test("a change whose name is too long for the wire is counted, and not cut", () => {
  const { press } = start("pumping-station", { witness: true });
  expect(press("   ")).toContain(" now allows 1, disables 1 ");
});

test.each(BUNDLED)("%s cuts no word below its title", (name) => {
  const { press, resize, screen } = start(name, { witness: true, maxSteps: 8 });
  const cuts = (text) => text.slice(text.indexOf("\n")).match(/^(?! (happened|was read)).*\w….*$/gm) ?? [];
  expect(cuts(screen())).toEqual([]);
  expect(cuts(press("f".repeat(12)))).toEqual([]);
  resize(160, 50);
  expect(cuts(screen())).toEqual([]);
});

test.each(["watch", "attacker", "plant"])("both engines give the same board, in the role %s", (role) => {
  const boards = [];
  for (const engine of ["explicit", "symbolic"]) {
    const { press } = start("x", { role, policy: "random" }, doors(DOORS.hazard, engine));
    const screen = press(...Array(12).fill("enter"));
    expect(screen).not.toContain("step 0");
    boards.push(screen.slice(screen.indexOf("Component")));
  }
  expect(boards[1]).toBe(boards[0]);
});

describe("a long list", () => {
  test("is filtered after /, and only then", () => {
    const { press, screen, navigation } = start("x", { role: "plant" }, doors(DOORS.hazard));
    expect(screen()).toContain("1 of 8");
    expect(press("/pre", " 4")).toMatch(/Filter: pre 4. 1 of 1, out of 8.*\n ▸ button4.u_press +button4: up → down/);
    expect(press("q", "enter")).toContain("Nothing matches");
    expect(navigation.hasQuit).toBe(false);
    expect(press("backspace", "enter")).toMatch(/step 1.*button4 +down +down +was up/s);
    expect(press("r")).toContain("step 0");
    expect(press("f")).not.toContain("Filter");
    expect(press("/f")).toContain("Filter: f");
    expect(press("escape")).toContain("1 of 8");
  });

  test("of what the plant can do does not count what is blocked", () => {
    const { screen, resize } = start("pumping-station");
    const [, possible, blocked] = /(\d+) events possible.*✗ (\d+) blocked/s.exec(screen());
    const large = resize(140, 45);
    const shown = large.match(/^│ → /gm).length;
    expect(large).toContain(`… ${possible - shown} more, ${blocked} blocked`);
  });
});

describe("a controller as it is deployed", () => {
  test("has no monitor, and the plant is not invited to unmask anyone", () => {
    const { screen } = start("x", { role: "plant" }, doors(`${DOORS.hazard}monitor: none\n`));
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

  test("a pending command holds the plant back", () => {
    const { press } = start("x", { role: "plant", policy: "none" }, analysisOf(tank));
    expect(press("enter")).toMatch(/‖ spill held back.*1 of 1 *\n ▸ close/s);
    expect(press("enter")).toContain("The plant obeys the command close");
  });

  test("the attacker can stall it", () => {
    const { press } = start("x", { role: "attacker" }, analysisOf(tank));
    expect(press(" ")).toMatch(/» close pending.*\[ \] stall for spill/s);
    const screen = press("/stall", "enter", "enter", "enter");
    expect(screen).toMatch(/The attacker stalls close, so the plant does spill first.*DAMAGE/s);
    expect(screen).not.toContain("did: stall spill");
    expect(press("left")).toContain("your turn");
  });
});

test.each(["watch", "attacker", "plant"])("the screen is whole at every size, in the role %s", (role) => {
  const { press, resize } = start("x", { role, policy: "random" }, doors(DOORS.hazard));
  for (let size = 0; size < 15; size++) {
    const [columns, rows] = [72 + ((size * 37) % 100), 22 + 2 * size];
    resize(columns, rows);
    expectWhole(press("enter"), columns, rows);
  }
});

test("prose leaves the board its rows on a small terminal, and i shows it whole", () => {
  const { screen, press } = start("pumping-station");
  expect(boardOf(screen()).length).toBeGreaterThanOrEqual(6);
  expect(screen().match(/^ {2}◆ /gm)).toHaveLength(3);
  expect(press("i")).toMatch(/Four pumps.*Verdict +stealthy.*Attacker +The attacker/s);
});
