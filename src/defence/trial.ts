// One line of a sweep: one attacker, one A, and a verdict for each hazard.
import type { ClosedLoop } from "../attack/analysis.js";
import { forcingWarnings, rangeWarnings } from "../attack/doubts-attack.js";
import { InputError, LimitError } from "../base/errors.js";
import type { Attacker } from "../scenario/scenario.js";
import type { Verdict } from "../scenario/verdicts.js";

/** Plain data, so that a thread can send it. */
export type Trial =
  | { readonly verdicts: readonly Verdict[]; readonly warnings: readonly string[] }
  | { readonly error: string; readonly isLimit: boolean };

export function trialOf(loop: ClosedLoop, attacker: Attacker): Trial {
  const { hazards } = loop.scenario;
  try {
    const analysis = loop.attack(attacker);
    // What is robust against all hazards at once is robust against each.
    const verdicts = hazards.map(({ holds }) =>
      hazards.length === 1 || analysis.verdict === "robust" ? analysis.verdict : analysis.verdictFor(holds),
    );
    const warnings = verdicts.includes("robust") ? [...rangeWarnings(analysis), ...forcingWarnings(analysis)] : [];
    return { verdicts, warnings };
  } catch (error) {
    if (!(error instanceof InputError || error instanceof LimitError)) throw error;
    return { error: error.message, isLimit: error instanceof LimitError };
  }
}
