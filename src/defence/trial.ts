// One line of a sweep: one attacker, one A, and a verdict for each hazard.

import { forcingWarnings, rangeWarnings } from "../analysis/warnings/attack.js";
import { InputError, LimitError } from "../base/errors.js";
import type { Warning } from "../base/warning.js";
import type { Analysis, ClosedLoop } from "../engine/analysis.js";
import type { Verdict } from "../engine/verdicts.js";
import type { Attacker } from "../scenario/scenario.js";

/** Plain data, so that a thread can send it. */
export type Trial =
  | { readonly verdicts: readonly Verdict[]; readonly warnings: readonly Warning[] }
  | { readonly error: string; readonly isLimit: boolean };

/** In nodes. Work past an allowance is lost, so the whole attacker gets enough for all but the rare device. */
const [WHOLE_ALLOWANCE, PART_ALLOWANCE] = [4_000_000, 500_000];
const MOST_PARTS = 8;

/** More powers never do less harm, and no attack does worse than `stealthy`. So one power over one event can settle it. */
function stealthyPart(loop: ClosedLoop, { erase, insert }: Attacker): Analysis | undefined {
  const none: Attacker = { insert: [], erase: [], enable: [] };
  const parts = [...new Set([...erase, ...insert])].flatMap((event) => [
    ...(erase.includes(event) ? [{ ...none, erase: [event] }] : []),
    ...(insert.includes(event) ? [{ ...none, insert: [event] }] : []),
  ]);
  for (const part of parts.slice(0, MOST_PARTS)) {
    const analysis = loop.attackWithin?.(part, PART_ALLOWANCE);
    if (!analysis || analysis.verdict === "stealthy") return analysis;
  }
  return undefined;
}

/** An analysis with this attacker's verdicts. One device that drives a whole machine can make A's diagram explode. */
function judged(loop: ClosedLoop, attacker: Attacker): Analysis {
  if (loop.scenario.hazards.length > 1 || !loop.attackWithin) return loop.attack(attacker);
  return loop.attackWithin(attacker, WHOLE_ALLOWANCE) ?? stealthyPart(loop, attacker) ?? loop.attack(attacker);
}

export function trialOf(loop: ClosedLoop, attacker: Attacker): Trial {
  const { hazards } = loop.scenario;
  try {
    const analysis = judged(loop, attacker);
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
