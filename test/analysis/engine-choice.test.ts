import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { analyzeScenario } from "../../src/analysis/engine-choice.js";
import { Budget } from "../../src/base/budget.js";
import { InputError, LimitError } from "../../src/base/errors.js";
import { readScenario } from "../../src/scenario/load/load.js";
import { feint, folderWith } from "../support/files.js";
import { CRUSHED, GUARD_TAKEN, lamps, shop } from "../support/shop.js";

const scenarioOf = (files) => readScenario(join(folderWith(files), "s.json"));
const keys = { ...CRUSHED, ...GUARD_TAKEN };
const COIN =
  "plant coin: uncontrollable u_toss; location a: initial; marked; edge u_toss goto b; edge u_toss; location b: marked; end";
const DIAL = "plant dial: disc bool on in any; location: initial; marked; end";

describe("auto", () => {
  test("takes many parts symbolically, and counts them exactly", () => {
    const [small, large] = [0, 100].map((count) => analyzeScenario(scenarioOf(shop(keys, lamps(count)))));
    expect([small.loop.engine, large.loop.engine]).toEqual(["explicit", "symbolic"]);
    expect(large.verdict).toBe(small.verdict);
    expect(large.counts().attack.states).toBe(small.counts().attack.states << 100n);
    expect(large.findWitness().arcs).toHaveLength(small.findWitness().arcs.length);
  });

  test("turns to diagrams where the arrays pass their limit", () => {
    const scenario = scenarioOf(shop(keys, lamps(3)));
    const { supervisor, attack } = analyzeScenario(scenario).counts();
    for (const maxStates of [supervisor.states - 1n, attack.states - 1n].map(Number)) {
      const analysis = analyzeScenario(scenario, new Budget({ maxStates }));
      expect([analysis.loop.engine, analysis.counts().attack]).toEqual(["symbolic", attack]);
    }
  });

  test.each([
    [{ events: { unobservable: ["lamp2.u_flip"] } }, "", /the event "lamp2.u_flip" is unobservable/],
    [{}, COIN, /"coin" has a choice of edges on "coin.u_toss"/],
    [{}, DIAL, /"dial.on" can start in several ways/],
  ])("says what keeps a scenario that is too large from the diagrams", (more, parts, cause) => {
    const scenario = scenarioOf(shop({ ...keys, ...more }, `${lamps(12)}\n${parts}`));
    const attempt = (engine) => () => analyzeScenario(scenario, new Budget({ maxStates: 100 }), engine);
    expect(attempt("auto")).toThrow(LimitError);
    expect(attempt("auto")).toThrow(cause);
    expect(attempt("symbolic")).toThrow(InputError);
    expect(attempt("symbolic")).toThrow(cause);
  });
});

test("diagrams take as many bits as fit on the stack, and refuse more by name", () => {
  const attempt = (count) => () =>
    analyzeScenario(scenarioOf(shop({ ...CRUSHED, attacker: { erase: "*" } }, lamps(count)))).counts();
  expect(attempt(1990)().attack.states > 2n ** 3980n).toBe(true);
  expect(attempt(2010)).toThrow(/4,0\d\d bits, and decision diagrams take at most 4,000/);
});

describe("the command, on 2^600 states,", () => {
  const folder = () => folderWith(shop(keys, lamps(600)));

  test("keeps to the explicit engine under --max-states", () => {
    expect(feint("analyze s.json --max-states 1000", folder())).toMatchObject({
      status: 3,
      stderr: expect.stringContaining("--max-states"),
    });
  });

  test("keeps to its limit on memory", () => {
    expect(feint("analyze s.json --max-memory 1", folder())).toMatchObject({
      status: 3,
      stderr: expect.stringContaining("--max-memory"),
    });
  });

  test("refuses what needs the arrays, and names another way", () => {
    expect(feint("odds s.json", folder())).toMatchObject({
      status: 3,
      stderr: expect.stringMatching(/× 10\^18\d.*montecarlo/s),
    });
  });
});
