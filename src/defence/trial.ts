// One line of a sweep: one attacker, and a verdict for each hazard.

import { analysisWarnings } from "../analysis/warnings/warnings.js";
import { memoized } from "../base/cached.js";
import { isRefusal, LimitError } from "../base/errors.js";
import type { Warning } from "../base/warning.js";
import type { Analysis, ClosedLoop } from "../engine/analysis.js";
import { isAsBadAs, type Verdict } from "../engine/verdicts.js";
import type { Expression } from "../model/expression.js";
import type { Attacker } from "../scenario/scenario.js";
import { leastBudget } from "./effort.js";
import { type BrokenPositions, requirementsBrokenIn } from "./requirements.js";

/** What to compute for each attacker, beside its verdicts. */
export interface Questions {
  /** The largest budget to try, if the least budget of each verdict is wanted. */
  readonly maxBudget?: number;
  /** Whether to list the requirements that it can break, where those are the damage. */
  readonly listsRequirements?: boolean;
}

/** Why there is no verdict. */
export interface Failure {
  readonly error: string;
  readonly isLimit: boolean;
}

/** The outcome for one hazard. */
export type HazardOutcome =
  { readonly verdict: Verdict; readonly exact: boolean } | (Failure & { readonly verdict: null });

/** The outcome for one attacker. It is plain data, so that a thread can send it. */
export interface Trial {
  /** One for each hazard. */
  readonly outcomes: readonly HazardOutcome[];
  readonly warnings: readonly Warning[];
  /** The least budget for each of those verdicts, if that was asked. */
  readonly budgets?: readonly (number | null)[];
  /** The requirements that it can break, if that was asked. */
  readonly broken?: BrokenPositions;
}

/** The verdict for each hazard, all from one analysis. */
export function verdictsOf(analysis: Analysis): Verdict[] {
  const { hazards } = analysis.scenario;
  // What is robust against all hazards at once is robust against each.
  const isDecided = hazards.length === 1 || analysis.verdict === "robust";
  return hazards.map(({ holds }) => (isDecided ? analysis.verdict : analysis.verdictFor(holds)));
}

function leastBudgets(loop: ClosedLoop, attacker: Attacker, verdicts: readonly Verdict[], most: number) {
  const verdictsWith = memoized((budget: number) => verdictsOf(loop.attack({ ...attacker, budget })));
  const cap = Math.min(most, attacker.budget ?? most);
  return verdicts.map((verdict, hazard) =>
    verdict === "robust" ? null : leastBudget(verdict, cap, (budget) => verdictsWith(budget)[hazard]),
  );
}

function supervisorTrial(loop: ClosedLoop, attacker: Attacker, { maxBudget, listsRequirements }: Questions): Trial {
  const analysis = loop.attack(attacker);
  const verdicts = verdictsOf(analysis);
  const warnings = verdicts.includes("robust") ? analysisWarnings(analysis, true) : [];
  const breaks = listsRequirements && loop.scenario.damage === "requirements";
  return {
    outcomes: verdicts.map((verdict) => ({ verdict, exact: analysis.isExact })),
    // A deadlock does not depend on the attacker, so the sweep warns of it once, when it has all rows.
    warnings: warnings.filter(({ code }) => code !== "deadlock"),
    ...(maxBudget !== undefined && { budgets: leastBudgets(loop, attacker, verdicts, maxBudget) }),
    ...(breaks && !["robust", "unsafe"].includes(verdicts[0]) && { broken: requirementsBrokenIn(analysis) }),
  };
}

function programTrial(loop: ClosedLoop, attacker: Attacker, hazard: Expression): Trial {
  const analysis = loop.attack(attacker, hazard);
  const { verdict, isExact } = analysis;
  // A grade that is owed to the alarm may be too mild, if that also goes off with no attack.
  const warnings = isAsBadAs(verdict, "stealthy") ? [] : analysisWarnings(analysis, verdict === "robust");
  return { outcomes: [{ verdict, exact: isExact }], warnings };
}

/** A trial of so many hazards. If it is refused or passes a limit, that is the outcome for each. */
function attempted(hazards: number, trial: () => Trial): Trial {
  try {
    return trial();
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const outcome = { verdict: null, error: error.message, isLimit: error instanceof LimitError };
    return { outcomes: Array.from({ length: hazards }, () => outcome), warnings: [] };
  }
}

export function trialOf(loop: ClosedLoop, attacker: Attacker, questions: Questions = {}): Trial {
  const { hazards, program, unsafe } = loop.scenario;
  if (!program) return attempted(hazards.length, () => supervisorTrial(loop, attacker, questions));
  // A program is sliced to the cone of influence of the damage, so each hazard alone is far cheaper than all together.
  const trials = hazards.map(({ holds }) =>
    attempted(1, () => programTrial(loop, attacker, hazards.length > 1 ? holds : unsafe)),
  );
  return { outcomes: trials.flatMap(({ outcomes }) => outcomes), warnings: trials.flatMap(({ warnings }) => warnings) };
}
