// How a job and its workers find each other. The job repeats a call on one channel; each worker answers on the job's
// own, and takes ranges from the job's own queue. Channels store nothing, so the queue and one key are all that
// there is to remove, and both sides remove them in case the other is killed.
import type { RunSettings } from "../kernel.js";
import type { Recipe } from "../recipe.js";
import { type Server, within } from "./server.js";

export const CALL_MILLISECONDS = 500;
/** A job that has not called for this long is dead. */
export const JOB_LIFE_MILLISECONDS = 30_000;

export interface Call {
  readonly job: string;
  readonly version: string;
  readonly done: boolean;
}

export interface Answer {
  readonly worker: string;
  readonly version: string;
  /** How many threads it offers: 0 once it has left the job, and while it cannot reach the queue. */
  readonly threads: number;
  /** The reason why the worker cannot take part. */
  readonly fault?: string;
}

export interface JobDescription extends Recipe {
  readonly settings: RunSettings;
  /** A hash of the runs. A worker follows the recipe for itself, and must come to the same. */
  readonly fingerprint: string;
}

/** Channels are shared by all databases of a server, so the name tells them apart. */
export const callChannel = ({ database }: Server): string => `feint:${database}:calls`;
export const answerChannel = (job: string): string => `feint:${job}:answers`;
export const descriptionKey = (job: string): string => `feint:${job}:description`;
export const queueName = (job: string): string => `feint-${job}`;

/** Other programs may publish on the same server, so a message that is not ours is passed over. */
export function parseMessage<T extends Call | Answer>(text: string): T | undefined {
  try {
    const message = JSON.parse(text) as T | null;
    return typeof message?.version === "string" ? message : undefined;
  } catch {
    return undefined;
  }
}

export async function removeJob({ bullmq, redis }: Server, job: string): Promise<void> {
  const queue = new bullmq.Queue(queueName(job), { connection: redis }).on("error", () => {});
  await within(5000, Promise.allSettled([redis.del(descriptionKey(job)), queue.obliterate({ force: true })]));
  await within(1000, queue.close());
}
