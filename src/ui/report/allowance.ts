import type { Budget } from "../../base/budget.js";
import type { Analysis, ExplicitAnalysis } from "../../engine/analysis.js";

/** The same analysis, whose odds and chains of runs answer to another budget. */
export function withBudget(analysis: Analysis, budget: Budget): Analysis {
  let arrays: ExplicitAnalysis | undefined;
  function explicit(purpose: string, instead: string): ExplicitAnalysis {
    arrays ??= { ...analysis.explicit(purpose, instead), budget, explicit };
    return arrays;
  }
  return { ...analysis, budget, explicit };
}
