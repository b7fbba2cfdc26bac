// Tries many attackers on one closed loop. This thread works through them, and others join in once the job looks long.
import { availableParallelism, totalmem } from "node:os";
import { setImmediate, setTimeout } from "node:timers/promises";
import type { Worker } from "node:worker_threads";
import { checkCount } from "../base/errors.js";
import type { ClosedLoop } from "../engine/analysis.js";
import type { Attacker } from "../scenario/scenario.js";
import { packScenario } from "../scenario/write/pack.js";
import { startThread } from "./thread-job.js";
import { type Trial, trialOf } from "./trial.js";

export interface TrialOptions {
  /** The most threads to use, this one among them. By default, one a core. */
  readonly workers?: number;
  /** Heard between one attacker and the next. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (done: number, total: number) => void;
}

const TRIAL_MILLISECONDS = 150;
/** A thread has to load Feint and close the loop before it is of any use. */
const MILLISECONDS_A_THREAD = 800;
const POLL_MILLISECONDS = 5;

/** Each further thread takes about as much memory as this one has. */
function threadsWorthStarting(workers: number, millisecondsLeft: number): number {
  const fitting = totalmem() / 2 / process.memoryUsage.rss();
  return Math.floor(Math.min(workers, millisecondsLeft / MILLISECONDS_A_THREAD, fitting)) - 1;
}

export async function runTrials(
  loop: ClosedLoop,
  attackers: readonly Attacker[],
  options: TrialOptions,
): Promise<Trial[]> {
  const { signal, onProgress } = options;
  const workers = checkCount("workers", options.workers ?? availableParallelism(), 1, 1024);
  const trials = new Map<number, Trial>();
  const claimed = new Int32Array(new SharedArrayBuffer(4));
  const running = new Set<Worker>();
  const doubtful = new Set<number>();
  let isShared = false;

  function record(at: number, trial: Trial): void {
    trials.set(at, trial);
    // The threads share the machine's memory, so a limit that was passed among them may not be passed alone.
    if (running.size > 0 && "error" in trial && trial.isLimit) doubtful.add(at);
  }

  async function tryHere(at: number): Promise<void> {
    signal?.throwIfAborted();
    record(at, trialOf(loop, attackers[at]));
    await setImmediate();
    onProgress?.(trials.size, attackers.length);
  }

  function share(count: number): void {
    const { scenario, engine } = loop;
    const { maxStates, maxMemory } = loop.budget;
    const job = { scenario: packScenario(scenario), engine, limits: { maxStates, maxMemory }, attackers, claimed };
    isShared = true;
    while (running.size < count) {
      // What a thread leaves undone is done here afterwards, where a fault that is not the thread's own shows again.
      const thread = startThread(job, record).on("error", () => {});
      running.add(thread.on("exit", () => running.delete(thread)));
    }
  }

  try {
    const start = performance.now();
    for (let at = Atomics.add(claimed, 0, 1); at < attackers.length; at = Atomics.add(claimed, 0, 1)) {
      await tryHere(at);
      const [spent, left] = [performance.now() - start, attackers.length - at - 1];
      if (isShared || spent < TRIAL_MILLISECONDS) continue;
      const count = Math.min(left - 1, threadsWorthStarting(workers, (spent / (at + 1)) * left));
      if (count > 0) share(count);
    }
    while (trials.size < attackers.length && running.size > 0) {
      await setTimeout(POLL_MILLISECONDS, undefined, { signal });
      onProgress?.(trials.size, attackers.length);
    }
  } finally {
    await Promise.all([...running].map((thread) => thread.terminate()));
  }
  for (const at of attackers.keys()) if (!trials.has(at) || doubtful.has(at)) await tryHere(at);
  return attackers.map((_, at) => trials.get(at) as Trial);
}
