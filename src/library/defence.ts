import type { Progress } from "../base/budget.js";
import { checkCount } from "../base/errors.js";
import type { Irreparable } from "../defence/obstacle.js";
import * as protecting from "../defence/protections.js";
import { type Repaired, repair } from "../defence/repair.js";
import * as sweeping from "../defence/sweep.js";
import { checkThreshold, DEFAULT_THRESHOLD, type Verification, verification } from "../defence/verify.js";
import type { Threshold } from "../engine/verdicts.js";
import { type Analysis, resume } from "./analysis.js";
import { ENGINE_OPTIONS, type EngineOptions, sharedLoop } from "./loops.js";
import { BOOLEAN, checkOptions, FUNCTION, NAMES, NUMBER, SIGNAL, TEXT } from "./options.js";
import { type Scenario, scenarios } from "./scenario.js";

/** Whether the verdict is better than `against`, which is `late-alarm` by default. With `strict`, a warning fails too. */
export function verify(
  analysis: Analysis,
  options: { readonly against?: Threshold; readonly strict?: boolean } = {},
  ...surplus: never[]
): Verification {
  checkOptions("verify", options, { against: TEXT, strict: BOOLEAN }, surplus);
  return verification(resume(analysis).full, options.against ?? DEFAULT_THRESHOLD, options.strict);
}

export interface SweepOptions extends Omit<sweeping.DeviceSweepOptions, "onProgress" | "onLimit">, EngineOptions {
  /** As for `analyze`, and with a `total`. With `pairs`, it counts several rounds of attackers, each from 0. */
  readonly onProgress?: (progress: Progress & { readonly total: number }) => void;
}

/** A verdict for each device and hazard, worst first. The scenario's own attacker plays no part. */
export async function sweep(
  scenario: Scenario,
  options: SweepOptions = {},
  ...surplus: never[]
): Promise<sweeping.Sweep> {
  const kinds = { ...ENGINE_OPTIONS, pairs: BOOLEAN, workers: NUMBER, signal: SIGNAL, onProgress: FUNCTION };
  checkOptions("sweep", options, kinds, surplus);
  return sweeping.sweepDevices(sharedLoop(scenarios.open(scenario), options).loop, {
    ...options,
    onProgress: (count, total) => options.onProgress?.({ stage: "attackers tried", count, total }),
  });
}

/** The minimal sets of devices, sensors and actuators whose protection makes the verdict better than `against`. */
export function findProtections(
  analysis: Analysis,
  options: { readonly against?: Threshold; readonly limit?: number } = {},
  ...surplus: never[]
): protecting.Protections {
  checkOptions("findProtections", options, { against: TEXT, limit: NUMBER }, surplus);
  const limit = options.limit === undefined ? undefined : checkCount("limit", options.limit, 1);
  return protecting.minimalProtections(
    resume(analysis).full,
    checkThreshold(options.against ?? DEFAULT_THRESHOLD),
    limit,
  );
}

/** If one exists, `yaml` is the whole scenario with it. It needs no other file, but for a `model`. */
export type RobustSupervisor = (Repaired & { readonly yaml: string }) | Irreparable;

/** A robust, locally maximal supervisor. `prefer` lists the events to keep allowed first. */
export function findRobustSupervisor(
  analysis: Analysis,
  options: { readonly prefer?: readonly string[] } = {},
  ...surplus: never[]
): RobustSupervisor {
  checkOptions("findRobustSupervisor", options, { prefer: NAMES }, surplus);
  const result = repair(resume(analysis).full, options.prefer ?? [], { asJson: false });
  if (!result.exists) return result;
  const { text, ...rest } = result;
  return { ...rest, yaml: text };
}
