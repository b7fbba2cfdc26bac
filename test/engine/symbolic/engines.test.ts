import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyzeScenario } from "../../../src/analysis/engine-choice.js";
import { summarize } from "../../../src/analysis/summary.js";
import { InputError } from "../../../src/base/errors.js";
import { strategyOf } from "../../../src/simulation/loop/planner.js";
import { seededPlayers } from "../../../src/simulation/loop/players.js";
import { simulation } from "../../../src/simulation/loop/simulation.js";
import { runs } from "../../support/properties.js";
import { deployedScenarios, modelScenarios, scenarioOf, scenarios } from "../../support/scenarios.js";

const both = (source) => {
  const scenario = scenarioOf(source);
  return ["explicit", "symbolic"].map((engine) => analyzeScenario(scenario, undefined, engine));
};

/** All that an arena says of its first places, with numbers replaced by the order in which a walk meets them. */
function survey({ arena, scenario }, most = 60) {
  const { plant, supervisor } = arena;
  const places = [0];
  const numberOf = (place) => (places.includes(place) ? places.indexOf(place) : places.push(place) - 1);
  const rows = [];
  for (let at = 0; at < Math.min(most, places.length); at++) {
    const place = places[at];
    const [[state], y] = [arena.estimate(place), arena.supervisorState(place)];
    const routes = [arena.stealthy, arena.direct];
    rows.push({
      arcs: arena
        .arcs(place)
        .map((arc) => [
          arena.event(arc),
          arena.action(arc),
          numberOf(arena.target(arc)),
          routes.map((route) => route.allows(place, arc)),
        ]),
      kind: [arena.isTarget(place), arena.isExposing(place), arena.standing(place), arena.distanceToWaiting(place)],
      distances: routes.map((route) => [route.isNearer(place, 2), route.distance(place), route.isNearer(place, 4)]),
      plant: [
        plant.name(state),
        plant.isUnsafe(state),
        [...plant.values(state)],
        arena.aftermath(place)?.arcs.map(plant.event),
      ],
      steps: plant
        .arcs(state)
        .map((arc) => [plant.event(arc), plant.name(plant.target(arc)), plant.weight(state, arc)]),
      supervisor: [
        supervisor.isAlarm(y),
        supervisor.controlInput(y),
        supervisor.beliefNames(y),
        supervisor.ownState(y),
      ],
      beliefs: supervisor.beliefs(y).map((values) => [...values]),
      readings: scenario.events.names.map((_, event) => supervisor.beliefs(supervisor.read(y, event)).join()),
    });
  }
  return rows;
}

function runOf(analysis, policy, index) {
  const run = simulation(analysis, seededPlayers(analysis, strategyOf(analysis, policy), "both", index), 12);
  const steps = [];
  run.steps$.subscribe((step) => steps.push(step));
  return [run.run(), steps];
}

/** Where forced commands form several cycles, an engine may name any of them, with its place. */
function summaryOf(analysis) {
  const summary = summarize(analysis);
  const warnings = summary.warnings.map((text) => /forced commands can follow one another/.exec(text)?.[0] ?? text);
  return { ...summary, warnings };
}

describe.each([
  ["plain automata", scenarios({ observed: true })],
  ["deployed controllers", deployedScenarios({ observed: true })],
  ["models", modelScenarios({ observed: true })],
])("on %s, the two engines give the same", (_, sources) => {
  test("verdict, counts, witness and warnings", () => {
    fc.assert(
      fc.property(sources, (source) => {
        const [explicit, symbolic] = both(source);
        expect(symbolic.loop.engine).toBe("symbolic");
        expect(summaryOf(symbolic)).toEqual(summaryOf(explicit));
        expect(symbolic.forcedCycle() === undefined).toBe(explicit.forcedCycle() === undefined);
        for (const { holds } of explicit.scenario.hazards)
          expect(symbolic.verdictFor(holds)).toBe(explicit.verdictFor(holds));
      }),
      runs(150),
    );
  });

  test("arena and seeded runs", () => {
    fc.assert(
      fc.property(sources, (source) => {
        const [explicit, symbolic] = both(source);
        expect(survey(symbolic)).toEqual(survey(explicit));
        for (const [index, policy] of ["none", "random", "shortest", "direct"].entries())
          expect(runOf(symbolic, policy, index)).toEqual(runOf(explicit, policy, index));
      }),
      runs(50),
    );
  });
});

test("the two engines refuse the same scenarios", () => {
  const isRefused = (scenario, engine) => {
    try {
      return analyzeScenario(scenario, undefined, engine).verdict;
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return /not admissible|no supervisor meets|cycle of forced|has a choice/.exec(error.message)[0];
    }
  };
  const met = new Set();
  const options = { observed: true, refused: true };
  fc.assert(
    fc.property(fc.oneof(modelScenarios(options), deployedScenarios(options)), (source) => {
      const scenario = scenarioOf(source);
      met.add(isRefused(scenario, "explicit"));
      expect(isRefused(scenario, "symbolic")).toBe(isRefused(scenario, "explicit"));
    }),
    runs(300),
  );
  expect([...met]).toEqual(expect.arrayContaining(["not admissible", "no supervisor meets", "cycle of forced"]));
});
