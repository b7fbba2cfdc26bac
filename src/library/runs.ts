import type { InspectionEvent, Observer } from "xstate";
import { checkCount } from "../base/errors.js";
import { type Policy, planOfPolicy } from "../simulation/loop/custom-policy.js";
import { diceFor, freshSeed } from "../simulation/loop/dice.js";
import { type AttackerActor, namedAttacker } from "../simulation/loop/named-attacker.js";
import { strategyOf } from "../simulation/loop/planner.js";
import { seededPlayers } from "../simulation/loop/players.js";
import { natureOf } from "../simulation/loop/rules.js";
import { type RunningLoop as Run, simulation } from "../simulation/loop/simulation.js";
import * as batch from "../simulation/montecarlo/montecarlo.js";
import type { MonteCarloResult } from "../simulation/montecarlo/statistics.js";
import * as exact from "../simulation/odds/odds.js";
import { DEFAULT_MAX_STEPS, DEFAULT_POLICY, MOST_STEPS, type PolicyName } from "../simulation/policies/vocabulary.js";
import { type Analysis, resume } from "./analysis.js";
import { checkOptions, FUNCTION, NUMBER, type OptionType, refuseOptions, SEED, SIGNAL, TEXT } from "./options.js";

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

const POLICY: OptionType = {
  words: "a policy's name, or an object with any of the methods reply, insert and enable",
  fits: (value) =>
    TEXT.fits(value) ||
    (typeof value === "object" &&
      value !== null &&
      [(value as Policy).reply, (value as Policy).insert, (value as Policy).enable].every(
        (method) => method === undefined || FUNCTION.fits(method),
      )),
};

/** Sets up one run through the XState attacker and the RxJS streams. */
export function simulate(analysis: Analysis, options: SimulateOptions = {}, ...surplus: never[]): Simulation {
  const engine = resume(analysis).full;
  checkOptions("simulate", options, { policy: POLICY, seed: SEED, index: NUMBER, maxSteps: NUMBER }, surplus);
  const { policy = DEFAULT_POLICY } = options;
  const seed = String(options.seed ?? freshSeed());
  const index = checkCount("index", options.index ?? 0, 0);
  const dice = diceFor(seed, index);
  const players =
    typeof policy === "string"
      ? seededPlayers(engine, strategyOf(engine, policy), seed, index)
      : { nature: natureOf(engine.arena.plant, dice), plan: planOfPolicy(engine, policy, dice) };
  const made = simulation(
    engine,
    players,
    checkCount("maxSteps", options.maxSteps ?? DEFAULT_MAX_STEPS, 0, MOST_STEPS),
  );
  const { run } = made;
  return Object.assign(made, {
    seed,
    run(...given: unknown[]) {
      refuseOptions("run", given);
      return run();
    },
  });
}

export interface AttackerOptions extends Omit<SimulateOptions, "maxSteps"> {
  /** As for XState's `createActor`. */
  readonly inspect?: Observer<InspectionEvent> | ((event: InspectionEvent) => void);
}

const INSPECTOR: OptionType = {
  words: "a function or an observer",
  fits: (value) => FUNCTION.fits(value) || FUNCTION.fits((value as Observer<unknown> | null)?.next),
};

/** The attacker as an XState actor, for a loop of one's own. It is not yet started. */
export function createAttacker(analysis: Analysis, options: AttackerOptions = {}, ...surplus: never[]): AttackerActor {
  checkOptions("createAttacker", options, { policy: POLICY, seed: SEED, index: NUMBER, inspect: INSPECTOR }, surplus);
  const { policy = DEFAULT_POLICY, seed = freshSeed(), index = 0, inspect } = options;
  const dice = diceFor(String(seed), checkCount("index", index, 0));
  return namedAttacker(resume(analysis).full, policy, dice, { inspect });
}

/** Makes many runs. Run I is the one that `simulate` makes with `index: I`. */
export function monteCarlo<P extends PolicyName | Policy = PolicyName>(
  analysis: Analysis,
  options: batch.MonteCarloOptions<P>,
): Promise<MonteCarloResult<batch.NameOf<P>>>;
// `Parameters` and `ReturnType` read the last signature, and programs rely on what they find there.
export function monteCarlo(analysis: Analysis, options?: batch.MonteCarloOptions): Promise<MonteCarloResult>;
export async function monteCarlo(
  analysis: Analysis,
  options: batch.MonteCarloOptions<PolicyName | Policy> = {},
  ...surplus: never[]
): Promise<MonteCarloResult<string>> {
  const counts = { runs: NUMBER, precision: NUMBER, maxSteps: NUMBER, workers: NUMBER };
  checkOptions("monteCarlo", options, { policy: POLICY, seed: SEED, signal: SIGNAL, ...counts }, surplus);
  return batch.runMonteCarlo(resume(analysis).full, options);
}

/** The highest chance of damage, bounded from both sides. */
export function odds(analysis: Analysis): exact.Odds;
export function odds(analysis: Analysis, ...surplus: unknown[]): exact.Odds {
  refuseOptions("odds", surplus);
  return exact.oddsOf(resume(analysis).full);
}
