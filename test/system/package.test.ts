import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { transformSync } from "esbuild";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { BIN, feint, feintJson, folderWith } from "../support/files.js";
import { startRedis, until } from "./processes.js";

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
const PROGRAM_PRINTS = "stealthy damage 15 10 false\n";

const EXAMPLES = [...readFileSync("docs/library.md", "utf8").matchAll(/^```ts\n(.*?)^```$/gms)].map(([, code]) => code);

const COMMANDS = [
  "list",
  "analyze paper-example",
  "play breaker --seed 7",
  "run water-tower --seed 1 --json",
  "montecarlo breaker --policy reckless --seed 7 --max-steps 1e8 --workers 2 --json",
  "odds robot-cell",
  "sweep water-works",
  "analyze water-works --engine symbolic --json",
  "verify airlock breaker",
  "harden level-crossing",
  "export airlock --format svg",
];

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
  expect(sh(folder, process.execPath, "main.js")).toBe(PROGRAM_PRINTS);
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

const manifest = JSON.parse(readFileSync("package.json", "utf8"));
// conda-forge's oldest build of the line that `engines` starts at, and its newest of each later line with long-term support.
const [, OLDEST] = /^>=(\d+)$/.exec(manifest.engines.node);
const RELEASES = [`${OLDEST}.1`, "22", "24", "26"];

const hasMicromamba = spawnSync("micromamba", ["--version"]).status === 0;

describe.skipIf(process.platform !== "linux")("the tarball that this Node built", { timeout: 600_000 }, () => {
  let folder = "";
  beforeAll(() => {
    folder = mkdtempSync(join(tmpdir(), "feint-test-"));
    writeFileSync(join(folder, "package.json"), '{"type": "module"}');
    writeFileSync(join(folder, "main.js"), transformSync(PROGRAM, { loader: "ts" }).code);
    for (const [at, example] of EXAMPLES.entries())
      writeFileSync(join(folder, `example-${at}.js`), transformSync(example, { loader: "ts" }).code);
    // Packing runs the build, which would empty `dist` under the other tests.
    for (const file of manifest.files) cpSync(file, join(folder, "packed", file), { recursive: true });
    writeFileSync(join(folder, "packed/package.json"), JSON.stringify({ ...manifest, scripts: {} }));
    const tarball = sh(folder, "npm", "pack", "--silent", "./packed").trim();
    const peers = Object.keys(manifest.peerDependencies).map((name) => `${name}@${manifest.devDependencies[name]}`);
    sh(folder, "npm", "install", "--prefer-offline", "--no-bin-links", `./${tarball}`, ...peers);
    return () => rmSync(folder, { recursive: true });
  }, 600_000);

  test.for(RELEASES)("gives the same results on Node %s", async (release, { skip }) => {
    const need = "this test needs micromamba on the PATH, to fetch conda-forge's builds of Node";
    if (process.env.CI) expect(hasMicromamba, need).toBe(true);
    skip(!hasMicromamba, need);
    const prefix = join(folder, `node-${release}`);
    const channel = ["--override-channels", "--channel", "conda-forge"];
    sh(folder, "micromamba", "create", "--quiet", "--yes", "--prefix", prefix, ...channel, `nodejs=${release}`);
    const node = join(prefix, "bin/node");
    const bin = join(folder, "node_modules/feint", relative(".", BIN));
    const run = (words) => {
      const { status, stdout, stderr } = spawnSync(node, [bin, ...words.split(" ")], { cwd: folder, encoding: "utf8" });
      return { status, stdout, stderr };
    };
    expect(sh(folder, node, "--version")).toContain(`v${release}.`);
    // The second start finds whatever the first one cached.
    for (const words of ["--version", "--version", ...COMMANDS]) {
      const expected = feint(words, folder);
      expect(expected.stdout, words).not.toBe("");
      expect(run(words), words).toEqual(expected);
    }
    expect(run("-- play breaker").stdout).toContain("Outcome");
    expect(run("report breaker --out report.html --force").status).toBe(0);
    expect(sh(folder, node, "main.js")).toBe(PROGRAM_PRINTS);
    expect(EXAMPLES.length).toBeGreaterThan(0);
    for (const at of EXAMPLES.keys()) expect(sh(folder, node, `example-${at}.js`)).toBe("");

    const { job, worker } = await startRedis({ node, bin });
    await worker();
    const remote = job("breaker --policy random --seed 7");
    expect(await remote.ended).toBe(0);
    expect(JSON.parse(remote.stdout)).toEqual(feintJson("montecarlo breaker --policy random --seed 7"));

    // Ink loads and draws only in a terminal.
    const tmux = (...words) => sh(folder, "tmux", "-S", join(folder, `tmux-${release}`), ...words);
    tmux("new-session", "-d", "-x", "100", "-y", "30", "env", "-u", "CI", node, bin, "play", "breaker", "--witness");
    onTestFinished(() => void tmux("kill-server"));
    await until(() => expect(tmux("capture-pane", "-p")).toContain("The feeder breaker"));
  });
});

test("it installs from a git URL", { timeout: 600_000 }, () => {
  const clone = freshCopy();
  sh(clone, "git", "init");
  sh(clone, "git", "add", ".");
  sh(clone, "git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "commit", "-m", "Test");
  expectInstallable(`git+${pathToFileURL(clone).href}`);
});
