import type { Summary } from "../attack/summary.js";
import { InputError } from "../base/errors.js";
import { joined, quote } from "../base/text.js";
import { isAsBadAs, type Threshold, VERDICTS } from "../scenario/verdicts.js";

export const THRESHOLDS = VERDICTS.filter((verdict): verdict is Threshold => verdict !== "robust");
export const DEFAULT_THRESHOLD = "late-alarm";

export interface Verification extends Pick<Summary, "verdict" | "witness" | "afterAlarm" | "assumption"> {
  /** Whether the verdict is better than the one that it was held against. */
  readonly passed: boolean;
}

/** An unknown threshold would let everything pass. */
export function checkThreshold(against: Threshold): Threshold {
  if (THRESHOLDS.includes(against)) return against;
  throw new InputError(`against must be ${joined(THRESHOLDS, "or")}, not ${quote(String(against))}`);
}

export function verification({ verdict, witness, afterAlarm, assumption }: Summary, against: Threshold): Verification {
  return {
    verdict,
    passed: !isAsBadAs(verdict, checkThreshold(against)),
    witness,
    ...(afterAlarm && { afterAlarm }),
    ...(assumption && { assumption }),
  };
}
