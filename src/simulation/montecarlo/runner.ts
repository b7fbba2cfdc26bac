// The choice between the two ways to make many runs, which give the very same ones.

import { once } from "../../base/cached.js";
import { LimitError, resultOrError } from "../../base/errors.js";
import type { Analysis } from "../../engine/analysis.js";
import type { AnyPolicy } from "../loop/custom-policy.js";
import { needsEveryPlace, OUTCOMES } from "../policies/vocabulary.js";
import { chainOf } from "./chain.js";
import { type Batch, type Chain, type RunRange, type RunSettings, runBatch } from "./kernel.js";
import { Walker } from "./walker.js";

export interface Runner {
  /** The compiled chain, unless it walks the arena. */
  readonly chain?: Chain;
  runBatch(settings: RunSettings, range: RunRange): Batch;
}

/** A job of fewer steps is walked, since counting A to decide would take longer. */
const FEW_STEPS = 20_000;
/** One step on the BDDs costs about as much as building this many arcs of A and of the chain. */
const ARCS_A_STEP = 5;
/** The steps of a short run. If a chain pays even for such runs, no trial is made. */
const SHORT_RUN = 20;
const [TRIAL_RUNS, TRIAL_STEPS] = [16, 200];

export function chainRunner(chain: Chain): Runner {
  return { chain, runBatch: (settings, range) => runBatch(chain, settings, range) };
}

/** A policy's first distances can take seconds and cannot be aborted, so they are computed before the job starts. */
function warmedUp(walker: Walker, settings: RunSettings): Walker {
  walker.runBatch({ ...settings, maxSteps: Math.min(settings.maxSteps, TRIAL_STEPS) }, { from: 0, to: 1 });
  return walker;
}

/** Estimates the mean length of a run from the first few. One that outlasts the trial is taken to go on to the limit. */
function meanSteps(walker: Walker, settings: RunSettings): number {
  const maxSteps = Math.min(settings.maxSteps, TRIAL_STEPS);
  const { steps, outcomes } = walker.runBatch({ ...settings, maxSteps }, { from: 0, to: TRIAL_RUNS }).tally;
  return 1 + (steps + outcomes[OUTCOMES.indexOf("horizon")] * (settings.maxSteps - maxSteps)) / TRIAL_RUNS;
}

function isWorthCompiling(analysis: Analysis, walker: () => Walker, settings: RunSettings, runs: number): boolean {
  const longest = 1 + settings.maxSteps;
  if (runs * longest < FEW_STEPS) return false;
  if (analysis.arena.program) return analysis.arena.program.isSmall();
  const paysAt = (steps: number): boolean => analysis.counts().attack.transitions <= ARCS_A_STEP * runs * steps;
  return paysAt(Math.min(longest, SHORT_RUN)) || (paysAt(longest) && paysAt(meanSteps(walker(), settings)));
}

/**
 * Gives a compiled chain if A is listed already, has to be, or is worth listing for `runs` runs. Otherwise it gives a
 * walker.
 */
export function runnerFor(analysis: Analysis, policy: AnyPolicy, settings: RunSettings, runs: number): Runner {
  if (typeof policy !== "string") return new Walker(analysis, policy);
  if (analysis.loop.enumerates || needsEveryPlace(policy)) return chainRunner(chainOf(analysis, policy));
  const walker = once(() => warmedUp(new Walker(analysis, policy), settings));
  if (!isWorthCompiling(analysis, walker, settings, runs)) return walker();
  const runner = resultOrError(LimitError, () => chainRunner(chainOf(analysis, policy)));
  return runner instanceof LimitError ? walker() : runner;
}
