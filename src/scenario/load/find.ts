import { readdirSync, statSync } from "node:fs";
import { InputError } from "../../base/errors.js";
import type { FileLimits } from "../../files/limits.js";
import { inFolder, realPath } from "../../files/paths.js";
import { readText } from "../../files/read-text.js";

/** Whether a file may be a scenario, as not all JSON is. An unreadable file counts as one, so that its error is shown. */
function mayBeScenario(path: string, limits: FileLimits): boolean {
  try {
    return /\.ya?ml$/i.test(path) || /\b(plant|model|attacker)["']?\s*:/.test(readText(path, limits));
  } catch {
    return true;
  }
}

function isFolder(path: string): boolean {
  try {
    return statSync(path).isDirectory();
  } catch {
    return false;
  }
}

/** The scenarios in a folder and below it, links included, in order of name. Any other name stands for itself. */
export function scenariosAt(name: string, limits: FileLimits, onSkipped: (path: string) => void): string[] {
  if (!isFolder(name)) return [name];
  let paths: string[];
  const visited = new Set<string>();
  const filesIn = (folder: string): string[] => {
    const real = realPath(folder);
    if (visited.has(real)) return [];
    visited.add(real);
    return readdirSync(folder)
      .filter((entry) => !entry.startsWith(".") && entry !== "node_modules")
      .map((entry) => inFolder(folder, entry))
      .flatMap((path) => (isFolder(path) ? filesIn(path) : path));
  };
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
