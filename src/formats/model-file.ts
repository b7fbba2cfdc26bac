import { basename, extname } from "node:path";
import { InputError, type Place } from "../base/errors.js";
import { quote } from "../base/text.js";
import type { FileLimits } from "../files/limits.js";
import { readText } from "../files/read-text.js";
import { readGen } from "./faudes/reader.js";
import { readFsm } from "./fsm.js";
import { readJsonModel } from "./json.js";
import { type Component, readWmod } from "./supremica/wmod.js";

type Reader = (text: string, file: string, name: string, limits: FileLimits) => Component | Component[];

const READERS: ReadonlyMap<string, Reader> = new Map<string, Reader>([
  [".fsm", readFsm],
  [".gen", readGen],
  [".wmod", readWmod],
  [".json", readJsonModel],
]);

/** A file's name, less its folder and extension. */
export function stem(path: string): string {
  const name = basename(path.replaceAll("\\", "/"));
  return name.slice(0, name.length - extname(name).length).normalize("NFC");
}

/** The automata in a model file. `mention` is where the path was written, if in another file. */
export function readModelFile(path: string, limits: FileLimits, mention?: Place): Component[] {
  const text = readText(path, limits, mention);
  const reader = READERS.get(extname(path).toLowerCase());
  if (reader) return [reader(text, path, stem(path), limits)].flat();
  const cause = `${quote(basename(path))} is not a model file: Feint reads ${[...READERS.keys()].join(", ")}`;
  throw new InputError(cause, mention ?? { file: path });
}
