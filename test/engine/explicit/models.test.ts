import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { closeLoop } from "../../../src/analysis/engine-choice.js";
import { summarize } from "../../../src/analysis/summary.js";
import { Budget } from "../../../src/base/budget.js";
import { InputError } from "../../../src/base/errors.js";
import { ACTIONS } from "../../../src/engine/actions.js";
import { binary, constant, valueOfVariable } from "../../../src/model/expression.js";
import { ABSENT, valueName } from "../../../src/model/model.js";
import { closure, naiveAnalysis, naiveStructure } from "../../support/naive.js";
import { IS_LONG_TIER, runs } from "../../support/properties.js";
import { deployedScenarios, modelScenarios, moduleScenarios, scenarioOf } from "../../support/scenarios.js";

const loopOf = (source) => closeLoop(scenarioOf(source), new Budget(), "explicit");
const attacked = (loop, unsafe = undefined) => loop.attack(loop.scenario.attacker, unsafe);

function expectAgreement(analysis, naive) {
  const summary = summarize(analysis);
  expect(summary).toMatchObject(naive.summary);
  expect(summary.witness?.length ?? null).toBe(naive.witnessLength);
  if (!summary.witness) return;
  const follow = (states, { event, action }) =>
    states.flatMap(naive.witnessArcs).flatMap((arc) => (arc.event === event && arc.action === action ? arc.to : []));
  expect(summary.witness.reduce(follow, naive.starts).some(naive.isGoal)).toBe(true);
}

describe.each([
  ["models in CIF", modelScenarios],
  ["Supremica modules", moduleScenarios],
  ["plain automata as deployed", deployedScenarios],
])("%s", (_, sources) => {
  test("the engine gives the naive one's counts, verdict and length of witness, or refuses for one of its reasons", () => {
    const seen = new Set();
    fc.assert(
      fc.property(sources({ refused: true }), (source) => {
        const refusals = [...naiveStructure(source).refusals];
        if (refusals.length > 0) {
          const attempt = () => attacked(loopOf(source));
          expect(attempt).toThrow(InputError);
          expect(attempt).toThrow(new RegExp(refusals.join("|")));
          seen.add(refusals[0]);
          return;
        }
        const naive = naiveAnalysis(source);
        expectAgreement(attacked(loopOf(source)), naive);
        seen.add(naive.summary.verdict);
        for (const { action } of [...naive.arcs.values()].flat()) seen.add(action);
      }),
    );
    const wanted = ["no supervisor", "cycle of forced events", "unsafe", "stealthy", "covert", "robust", ...ACTIONS];
    if (IS_LONG_TIER) expect(wanted.filter((kind) => !seen.has(kind))).toEqual([]);
  });

  test("a deadlock is found just where there is one, by a shortest string", () => {
    let found = 0;
    const check = (source) => {
      const { plant, supervisor, arcs, runs: beginnings } = naiveStructure(source);
      const steps = (point) => {
        const [x, place] = JSON.parse(point);
        const passes = (event) => arcs.get(place).find((arc) => arc.event === event && arc.action === "pass")?.to;
        return plant.events.flatMap((event) => {
          const to = plant.observable.includes(event) ? passes(event) : place;
          return to ? plant.moves(x, event).map(([next]) => ({ event, to: JSON.stringify([next, to]) })) : [];
        });
      };
      const loop = loopOf(source);
      const marksAnything = loop.scenario.plant.marked.op !== "constant";
      const isMeant = ([x, place]) =>
        marksAnything &&
        plant.isMarked(x) &&
        (plant.events.every((event) => plant.moves(x, event).length === 0) || supervisor.isEnd(JSON.parse(place)[1]));
      const halts = (point) => steps(point).length === 0 && !isMeant(JSON.parse(point));
      const after = (points, takes) => [
        ...new Set(points.flatMap(steps).flatMap(({ event, to }) => (takes(event) ? to : []))),
      ];
      const starts = beginnings.map(({ x, place }) => JSON.stringify([x, place]));
      const string = loop.deadlock()?.string.map((event) => loop.scenario.events.names[event]);
      expect([...closure(starts, (point) => after([point], () => true))].some(halts)).toBe(string !== undefined);
      if (!string) return;
      found++;
      let [along, anyway] = [starts, starts];
      for (const step of string) {
        expect(anyway.some(halts)).toBe(false);
        [along, anyway] = [after(along, (event) => event === step), after(anyway, () => true)];
      }
      expect(along.some(halts)).toBe(true);
    };
    fc.assert(fc.property(sources(), check), runs(100));
    if (IS_LONG_TIER) expect(found).toBeGreaterThan(0);
  });

  test("a cycle of commands is found just where A has one", () => {
    const check = (source) => {
      const { arcs, plant } = naiveStructure(source);
      const commanded = (place, on) =>
        arcs
          .get(place)
          .flatMap(({ event, action, to }) => (on.includes(event) && /^(pass|erase)$/.test(action) ? to : []));
      const { forced } = plant.description;
      const analysis = attacked(loopOf(source));
      const cycle = analysis.forcedCycle()?.map((event) => analysis.scenario.events.names[event]);
      const goesRound = (place) =>
        cycle
          ? cycle.reduce((places, event) => places.flatMap((one) => commanded(one, [event])), [place]).includes(place)
          : closure(commanded(place, forced), (one) => commanded(one, forced)).has(place);
      expect([...arcs.keys()].some(goesRound)).toBe(cycle !== undefined);
      expect(forced).toEqual(expect.arrayContaining(cycle ?? []));
    };
    fc.assert(fc.property(sources(), check), runs(100));
  });
});

test("asking about one hazard changes the damage, and never the supervisor", () => {
  const check = (source) => {
    const loop = loopOf(source);
    const whole = attacked(loop);
    for (const { name, holds } of loop.scenario.hazards) {
      const naive = naiveAnalysis(source, source.hazards ? name : undefined);
      expect(whole.verdictFor(holds)).toBe(naive.summary.verdict);
      expectAgreement(attacked(loop, holds), naive);
    }
  };
  fc.assert(fc.property(modelScenarios(), check), runs(100));
});

test("the open loop, and the steps that A reaches, are those of the naive engine", () => {
  const check = (source) => {
    const { plant, arcs } = naiveStructure(source);
    const loop = loopOf(source);
    const { model, events, unsafe, plant: system } = loop.scenario;
    const [open, analysis] = [loop.openLoop(), attacked(loop)];
    const states = plant.reach(plant.initial, plant.events);
    expect(open.reaches(unsafe)).toBe(states.some(plant.isUnsafe));
    for (const number of system.variables) {
      const variable = model.variables[number];
      const has = (state) => String(plant.values(state)[variable.name]) === valueName(variable, variable.max);
      expect(open.reaches({ op: "in", variable: number, values: [variable.max] })).toBe(states.some(has));
      expect(open.reaches(binary("=", valueOfVariable(number), constant(variable.max)))).toBe(states.some(has));
    }
    events.names.forEach((name, event) => {
      const canStep = (state) => plant.moves(state, name).length > 0;
      expect(open.canOccur(event)).toBe(states.some(canStep));
      const stepsUnsafely = ([place, out]) => {
        const [b, y] = JSON.parse(place);
        const hasArc = out.some((arc) => arc.event === name && arc.action !== "insert");
        return (events.observable[event] ? hasArc : y !== "alarm") && b.some((x) => canStep(x) && plant.isUnsafe(x));
      };
      expect(analysis.reachesStep(event, unsafe)).toBe([...arcs].some(stepsUnsafely));
    });
  };
  fc.assert(fc.property(modelScenarios(), check), runs(100));
});

test("a belief has every variable of S, and with no attack it holds the truth", () => {
  const check = (source) => {
    const { arena, scenario } = attacked(loopOf(source));
    const { plant, supervisor } = scenario;
    const shared = plant.variables.filter((v) => supervisor.system.variables.includes(v));
    const passing = (place) =>
      arena.arcs(place).flatMap((arc) => (ACTIONS[arena.action(arc)] === "pass" ? arena.target(arc) : []));
    const starts = Array.from({ length: Number(arena.starts.count) }, (_, at) => arena.starts.at(BigInt(at)).place);
    for (const place of closure(starts, passing)) {
      const beliefs = arena.supervisor.beliefs(arena.supervisorState(place));
      expect(beliefs).toHaveLength(1);
      expect(supervisor.system.variables.filter((v) => beliefs[0][v] === ABSENT)).toEqual([]);
      const truth = arena.plant.values(arena.estimate(place)[0]);
      expect(shared.map((v) => beliefs[0][v])).toEqual(shared.map((v) => truth[v]));
    }
  };
  fc.assert(fc.property(modelScenarios({ observed: true }), check), runs(100));
});
