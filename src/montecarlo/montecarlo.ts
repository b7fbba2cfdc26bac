import { availableParallelism } from "node:os";
import type { Analysis } from "../attack/analysis.js";
import { checkCount, InputError } from "../base/errors.js";
import { freshSeed } from "../loop/dice.js";
import {
  DEFAULT_MAX_STEPS,
  DEFAULT_POLICY,
  DEFAULT_RUNS,
  MOST_STEPS,
  type PolicyName,
} from "../policies/vocabulary.js";
import { chainOf } from "./chain.js";
import { type SamplingPlan, sample } from "./sampling.js";
import { type MonteCarloResult, resultOf } from "./statistics.js";
import { LocalExecutor } from "./threads.js";

export interface MonteCarloOptions {
  readonly policy?: PolicyName;
  /** Any text. Left out, one is chosen, and given in the result. */
  readonly seed?: string;
  /** With `precision`, the most runs to make. */
  readonly runs?: number;
  /** Run until the 95% interval of the chance of damage is no wider than this. */
  readonly precision?: number;
  readonly maxSteps?: number;
  /** The most threads to use. */
  readonly workers?: number;
  /** Stops the job, which then gives the runs finished, marked as partial. */
  readonly signal?: AbortSignal;
}

export interface JobOptions extends MonteCarloOptions, Pick<SamplingPlan, "onBatch"> {
  readonly withRows?: boolean;
  /** The URL of a Redis server whose workers are to make the runs. */
  readonly redis?: string;
  onNotice?(text: string): void;
}

export async function monteCarlo(analysis: Analysis, options: JobOptions = {}): Promise<MonteCarloResult> {
  const { policy = DEFAULT_POLICY, precision, signal, onBatch, redis, withRows = false } = options;
  const seed = String(options.seed ?? freshSeed());
  const runs = checkCount(
    "runs",
    options.runs ?? (precision === undefined ? DEFAULT_RUNS : Number.MAX_SAFE_INTEGER),
    1,
  );
  const maxSteps = checkCount("maxSteps", options.maxSteps ?? DEFAULT_MAX_STEPS, 0, MOST_STEPS);
  const workers = checkCount("workers", options.workers ?? availableParallelism(), 1);
  if (precision !== undefined && !(precision > 0 && precision <= 1)) {
    throw new InputError(`precision must be above 0 and at most 1, not ${precision}`);
  }
  const settings = { seed, maxSteps, withRows };
  const executor =
    redis === undefined
      ? new LocalExecutor(chainOf(analysis, policy), settings, workers)
      : await (await import("./redis/executor.js")).openQueue(redis, analysis, policy, settings, options.onNotice);
  const { tally, partial } = await sample(executor, { runs, precision, signal, onBatch });
  return resultOf(tally, { policy, seed, maxSteps, partial });
}
