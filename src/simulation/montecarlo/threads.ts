import { affordableThreads, startThreadPool, type ThreadPool } from "../../base/thread-pool.js";
import type { Batch, RunRange, RunSettings } from "./kernel.js";
import type { Runner } from "./runner.js";
import type { Executor } from "./sampling.js";
import type { RunSource } from "./thread.js";

/**
 * Threads start only if a trial shows that the job will outlast their start-up; or at once, if one run of so many steps
 * could block this thread from handling Ctrl-C. Times are in milliseconds.
 */
const PACE = {
  chain: { trial: 40, worthwhile: 400, mostInlineSteps: 50_000_000 },
  walk: { trial: 300, worthwhile: 4000, mostInlineSteps: 100_000 },
};

export type RunPool = ThreadPool<typeof import("./thread.js")>;

export const startRunPool = (threads: number): Promise<RunPool> => startThreadPool("thread.js", threads);

/** Runs ranges on this machine. */
export class LocalExecutor implements Executor {
  readonly milliseconds = 25;
  private readonly threads: number;
  private readonly pace: (typeof PACE)[keyof typeof PACE];
  private team: Promise<[RunPool, RunSource]> | undefined;
  /** Whether the other threads have analysed the scenario. Until then, this one goes on with the runs. */
  private isTeamReady = false;
  private spent = 0;

  /** `source` gives what other threads need to make runs. Without it, all runs are made on this thread. */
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
    if (settings.maxSteps > pace.mostInlineSteps) this.startThreads(false);
    if (this.team && this.isTeamReady) {
      const [pool, source] = await this.team;
      return pool.run("run", { source, settings, range });
    }
    const batch = runner.runBatch(settings, range);
    this.spent += batch.milliseconds;
    const timeLeft = batch.milliseconds * (runsLeft / batch.tally.runs - 1);
    if (threads > 1 && this.spent > pace.trial && timeLeft > pace.worthwhile) this.startThreads(!runner.chain);
    return batch;
  }

  async close(): Promise<void> {
    await (await this.team)?.[0].close();
  }

  private startThreads(warmsUp: boolean): void {
    if (this.team || !this.source) return;
    this.team = Promise.all([startRunPool(this.threads), this.source()]);
    this.isTeamReady = !warmsUp;
    if (!warmsUp) return;
    const settings = { ...this.settings, maxSteps: 0 };
    const warmed = this.team.then(([pool, source]) =>
      Promise.all(
        Array.from({ length: this.threads }, () => pool.run("run", { source, settings, range: { from: 0, to: 1 } })),
      ),
    );
    // If the threads fail, or the job ends first, this thread makes all the runs.
    warmed.then(
      () => {
        this.isTeamReady = true;
      },
      () => {},
    );
  }
}
