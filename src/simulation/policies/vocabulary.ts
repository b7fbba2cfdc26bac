import { checkCount } from "../../base/errors.js";
import type { Verdict } from "../../engine/verdicts.js";

/** The built-in policies. `--policy all` gives its results in this order, so a new one goes last. */
export const POLICIES = ["none", "random", "shortest", "optimal", "reckless", "direct"] as const;
export type PolicyName = (typeof POLICIES)[number];

export const isPolicyName = (text: string): text is PolicyName => POLICIES.some((name) => name === text);

/** Whether a policy solves a decision process over all of A. */
export const needsEveryPlace = (policy: unknown): policy is "optimal" | "reckless" =>
  policy === "optimal" || policy === "reckless";

export const DEFAULT_POLICY = "shortest";

/** The policy whose runs show a verdict. Where no attack stays hidden for good, the default policy does no damage. */
export function policyToShow(verdict: Verdict): PolicyName {
  return verdict === "covert" || verdict === "risky" || verdict === "late-alarm" ? "direct" : DEFAULT_POLICY;
}

export const DEFAULT_MAX_STEPS = 1000;
/** The highest limit on steps. The batch kernel counts steps in 32 bits. */
export const MOST_STEPS = 1_000_000_000;
export const checkMaxSteps = (maxSteps = DEFAULT_MAX_STEPS): number => checkCount("maxSteps", maxSteps, 0, MOST_STEPS);
export const DEFAULT_RUNS = 10_000;

/** How a run ends. If several hold, the first is the outcome. */
export const OUTCOMES = ["damage", "detected", "deadlock", "horizon"] as const;
export type Outcome = (typeof OUTCOMES)[number];
