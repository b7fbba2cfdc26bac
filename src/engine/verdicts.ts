/** The verdicts, from worst to best. */
export const VERDICTS = ["unsafe", "stealthy", "covert", "risky", "late-alarm", "robust"] as const;
export type Verdict = (typeof VERDICTS)[number];
/** A verdict that a scenario can be held against. */
export type Threshold = Exclude<Verdict, "robust">;

/** Whatever gives the verdict `robust` gives this with it. */
export const ROBUST_ASSUMPTION =
  "A robust verdict holds only if the deployed supervisor checks each reading against the plant's model, and on a mismatch " +
  "raises the alarm and disables every controllable event. An automaton deployed without that check may follow a false reading: " +
  "`monitor: none` judges that.";

export function isAsBadAs(verdict: Verdict, threshold: Verdict): boolean {
  return VERDICTS.indexOf(verdict) <= VERDICTS.indexOf(threshold);
}
