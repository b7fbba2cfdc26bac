// An estimate that chooses its own horizon and count of runs. On a large plant most steps have no bearing on a hazard,
// so runs of the usual length may show no damage where longer ones often do.
import type { Analysis } from "../../engine/analysis.js";
import { DEFAULT_MAX_STEPS, DEFAULT_RUNS, type PolicyName } from "../policies/vocabulary.js";
import { runMonteCarlo } from "./montecarlo.js";
import type { MonteCarloResult } from "./statistics.js";

const HORIZONS = [DEFAULT_MAX_STEPS, 5000, 20_000];
const PILOT_RUNS = 40;
/** A horizon is long enough once this share of the pilot's runs end before it. */
const ENOUGH_ENDED = 0.2;
/** The count of runs is chosen to make about this many steps. */
const STEPS = 1_500_000;
const FEWEST_RUNS = 100;

/** Estimates the chance of damage. Work is counted in steps and not in time, so a seed always gives the same result. */
export async function estimateDamage(
  analysis: Analysis,
  seed: string,
  policy: PolicyName = "direct",
): Promise<MonteCarloResult> {
  const sample = (runs: number, maxSteps: number): Promise<MonteCarloResult> =>
    runMonteCarlo(analysis, { policy, seed, runs, maxSteps, workers: 1 });
  let pilot = await sample(PILOT_RUNS, HORIZONS[0]);
  for (const horizon of HORIZONS.slice(1)) {
    if (1 - pilot.horizon.estimate < ENOUGH_ENDED) pilot = await sample(PILOT_RUNS, horizon);
  }
  const affordable = (STEPS * PILOT_RUNS) / (pilot.steps + PILOT_RUNS);
  return sample(Math.min(DEFAULT_RUNS, FEWEST_RUNS * Math.ceil(affordable / FEWEST_RUNS)), pilot.maxSteps);
}
