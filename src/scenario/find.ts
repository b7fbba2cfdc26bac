import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../base/errors.js";
import type { FileLimits } from "../formats/limits.js";
import { readText } from "../formats/read-text.js";

/** JSON is also the format of model files and of much else. One that cannot be read counts, so that its fault shows. */
function mayBeScenario(path: string, limits: FileLimits): boolean {
  try {
    return /\.ya?ml$/i.test(path) || /"(plant|attacker)"\s*:/.test(readText(path, limits));
  } catch {
    return true;
  }
}

/** The scenarios in a folder and below it, in order of name. Any other name stands for itself. */
export function scenariosAt(name: string, limits: FileLimits, onSkipped: (path: string) => void): string[] {
  let paths: string[];
  try {
    if (!statSync(name).isDirectory()) return [name];
  } catch {
    return [name];
  }
  const filesIn = (folder: string): string[] =>
    readdirSync(folder, { withFileTypes: true })
      .filter((entry) => !entry.name.startsWith(".") && entry.name !== "node_modules")
      .flatMap((entry) => (entry.isDirectory() ? filesIn(join(folder, entry.name)) : join(folder, entry.name)));
  try {
    paths = filesIn(name).filter((path) => /\.(ya?ml|json)$/i.test(path));
  } catch (error) {
    const { code, path = name } = error as NodeJS.ErrnoException;
    throw new InputError(`this folder cannot be read (${code})`, { file: path });
  }
  const scenarios = paths.sort().filter((path) => mayBeScenario(path, limits) || onSkipped(path));
  if (scenarios.length === 0)
    throw new InputError("this folder holds no scenario (.yaml, .yml or .json)", { file: name });
  return scenarios;
}
