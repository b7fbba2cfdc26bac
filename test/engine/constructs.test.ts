// Small models whose right results are plain to see, on both engines.
import { describe, expect, test } from "vitest";
import { analyzeScenario } from "../../src/analysis/engine-choice.js";
import { summarize } from "../../src/analysis/summary.js";
import { warningsOf } from "../../src/analysis/warnings/warnings.js";
import { LimitError } from "../../src/base/errors.js";
import { loadCif } from "../support/cif.js";

const BURNER = `plant pilot: controllable light; location out: initial; marked; edge light goto lit; location lit: marked; end
plant eye: uncontrollable flame, dark;
  location off: initial; marked; edge flame when pilot.lit goto on; location on: marked; edge dark goto off; end
plant gas: controllable feed; location shut: initial; marked; edge feed goto open; location open: marked; end
supervisor gas.feed needs eye.on;`;
const UNBURNT = { unsafe: "gas.open and pilot.out" };

/** The requirement has a choice of edges once the pump is hot. */
const PUMP = `plant pump: controllable start; uncontrollable warm, seize;
  location off: initial; marked; edge start goto on; location on: marked; edge warm goto hot;
  location hot: marked; edge seize goto stuck; location stuck: marked; end
requirement rule: location a: initial; marked; edge pump.seize; edge pump.seize goto b; location b: marked; end`;
const CHOICE = 'the requirement "rule" has a choice of edges for "pump.seize"';

const lamps = (count) => `plant def Lamp(): uncontrollable flip; location off: initial; marked; edge flip goto on;
  location on: initial; marked; edge flip goto off; end
${Array.from({ length: count }, (_, at) => `l${at}: Lamp();`).join(" ")}`;

describe.each(["explicit", "symbolic"])("on the %s engine", (engine) => {
  const analysisOf = (cif, keys = {}) => analyzeScenario(loadCif(cif, keys), undefined, engine);
  const codesOf = (analysis) => warningsOf(analysis).map(({ code }) => code);

  test("a forged reading raises the alarm, is dropped or is believed", () => {
    const keys = { ...UNBURNT, attacker: { compromised: "eye" } };
    const verdicts = ["model", "ignore", "none"].map((monitor) => analysisOf(BURNER, { ...keys, monitor }).verdict);
    expect(verdicts).toEqual(["robust", "robust", "stealthy"]);
  });

  test("a pass with no monitor warns of the readings that may still be dropped", () => {
    const keys = { ...UNBURNT, monitor: "none" };
    expect(codesOf(analysisOf(BURNER, { ...keys, attacker: { insert: "eye.dark" } }))).toEqual([
      "partly-forged-sensor",
    ]);
    const synthesized = { ...keys, supervisor: "synthesized", attacker: { compromised: "eye" } };
    expect(codesOf(analysisOf(BURNER, synthesized))).toEqual(["dropped-readings"]);
  });

  test("an automaton takes its second edge where an invariant rules out the first", () => {
    const cif = `plant cart: uncontrollable roll;
      location home: initial; marked; edge roll goto left; edge roll goto right; location left; location right; end
      plant invariant not cart.left;`;
    expect(analysisOf(cif, { supervisor: "given", unsafe: "cart.right" }).verdict).toBe("unsafe");
  });

  test("a requirement's choice is refused just where Y or A reaches it", () => {
    const stopped = `${PUMP} requirement pump.start needs false;`;
    expect(() => analysisOf(PUMP)).toThrow(CHOICE);
    expect(analysisOf(stopped).verdict).toBe("robust");
    expect(() => analysisOf(stopped, { attacker: { enable: "pump.start", erase: "*" } })).toThrow(CHOICE);
  });

  test("after the alarm, every edge of a requirement's choice counts", () => {
    const cif = `${PUMP} requirement pump.start needs true; requirement invariant not rule.b; supervisor pump.start needs false;`;
    expect(analysisOf(cif, { supervisor: "alone", attacker: { enable: "pump.start" } }).verdict).toBe("late-alarm");
  });

  test("a supervisor's variable that leaves its range is warned of, if A reaches that", () => {
    const cif = `plant p: uncontrollable tick; disc int[0..2] n; location: initial; marked; edge tick when n < 2 do n := n + 1; end
      supervisor s: disc int[0..2] seen; location: initial; marked; edge p.tick do seen := seen + 1; end`;
    const overflows = (attacker) =>
      warningsOf(analysisOf(cif, { unsafe: "false", monitor: "none", attacker })).filter(
        ({ code }) => code === "out-of-range",
      );
    expect(overflows({ erase: "p.tick" })).toEqual([]);
    expect(overflows({ insert: "p.tick" })).toMatchObject([{ cause: expect.stringContaining('"s.seen"') }]);
  });

  test("an update out of range is not warned of on an edge that an invariant rules out", () => {
    const cif = (isBarred) => `plant p: uncontrollable tick; disc int[0..1] n = 1;
      location a: initial; marked; edge tick do n := n + 1 goto b; ${isBarred ? "edge tick;" : ""}
      location b: marked; ${isBarred ? "plant invariant false;" : ""} end`;
    const keys = { unsafe: "p.n = 0", supervisor: "given" };
    expect(codesOf(analysisOf(cif(false), keys))).toContain("out-of-range");
    expect(codesOf(analysisOf(cif(true), keys))).not.toContain("out-of-range");
  });

  test("synthesis drops the seen starts that are not good, and says so", () => {
    const cif = `${lamps(1)} plant door: location open: initial; location shut: initial; marked; end`;
    const { supervisor, notes } = summarize(analysisOf(cif, { initial: "seen", unsafe: "false" }));
    expect([supervisor.states, notes[0]]).toEqual([2, expect.stringContaining("dropped 2 initial states")]);
  });

  test("a pass names the attacker's bounds", () => {
    const attacker = { compromised: "eye", budget: 0, burst: 2 };
    const { verdict, notes } = summarize(analysisOf(BURNER, { ...UNBURNT, monitor: "none", attacker }));
    expect([verdict, notes[0]]).toEqual(["robust", expect.stringMatching(/budget: 0.*burst: 2/)]);
  });

  test.each(["budget", "burst"])("a huge %s gives a result unless an attack can go on using it", (bound) => {
    const attacked = (insert) => analysisOf(BURNER, { ...UNBURNT, attacker: { insert, [bound]: 1e15 } });
    const analysis = attacked(["pilot.light"]);
    expect([analysis.verdict, analysis.arena.remaining(0)]).toEqual(["robust", { [bound]: 1e15 }]);
    expect(() => attacked(["eye"])).toThrow(LimitError);
    expect(() => attacked(["eye"])).toThrow(`a ${bound} is counted only that far`);
  });
});

test("any one of 2^70 seen starts can be drawn, in ascending order of values", () => {
  const { arena } = analyzeScenario(loadCif(lamps(70), { initial: "seen", unsafe: "false" }));
  const index = 2n ** 69n + 5n;
  expect(arena.starts.count).toBe(2n ** 70n);
  expect(arena.plant.values(arena.starts.at(index).plantState).slice(0, 70).join("")).toBe(index.toString(2));
});

test("where only a second edge makes synthesis avoid a choice, the symbolic engine leaves it to the explicit one", () => {
  const scenario = loadCif(`${PUMP} requirement invariant not rule.b;`);
  expect(analyzeScenario(scenario, undefined, "explicit").verdict).toBe("robust");
  expect(() => analyzeScenario(scenario, undefined, "symbolic")).toThrow("leave --engine out");
});
