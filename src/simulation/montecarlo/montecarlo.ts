import { availableParallelism } from "node:os";
import { checkCount, InputError } from "../../base/errors.js";
import type { Analysis } from "../../engine/analysis.js";
import type { AnyPolicy } from "../loop/custom-policy.js";
import { freshSeed } from "../loop/dice.js";
import { chanceLostToHorizon } from "../odds/odds.js";
import {
  checkMaxSteps,
  DEFAULT_POLICY,
  DEFAULT_RUNS,
  needsEveryPlace,
  type PolicyName,
} from "../policies/vocabulary.js";
import { countsLateAlarms } from "./arena-rules.js";
import { runnerFor } from "./runner.js";
import { type Executor, type SamplingPlan, sample } from "./sampling.js";
import { type MonteCarloResult, resultOf, runsFor } from "./statistics.js";
import { LocalExecutor } from "./threads.js";

export interface MonteCarloOptions<P extends AnyPolicy = PolicyName> {
  /** The attacker's policy. One of one's own runs on the calling thread alone. */
  readonly policy?: P;
  /** The seed, which is any text. Left out, one is chosen, and given in the result. */
  readonly seed?: string;
  /** How many runs to make. With `precision`, it is the most. */
  readonly runs?: number;
  /** Run until the 95% interval of the chance of damage is no wider than this. */
  readonly precision?: number;
  readonly maxSteps?: number;
  /** The most threads to use. */
  readonly workers?: number;
  /** Stops the job, which then gives the runs finished, marked as partial. */
  readonly signal?: AbortSignal;
}

/** How the caller follows a job, and stops it. */
interface JobHooks extends Pick<SamplingPlan, "onBatch" | "signal"> {
  onNotice?(text: string): void;
}

interface JobOptions<P extends AnyPolicy = PolicyName> extends MonteCarloOptions<P>, JobHooks {
  readonly withRows?: boolean;
  /** The URL of a Redis server whose workers are to make the runs. */
  readonly redis?: string;
}

export type NameOf<P> = P extends string ? PolicyName : "custom";

/** The exact chance of the policy with no limit on steps, if the limit is why the runs fall short of that. */
function chanceWithNoHorizon(analysis: Analysis, result: MonteCarloResult<PolicyName | "custom">): number | undefined {
  const { policy, maxSteps, outcomes, damage } = result;
  if (!needsEveryPlace(policy) || outcomes.horizon === 0) return undefined;
  return chanceLostToHorizon(analysis, policy, maxSteps, damage.interval[1]);
}

/** Does the synchronous work, which cannot be aborted, and gives the function that makes the runs. */
export function prepareJob<P extends AnyPolicy = PolicyName>(
  analysis: Analysis,
  options: JobOptions<P>,
): (hooks: JobHooks) => Promise<MonteCarloResult<NameOf<P>>> {
  const { precision, redis, withRows = false } = options;
  const policy: AnyPolicy = options.policy ?? DEFAULT_POLICY;
  const seed = String(options.seed ?? freshSeed());
  const usualRuns = precision === undefined ? DEFAULT_RUNS : Number.MAX_SAFE_INTEGER;
  const runs = checkCount("runs", options.runs ?? usualRuns, 1);
  const maxSteps = checkMaxSteps(options.maxSteps);
  const workers = checkCount("workers", options.workers ?? availableParallelism(), 1);
  if (precision !== undefined && !(precision > 0 && precision <= 1)) {
    throw new InputError(`precision must be above 0 and at most 1, not ${precision}`);
  }
  const settings = { seed, maxSteps, withRows };
  const runner = runnerFor(analysis, policy, settings, Math.min(runs, precision ? runsFor(precision) : runs));

  async function executor(onNotice: JobHooks["onNotice"]): Promise<Executor> {
    // A function cannot be sent to another thread.
    if (typeof policy !== "string") {
      if (redis !== undefined) onNotice?.("A policy of your own cannot be sent to workers, so its runs are made here.");
      return new LocalExecutor(runner, settings, 1);
    }
    if (redis !== undefined) {
      const [{ openQueue }, { fingerprintOf, recipeOf }] = await Promise.all([
        import("./redis/executor.js"),
        import("./recipe.js"),
      ]);
      const recipe = recipeOf(analysis, policy, runner);
      return openQueue(redis, { ...recipe, settings, fingerprint: fingerprintOf(runner) }, onNotice);
    }
    const { chain } = runner;
    return new LocalExecutor(runner, settings, workers, async () =>
      chain ? { chain } : { recipe: (await import("./recipe.js")).recipeOf(analysis, policy, runner) },
    );
  }

  return async ({ signal, onBatch, onNotice }) => {
    const { tally, partial } = await sample(await executor(onNotice), { runs, precision, signal, onBatch });
    const name = (typeof policy === "string" ? policy : "custom") as NameOf<P>;
    const job = { policy: name, seed, maxSteps, partial };
    const result = resultOf(tally, job, countsLateAlarms(analysis.verdict, policy));
    const withNoHorizon = chanceWithNoHorizon(analysis, result);
    return withNoHorizon === undefined ? result : { ...result, withNoHorizon };
  };
}

export async function runMonteCarlo<P extends AnyPolicy = PolicyName>(
  analysis: Analysis,
  options: JobOptions<P> = {},
): Promise<MonteCarloResult<NameOf<P>>> {
  return prepareJob(analysis, options)(options);
}
