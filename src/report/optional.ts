// A part that is too large is left out and named, so that the rest of the report still comes.
import type { Analysis } from "../attack/analysis.js";
import { LimitError } from "../base/errors.js";
import { breakable, type Html, html, note } from "./html.js";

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
  return note(html`Left out as too large for a report: ${what}. Try <kbd>${breakable(command)}</kbd>`);
}

const MOST_ARCS_TIMES_ATTACKERS = 100_000_000;

/** On the explicit engine each attacker costs about as much as A has arcs. On the other, their count tells nothing. */
export function canAfford(analysis: Analysis, attackers: number): boolean {
  if (analysis.loop.engine === "symbolic") return true;
  return Number(analysis.counts().attack.transitions) * attackers <= MOST_ARCS_TIMES_ATTACKERS;
}
