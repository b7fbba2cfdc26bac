/** The verdicts, from worst to best. */
export const VERDICTS = ["unsafe", "stealthy", "covert", "risky", "late-alarm", "robust"] as const;
export type Verdict = (typeof VERDICTS)[number];
/** A verdict that a scenario can be held against. */
export type Threshold = Exclude<Verdict, "robust">;

export function isAsBadAs(verdict: Verdict, threshold: Verdict): boolean {
  return VERDICTS.indexOf(verdict) <= VERDICTS.indexOf(threshold);
}
