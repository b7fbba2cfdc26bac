// What another thread, or another machine, needs to make the same runs for itself.
import { createHash } from "node:crypto";
import { analyzeScenario } from "../../analysis/engine-choice.js";
import { Budget } from "../../base/budget.js";
import type { Analysis, ClosedLoop } from "../../engine/analysis.js";
import { packScenario, unpackScenario } from "../../scenario/write/pack.js";
import type { PolicyName } from "../policies/vocabulary.js";
import { chainOf } from "./chain.js";
import { chainRunner, type Runner } from "./runner.js";
import { Walker } from "./walker.js";

export interface Recipe {
  /** The scenario, packed so that it needs no file. */
  readonly scenario: string;
  readonly policy: PolicyName;
  readonly maxStates: number;
  readonly maxMemory: number;
  readonly engine: ClosedLoop["engine"];
  /** Whether the runs are those of a compiled chain. Otherwise they are walked. */
  readonly compiles: boolean;
}

export function recipeOf({ scenario, budget, loop }: Analysis, policy: PolicyName, { chain }: Runner): Recipe {
  const { maxStates, maxMemory } = budget;
  const compiles = chain !== undefined;
  return { scenario: packScenario(scenario), policy, maxStates, maxMemory, engine: loop.engine, compiles };
}

export function runnerFrom({ scenario, policy, maxStates, maxMemory, engine, compiles }: Recipe): Runner {
  const analysis = analyzeScenario(unpackScenario(scenario), new Budget({ maxStates, maxMemory }), engine);
  return compiles ? chainRunner(chainOf(analysis, policy)) : new Walker(analysis, policy);
}

/** Shows that two runners make the same runs: by the whole chain, or else by the first runs of a fixed seed. */
export function fingerprintOf(runner: Runner): string {
  const hash = createHash("sha256");
  if (runner.chain)
    return hash.update(runner.chain.edges).update(runner.chain.keep).update(runner.chain.alias).digest("hex");
  const { rows } = runner.runBatch({ seed: "fingerprint", maxSteps: 100, withRows: true }, { from: 0, to: 32 });
  return hash.update(rows.join()).digest("hex");
}
