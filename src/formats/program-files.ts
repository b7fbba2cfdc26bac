/** Finds the files of a PLC, among paths that may also name a project's folder or its own list of files. */
import { readdirSync, statSync } from "node:fs";
import { basename, dirname, relative } from "node:path";
import { InputError, LimitError, type SourceLocation } from "../base/errors.js";
import { abridged, grouped } from "../base/text.js";
import type { FileLimits } from "../files/limits.js";
import { inFolder } from "../files/paths.js";
import { existingSpelling, pathInOtherCase, readText } from "../files/read-text.js";
import type { ProgramSource } from "./program-source.js";
import { childrenOf, XmlFile } from "./xml.js";

const TWINCAT_FILE = /\.Tc(POU|GVL|DUT|IO|TTO)$/i;
const TEXT_FILE = /\.(st|iecst|il)$/i;
const MOST_ENTRIES = 100_000;

/** The files that hold a PLC's code in a form that is not read: what each is, and what to do instead. */
const REFUSED: readonly (readonly [name: RegExp, message: string])[] = [
  [
    /\.(z?ap\d+(_\d+)?|s7p|awl)$/i,
    "a project of Siemens (TIA Portal or STEP 7) is not read; write the logic that matters in standard Structured Text",
  ],
  [
    /\.(project|projectarchive|pro)$/i,
    'a project as CODESYS saves it is not read; choose "Export PLCopenXML" in its menu "Project"',
  ],
  [
    /\.(ACD|L5K)$/i,
    'an .ACD or .L5K file is not read; in Studio 5000 or RSLogix 5000, choose "Save As" with the type L5X',
  ],
  [/\.(rss|rsp)$/i, "a project of RSLogix 500 or 5 is not read; convert it to Logix 5000, and export that as L5X"],
  [/\.(tszip|tpzip|tnzip)$/i, "an archive of TwinCAT is not read; unpack it, and give the folder"],
  [/\.(ld|fbd|sfc)$/i, "a diagram in its editor's own form is not read; export the project as PLCopen XML"],
];

/** The name of the first element of some XML, found without parsing it. */
export function rootNameOf(xml: string): string {
  return /<(?:\w+:)?(\w+)/.exec(xml.slice(0, 100_000).replace(/<!--.*?-->/gs, ""))?.[1] ?? "";
}

/** Whether a path names a PLC's code. XML may also be a model, so its root decides. */
export function holdsProgram(path: string, limits: FileLimits): boolean {
  if (/\.xml$/i.test(path))
    return /^(project|Document|RSLogix5000Content|TcPlcObject)$/.test(rootNameOf(readText(path, limits)));
  const names = [TWINCAT_FILE, TEXT_FILE, /\.(plcproj|tsproj|sln|scl|exp|L5X)$/i];
  return names.some((name) => name.test(path)) || refusalFor(path) !== undefined || isFolder(path);
}

const refusalFor = (file: string): string | undefined => REFUSED.find(([name]) => name.test(file))?.[1];

function isFolder(path: string): boolean {
  const found = existingSpelling(path);
  return found !== undefined && statSync(found).isDirectory();
}

/** The files within a folder, in the order of their names. Hidden folders, and those that a build fills, are left out. */
function filesWithin(root: string): string[] {
  const [folders, files] = [[root], [] as string[]];
  for (const folder of folders)
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      if (/^(\.|(build|node_modules|_Boot|_CompileInfo|_Libraries)$)/.test(entry.name)) continue;
      (entry.isDirectory() ? folders : files).push(inFolder(folder, entry.name));
      if (folders.length + files.length > MOST_ENTRIES)
        throw new LimitError(`the folder holds more than ${grouped(MOST_ENTRIES)} files; this limit is fixed`, {
          file: root,
        });
    }
  return files.sort();
}

/** The files that a TwinCAT project compiles. */
function listedBy(project: string, limits: FileLimits, mention?: SourceLocation): ProgramSource[] {
  const xml = new XmlFile(readText(project, limits, mention), project, limits);
  const items = childrenOf(xml.root, "ItemGroup").flatMap((group) => childrenOf(group, "Compile"));
  return items.flatMap((item) => {
    const path = inFolder(dirname(project), xml.required(item, "Include").replaceAll("\\", "/"));
    const isExcluded = childrenOf(item, "ExcludeFromBuild")[0]?.text.trim() === "true";
    if (isExcluded || !TWINCAT_FILE.test(path)) return [];
    const file = pathInOtherCase(path) ?? path;
    return { file, text: readText(file, limits, xml.location(item)) };
  });
}

/** The files of the one project in a folder. */
function projectIn(folder: string, limits: FileLimits): string[] {
  const files = filesWithin(folder);
  const named = (name: RegExp): string[] => files.filter((file) => name.test(basename(file)));
  const startsAs = (file: string): boolean => /<project[^>]*plcopen/.test(readText(file, limits).slice(0, 2000));
  // Each file that these find is a whole project. The first kind that the folder has is taken.
  for (const find of [
    () => named(/\.plcproj$/i),
    () => named(/^plc\.xml$/),
    () => named(/\.L5X$/i),
    () => (named(TWINCAT_FILE).length + named(TEXT_FILE).length > 0 ? [] : named(/\.xml$/i).filter(startsAs)),
  ]) {
    const projects = find();
    if (projects.length === 1) return projects;
    const names = projects.map((file) => relative(folder, file));
    if (projects.length > 1)
      throw new InputError(`this folder holds several projects (${abridged(names, 6)}); name one`, { file: folder });
  }
  const own = named(TWINCAT_FILE);
  if (own.length > 0) return own;
  // A file that is refused is kept, so that its code is not dropped in silence.
  const found = files.filter((file) => TEXT_FILE.test(file) || /\.scl$/i.test(file) || refusalFor(file));
  if (found.length > 0) return found;
  throw new InputError("this folder holds no PLC project: no Structured Text, PLCopen XML, TwinCAT files or L5X", {
    file: folder,
  });
}

/** The texts of a PLC's files. `mention` is where the paths are written, if in another file. */
export function programSources(
  paths: readonly string[],
  limits: FileLimits,
  mention?: SourceLocation,
): ProgramSource[] {
  return paths
    .flatMap((path) => {
      if (/\.(tsproj|sln)$/i.test(path) && existingSpelling(path)) return projectIn(dirname(path), limits);
      return isFolder(path) ? projectIn(existingSpelling(path) ?? path, limits) : path;
    })
    .flatMap((file) => {
      const refusal = refusalFor(file);
      if (refusal) throw new InputError(refusal, { file });
      return /\.plcproj$/i.test(file)
        ? listedBy(file, limits, mention)
        : { file, text: readText(file, limits, mention) };
    });
}
