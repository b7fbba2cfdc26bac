import type { Budget } from "../../base/budget.js";
import type { Analysis, EnumeratedAnalysis } from "../../engine/analysis.js";

/** The same analysis, whose odds and chains of runs answer to another budget. */
export function withBudget(analysis: Analysis, budget: Budget): Analysis {
  let listed: EnumeratedAnalysis | undefined;
  function enumerated(purpose: string, instead: string): EnumeratedAnalysis {
    listed ??= { ...analysis.enumerated(purpose, instead), budget, enumerated };
    return listed;
  }
  return { ...analysis, budget, enumerated };
}
