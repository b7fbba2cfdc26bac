// The library. Every name here is kept in all later releases, so add one only when users need it.

export { InputError, LimitError } from "./base/errors.js";
export type { Protections } from "./defence/protections.js";
export type { Verification } from "./defence/verify.js";
export { type Analysis, analyze } from "./library/analysis.js";
export { findProtections, findRobustSupervisor, type RobustSupervisor, verify } from "./library/defence.js";
export { monteCarlo, odds, type Simulation, simulate } from "./library/runs.js";
export { loadScenario, parseScenario, type Scenario } from "./library/scenario.js";
export type { Choice, Policy, Situation } from "./loop/custom-policy.js";
export type { Step } from "./loop/simulation.js";
export type { MonteCarloResult } from "./montecarlo/statistics.js";
export type { Odds } from "./odds/odds.js";
export type { Outcome, PolicyName } from "./policies/vocabulary.js";
export type { Verdict } from "./scenario/verdicts.js";
