// The side of `feint montecarlo --redis` that owns a job.
import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Queue, QueueEvents } from "bullmq";
import { InputError } from "../../../base/errors.js";
import { packageVersion } from "../../../base/installation.js";
import type { Batch, RunRange } from "../kernel.js";
import type { Executor } from "../sampling.js";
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

/** A worker that has not answered for this long is gone. */
const SILENCE_MILLISECONDS = 3000;
/** How long a job waits with no worker: at the start, and once it has work to lose. */
const [FIRST_PATIENCE, LATER_PATIENCE] = [10_000, 60_000];
/** Results come as events. The stream must be long enough to hold those of every range that is out. */
const [MOST_RANGES, MOST_EVENTS] = [200, 2000];
/** Redis drops a range that has ended, so one whose result was missed is queued again like one that was lost. */
const RANGE_OPTIONS = { attempts: 5, removeOnComplete: true, removeOnFail: true };
/** How long a range may be out before the job asks whether Redis still has it. */
const OVERDUE_MILLISECONDS = 3000;

interface Awaited {
  readonly range: RunRange;
  /** The time at which the range was queued, or last looked for. It is missing until it is queued. */
  since?: number;
  resolve(batch: Batch): void;
  reject(error: Error): void;
}

class QueueExecutor implements Executor {
  readonly milliseconds = 250;
  private readonly job = randomUUID();
  private readonly version = packageVersion();
  private readonly workers = new Map<string, { threads: number; heard: number }>();
  private readonly refusals = new Set<string>();
  /** The ranges that await a result. Only the first result counts: a worker that seemed dead may send a second. */
  private readonly awaited = new Map<string, Awaited>();
  private failure: Error | undefined;
  private lastServed = Date.now();
  /** The time of the server's last answer. A frozen one, or a cut network, leaves the connection looking ready. */
  private lastReply = Date.now();
  private wasServed = true;
  private timer: NodeJS.Timeout | undefined;
  /** The queue and its events. They are made when the first worker answers, so that a job that is killed before then leaves no queue. */
  private line: { queue: Queue<RunRange, Batch>; events: QueueEvents } | undefined;

  constructor(
    private readonly server: Server,
    private readonly notice: (text: string) => void,
  ) {}

  get capacity(): number {
    return Math.min(MOST_RANGES, Math.max(1, 2 * this.liveThreads()));
  }

  async start(description: JobDescription): Promise<void> {
    const { redis, listener } = this.server;
    listener.on("message", (_, text) => this.hear(parseMessage<Answer>(text)));
    await listener.subscribe(answerChannel(this.job));
    await redis.set(descriptionKey(this.job), JSON.stringify(description), "PX", JOB_LIFE_MILLISECONDS);
    this.timer = setInterval(() => this.check(), CALL_MILLISECONDS);
    this.call(false);
  }

  run(range: RunRange): Promise<Batch> {
    return new Promise((resolve, reject) => {
      this.awaited.set(`from-${range.from}`, { range, resolve, reject });
      if (this.failure) this.fail(this.failure);
      else if (this.line) this.enqueue(this.line.queue);
    });
  }

  async close(): Promise<void> {
    clearInterval(this.timer);
    this.failure ??= new Error("the job is closed");
    this.call(true);
    while (this.liveThreads() > 0) await sleep(20);
    if (this.line) await within(2000, Promise.allSettled([this.line.events.close(), this.line.queue.close()]));
    if (this.server.redis.status === "ready") await removeJob(this.server, this.job);
    this.server.connections.end();
  }

  private liveThreads(): number {
    const live = [...this.workers.values()].filter(({ heard }) => Date.now() - heard < SILENCE_MILLISECONDS);
    return live.reduce((sum, { threads }) => sum + threads, 0);
  }

  private fail(error: Error): void {
    this.failure ??= error;
    for (const { reject } of this.awaited.values()) reject(this.failure);
    this.awaited.clear();
  }

  private readonly failInRedis = (error: Error): void => {
    this.fail(refusalBy(this.server, "the job", error));
  };

  private call(done: boolean): void {
    const call: Call = { job: this.job, version: this.version, done };
    this.server.redis.publish(callChannel(this.server), JSON.stringify(call)).catch(this.failInRedis);
  }

  private hear(answer: Answer | undefined): void {
    if (answer === undefined) return;
    const refusal =
      answer.version === this.version ? answer.fault : `it runs version ${answer.version}, and this is ${this.version}`;
    this.workers.set(answer.worker, { threads: refusal ? 0 : answer.threads, heard: Date.now() });
    if (refusal && !this.refusals.has(refusal)) this.notice(`a worker cannot take part: ${refusal}`);
    if (refusal) this.refusals.add(refusal);
    else if (!this.line && !this.failure) this.openLine();
  }

  private openLine(): void {
    const { bullmq, redis } = this.server;
    const name = queueName(this.job);
    const queue = new bullmq.Queue<RunRange, Batch>(name, {
      connection: redis,
      streams: { events: { maxLen: MOST_EVENTS } },
    });
    const events = new bullmq.QueueEvents(name, { connection: redis, lastEventId: "0" });
    // `check` reports a lost connection.
    queue.on("error", () => {});
    events.on("error", () => {});
    events.on("completed", ({ jobId, returnvalue }) => {
      this.awaited.get(jobId)?.resolve(returnvalue as unknown as Batch);
      this.awaited.delete(jobId);
    });
    events.on("failed", ({ failedReason }) => this.fail(new InputError(`a worker failed: ${failedReason}`)));
    this.line = { queue, events };
    this.enqueue(queue);
  }

  private enqueue(queue: Queue<RunRange, Batch>): void {
    for (const [jobId, awaited] of this.awaited) {
      if (awaited.since !== undefined) continue;
      awaited.since = Date.now();
      queue.add("range", awaited.range, { jobId, ...RANGE_OPTIONS }).catch(this.failInRedis);
    }
  }

  /** Queues again the ranges that a server forgets without a word, when it restarts from a snapshot or fails over. */
  private recoverRanges(queue: Queue<RunRange, Batch>): void {
    for (const [jobId, awaited] of this.awaited) {
      if (awaited.since === undefined || Date.now() - awaited.since < OVERDUE_MILLISECONDS) continue;
      awaited.since = Date.now();
      queue.getJobState(jobId).then((state) => {
        if (state !== "unknown" || this.failure) return;
        awaited.since = undefined;
        this.enqueue(queue);
      }, this.failInRedis);
    }
  }

  private check(): void {
    const { redis, address, connections } = this.server;
    this.call(false);
    redis.pexpire(descriptionKey(this.job), JOB_LIFE_MILLISECONDS).then((kept) => {
      this.lastReply = Date.now();
      if (kept === 0)
        this.fail(new InputError(`the job has vanished from the Redis server at ${address}; start it again`));
    }, this.failInRedis);
    const isServed = connections.areUp && this.liveThreads() > 0;
    if (isServed) this.lastServed = Date.now();
    if (isServed && this.line) this.recoverRanges(this.line.queue);
    const isUp = connections.areUp && Date.now() - this.lastReply < SILENCE_MILLISECONDS / 2;
    const patience = this.line && isUp && this.refusals.size === 0 ? LATER_PATIENCE : FIRST_PATIENCE;
    if (!isServed && this.wasServed)
      this.notice(`waiting up to ${patience / 1000} s for ${isUp ? "a worker" : "Redis"} at ${address}`);
    this.wasServed = isServed;
    if (Date.now() - this.lastServed < patience) return;
    const advice = [...this.refusals][0] ?? "start one with: feint worker --redis URL";
    this.fail(
      new InputError(
        isUp
          ? `no worker at ${address} takes the job; ${advice}`
          : `lost the Redis server at ${address}; it is down, out of reach or has no connection to spare`,
      ),
    );
  }
}

export async function openQueue(
  url: string,
  description: JobDescription,
  notice: (text: string) => void = () => {},
): Promise<Executor> {
  const server = await connect(url);
  const executor = new QueueExecutor(server, notice);
  try {
    await executor.start(description);
  } catch (error) {
    server.connections.end();
    throw refusalBy(server, "the job", error as Error);
  }
  return executor;
}
