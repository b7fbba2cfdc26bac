import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { folderWith } from "../support/files.js";

const sh = (cwd, program, ...words) =>
  execFileSync(program, words, { cwd, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });

/** The project as a fresh clone has it, with any uncommitted changes. */
function freshCopy() {
  const folder = folderWith();
  const files = sh(".", "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard").split("\0");
  for (const file of files.filter((path) => existsSync(path))) cpSync(file, join(folder, file));
  return folder;
}

const PROGRAM = `import { type Step, analyze, loadScenario, monteCarlo, simulate } from "feint";
const analysis = analyze(loadScenario("water-tower"));
const run = simulate(analysis, { seed: "1" });
const steps: Step[] = [];
run.steps$.subscribe((step) => steps.push(step));
// @ts-expect-error: there is no such verdict
const impossible = analysis.verdict === "fine";
console.log(analysis.verdict, run.run().outcome, steps.length, (await monteCarlo(analysis, { runs: 10, maxSteps: 1e9 })).outcomes.damage, impossible);
`;

function expectInstallable(source) {
  const folder = folderWith({ "package.json": '{"type": "module"}' });
  sh(folder, "npm", "install", "--prefer-offline", source);
  expect(sh(folder, "npx", "feint", "analyze", "paper-example")).toContain("Verdict: stealthy");
  expect(sh(folder, "npx", "feint", "play", "breaker")).toContain("Outcome");
  expect(sh(folder, "npx", "feint", "export", "airlock", "--format", "svg")).toContain("<svg");
  writeFileSync(join(folder, "main.ts"), PROGRAM);
  sh(
    folder,
    process.execPath,
    resolve("node_modules/typescript/bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    "--target",
    "es2022",
    "main.ts",
  );
  expect(sh(folder, process.execPath, "main.js")).toBe("stealthy damage 15 10 false\n");
  const { status, stderr } = spawnSync("npx", ["feint", "worker", "--redis", "redis://localhost"], {
    cwd: folder,
    encoding: "utf8",
  });
  expect([status, stderr]).toEqual([2, expect.stringContaining("npm install bullmq ioredis")]);
}

test("a fresh clone starts with one command, and its tarball installs", { timeout: 600_000 }, () => {
  const clone = freshCopy();
  expect(sh(clone, "npm", "start")).toContain("Outcome: damage");
  expectInstallable(join(clone, sh(clone, "npm", "pack", "--silent").trim()));
});

test("it installs from a git URL", { timeout: 600_000 }, () => {
  const clone = freshCopy();
  sh(clone, "git", "init");
  sh(clone, "git", "add", ".");
  sh(clone, "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "Test");
  expectInstallable(`git+${pathToFileURL(clone).href}`);
});
