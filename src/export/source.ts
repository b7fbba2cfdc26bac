// What the exports work from. They need the explicit engine's arrays, whichever engine judged the scenario.
import type { Analysis, ClosedLoop } from "../attack/analysis.js";
import type { Budget } from "../base/budget.js";
import type { Arrays } from "../explicit/analysis.js";
import type { Scenario } from "../scenario/scenario.js";

export interface Source {
  readonly scenario: Scenario;
  readonly budget: Budget;
  /** These two are called only for a structure that needs them. */
  loop(): ClosedLoop;
  analysis(): Analysis;
  warn(text: string): void;
}

export const INSTEAD =
  "feint analyze gives its size and the witness, and feint report draws the components that take part";

export function arraysOf(analysis: Analysis): Arrays {
  return analysis.explicit("an export", INSTEAD).arrays;
}

export function sourceOf(analysis: Analysis, warn: (text: string) => void): Source {
  const { scenario, budget } = analysis;
  return { scenario, budget, loop: () => analysis.loop, analysis: () => analysis, warn };
}
