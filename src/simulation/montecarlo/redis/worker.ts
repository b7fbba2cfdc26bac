// `feint worker`. All computing is done on threads, so that this one keeps answering calls and renewing its locks.
import { randomUUID } from "node:crypto";
import { setMaxListeners } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import type { Worker } from "bullmq";
import { packageVersion } from "../../../base/installation.js";
import type { Batch, RunRange } from "../kernel.js";
import { type RunPool, startRunPool } from "../threads.js";
import {
  type Answer,
  answerChannel,
  CALL_MILLISECONDS,
  type Call,
  callChannel,
  descriptionKey,
  JOB_LIFE_MILLISECONDS,
  type JobDescription,
  parseMessage,
  queueName,
  removeJob,
} from "./protocol.js";
import { connect, refusalBy, type Server, within } from "./server.js";

/** A dead worker's ranges go back on the queue once their locks run out. */
const LOCK_MILLISECONDS = 5000;

interface Membership {
  heard: number;
  fault?: string;
  consumer?: Worker<RunRange, Batch>;
  /** The signal of leaving the job, which also stops the threads that still work for the job. */
  readonly leaving: AbortController;
}

class QueueWorker {
  private readonly name = randomUUID();
  private readonly version = packageVersion();
  private readonly jobs = new Map<string, Membership>();
  /** The removals under way. Removing a queue writes to it first, so one that is cut short would leave a key behind. */
  private removals: Promise<void> = Promise.resolve();

  constructor(
    private readonly server: Server,
    private readonly pool: RunPool,
    private readonly threads: number,
    private readonly log: (text: string) => void,
  ) {}

  hear({ job, version, done }: Call): void {
    if (done) {
      // A job that ends removes its own keys, and does not wait for a worker that never took part and so wrote none.
      const tookPart = this.jobs.get(job)?.consumer !== undefined;
      this.removals = Promise.all([this.removals, this.leave(job, tookPart)]).then(() => {});
      return;
    }
    const membership = this.jobs.get(job) ?? { heard: 0, leaving: new AbortController() };
    if (!this.jobs.has(job)) {
      this.jobs.set(job, membership);
      this.join(job, version, membership).catch((error: Error) => {
        membership.fault = error.message;
        if (!membership.leaving.signal.aborted) this.log(`cannot take job ${job}: ${error.message}`);
      });
    }
    membership.heard = Date.now();
    this.answer(job, this.server.connections.areUp ? this.threads : 0, membership.fault);
  }

  /** Leaves the jobs that have stopped calling. Silence proves a job dead only while this worker could have heard it. */
  async dropDeadJobs(): Promise<void> {
    for (const [job, membership] of this.jobs) {
      if (this.server.listener.status !== "ready") membership.heard = Date.now();
      else if (Date.now() - membership.heard > JOB_LIFE_MILLISECONDS) await this.leave(job, true);
    }
  }

  async leaveAll(): Promise<void> {
    await Promise.all([this.removals, ...[...this.jobs.keys()].map((job) => this.leave(job, false))]);
  }

  private answer(job: string, threads: number, fault?: string): void {
    const answer: Answer = { worker: this.name, version: this.version, threads, fault };
    this.server.redis.publish(answerChannel(job), JSON.stringify(answer)).catch(() => {});
  }

  private async join(job: string, version: string, membership: Membership): Promise<void> {
    if (version !== this.version) throw new Error(`it is for version ${version}, and this is ${this.version}`);
    const { bullmq, redis } = this.server;
    const { signal } = membership.leaving;
    // Each range that is being run adds a listener to the signal.
    setMaxListeners(0, signal);
    const text = await redis.get(descriptionKey(job));
    if (text === null) throw new Error("its description is gone from Redis");
    const description = JSON.parse(text) as JobDescription;
    const { source, fingerprint } = await this.pool.run("prepare", description, signal);
    if (fingerprint !== description.fingerprint) throw new Error("this build of Feint would make other runs");
    if (signal.aborted) return;
    const { settings } = description;
    membership.consumer = new bullmq.Worker<RunRange, Batch>(
      queueName(job),
      ({ data: range }) => this.pool.run("run", { source, settings, range }, signal),
      {
        connection: redis,
        concurrency: this.threads,
        lockDuration: LOCK_MILLISECONDS,
        stalledInterval: LOCK_MILLISECONDS / 5,
        maxStalledCount: 1000,
      },
    ).on("error", () => {});
    this.log(`working on job ${job}`);
  }

  private async leave(job: string, removesKeys: boolean): Promise<void> {
    const membership = this.jobs.get(job);
    if (!membership) return;
    this.jobs.delete(job);
    const closed = Promise.allSettled([membership.consumer?.close()]);
    await within(1000, closed);
    membership.leaving.abort();
    await within(1000, closed);
    if (removesKeys) await removeJob(this.server, job);
    this.answer(job, 0);
    if (membership.consumer) this.log(`left job ${job}`);
  }
}

/** Works for every job that calls, until `signal` aborts. */
export async function serve(
  url: string,
  threads: number,
  signal: AbortSignal,
  log: (text: string) => void,
): Promise<void> {
  const server = await connect(url);
  const pool = await startRunPool(threads);
  const worker = new QueueWorker(server, pool, threads, log);
  try {
    server.listener.on("message", (_, text) => {
      const call = parseMessage<Call>(text);
      if (call && !signal.aborted) worker.hear(call);
    });
    // A worker that could hear calls and not answer them would wait in vain, so both rights are tried now.
    await Promise.all([
      server.listener.subscribe(callChannel(server)),
      server.redis.publish(answerChannel(randomUUID()), ""),
    ]).catch((error: Error) => {
      throw refusalBy(server, "the worker", error);
    });
    log(`waiting for jobs at ${server.address}`);
    for (let wasUp = true; !signal.aborted; await sleep(CALL_MILLISECONDS)) {
      const isUp = server.connections.areUp;
      if (isUp !== wasUp)
        log(isUp ? `connected to ${server.address} again` : `lost the Redis server at ${server.address}; trying again`);
      wasUp = isUp;
      await worker.dropDeadJobs();
    }
    await worker.leaveAll();
  } finally {
    server.connections.end();
    await pool.close();
  }
}
