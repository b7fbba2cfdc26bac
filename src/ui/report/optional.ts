// What a report can afford. A part that is too large is left out and named, so that the rest of the report still comes.

import type { Progress } from "../../base/budget.js";
import { cached } from "../../base/cached.js";
import { LimitError } from "../../base/errors.js";
import type { Analysis, EnumeratedAnalysis } from "../../engine/analysis.js";
import { commandLineHtml, type Html, html, note } from "./html.js";

/** The command line that does `verb` to the same scenario. */
export type Command = (verb: string, ...rest: (string | number)[]) => string;

/** A part's result, or nothing if it passes a limit. */
export async function optional<T>(compute: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await compute();
  } catch (error) {
    if (error instanceof LimitError) return undefined;
    throw error;
  }
}

export function leftOut(what: string, command: string): Html {
  return note(html`Left out as too large for a report: ${what}. Try <kbd>${commandLineHtml(command)}</kbd>`);
}

/** The same analysis with lower limits: at most `mostStates`, and a `check` of its progress that may throw. */
export function withLimits(analysis: Analysis, mostStates: number, check?: (progress: Progress) => void): Analysis {
  const budget = analysis.budget.narrowed(mostStates, check);
  let listed: EnumeratedAnalysis | undefined;
  function enumerated(purpose: string, instead: string): EnumeratedAnalysis {
    listed ??= { ...analysis.enumerated(purpose, instead), budget, enumerated };
    return listed;
  }
  return { ...analysis, budget, enumerated };
}

const MOST_ARCS_TIMES_ATTACKERS = 100_000_000;
const MOST_VARIABLES_TIMES_ATTACKERS = 1_000_000;

/**
 * How many attackers a report can afford to analyse. Size decides, and not time, so that the page is the same on every
 * machine. The explicit engine's cost is about the arcs of A; the symbolic one's follows the count of variables.
 */
export function affordableAttackers({ loop, scenario, counts }: Analysis): number {
  return loop.enumerates
    ? MOST_ARCS_TIMES_ATTACKERS / Number(counts().attack.transitions)
    : MOST_VARIABLES_TIMES_ATTACKERS / scenario.plant.variables.length;
}

const MOST_NODES = 8_000_000;

/** Whether all of A can be built in the time of a report. A verdict does not always need it. */
export const isCountable = cached(
  (analysis: Analysis): boolean => analysis.arena.program?.isSmall() ?? analysis.buildsWithin?.(MOST_NODES) ?? true,
);
