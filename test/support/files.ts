import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { onTestFinished } from "vitest";

export const BIN = resolve("dist/feint.cjs");
// Node reads any extra certificates as it starts, which takes as long as a small command. No command here needs them.
const { NODE_EXTRA_CA_CERTS: _, ...environment } = process.env;

/** A folder with these files, removed after the test. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), "feint-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

/** Runs the built command. Words are split at spaces unless given as a list. */
export function feint(words, cwd = undefined) {
  const list = Array.isArray(words) ? words : words.split(" ");
  const { status, stdout, stderr } = spawnSync(process.execPath, [BIN, ...list], {
    cwd,
    env: environment,
    encoding: "utf8",
    maxBuffer: 1 << 26,
  });
  return { status, stdout, stderr };
}

export function feintJson(words, cwd = undefined) {
  const { stdout, stderr } = feint(Array.isArray(words) ? [...words, "--json"] : `${words} --json`, cwd);
  if (stdout === "") throw new Error(stderr);
  return JSON.parse(stdout);
}
