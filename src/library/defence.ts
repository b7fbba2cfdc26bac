import type { BudgetOptions, Progress } from "../base/budget.js";
import { checkCount } from "../base/errors.js";
import { type ProgramEffort, programEffortOf } from "../defence/bias.js";
import { type Effort, effortOf } from "../defence/effort.js";
import { type Grounds, groundsOf } from "../defence/grounds.js";
import type { Irreparable } from "../defence/obstacle.js";
import { minimalProtections, type Protections } from "../defence/protections.js";
import { type Repaired, repair } from "../defence/repair.js";
import * as sweeping from "../defence/sweep.js";
import {
  checkThreshold,
  DEFAULT_THRESHOLD,
  type Verification,
  verification,
  withQuickWitness,
} from "../defence/verify.js";
import { isAsBadAs, type Threshold } from "../engine/verdicts.js";
import { type Analysis, resume } from "./analysis.js";
import { ENGINE_OPTIONS, type EngineOptions, sharedLoop } from "./loops.js";
import { BOOLEAN, checkOptions, FUNCTION, NAMES, NUMBER, SIGNAL, TEXT } from "./options.js";
import { type Scenario, scenarios } from "./scenario.js";

export interface VerifyOptions {
  /** The verdict that fails, as any worse one does. It is `late-alarm` by default. */
  readonly against?: Threshold;
  /** Whether a warning fails too. */
  readonly strict?: boolean;
  /** Whether to add to a pass what it rests on. */
  readonly why?: boolean;
}

/** Whether the verdict is better than `against`. Given a scenario, it builds only as much of A as the verdict needs. */
export function verify(
  subject: Analysis | Scenario,
  options: VerifyOptions = {},
  ...surplus: never[]
): Verification & Partial<Grounds> {
  checkOptions("verify", options, { against: TEXT, strict: BOOLEAN, why: BOOLEAN }, surplus);
  const { against = DEFAULT_THRESHOLD, strict, why } = options;
  const loop = scenarios.has(subject) ? sharedLoop(scenarios.open(subject as Scenario), {}).loop : undefined;
  const full = loop ? withQuickWitness(loop.attack(loop.scenario.attacker)) : resume(subject as Analysis).full;
  const result = verification(full, against, strict);
  return why && !isAsBadAs(full.verdict, against) ? { ...result, ...groundsOf(full, against) } : result;
}

/** The least budget for each verdict, up to `maxBudget`, and the cheapest attack. */
export function effort(
  scenario: Scenario,
  options: EngineOptions & Pick<BudgetOptions, "onProgress"> & { readonly maxBudget?: number } = {},
  ...surplus: never[]
): Effort {
  checkOptions("effort", options, { ...ENGINE_OPTIONS, maxBudget: NUMBER, onProgress: FUNCTION }, surplus);
  return effortOf(sharedLoop(scenarios.open(scenario), options, options.onProgress).loop, options.maxBudget).effort;
}

/** For a program: the least `bias` with which each number that the attacker has compromised does damage alone. */
export function leastBiases(
  scenario: Scenario,
  options: EngineOptions & Pick<BudgetOptions, "onProgress"> = {},
  ...surplus: never[]
): ProgramEffort {
  checkOptions("leastBiases", options, { ...ENGINE_OPTIONS, onProgress: FUNCTION }, surplus);
  return programEffortOf(sharedLoop(scenarios.open(scenario), options, options.onProgress).loop);
}

export interface SweepOptions extends Omit<sweeping.DeviceSweepOptions, "onProgress" | "onLimit">, EngineOptions {
  /** A function that is told of the progress, as for `analyze`, and with a `total`. With `pairs`, it counts several rounds of attackers, each from 0. */
  readonly onProgress?: (progress: Progress & { readonly total: number }) => void;
}

/** A verdict for each device and hazard, worst first. Of the scenario's own attacker, only the bounds count. */
export async function sweep(
  scenario: Scenario,
  options: SweepOptions = {},
  ...surplus: never[]
): Promise<sweeping.Sweep> {
  const kinds = { ...ENGINE_OPTIONS, pairs: BOOLEAN, workers: NUMBER, signal: SIGNAL, onProgress: FUNCTION };
  checkOptions("sweep", options, { ...kinds, maxBudget: NUMBER, onRow: FUNCTION }, surplus);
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
): Protections {
  checkOptions("findProtections", options, { against: TEXT, limit: NUMBER }, surplus);
  const limit = options.limit === undefined ? undefined : checkCount("limit", options.limit, 1);
  return minimalProtections(resume(analysis).full, checkThreshold(options.against ?? DEFAULT_THRESHOLD), limit);
}

/** A robust supervisor, or why there is none. `yaml` is the whole scenario with it, and needs no file but a `model`. */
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
