import fc from "fast-check";
import { closeLoop } from "../../src/analysis/engine-choice.js";
import { InputError } from "../../src/base/errors.js";
import { scenarioOf, scenarios } from "../support/scenarios.js";

/** Small scenarios with devices, two hazards, forced commands and no monitor, each now and then. */
export const deployed = (options = {}) =>
  fc
    .tuple(
      scenarios(options),
      fc.constantFrom({}, { ab: ["a", "b"] }, { ac: ["a", "c"], bde: ["b", "d", "e"] }),
      fc.constantFrom([], [], ["a"], ["a", "b"]),
      fc.constantFrom("model", "model", "ignore", "none"),
    )
    .map(([{ unsafe, ...source }, devices, forced, monitor]) => ({
      ...source,
      events: { ...source.events, forced },
      hazards: { first: unsafe, second: [{ m: ["x3"] }] },
      unlisted: forced.length > 0 || monitor !== "model" ? "disabled" : source.unlisted,
      devices,
      monitor,
    }));

/** The result, or `undefined` where the scenario is refused. */
export function unlessRefused(work) {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

export const loopOf = (source, options = {}) => closeLoop(scenarioOf(source, options));

/** The controller closes the valve at `high`, and the water is faster unless `close` is forced. */
export const TANK = {
  plant: {
    modules: [
      {
        name: "tank",
        initial: "low",
        transitions: [
          ["low", "up", "high"],
          ["high", "spill", "flooded"],
          ["high", "down", "low"],
        ],
      },
      {
        name: "valve",
        initial: "shut",
        transitions: [
          ["shut", "open", "open"],
          ["open", "close", "shut"],
          ["open", "up", "open"],
          ["open", "spill", "open"],
        ],
      },
    ],
  },
  events: { uncontrollable: ["up", "down", "spill"], forced: ["close"] },
  unsafe: [{ tank: "flooded" }],
  supervisor: {
    modules: [
      {
        initial: "fill",
        transitions: [
          ["fill", "open", "fill"],
          ["fill", "up", "hold"],
          ["hold", "close", "hold"],
          ["hold", "down", "fill"],
        ],
      },
    ],
  },
  attacker: { erase: ["up"] },
};
