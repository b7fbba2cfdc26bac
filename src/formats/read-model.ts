// The files that the scenario key `model` takes.
import { basename, extname } from "node:path";
import { InputError, type SourceLocation } from "../base/errors.js";
import { quote } from "../base/text.js";
import type { FileLimits } from "../files/limits.js";
import { readText } from "../files/read-text.js";
import { readCif } from "./cif/reader.js";
import type { ModelReading } from "./component.js";
import { automataModule, holdsAutomata } from "./supremica/automata.js";
import { modelOf } from "./supremica/model.js";
import { readModule } from "./supremica/module.js";
import { tagOf, XmlFile } from "./xml.js";

/** Whether `model` takes a file of this name. */
export const isModelPath = (path: string): boolean => /^\.(cif|wmod|xml)$/i.test(extname(path));

/** Reads a file that `model` takes. `mention` is where the path was written, if in another file. */
export function readModel(path: string, limits: FileLimits, mention?: SourceLocation): ModelReading {
  const unfit = (): InputError => {
    const cause = `"model" takes a .cif, .wmod or Supremica .xml file, and ${quote(basename(path))} is none`;
    return new InputError(`${cause}; give a single automaton as "plant"`, mention ?? { file: path });
  };
  if (!isModelPath(path)) throw unfit();
  if (/\.cif$/i.test(path)) return readCif(path, limits, mention);
  const xml = new XmlFile(readText(path, limits, mention), path, limits);
  if (tagOf(xml.root) === "model") throw unfit();
  const module = holdsAutomata(xml) ? automataModule(xml) : readModule(xml);
  return modelOf(module, xml);
}
