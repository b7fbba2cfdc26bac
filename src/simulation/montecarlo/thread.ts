// What a thread of the pool can be asked to do. It is built as an entry point of its own.
import { LimitError } from "../../base/errors.js";
import { type Batch, type Chain, type RunRange, type RunSettings, runBatch } from "./kernel.js";
import type { Recipe } from "./recipe.js";
import type { Runner } from "./runner.js";

/** Threads share a chain. They cannot share diagrams, so to walk, each analyses the scenario for itself. */
export type RunSource = { readonly chain: Chain } | { readonly recipe: Recipe };

export interface RunTask {
  readonly source: RunSource;
  readonly settings: RunSettings;
  readonly range: RunRange;
}

export interface Prepared {
  readonly source: RunSource;
  readonly fingerprint: string;
}

/** An error loses its class on the way from a thread, and so its exit status. */
export interface PassedLimit {
  readonly limit: string;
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

export async function run({ source, settings, range }: RunTask): Promise<Batch | PassedLimit> {
  if ("chain" in source) return runBatch(source.chain, settings, range);
  try {
    return (await walkerFor(source.recipe)).runBatch(settings, range);
  } catch (error) {
    if (error instanceof LimitError) return { limit: error.message };
    throw error;
  }
}

export async function prepare(recipe: Recipe): Promise<Prepared> {
  const { fingerprintOf, runnerFrom } = await import("./recipe.js");
  const runner = recipe.engine === "explicit" ? runnerFrom(recipe) : await walkerFor(recipe);
  return { source: runner.chain ? { chain: runner.chain } : { recipe }, fingerprint: fingerprintOf(runner) };
}
