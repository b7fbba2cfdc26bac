import fc from "fast-check";
import { deployedScenarios, modelScenarios, scenarios } from "./scenarios.js";

/** Plain scenarios, deployed ones and models, in equal shares. */
export const anyScenarios = ({ observed = false } = {}) =>
  fc.oneof(scenarios({ observed }), deployedScenarios({ observed }), modelScenarios({ observed, deployed: 0.8 }));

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
