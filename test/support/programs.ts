import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect } from "vitest";
import { folderWith } from "./files.js";

/** Compiles TypeScript programs against the built package, strictly, and gives what each prints. */
export function runAsUser(programs) {
  const files = Object.fromEntries(programs.map((text, at) => [`${at}.mts`, text]));
  const folder = folderWith(files);
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(resolve("."), join(folder, "node_modules/feint"), "junction");
  symlinkSync(resolve("node_modules/@types"), join(folder, "node_modules/@types"), "junction");
  const options = { cwd: folder, encoding: "utf8" } as const;
  const flags = "--strict --skipLibCheck --module nodenext --types node".split(" ");
  const compiler = [resolve("node_modules/typescript/bin/tsc"), ...flags, ...Object.keys(files)];
  expect(spawnSync(process.execPath, compiler, options).stdout).toBe("");
  return programs.map((_, at) => execFileSync(process.execPath, [`${at}.mjs`], options));
}
