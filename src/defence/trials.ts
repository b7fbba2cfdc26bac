import { setImmediate } from "node:timers/promises";
import type { ClosedLoop } from "../attack/analysis.js";
import type { Attacker } from "../scenario/scenario.js";
import { type Trial, trialOf } from "./trial.js";

export interface TrialOptions {
  /** The most threads to use, this one among them. By default, one a core. */
  readonly workers?: number;
  /** Heard between one attacker and the next. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
}

export async function runTrials(
  loop: ClosedLoop,
  attackers: readonly Attacker[],
  { signal, onProgress }: TrialOptions,
): Promise<Trial[]> {
  const trials: Trial[] = [];
  for (const attacker of attackers) {
    await setImmediate();
    signal?.throwIfAborted();
    trials.push(trialOf(loop, attacker));
    onProgress?.(trials.length, attackers.length);
  }
  return trials;
}
