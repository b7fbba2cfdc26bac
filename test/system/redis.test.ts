import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:net";
import { join, resolve } from "node:path";
import { Redis } from "ioredis";
import { expect, onTestFinished, test, vi } from "vitest";
import { BIN, feint, feintJson, folderWith } from "../support/files.js";

const PASSWORD = "s3cret-word";
const until = (check) => vi.waitFor(check, { timeout: 60_000, interval: 20 });

function launch(program, words, cwd = undefined) {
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
async function silentServer() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  return server;
}

async function startRedis() {
  const placeholder = await silentServer();
  const { port } = placeholder.address();
  await once(placeholder.close(), "close");
  const server = launch(
    "redis-server",
    ["--bind", "127.0.0.1", "--port", port, "--save", "", "--requirepass", PASSWORD],
    folderWith(),
  );
  await until(() => expect(server.stdout).toContain("Ready to accept"));
  const url = `redis://:${PASSWORD}@127.0.0.1:${port}/2`;
  const client = new Redis(url).on("error", () => {});
  onTestFinished(() => client.disconnect());
  const job = (words) => launch(process.execPath, [BIN, "montecarlo", ...words.split(" "), "--json", "--redis", url]);
  async function worker(bin = BIN) {
    const task = launch(process.execPath, [bin, "worker", "--redis", url, "--workers", "1"], folderWith());
    await until(() => expect(task.stderr).toContain("waiting for jobs"));
    return task;
  }
  /** A job too long to finish, once a worker is busy with it. */
  async function busyJob() {
    const task = job("water-tower --runs 1e12");
    await until(async () => expect(await activeRanges(client)).toBeGreaterThan(0));
    return task;
  }
  return { server, url, client, job, busyJob, worker };
}

async function expectRefusal(task, message) {
  expect(await task.ended).toBe(2);
  expect(task.stderr).toContain(message);
  expect(task.stdout + task.stderr).not.toContain(PASSWORD);
}

test("workers with no shared files give the local result, rows and all, and leave nothing behind", async () => {
  const { client, job, worker } = await startRedis();
  const workers = [await worker(), await worker()];
  const folder = folderWith();
  const words = "breaker --policy random,reckless --precision 0.005 --seed q --erase all";
  const remote = job(`${words} --csv ${join(folder, "remote.csv")}`);
  expect(await remote.ended).toBe(0);
  expect(JSON.parse(remote.stdout)).toEqual(feintJson(`montecarlo ${words} --csv ${join(folder, "local.csv")}`));
  expect(readFileSync(join(folder, "remote.csv")).equals(readFileSync(join(folder, "local.csv")))).toBe(true);
  expect(await client.keys("*")).toEqual([]);
  for (const { child, ended, stderr } of workers) {
    child.kill("SIGTERM");
    expect(await ended).toBe(0);
    expect(stderr + remote.stderr).not.toContain(PASSWORD);
  }
  expect(await client.keys("*")).toEqual([]);
});

async function activeRanges(client) {
  const [key] = await client.keys("*:active");
  return key ? client.llen(key) : 0;
}

test("a worker killed in mid-job loses and doubles nothing", async () => {
  const { client, job, worker } = await startRedis();
  const doomed = await worker();
  const words = "water-tower --policy none --runs 300000 --seed k";
  const remote = job(words);
  // It is frozen first, so that it surely dies holding a range.
  await until(async () => {
    doomed.child.kill("SIGCONT");
    await new Promise((done) => setTimeout(done, 200));
    doomed.child.kill("SIGSTOP");
    await new Promise((done) => setTimeout(done, 50));
    expect(await activeRanges(client)).toBeGreaterThan(0);
  });
  doomed.child.kill("SIGKILL");
  await worker();
  expect(await remote.ended).toBe(0);
  expect(JSON.parse(remote.stdout)).toEqual(feintJson(`montecarlo ${words}`));
  expect(await client.keys("*")).toEqual([]);
});

test("Ctrl-C leaves nothing behind, and a lost server is reported", async () => {
  const { server, client, busyJob, worker } = await startRedis();
  await worker();
  const stopped = await busyJob();
  stopped.child.kill("SIGINT");
  expect(await stopped.ended).toBe(130);
  expect([JSON.parse(stopped.stdout).partial, await client.keys("*")]).toEqual([true, []]);

  const stranded = await busyJob();
  server.child.kill("SIGKILL");
  await expectRefusal(stranded, "lost the Redis server");
});

test("a server that freezes is reported as lost", async () => {
  const { server, busyJob, worker } = await startRedis();
  await worker();
  const stranded = await busyJob();
  server.child.kill("SIGSTOP");
  await expectRefusal(stranded, "lost the Redis server");
});

test("a job and a worker both end, though their queue could never connect", async () => {
  const { client, job, worker } = await startRedis();
  const helper = await worker();
  // The test holds one connection, and the worker and the job two each.
  await client.config("SET", "maxclients", 5);
  await expectRefusal(job("breaker"), "no connection to spare");
  helper.child.kill("SIGTERM");
  expect(await helper.ended).toBe(0);
  expect(await client.keys("*")).toEqual([]);
});

test("with no worker, or only one of another version, it says so", async () => {
  const [empty, mixed] = [await startRedis(), await startRedis()];
  const other = folderWith();
  cpSync("dist", join(other, "dist"), { recursive: true });
  symlinkSync(resolve("node_modules"), join(other, "node_modules"));
  writeFileSync(join(other, "package.json"), JSON.stringify({ type: "module", version: "0.0.1" }));
  await mixed.worker(join(other, "dist/feint.cjs"));
  const [alone, mismatched] = [empty.job("breaker"), mixed.job("breaker")];
  await expectRefusal(alone, "start one with: feint worker");
  await expectRefusal(mismatched, "it runs version 0.0.1");
  expect([await empty.client.keys("*"), await mixed.client.keys("*")]).toEqual([[], []]);
});

test("a wrong password, a server that is down and one that never answers each get a message", async () => {
  const { server, url, job } = await startRedis();
  expect(feint(["worker", "--redis", url.replace(PASSWORD, "wrong")])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("the password is wrong or missing"),
  });
  server.child.kill("SIGKILL");
  await server.ended;
  await expectRefusal(job("breaker"), "ECONNREFUSED");
  const silent = await silentServer();
  onTestFinished(() => void silent.close());
  await expectRefusal(
    launch(process.execPath, [BIN, "worker", "--redis", `redis://127.0.0.1:${silent.address().port}`]),
    "no answer",
  );
});
