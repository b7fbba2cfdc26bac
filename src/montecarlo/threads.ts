import type { Piscina } from "piscina";
import { packagePath } from "../base/installation.js";
import { type Batch, type Chain, type Range, type RunSettings, runBatch } from "./kernel.js";
import type { Executor } from "./sampling.js";
import type { RunTask } from "./thread.js";

/** Threads start only for a job that has shown that it will take longer than they do. */
const TRIAL_MILLISECONDS = 40;
const WORTHWHILE_MILLISECONDS = 400;
/** One run of more steps could keep this thread from hearing Ctrl-C. */
const MOST_INLINE_STEPS = 50_000_000;

export async function startPool(threads: number): Promise<Piscina> {
  const { Piscina } = await import("piscina");
  return new Piscina({
    filename: packagePath("dist", "thread.js"),
    name: "run",
    minThreads: threads,
    maxThreads: threads,
  });
}

/** Runs ranges on this machine. */
export class LocalExecutor implements Executor {
  readonly milliseconds = 25;
  private pool: Promise<Piscina> | undefined;
  private spent = 0;

  constructor(
    private readonly chain: Chain,
    private readonly settings: RunSettings,
    private readonly threads: number,
  ) {}

  get capacity(): number {
    return this.pool ? 2 * this.threads : 1;
  }

  async run(range: Range, runsLeft: number): Promise<Batch> {
    const { chain, settings, threads } = this;
    if (settings.maxSteps > MOST_INLINE_STEPS) this.pool ??= startPool(threads);
    if (this.pool) return (await this.pool).run({ chain, settings, range } satisfies RunTask);
    const batch = runBatch(chain, settings, range);
    this.spent += batch.milliseconds;
    const timeLeft = batch.milliseconds * (runsLeft / batch.tally.runs - 1);
    if (threads > 1 && this.spent > TRIAL_MILLISECONDS && timeLeft > WORTHWHILE_MILLISECONDS)
      this.pool = startPool(threads);
    return batch;
  }

  async close(): Promise<void> {
    await (await this.pool)?.destroy();
  }
}
