// Everything that speaks against trusting a verdict.
import type { Analysis } from "./analysis.js";
import { premisesOf } from "./premises.js";

/** What reading the scenario showed, and then what only a search shows. */
export function warningsOf(analysis: Analysis, _passes = analysis.verdict === "robust"): string[] {
  return [...analysis.scenario.warnings];
}

/** What a pass does not cover. */
export function notesOf(analysis: Analysis, passes = analysis.verdict === "robust"): string[] {
  return passes ? premisesOf(analysis.scenario) : [];
}
