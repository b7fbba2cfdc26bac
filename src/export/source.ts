// What the exports work from.
import type { Budget } from "../base/budget.js";
import type { Analysis, ClosedLoop } from "../engine/analysis.js";
import type { Scenario } from "../scenario/scenario.js";

export interface ExportSource {
  readonly scenario: Scenario;
  readonly budget: Budget;
  /** The closed loop and the analysis. Each is asked for only by a structure that needs it. */
  loop(): ClosedLoop;
  analysis(): Analysis;
  warn(text: string): void;
}

export const INSTEAD =
  "feint analyze gives its size and the witness, and feint report draws the components that take part";

export function sourceOf(analysis: Analysis, warn: (text: string) => void): ExportSource {
  const { scenario, budget } = analysis;
  return { scenario, budget, loop: () => analysis.loop, analysis: () => analysis, warn };
}
