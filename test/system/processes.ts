// Processes that a test starts, and that end with it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { Redis } from "ioredis";
import { expect, onTestFinished, vi } from "vitest";
import { BIN, folderWith } from "../support/files.js";

export const PASSWORD = "s3cret-word";
export const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

export function launch(program, words, cwd = undefined) {
  const child = spawn(program, words, { cwd });
  const task = { child, stdout: "", stderr: "", ended: once(child, "close").then(([status]) => status) };
  for (const stream of ["stdout", "stderr"]) {
    child[stream].on("data", (text) => {
      task[stream] += text;
    });
  }
  onTestFinished(() => void child.kill("SIGKILL"));
  return task;
}

/** A server on loopback that accepts connections and never answers. */
export async function silentServer() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  return server;
}

export async function freePort() {
  const placeholder = await silentServer();
  const { port } = placeholder.address();
  await once(placeholder.close(), "close");
  return port;
}

/** A server of the test's own. Its jobs and workers are `bin`, run by `node`. */
export async function startRedis({ settings = [], node = process.execPath, bin = BIN } = {}) {
  const port = await freePort();
  const folder = folderWith();
  async function start() {
    const words = ["--bind", "127.0.0.1", "--port", port, "--save", "", "--requirepass", PASSWORD, ...settings];
    const task = launch("redis-server", words, folder);
    await until(() => expect(task.stdout).toContain("Ready to accept"));
    return task;
  }
  const server = await start();
  const url = `redis://:${PASSWORD}@127.0.0.1:${port}/2`;
  const client = new Redis(url).on("error", () => {});
  onTestFinished(() => client.disconnect());
  const job = (words, cwd = undefined) =>
    launch(node, [bin, "montecarlo", ...words.split(" "), "--json", "--redis", url], cwd);
  async function worker(program = bin) {
    const task = launch(node, [program, "worker", "--redis", url, "--workers", "1"], folderWith());
    await until(() => expect(task.stderr).toContain("waiting for jobs"));
    return task;
  }
  /** A job too long to finish, once a worker is busy with it. */
  async function busyJob() {
    const task = job("water-tower --runs 1e12");
    await until(async () => expect(await activeRanges(client)).toBeGreaterThan(0));
    return task;
  }
  return { server, start, url, client, job, busyJob, worker };
}

export async function activeRanges(client) {
  const [key] = await client.keys("*:active");
  return key ? client.llen(key) : 0;
}
