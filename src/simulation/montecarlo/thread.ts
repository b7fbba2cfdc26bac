// What a thread of the pool can be asked to do. It is built as an entry point of its own.
import { threadTask } from "../../base/thread-pool.js";
import { type Batch, type Chain, type RunRange, type RunSettings, runBatch } from "./kernel.js";
import type { Recipe } from "./recipe.js";
import type { Runner } from "./runner.js";

/** Threads share a chain. They cannot share BDDs, so to walk, each analyses the scenario for itself. */
export type RunSource = { readonly chain: Chain } | { readonly recipe: Recipe };

interface RunTask {
  readonly source: RunSource;
  readonly settings: RunSettings;
  readonly range: RunRange;
}

/** A worker outlives its jobs, so it forgets a walker that has long been idle. */
const IDLE_MILLISECONDS = 30_000;
const walkers = new Set<{ readonly recipe: Recipe; readonly walker: Runner; used: number }>();

async function walkerFor(recipe: Recipe): Promise<Runner> {
  const { runnerFrom } = await import("./recipe.js");
  const isSame = (other: Recipe): boolean => other.policy === recipe.policy && other.scenario === recipe.scenario;
  for (const each of walkers) {
    if (!isSame(each.recipe) && performance.now() - each.used > IDLE_MILLISECONDS) walkers.delete(each);
  }
  const known = [...walkers].find((each) => isSame(each.recipe)) ?? { recipe, walker: runnerFrom(recipe), used: 0 };
  known.used = performance.now();
  walkers.add(known);
  return known.walker;
}

/** Makes a range of runs. */
export const run = threadTask(
  async ({ source, settings, range }: RunTask): Promise<Batch> =>
    "chain" in source
      ? runBatch(source.chain, settings, range)
      : (await walkerFor(source.recipe)).runBatch(settings, range),
);

/** Repeats the analysis of a job that came from another machine. */
export const prepare = threadTask(async (recipe: Recipe): Promise<{ source: RunSource; fingerprint: string }> => {
  const { fingerprintOf, runnerFrom } = await import("./recipe.js");
  const runner = recipe.compiles ? runnerFrom(recipe) : await walkerFor(recipe);
  return { source: runner.chain ? { chain: runner.chain } : { recipe }, fingerprint: fingerprintOf(runner) };
});
