// A thread of a long sweep. It is built as an entry point of its own, and closes the loop again, once.
import { parentPort } from "node:worker_threads";
import { closeLoop } from "../analysis/engine-choice.js";
import { Budget } from "../base/budget.js";
import { threadTask } from "../base/thread-pool.js";
import type { ClosedLoop } from "../engine/analysis.js";
import type { Attacker } from "../scenario/scenario.js";
import { unpackScenario } from "../scenario/write/pack.js";
import { type Questions, type Trial, trialOf } from "./trial.js";

export interface SweepJob {
  readonly scenario: string;
  readonly engine: ClosedLoop["engine"];
  readonly limits: Pick<Budget, "maxStates" | "maxMemory">;
  readonly attackers: readonly Attacker[];
  readonly questions: Questions;
  /** The count of the attackers that any thread has taken. */
  readonly claimed: Int32Array;
}

/** Takes attackers until none is left. It posts each trial as it is made, and gives them all at the end. */
export const tryAttackers = threadTask(({ scenario, engine, limits, attackers, questions, claimed }: SweepJob) => {
  const loop = closeLoop(unpackScenario(scenario), new Budget(limits), engine);
  const trials: [number, Trial][] = [];
  for (let at = Atomics.add(claimed, 0, 1); at < attackers.length; at = Atomics.add(claimed, 0, 1)) {
    trials.push([at, trialOf(loop, attackers[at], questions)]);
    parentPort?.postMessage(trials.at(-1));
  }
  return trials;
});
