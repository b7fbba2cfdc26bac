// How much an attack takes: the least budget for each verdict. A larger budget never does less harm, so each is found by
// doubling and then halving, and the cost is a few analyses with small budgets.

import { type Finding, findingOf } from "../analysis/summary.js";
import { memoized } from "../base/cached.js";
import { checkCount, InputError } from "../base/errors.js";
import type { Doubts } from "../base/warning.js";
import type { Analysis, ClosedLoop } from "../engine/analysis.js";
import { isAsBadAs, type Verdict } from "../engine/verdicts.js";
import type { Scenario } from "../scenario/scenario.js";
import { withQuickWitness } from "./verify.js";

export const DEFAULT_MAX_BUDGET = 16;

/** The verdicts that take an attack, from the mildest. */
export const ATTACK_VERDICTS = ["late-alarm", "risky", "covert", "stealthy"] as const;
export type AttackVerdict = (typeof ATTACK_VERDICTS)[number];

export interface Effort extends Doubts {
  /** The least budget with which the verdict is each of these or worse; `null` if none up to `maxBudget` is enough. */
  readonly least: Readonly<Record<AttackVerdict, number | null>>;
  readonly maxBudget: number;
  /** The verdict with no budget. No budget gives a worse one. */
  readonly verdict: Verdict;
  /** The attack that does damage on the least budget, if that is no more than `maxBudget`. */
  readonly cheapest: (Finding & { readonly budget: number }) | null;
  /** What a pass does not cover, and only where no attack was found. */
  readonly notes: readonly string[];
  /** What the verdict rests on, where it is `robust`. */
  readonly assumption?: string;
}

/** Refuses a program, whose attacker has no budget, and a bound that is no count. */
export function checkMaxBudget({ program, origin }: Scenario, maxBudget: number): number {
  if (!program) return checkCount("maxBudget", maxBudget, 0);
  const cause = "a budget counts forged events, and an attacker on a program holds a signal for as long as it likes";
  throw new InputError(
    `${cause}; \`feint effort\`, or \`leastBiases\` in the library, tells how large a lie it takes`,
    { file: origin.file },
  );
}

/** The least budget, up to `most`, with which `verdictWith` gives `verdict` or worse. */
export function leastBudget(verdict: Verdict, most: number, verdictWith: (budget: number) => Verdict): number | null {
  const isEnough = (budget: number): boolean => isAsBadAs(verdictWith(budget), verdict);
  let [tooSmall, enough] = [-1, 0];
  while (!isEnough(enough)) {
    if (enough === most) return null;
    [tooSmall, enough] = [enough, Math.min(most, Math.max(1, 2 * enough))];
  }
  while (enough - tooSmall > 1) {
    const middle = Math.floor((tooSmall + enough) / 2);
    if (isEnough(middle)) enough = middle;
    else tooSmall = middle;
  }
  return enough;
}

/** The effort of the scenario's attacker, whose own budget plays no part, and the analysis of the cheapest attack. */
export function effortOf(
  loop: ClosedLoop,
  maxBudget = DEFAULT_MAX_BUDGET,
): { readonly effort: Effort; readonly cheapest?: Analysis } {
  checkMaxBudget(loop.scenario, maxBudget);
  const { budget: own, ...powers } = loop.scenario.attacker;
  const unbounded = loop.attack(own === undefined ? loop.scenario.attacker : powers);
  let tried = 0;
  // Only the analysis of the cheapest attack so far is kept, since each may hold all of its A.
  let best: { budget: number; analysis: Analysis } | undefined;
  const verdictWith = memoized((budget: number): Verdict => {
    loop.budget.report("budgets tried", tried++);
    const analysis = loop.attack({ ...powers, budget });
    if (analysis.verdict !== "robust" && budget < (best?.budget ?? Number.POSITIVE_INFINITY))
      best = { budget, analysis };
    return analysis.verdict;
  });
  const entries = ATTACK_VERDICTS.map((verdict) => [
    verdict,
    isAsBadAs(unbounded.verdict, verdict) ? leastBudget(verdict, maxBudget, verdictWith) : null,
  ]);
  const cheapest = best && withQuickWitness(best.analysis);
  const finding = findingOf(cheapest ?? withQuickWitness(unbounded));
  const { warnings, accepted, inDoubt, notes, assumption } = finding;
  const effort = {
    least: Object.fromEntries(entries),
    maxBudget,
    verdict: unbounded.verdict,
    cheapest: best ? { budget: best.budget, ...finding } : null,
    inDoubt,
    warnings,
    accepted,
    notes,
    ...(assumption && { assumption }),
  };
  return { effort, cheapest };
}
