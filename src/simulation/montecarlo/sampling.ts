// Hands out ranges of runs and adds up what comes back, in order. The size of a range depends on timing, but the run
// at which the job stops never does, so the result is the same whoever did the work.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Batch, RunRange } from "./kernel.js";
import { wilson } from "./statistics.js";
import { Tallier, type Tally } from "./tally.js";

/** Something that runs ranges: this thread, a pool of threads, or a queue. */
export interface Executor {
  /** How many ranges it should have at once, and how long each should take. */
  readonly capacity: number;
  readonly milliseconds: number;
  /** Makes a range of runs. `runsLeft` is a guess at the rest of the job. */
  run(range: RunRange, runsLeft: number): Promise<Batch>;
  close(): Promise<void>;
}

export interface SamplingPlan {
  /** The most runs to make. */
  readonly runs: number;
  /** The width of the interval of the chance of damage at which to stop. */
  readonly precision?: number;
  readonly signal?: AbortSignal;
  /** Hears each batch, in the order of the runs. `expected` is a guess at how many the job will take. */
  onBatch?(batch: Batch, range: RunRange, expected: number): void;
}

const FIRST_CHECK = 1000;
const MOST_ROWS = 10_000;
/** Finished ranges that may wait for a slow one before them. */
const MOST_WAITING = 256;

/** The next count of runs at which the precision is checked. Each is about a tenth more than the last. */
function nextCheck(runs: number): number {
  let check = FIRST_CHECK;
  while (check <= runs) check += Math.ceil(check / 10 / FIRST_CHECK) * FIRST_CHECK;
  return check;
}

export async function sample(executor: Executor, plan: SamplingPlan): Promise<{ tally: Tally; partial: boolean }> {
  const { runs, precision, signal } = plan;
  const tallier = new Tallier();
  const finished = new Map<number, Batch>();
  let [issued, running, size, expected, isPrecise] = [0, 0, 1, runs, false];
  let failure: { error: unknown } | undefined;
  let wake = (): void => {};
  const onAbort = (): void => wake();
  const isDone = (): boolean => isPrecise || tallier.runs === runs;

  async function issue(): Promise<void> {
    const from = issued;
    issued = Math.min(runs, from + size, precision === undefined ? runs : nextCheck(from));
    running++;
    try {
      const batch = await executor.run({ from, to: issued }, expected - from);
      finished.set(from, batch);
      const fitting = Math.ceil((batch.tally.runs * executor.milliseconds) / batch.milliseconds);
      size = Math.min(fitting, 16 * size, batch.rows.length > 0 ? MOST_ROWS : 2 ** 30);
    } catch (error) {
      failure = { error };
    }
    running--;
    wake();
  }

  function merge(batch: Batch): void {
    const from = tallier.runs;
    finished.delete(from);
    tallier.merge(batch.tally);
    if (precision !== undefined) {
      const [low, high] = wilson(tallier.damaging, tallier.runs);
      isPrecise = tallier.runs === nextCheck(from) && high - low <= precision;
      const shrink = ((high - low) / precision) ** (low === 0 || high === 1 ? 1 : 2);
      expected = Math.min(runs, Math.max(tallier.runs, Math.ceil(tallier.runs * shrink)));
    }
    plan.onBatch?.(batch, { from, to: tallier.runs }, expected);
  }

  signal?.addEventListener("abort", onAbort);
  try {
    while (!isDone() && !signal?.aborted) {
      const woken = new Promise<void>((resolve) => {
        wake = resolve;
      });
      while (issued < runs && running < executor.capacity && finished.size < MOST_WAITING) void issue();
      await woken;
      // Signals are heard only between turns of the event loop, and work on this thread never yields one.
      await nextTurn();
      if (failure) throw failure.error;
      for (let next = finished.get(tallier.runs); next && !isDone(); next = finished.get(tallier.runs)) merge(next);
    }
  } finally {
    signal?.removeEventListener("abort", onAbort);
    await executor.close();
  }
  return { tally: tallier.tally(), partial: !isDone() };
}
