// The optional packages, and a connection that fails with a message instead of retrying in silence.
import type { Redis } from "ioredis";
import { InputError } from "../../base/errors.js";
import { Connections } from "./connections.js";

const CONNECT_MILLISECONDS = 5000;

export interface Server {
  readonly bullmq: typeof import("bullmq");
  /** Host and port, which is all of the URL that may be printed. */
  readonly address: string;
  readonly database: number;
  readonly redis: Redis;
  /** For subscriptions, which take a connection of their own. */
  readonly listener: Redis;
  readonly connections: Connections;
}

/** The promise's value, or nothing if it takes too long. Commands wait for ever while a connection is down. */
export async function within<T>(milliseconds: number, promise: Promise<T>): Promise<T | undefined> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<undefined>((resolve) => {
    timer = setTimeout(() => resolve(undefined), milliseconds);
  });
  return Promise.race([promise, late]).finally(() => clearTimeout(timer));
}

async function loadPackages(): Promise<[typeof import("bullmq"), { Redis: typeof Redis }]> {
  try {
    return await Promise.all([import("bullmq"), import("ioredis")]);
  } catch (error) {
    if (!/MODULE_NOT_FOUND/.test(String((error as NodeJS.ErrnoException).code))) throw error;
    throw new InputError(
      "--redis needs two optional packages; install them beside Feint with: npm install bullmq ioredis",
    );
  }
}

export async function connect(url: string): Promise<Server> {
  const [bullmq, { Redis }] = await loadPackages();
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed?.hostname || !/^rediss?:$/.test(parsed.protocol) || !/^\/?\d*$/.test(parsed.pathname)) {
    throw new InputError(
      "--redis takes a URL of the form redis://host:6379, with any password percent-encoded before the host",
    );
  }
  const address = `${parsed.hostname}:${parsed.port || 6379}`;
  const connections = new Connections();
  const [redis, listener] = [0, 1].map(() =>
    connections.watch(new Redis(url, { lazyConnect: true, maxRetriesPerRequest: null })),
  );
  const reach = (connection: Redis): Promise<string> =>
    new Promise((resolve) => {
      connection.on("error", (error: NodeJS.ErrnoException) => resolve(error.code ?? error.message));
      connection
        .connect()
        .then(() => connection.ping())
        .then(resolve, (error: Error) => resolve(error.message));
    });
  for (const connection of [redis, listener]) {
    const answer = await within(CONNECT_MILLISECONDS, reach(connection));
    if (answer === "PONG") continue;
    connections.end();
    const reason = /WRONGPASS|NOAUTH|AUTH/.test(answer ?? "")
      ? "the password is wrong or missing"
      : (answer ?? "no answer");
    throw new InputError(`cannot use the Redis server at ${address}: ${reason}`);
  }
  return { bullmq, address, database: Number(parsed.pathname.slice(1)), redis, listener, connections };
}
