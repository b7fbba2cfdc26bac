import fc from "fast-check";
import { seededPlayers } from "../../src/simulation/loop/players.js";
import { simulation } from "../../src/simulation/loop/simulation.js";
import { chainOf } from "../../src/simulation/montecarlo/chain.js";
import { EDGE, NEXT, SHAPE } from "../../src/simulation/montecarlo/kernel.js";
import { deployedScenarios, modelScenarios, scenarios } from "./scenarios.js";

/** Plain scenarios, deployed ones and models, in equal shares. */
export const anyScenarios = ({ observed = false } = {}) =>
  fc.oneof(
    scenarios({ observed, bounded: true }),
    deployedScenarios({ observed }),
    modelScenarios({ observed, deployed: 0.8 }),
  );

/** A tank whose controller closes the valve at `high`. The water outruns the command unless that is forced. */
export const tank = (settings) => ({
  plant: {
    modules: [
      {
        name: "tank",
        initial: "low",
        transitions: [
          ["low", "rise", "high"],
          ["high", "rise", "flooded"],
          ["high", "fall", "low"],
        ],
      },
      {
        name: "valve",
        initial: "open",
        transitions: [
          ["open", "close", "shut"],
          ["open", "rise", "open"],
        ],
      },
    ],
  },
  supervisor: {
    modules: [
      {
        name: "plc",
        initial: "fill",
        transitions: [
          ["fill", "rise", "hold"],
          ["hold", "close", "hold"],
          ["hold", "rise", "hold"],
        ],
      },
    ],
  },
  hazards: { flood: { tank: "flooded" } },
  events: { uncontrollable: ["rise", "fall"], forced: ["close"] },
  ...settings,
});

/** One run through the actor loop. */
export function played(analysis, policy, seed = "s", maxSteps = 12) {
  return recorded(simulation(analysis, seededPlayers(analysis, policy, seed, 0), maxSteps));
}

/** A run's outcome, and all that each of its streams carried. */
export function recorded(run) {
  const seen = {};
  for (const name of Object.keys(run).filter((key) => key.endsWith("$"))) {
    seen[name.slice(0, -1)] = [];
    run[name].subscribe((value) => seen[name.slice(0, -1)].push(value));
  }
  const { outcome } = run.run();
  return { outcome, ...seen };
}

/** The chance of damage of the policy as it is really played, from the kernel's chain and not from the solver. */
export function playedChance(analysis, policy, ending = 0) {
  const { starts, edges, keep, alias } = chainOf(analysis, policy);
  const nexts = Int32Array.from(keep, (_, slot) => edges[EDGE * slot + NEXT]);
  // A node of the chain is a run of slots, and is known by the first of them.
  const sizes = new Map([[0, starts]]);
  for (let slot = 0; slot < keep.length; slot++)
    if (nexts[slot] >= 0) sizes.set(nexts[slot], edges[EDGE * slot + SHAPE] >> 1);
  const nodes = [...sizes].reverse();

  const values = new Float64Array(keep.length);
  const valueAfter = (slot) => (nexts[slot] < 0 ? Number(nexts[slot] === ~ending) : values[nexts[slot]]);
  for (let change = 1; change > 1e-14; ) {
    change = 0;
    for (const [first, count] of nodes) {
      let sum = 0;
      for (let slot = first; slot < first + count; slot++)
        sum += Math.min(1, keep[slot]) * valueAfter(slot) + (1 - Math.min(1, keep[slot])) * valueAfter(alias[slot]);
      change = Math.max(change, sum / count - values[first]);
      values[first] = sum / count;
    }
  }
  return values[0];
}

/** The same within so many steps, for a policy that rolls no dice of its own. */
export function playedChanceWithin(analysis, policy, steps) {
  const { starts, edges, keep, alias } = chainOf(analysis, policy);
  const mean = (values, first, count) => {
    const share = (slot) => Math.min(1, keep[slot]);
    const slots = Array.from({ length: count }, (_, at) => first + at);
    return (
      slots.reduce((sum, slot) => sum + share(slot) * values[slot] + (1 - share(slot)) * values[alias[slot]], 0) / count
    );
  };
  let values = new Float64Array(keep.length);
  for (let left = 0; left <= steps; left++) {
    values = values.map((_, slot, before) => {
      const next = edges[EDGE * slot + NEXT];
      return next < 0 ? Number(next === ~0) : mean(before, next, edges[EDGE * slot + SHAPE] >> 1);
    });
  }
  return mean(values, 0, starts);
}

/** A tank, its program and the scenario's keys. The pump stops at `High`, and the alarm is `Brim` without `High`. */
export const GUARDED_TANK = {
  cif: `input bool Pump;
plant tank:
  uncontrollable u_rise, u_break;
  disc int[0..3] level = 0;
  disc bool broken = false;
  location:
    initial;
    edge u_rise when Pump, not broken, level < 3 do level := level + 1;
    edge u_break when not broken, level < 3 do broken := true;
end
alg bool High = tank.level >= 1, Brim = tank.level >= 2;`,
  st: `PROGRAM Guarded
  VAR_INPUT High, Brim, Broken : BOOL; END_VAR
  VAR_OUTPUT Pump : BOOL; END_VAR
  Pump := NOT High;
END_PROGRAM`,
  keys: { program: { alarm: "Brim AND NOT High" }, unsafe: "tank.level = 3" },
};
