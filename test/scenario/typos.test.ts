import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { warningText } from "../../src/base/warning.js";
import { isTypo } from "../../src/scenario/lint/likeness.js";
import { isAboutAttacker } from "../../src/scenario/load/attacker.js";
import { readScenario, scenarioFromObject, scenarioFromText } from "../../src/scenario/load/load.js";
import { loadCif, TANK } from "../support/cif.js";
import { folderWith } from "../support/files.js";
import { WMOD } from "../support/samples.js";

const BASE = `plant:
  initial: idle
  transitions:
    - [idle, start, busy]
    - [busy, finish, idle]
    - [busy, start, jam]
unsafe: [jam]
`;
const warningsOf = ({ warnings }) => warnings.filter((warning) => !isAboutAttacker(warning)).map(warningText);
const warningsIn = (text, files = undefined) =>
  warningsOf(
    files ? readScenario(join(folderWith({ ...files, "s.yaml": text }), "s.yaml")) : scenarioFromText(text, "s.yaml"),
  );
const containing = (...texts) => texts.map((text) => expect.stringContaining(text));
const modules = (...lists) =>
  `plant: {modules: [${lists.map((list, m) => `{name: m${m}, initial: a, transitions: ${list}}`)}]}\nunsafe: {m0: b}`;

test.each([
  "open opne",
  "level_up level-up",
  "level_up levelUp",
  "level_up levl_up",
  "finish finnish",
  "drain_2 drian_2",
  "off of",
  "open 0pen",
  "full fu1l",
  "openValve openVlave",
  "pump pumo",
  "level_up level_pu",
  "level_up level_upp",
  "low lov",
  "to_50 tto_50",
  "drop droq",
])("a slip: %s", (pair) => {
  expect(isTypo(...pair.split(" "), true)).toBe(true);
});

test.each([
  "x1 x2",
  "start1 start11",
  "m12 m21",
  "s1_11 s11_1",
  "pump_a pump_b",
  "startA startB",
  "opena openb",
  "fill full",
  "lock block",
  "close closed",
  "on off",
  "a b",
  "tank1 tankl",
  "go_ns go_nw",
  "go_ns go_sn",
  "abc acb",
  "Renter Benter",
  "ack nack",
  "pump_in pump_on",
])("no slip: %s", (pair) => {
  expect(isTypo(...pair.split(" "), true)).toBe(false);
});

test.each([
  [BASE.replace("[busy, finish", "[Busy, finish"), 's.yaml:5: the states "busy" and "Busy" differ only in case'],
  [BASE.replace("start, jam", "'start ', jam"), 's.yaml:6: the events "start" and "start " differ only'],
  [modules("[[a, e, b]]", "[[a, É, b]]"), 'the events "e" and "É" differ only'],
  [
    BASE.replace("busy, start", "bussy, start"),
    's.yaml:6: the state "bussy" has no way in, and is one typo from "busy"',
  ],
  [
    BASE.replace("finish, idle", "finish, idel"),
    's.yaml:5: the state "idel" leads nowhere, and is one typo from "idle"',
  ],
  [BASE.replace("start, jam", "strat, jam"), 'is used once, and is one typo from "st'],
  [modules("[[a, go_up, b], [b, go_up, a]]", "[[a, go-up, b], [b, go-up, a]]"), "is in one module only"],
  [
    `${BASE}supervisor:\n  initial: ready\n  transitions:\n  - [ready, start, waiting]\n  - [waiting, finish, redy]`,
    's.yaml:12: the state "redy" leads nowhere',
  ],
  [
    `${BASE}supervisor: {initial: s, transitions: [[s, start, t], [s, start, u], [t, finish, s]]}`,
    "s.yaml:8: the supervisor is nondeterministic",
  ],
  [
    `${BASE}devices: {start: [start, finish]}\nattacker: {compromised: start}`,
    's.yaml:9: "start" is taken for the event',
  ],
  [`${BASE.replace("initial: idle", "initial: [idle, busy]")}nonblocking: true`, "there are several initial states"],
])("a likely slip is warned of: %#", (text, warning) => {
  expect(warningsIn(text)).toEqual(containing(warning));
});

test.each([
  BASE,
  BASE.replace("initial: idle", "initial: [idle, busy]"),
  BASE.replaceAll("busy", "idel"),
  BASE.replaceAll("jam", "busey"),
  `${BASE.replace("finish", "strat")}attacker: {erase: strat}`,
])("names that are in real use are not: %#", (text) => {
  expect(warningsIn(text)).toEqual([]);
});

test("a slip in a file is warned of too", () => {
  const gen = "<Generator><A>go +C+ stop</A><T> idle go busy busy stop Idle busy go jam </T><I>idle</I></Generator>";
  expect(warningsIn("plant: a.gen\nunsafe: jam", { "a.gen": gen })).toEqual(
    containing('the state "Idle" of a.gen leads nowhere'),
  );
});

test("a lone supervisor that never names a controllable event is warned of, unless its author shows that it is meant", () => {
  const supervisor = "initial: s, transitions: [[s, start, s]]";
  expect(warningsIn(`${BASE}supervisor: {${supervisor}}`)).toEqual(
    containing('s.yaml:8: the supervisor never names the controllable event "finish"'),
  );
  for (const keys of [
    `supervisor: {${supervisor}, alphabet: finish}`,
    `supervisor: {modules: [{${supervisor}}]}`,
    `supervisor: {${supervisor}}\nevents: {uncontrollable: finish}`,
  ])
    expect(warningsIn(BASE + keys)).toEqual([]);
});

test("a wrong first letter is a slip in a state's name, unless it may stand for an owner", () => {
  expect(isTypo("waiting", "qaiting", false)).toBe(true);
  for (const pair of ["Rwaiting Bwaiting", "rdone bdone", "lwaiting rwaiting"])
    expect(isTypo(...pair.split(" "), false)).toBe(false);
});

test.each(["supervisor", "requirements"])("states of the %s that nothing leads to are warned of", (key) => {
  const automaton = (from) => `${key}: {initial: x, transitions: [[${from}, start, y], [y, finish, x]]}`;
  expect(warningsIn(BASE + automaton("x"))).toEqual([]);
  expect(warningsIn(BASE + automaton("z"))).toEqual([
    expect.stringMatching(/s.yaml:8: no transitions lead .*"z", "y"/),
  ]);
});

describe("a .wmod file", () => {
  test("components that play no part are warned of, in one warning", () => {
    const files = { "w.wmod": WMOD };
    expect(warningsIn("plant: {file: w.wmod, component: kiln}", files)).toEqual(
      containing('s.yaml:1: the components "fan" (PLANT), "once" (SPEC) of w.wmod play no part'),
    );
    for (const key of ["supervisor", "requirements"])
      expect(warningsIn(`plant: w.wmod\n${key}: ./w.wmod`, files)).toEqual([]);
  });

  test("forbidden states that do not count are warned of", () => {
    const forbidden =
      '<SimpleNode Name="wait"><EventList><SimpleIdentifier Name=":forbidden"/></EventList></SimpleNode>';
    const files = { "w.wmod": WMOD.replace('<SimpleNode Name="wait"/>', forbidden) };
    expect(warningsIn("plant: w.wmod\nsupervisor: w.wmod", files)).toEqual(
      containing('"once" in w.wmod has :forbidden states'),
    );
    expect(warningsIn("plant: {modules: [w.wmod, {file: w.wmod, component: once}]}", files)).toEqual([]);
  });
});

describe("a model", () => {
  const hidden = { events: { unobservable: "tank.u_draw" } };

  test("several initial states are warned of, but not an input's", () => {
    expect(warningsOf(loadCif(TANK))).toEqual([]);
    expect(warningsOf(loadCif(TANK.replace("level;", "level in any;")))).toEqual(
      containing('"tank.level" may start at 0, 1, 2'),
    );
  });

  test("a supervisor is warned of only where it does object to an unobservable step", () => {
    expect(warningsOf(loadCif(`${TANK}supervisor tank.u_draw needs pump.off;`, hidden))).toEqual([
      expect.stringMatching(/m\.cif:20.*the supervisor objects to the unobservable event "tank\.u_draw"/),
    ]);
    expect(warningsOf(loadCif(`${TANK}supervisor tank.u_draw needs tank.level > 0;`, hidden))).toEqual([]);
  });

  test("twins are warned of, in states and in events", () => {
    const plant = (target, event) => `plant p: uncontrollable ${[...new Set(["rise", "fall", event])]};
      location low: initial; marked; edge rise goto high; edge fall; location high: edge fall goto ${target}; edge ${event};
      ${target === "low" ? "" : `location ${target};`} end`;
    const slips = (...names) =>
      warningsOf(loadCif(plant(...names), { unsafe: "p.high", events: { controllable: "p.rise" } }));
    expect(slips("low", "rise")).toEqual([]);
    expect(slips("loww", "rise")).toEqual([expect.stringMatching(/m.cif:2:.*"loww" of "p" leads nowhere.*"low"/)]);
    expect(slips("low", "flal")).toEqual(containing('"p.flal" of "p" is used once, and is one typo from "p.fall"'));
  });

  test("components with like names make no twins of their events", () => {
    const lamp = "plant def Lamp(): controllable c_on; location: initial; marked; edge c_on; end";
    expect(warningsOf(loadCif(`${TANK}${lamp} TLUN: Lamp(); TLDN: Lamp();`))).toEqual([]);
  });

  test.each([
    ["edge pump.c_on goto b; edge pump.c_on;", true],
    ["edge pump.c_on when lid goto b; edge pump.c_on when tank.level = 0;", true],
    ["edge pump.c_on do n := 0; edge pump.c_on do n := 1;", true],
    ["edge pump.c_on when lid goto b; edge pump.c_on when not lid;", false],
    ["edge pump.c_on when lid goto b; edge pump.c_on when tank.level = 0 goto b;", false],
    ["edge pump.c_on goto b; edge pump.c_on when pump.on;", false],
  ])("whether a supervisor with `%s` is nondeterministic: %s", (edges, isWarned) => {
    const cif = `${TANK}supervisor s: disc int[0..1] n; location a: initial; ${edges} location b; end`;
    const warnings = warningsOf(loadCif(cif)).filter((text) => !text.includes("no transitions"));
    expect(warnings).toEqual(isWarned ? containing('the supervisor "s" is nondeterministic') : []);
  });

  test("a warning names an imported file by a path with no detour", () => {
    const files = { "b.cif": TANK.replace("level;", "level in any;"), "a/m.cif": 'import "../b.cif";' };
    expect(warningsIn("model: ./a/m.cif", files)).toEqual([expect.stringMatching(/feint-test-\w+[/\\]b\.cif:/)]);
  });

  test("a supervisor that moves unseen stands for its observer", () => {
    const cif = `${TANK}supervisor s: location a: initial; edge tank.u_draw goto b; location b: edge tank.u_draw goto a; end`;
    expect(warningsOf(loadCif(cif, hidden))).toEqual(containing('the supervisor "s" moves on the unobservable event'));
  });
});

test("among many numbered names the search still ends, and where it cannot, it says so", () => {
  const chainOf = (names, more) => {
    const transitions = [
      ...names.slice(1).map((name, at) => [names[at], "go", name]),
      [names[0], "bad", "crash"],
      ...more,
    ];
    return scenarioFromObject(
      { plant: { initial: names[0], transitions }, unsafe: "crash", attacker: { erase: "go" } },
      "s",
    );
  };
  const numbered = chainOf(
    Array.from({ length: 12_000 }, (_, at) => `filling${at}`),
    [["filling3", "go", "fliling77"]],
  );
  expect([numbered.unsearched, numbered.warnings.map(({ cause }) => cause)]).toEqual([
    [],
    [expect.stringContaining('from "filling77"')],
  ]);
  // Any two of these are one character apart, and all but the first lead nowhere.
  const glyphs = Array.from({ length: 1500 }, (_, at) => String.fromCodePoint(0x4e00 + at));
  expect(
    chainOf(
      ["start"],
      glyphs.map((glyph) => ["start", "go", glyph]),
    ).unsearched,
  ).toEqual(["the 1,502 states of the plant"]);
});
