// Hands a sweep's attackers to a thread. The library's types must not lead here: its users may have no types for Node.
import { Worker } from "node:worker_threads";
import type { Budget } from "../base/budget.js";
import { packagePath } from "../base/installation.js";
import type { ClosedLoop } from "../engine/analysis.js";
import type { Attacker } from "../scenario/scenario.js";
import type { Trial } from "./trial.js";

export interface ThreadJob {
  readonly scenario: string;
  readonly engine: ClosedLoop["engine"];
  readonly limits: Pick<Budget, "maxStates" | "maxMemory">;
  readonly attackers: readonly Attacker[];
  /** How many attackers have been taken, by any thread. */
  readonly claimed: Int32Array;
}

export function startThread(job: ThreadJob, onTrial: (at: number, trial: Trial) => void): Worker {
  const thread = new Worker(packagePath("dist", "sweep-thread.js"), { workerData: job });
  return thread.on("message", ([at, trial]: [number, Trial]) => onTrial(at, trial));
}
