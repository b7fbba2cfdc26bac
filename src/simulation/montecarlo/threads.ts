import { freemem } from "node:os";
import type { Piscina } from "piscina";
import { LimitError } from "../../base/errors.js";
import { packagePath } from "../../base/installation.js";
import type { Batch, RunRange, RunSettings } from "./kernel.js";
import type { Runner } from "./runner.js";
import type { Executor } from "./sampling.js";
import type { PassedLimit, RunSource, RunTask } from "./thread.js";

/**
 * Threads start only for a job that has shown, in a trial, that it will take longer than they do; or at once, if a
 * single run of so many steps could keep this thread from hearing Ctrl-C. Times are in milliseconds.
 */
const PACE = {
  chain: { trial: 40, worthwhile: 400, mostInlineSteps: 50_000_000 },
  walk: { trial: 300, worthwhile: 4000, mostInlineSteps: 100_000 },
};

export async function startPool(threads: number): Promise<Piscina> {
  const { Piscina } = await import("piscina");
  return new Piscina({
    filename: packagePath("dist", "thread.js"),
    name: "run",
    minThreads: threads,
    maxThreads: threads,
  });
}

export async function runOn(pool: Piscina, task: RunTask, signal?: AbortSignal): Promise<Batch> {
  const result: Batch | PassedLimit = await pool.run(task, { signal });
  if ("limit" in result) throw new LimitError(result.limit);
  return result;
}

/** How many threads can each hold an analysis like this process's own, in half of the memory that is free. */
function affordableThreads(): number {
  const resident = process.memoryUsage.rss();
  const free = Math.min(freemem(), (process.constrainedMemory?.() || Number.POSITIVE_INFINITY) - resident);
  return Math.max(1, Math.floor(free / 2 / resident));
}

/** Runs ranges on this machine. */
export class LocalExecutor implements Executor {
  readonly milliseconds = 25;
  private readonly threads: number;
  private readonly pace: (typeof PACE)[keyof typeof PACE];
  private team: Promise<[Piscina, RunSource]> | undefined;
  /** Until its threads have analysed the scenario, this one goes on with the runs. */
  private isTeamReady = false;
  private spent = 0;

  /** With no `source`, all runs are made on this thread. */
  constructor(
    private readonly runner: Runner,
    private readonly settings: RunSettings,
    threads: number,
    private readonly source?: () => Promise<RunSource>,
  ) {
    this.threads = runner.chain ? threads : Math.min(threads, affordableThreads());
    this.pace = runner.chain ? PACE.chain : PACE.walk;
  }

  get capacity(): number {
    return this.isTeamReady ? 2 * this.threads : 1;
  }

  async run(range: RunRange, runsLeft: number): Promise<Batch> {
    const { runner, settings, threads, pace } = this;
    if (settings.maxSteps > pace.mostInlineSteps) this.gather(false);
    if (this.team && this.isTeamReady) {
      const [pool, source] = await this.team;
      return runOn(pool, { source, settings, range });
    }
    const batch = runner.runBatch(settings, range);
    this.spent += batch.milliseconds;
    const timeLeft = batch.milliseconds * (runsLeft / batch.tally.runs - 1);
    if (threads > 1 && this.spent > pace.trial && timeLeft > pace.worthwhile) this.gather(!runner.chain);
    return batch;
  }

  async close(): Promise<void> {
    await (await this.team)?.[0].destroy();
  }

  private gather(warmsUp: boolean): void {
    if (this.team || !this.source) return;
    this.team = Promise.all([startPool(this.threads), this.source()]);
    this.isTeamReady = !warmsUp;
    if (!warmsUp) return;
    const settings = { ...this.settings, maxSteps: 0 };
    const warmed = this.team.then(([pool, source]) =>
      Promise.all(
        Array.from({ length: this.threads }, () => runOn(pool, { source, settings, range: { from: 0, to: 1 } })),
      ),
    );
    // If the threads fail, or the job ends first, this one has all that it needs.
    warmed.then(
      () => {
        this.isTeamReady = true;
      },
      () => {},
    );
  }
}
