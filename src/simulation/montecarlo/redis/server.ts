// The optional packages, and a connection that fails with a message instead of retrying in silence.
import type { Redis, RedisOptions } from "ioredis";
import { InputError } from "../../../base/errors.js";

const CONNECT_MILLISECONDS = 5000;

/**
 * The connections to one server. BullMQ copies the one that it is given, for its blocking reads. It neither reports a
 * copy that cannot connect nor closes one, which then retries for ever and keeps the process alive. So copies are watched.
 */
class Connections {
  private readonly open = new Set<Redis>();
  /** The connections that have failed and not been ready since. A first attempt that is under way is no failure. */
  private readonly failing = new WeakSet<Redis>();

  watch(connection: Redis): Redis {
    this.open.add(connection);
    // BullMQ may end a copy and connect it again.
    connection.on("connecting", () => this.open.add(connection));
    connection.on("reconnecting", () => this.failing.add(connection));
    connection.on("ready", () => this.failing.delete(connection));
    connection.on("end", () => this.open.delete(connection));
    const duplicate = connection.duplicate.bind(connection);
    connection.duplicate = ((options?: RedisOptions) => this.watch(duplicate(options))) as Redis["duplicate"];
    return connection;
  }

  get areUp(): boolean {
    return [...this.open].every((connection) => connection.status === "end" || !this.failing.has(connection));
  }

  end(): void {
    for (const connection of this.open) connection.disconnect();
  }
}

export interface Server {
  readonly bullmq: typeof import("bullmq");
  /** The host and port, which is all of the URL that may be printed. */
  readonly address: string;
  readonly database: number;
  readonly redis: Redis;
  /** The connection for subscriptions, which take one of their own. */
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

/** The server's mode, if it is cluster or sentinel. If the account may not ask for INFO, the server is taken to be usable. */
async function unusableMode(connection: Redis): Promise<string | undefined> {
  const info = await connection.info("server").catch(() => "");
  return /^(?:redis|server)_mode:(?:cluster|sentinel)/m.exec(info)?.[0];
}

function reasonFor(answer: string): string {
  if (/WRONGPASS|NOAUTH|AUTH/.test(answer)) return "the password is wrong or missing";
  if (/NOPERM.*channel/.test(answer))
    return "this user has no rights to Feint's channels; grant them with: ACL SETUSER <user> &feint:*";
  if (/NOPERM.*\bkeys?\b/.test(answer))
    return "this user has no rights to Feint's keys; grant them with: ACL SETUSER <user> ~feint:* ~bull:feint-*";
  if (/mode:cluster|in cluster mode/.test(answer))
    return "it is part of a Redis Cluster, which Feint does not support; use a single server";
  if (/mode:sentinel/.test(answer)) return "it is a Redis Sentinel; give the address of the server that it watches";
  return answer;
}

function decoded(part: string, text: string): string | undefined {
  try {
    return decodeURIComponent(text) || undefined;
  } catch {
    throw new InputError(`--redis: the ${part} in the URL is not percent-encoded; write each % in it as %25`);
  }
}

/**
 * The settings that a URL gives. ioredis never sees the URL itself: it would take `REDISS://` for a connection without
 * TLS, and let a query replace any option. No message repeats any of the URL, since it may hold a password.
 */
export function connectionSettings(url: string): RedisOptions & { host: string; port: number; db: number } {
  const parsed = URL.canParse(url) ? new URL(url) : undefined;
  if (!parsed?.hostname || !/^rediss?:$/.test(parsed.protocol) || !/^\/?\d*$/.test(parsed.pathname)) {
    throw new InputError(
      "--redis takes a URL of the form redis://host:6379, with any password percent-encoded before the host",
    );
  }
  if (parsed.hash || !/^(?:\?family=[046])?$/.test(parsed.search))
    throw new InputError(
      "--redis: the URL may end only in a database's number and ?family=6; for TLS, write rediss://",
    );
  return {
    host: parsed.hostname.replace(/^\[|\]$/g, ""),
    port: Number(parsed.port || 6379),
    db: Number(parsed.pathname.slice(1)),
    username: decoded("user name", parsed.username),
    password: decoded("password", parsed.password),
    family: Number(parsed.searchParams.get("family")),
    tls: parsed.protocol === "rediss:" ? {} : undefined,
  };
}

/** The error for a command that the server would not carry out. */
export function refusalBy({ address }: Server, what: string, error: Error): InputError {
  return new InputError(`the Redis server at ${address} refused ${what}: ${reasonFor(error.message)}`);
}

export async function connect(url: string): Promise<Server> {
  const settings = connectionSettings(url);
  const [bullmq, { Redis }] = await loadPackages();
  const address = `${new URL(url).hostname}:${settings.port}`;
  const connections = new Connections();
  const [redis, listener] = [0, 1].map(() =>
    connections.watch(new Redis({ ...settings, lazyConnect: true, maxRetriesPerRequest: null })),
  );
  const reach = (connection: Redis): Promise<string> =>
    new Promise((resolve) => {
      connection.on("error", (error: NodeJS.ErrnoException) => resolve(error.code ?? error.message));
      connection
        .connect()
        .then(() => connection.ping())
        .then(async (pong) => (await unusableMode(connection)) ?? pong)
        .then(resolve, (error: Error) => resolve(error.message));
    });
  for (const connection of [redis, listener]) {
    const answer = await within(CONNECT_MILLISECONDS, reach(connection));
    if (answer === "PONG") continue;
    connections.end();
    throw new InputError(`cannot use the Redis server at ${address}: ${reasonFor(answer ?? "no answer")}`);
  }
  return { bullmq, address, database: settings.db, redis, listener, connections };
}
