// BullMQ copies the connection that it is given, for its blocking reads. It neither reports a copy that cannot connect
// nor closes one, and such a copy retries for ever and keeps the process alive. So the copies are watched here.
import type { Redis, RedisOptions } from "ioredis";

export class Connections {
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
