// What a thread of the pool can be asked to do. It is built as an entry point of its own.
import { Budget } from "../base/budget.js";
import type { PolicyName } from "../policies/vocabulary.js";
import { type Batch, type Chain, type Range, type RunSettings, runBatch } from "./kernel.js";

export interface RunTask {
  readonly chain: Chain;
  readonly settings: RunSettings;
  readonly range: Range;
}

export interface CompileTask {
  /** A scenario that needs no other file. */
  readonly scenario: string;
  readonly policy: PolicyName;
  readonly maxStates: number;
}

export function run({ chain, settings, range }: RunTask): Batch {
  return runBatch(chain, settings, range);
}

export async function compile({ scenario, policy, maxStates }: CompileTask): Promise<Chain> {
  const [{ parseScenario }, { chainOf }, { analyze }] = await Promise.all([
    import("../scenario/load.js"),
    import("./chain.js"),
    import("../attack/engine.js"),
  ]);
  return chainOf(analyze(parseScenario(scenario, "job.json", { maxFileSize: 500 }), new Budget({ maxStates })), policy);
}
