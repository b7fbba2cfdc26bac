/** Keeps a command from writing over a file that it reads, whichever of the two it names first. */
import { statSync } from "node:fs";
import { InputError } from "../base/errors.js";
import { quote } from "../base/text.js";

const inputs = new Set<string>();
const outputs = new Set<string>();

/** A regular file's device and inode, which are the same under every path and link to it. */
function identity(path: string): string | undefined {
  try {
    const stats = statSync(path, { bigint: true });
    return stats.isFile() ? `${stats.dev}:${stats.ino}` : undefined;
  } catch {
    return undefined;
  }
}

function refuseOverlap(inputPaths: Iterable<string>, outputPaths: Iterable<string>): void {
  for (const output of outputPaths) {
    const file = identity(output);
    const input = file && [...inputPaths].find((path) => identity(path) === file);
    if (!input) continue;
    const alias = input === output ? "" : `, as ${quote(input)}`;
    throw new InputError(`the command reads this file${alias}, and will not replace it; write to another`, {
      file: output,
    });
  }
}

export function noteInput(path: string): void {
  inputs.add(path);
  refuseOverlap([path], outputs);
}

export function noteOutput(path: string): void {
  refuseOverlap(inputs, [path]);
  outputs.add(path);
}

/** Checks an output again as it gets its final name, since links may have changed. From then on it may be read. */
export function releaseOutput(path: string): void {
  outputs.delete(path);
  refuseOverlap(inputs, [path]);
}
