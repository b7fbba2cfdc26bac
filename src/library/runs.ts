import { checkCount } from "../base/errors.js";
import { type Policy, planOfPolicy } from "../loop/custom-policy.js";
import { diceFor, freshSeed } from "../loop/dice.js";
import { seededPlayers } from "../loop/players.js";
import { natureOf } from "../loop/rules.js";
import { type Simulation as Run, simulation } from "../loop/simulation.js";
import * as batch from "../montecarlo/montecarlo.js";
import type { MonteCarloResult } from "../montecarlo/statistics.js";
import * as exact from "../strategy/odds.js";
import { strategyOf } from "../strategy/policies.js";
import { DEFAULT_MAX_STEPS, DEFAULT_POLICY, MOST_STEPS, type PolicyName } from "../strategy/vocabulary.js";
import { type Analysis, analyses } from "./analysis.js";

export interface SimulateOptions {
  readonly policy?: PolicyName | Policy;
  /** Any text. Left out, one is chosen, and given as the simulation's `seed`. */
  readonly seed?: string;
  /** Which run of that seed, from 0. */
  readonly index?: number;
  readonly maxSteps?: number;
}

export interface Simulation extends Run {
  readonly seed: string;
}

/** Sets up one run through the XState attacker and the RxJS streams. */
export function simulate(analysis: Analysis, options: SimulateOptions = {}): Simulation {
  const engine = analyses.open(analysis);
  const { policy = DEFAULT_POLICY } = options;
  const seed = String(options.seed ?? freshSeed());
  const index = checkCount("index", options.index ?? 0, 0);
  const dice = diceFor(seed, index);
  const players =
    typeof policy === "string"
      ? seededPlayers(engine, strategyOf(engine, policy), seed, index)
      : { nature: natureOf(engine.plant, dice), plan: planOfPolicy(engine, policy, dice) };
  return Object.assign(
    simulation(engine, players, checkCount("maxSteps", options.maxSteps ?? DEFAULT_MAX_STEPS, 0, MOST_STEPS)),
    { seed },
  );
}

/** Makes many runs of a built-in policy. Run I is the one that `simulate` makes with `index: I`. */
export async function monteCarlo(analysis: Analysis, options: batch.MonteCarloOptions = {}): Promise<MonteCarloResult> {
  const { policy, seed, runs, precision, maxSteps, workers, signal } = options;
  return batch.monteCarlo(analyses.open(analysis), { policy, seed, runs, precision, maxSteps, workers, signal });
}

/** The highest chance of damage, bounded from both sides. */
export function odds(analysis: Analysis): exact.Odds {
  return exact.odds(analyses.open(analysis));
}
