import type { Analysis as Full } from "../attack/analysis.js";
import * as engine from "../attack/engine.js";
import { type Summary, summarize } from "../attack/summary.js";
import { Budget, type BudgetOptions } from "../base/budget.js";
import { Handles } from "./handles.js";
import { checkOptions, FUNCTION, NUMBER } from "./options.js";
import { type Scenario, scenarios } from "./scenario.js";

/** What `feint analyze --json` prints. It is also what the other functions take, so A is built only once. */
export type Analysis = Summary;

export const analyses = new Handles<Analysis, Full>("the result of analyze(scenario)");

/** Builds A and A^ss, and gives the verdict. The options also govern all later work on the result. */
export function analyze(scenario: Scenario, options: BudgetOptions = {}, ...surplus: never[]): Analysis {
  checkOptions("analyze", options, { maxStates: NUMBER, maxMemory: NUMBER, onProgress: FUNCTION }, surplus);
  const analysis = engine.analyze(scenarios.open(scenario), new Budget(options));
  return analyses.issue(summarize(analysis), analysis);
}
