import fc from "fast-check";
import { expect, test } from "vitest";
import { exposureFrom } from "../../src/analysis/exposure.js";
import { ACTIONS } from "../../src/engine/actions.js";
import { analyze, checkAttack, loadScenario, parseScenario, walk } from "../../src/index.js";
import { Loop } from "../../src/simulation/loop/loop.js";
import { strategyOf } from "../../src/simulation/loop/planner.js";
import { openingWith, seededPlayers } from "../../src/simulation/loop/players.js";
import { checkAttackString, requireAttack } from "../../src/wording/attack-check.js";
import { feint } from "../support/files.js";
import { naiveAnalysis } from "../support/naive.js";
import { runs } from "../support/properties.js";
import { analysisOf, deployedScenarios, scenarios } from "../support/scenarios.js";

const paper = analyze(loadScenario("paper-example"));
const C_MAY_OCCUR = "c may occur, which cannot be erased, and the supervisor does not expect it";

test("the paper's string is in A, and leaves A^ss where g is erased", () => {
  const check = checkAttack(paper, "a g- b");
  expect(check).toMatchObject({ string: "a g₋ b", exists: true, stealthy: false, target: true, alarm: true });
  expect(check.steps.map(({ state }) => state)).toEqual(["({1},{1})", "({2},{1})", "({3},y∅)"]);
  expect(check.leavesStealthy).toEqual({ position: 2, word: "g₋", reason: `then ${C_MAY_OCCUR}` });
  for (const same of ["a g₋ b", " a  g_- b", "a g_{-} b", '"a" "g"- b'])
    expect(checkAttack(paper, same)).toEqual(check);
  expect(JSON.parse(feint("check paper-example a g- b --json").stdout)).toEqual(check);
});

test("a walk gives the same reason", () => {
  const move = (place, action) => place.moves().find((one) => one.action === action);
  const here = move(walk(paper), "pass").to;
  expect(move(here, "erase").reason()).toBe(`then ${C_MAY_OCCUR}`);
  expect(move(here, "erase").to.reason()).toBe(C_MAY_OCCUR);
  expect(move(here, "insert").reason()).toBe("the supervisor reads a, which it does not expect");
  expect([move(here, "pass").reason(), here.reason()]).toEqual([null, null]);
});

test("a preempting state is stealthy only if an insertion follows", () => {
  expect(checkAttack(paper, "a-")).toMatchObject({ stealthy: true, mustInsert: expect.stringMatching(/^g \(at best/) });
  expect(checkAttack(paper, "a- a+ g b-")).toMatchObject({ stealthy: true, target: true, mustInsert: null });
  expect(checkAttack(paper, "a- g-").leavesStealthy.reason).toMatch(
    /^the attacker has to insert before the plant moves/,
  );
});

test.each([
  ["g", "the plant cannot do g there"],
  ["a g b", "the supervisor has disabled b; write b_S if the attacker enables it"],
  ["a g c-", "the attacker cannot erase c"],
  ["g+", "the attacker cannot insert g"],
  ["a_S", "the supervisor has not disabled a there, so write it with no mark"],
  ["a->g", "the attacker cannot replace a by g"],
  ["a a+ g", "the alarm is raised by then, and no arc leaves y∅"],
])("%s is not in A", (string, reason) => {
  const position = string.split(" ").length;
  expect(checkAttack(paper, string)).toMatchObject({ exists: false, stealthy: false, leavesA: { position, reason } });
});

test("a word that is no observable event is refused", () => {
  expect(() => checkAttack(paper, "a G-")).toThrow(/word 2 of the attack string: there is no event "G".*case/);
  expect(() => checkAttack(paper, "a g c d")).toThrow('word 4 of the attack string: "d" is unobservable');
  expect(() => checkAttack(analyze(loadScenario("day-tank")), "tick")).toThrow("this scenario has a program");
});

test("names may hold marks and spaces", () => {
  const transitions = ["x-", "x", "a b"].map((event, at) => [at, event, at + 1]);
  const source = { plant: { initial: 0, transitions }, unsafe: [3], attacker: { erase: "*", enable: "*" } };
  const { steps } = checkAttack(analyze(parseScenario(JSON.stringify(source))), 'x- "x"- "a b"');
  expect(steps.map(({ event, action }) => `${action} ${event}`)).toEqual(["pass x-", "erase x", "pass a b"]);
});

const MARKS = { pass: "", stall: "", enable: "_S", insert: "+" };
const typed = ({ event, action, with: reading }) => event + (reading ? `->${reading}` : (MARKS[action] ?? "-"));
const sources = fc.oneof(scenarios({ bounded: true }), deployedScenarios());

/** The naive A, unless the scenario is refused or has several initial places. */
function naiveOf(source) {
  try {
    const naive = naiveAnalysis(source);
    return naive.starts.length === 1 ? naive : undefined;
  } catch (error) {
    if (!error.message.startsWith("refused")) throw error;
  }
}

test("a string is in A and in A^ss just if the definitions say so, and a run can begin with it", () => {
  const check = (source, forgedValues) => {
    const naive = naiveOf(source);
    fc.pre(naive !== undefined);
    const analysis = analysisOf(source);
    let [state, stealthy] = [naive.start, true];
    const words = [];
    for (const pick of forgedValues) {
      const arcs = naive.arcs.get(state);
      for (const word of naive.plant.observable.flatMap((event) => ["", "-", "+", "_S"].map((mark) => event + mark))) {
        const arc = arcs.find((one) => typed(one) === word);
        const expected = { exists: Boolean(arc), stealthy: stealthy && naive.region.usable(state).includes(arc) };
        const found = checkAttackString(analysis, [...words, word].join(" "));
        expect(found).toMatchObject(expected);
        expect(Boolean(found.leavesA ?? found.leavesStealthy)).toBe(!expected.stealthy);
      }
      if (arcs.length === 0) break;
      const arc = arcs[pick % arcs.length];
      stealthy &&= naive.region.usable(state).includes(arc);
      words.push(typed(arc));
      state = arc.to;
    }
    const path = requireAttack(analysis, words.join(" "));
    for (const policy of ["none", "random", "shortest", "direct"]) {
      const rest = seededPlayers(analysis, strategyOf(analysis, policy), "1", 0);
      const loop = new Loop(analysis, openingWith(analysis, path, rest), 40);
      const taken = new Map();
      let moment = loop.moment();
      for (; !moment.outcome; taken.set(moment.serial, moment.arc)) moment = loop.advance();
      const arcs = [...taken.values()].filter((arc) => arc >= 0).slice(0, words.length);
      expect(arcs).toEqual(moment.outcome === "damage" ? path.arcs.slice(0, arcs.length) : path.arcs);
    }
  };
  fc.assert(fc.property(sources, fc.array(fc.nat(), { minLength: 2, maxLength: 5 }), check), runs(150));
});

test("the reason is as short as the plant can make it against the best replies", () => {
  const check = (source) => {
    const naive = naiveOf(source);
    fc.pre(naive !== undefined);
    const analysis = analysisOf(source);
    const { arena, scenario } = analysis;
    const { arcs, region, waiting, isExposing } = naive;
    // The states from which the plant forces the alarm within each count of events, if the attacker inserts nothing.
    const events = new Map([...arcs.keys()].filter(isExposing).map((state) => [state, 0]));
    const fewest = new Map();
    for (let count = 1; count <= arcs.size; count++) {
      const isLost = ({ action, event }, _, all) =>
        action === "pass" &&
        !waiting.holdable.includes(event) &&
        all.every((arc) => arc.event !== event || arc.action === "insert" || events.get(arc.to) < count);
      for (const [state, out] of arcs) if (!fewest.has(state) && out.some(isLost)) fewest.set(state, count);
      for (const [state, least] of fewest) if (!region.safe.has(state)) events.set(state, least);
    }
    const states = new Map([[0, naive.start]]);
    for (const [place, state] of states) {
      const exposure = exposureFrom(analysis, place);
      expect(exposure === undefined).toBe(region.waits(state) || isExposing(state));
      if (exposure) {
        expect(exposure.before.length + 1).toBe(fewest.get(state));
        expect(exposure.before.reduce((_, arc) => arena.target(arc), place)).toBe(exposure.last.place);
        expect(exposure.last.replies.every((arc) => arena.isExposing(arena.target(arc)))).toBe(true);
      }
      for (const arc of arena.arcs(place)) {
        const [event, reading] = [arena.event(arc), arena.replacement?.(arc)].map((one) => scenario.events.names[one]);
        const word = typed({ event, action: ACTIONS[arena.action(arc)], with: reading });
        states.set(arena.target(arc), arcs.get(state).find((one) => typed(one) === word).to);
      }
    }
  };
  fc.assert(fc.property(sources, check), runs(750));
});
