import { basename, extname } from "node:path";
import { InputError, type SourceLocation } from "../base/errors.js";
import { quote } from "../base/text.js";
import type { FileLimits } from "../files/limits.js";
import { readText } from "../files/read-text.js";
import type { FileAutomaton } from "./component.js";
import { readGen } from "./faudes/reader.js";
import { readFsm } from "./fsm/reader.js";
import { readIdes } from "./ides.js";
import { readJsonModel } from "./json.js";
import { holdsAutomata, readAutomata } from "./supremica/automata.js";
import { plainComponents } from "./supremica/module.js";
import { tagOf, XmlFile } from "./xml.js";

type Reader = (text: string, file: string, name: string, limits: FileLimits) => FileAutomaton | FileAutomaton[];

/** Reads an .xml file. Several tools share the extension, so the root element decides the format. */
export function readXml(text: string, file: string, name: string, limits: FileLimits): FileAutomaton[] {
  const xml = new XmlFile(text, file, limits);
  if (holdsAutomata(xml)) return readAutomata(xml);
  if (tagOf(xml.root) === "model") return [readIdes(xml, name)];
  if (tagOf(xml.root) === "Module") return plainComponents(xml);
  const known = "Supremica's <Automata> or <Module>, or the <model> of IDES and Nadzoru";
  throw xml.error(xml.root, `Feint reads XML that holds ${known}, not <${xml.root.name}>`);
}

const READERS: ReadonlyMap<string, Reader> = new Map<string, Reader>([
  [".fsm", readFsm],
  [".gen", readGen],
  [".wmod", (text, file, _name, limits) => plainComponents(new XmlFile(text, file, limits))],
  [".xml", readXml],
  [".xmd", readXml],
  [".json", readJsonModel],
]);

/** A file's name, less its folder and extension. */
export function stem(path: string): string {
  const name = basename(path.replaceAll("\\", "/"));
  return name.slice(0, name.length - extname(name).length).normalize("NFC");
}

/** The automata in a model file. `mention` is where the path was written, if in another file. */
export function readModelFile(path: string, limits: FileLimits, mention?: SourceLocation): FileAutomaton[] {
  const text = readText(path, limits, mention);
  const reader = READERS.get(extname(path).toLowerCase());
  if (reader) return [reader(text, path, stem(path), limits)].flat();
  const cause = /\.cif$/i.test(path)
    ? `a CIF file is more than a plain automaton; give it as "model: ${basename(path)}"`
    : `${quote(basename(path))} is not a model file: Feint reads .cif, ${[...READERS.keys()].join(", ")}`;
  throw new InputError(cause, mention ?? { file: path });
}
