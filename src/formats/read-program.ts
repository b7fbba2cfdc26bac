/** The one way from the files of a PLC, of any kind, to its checked program. */
import { InputError } from "../base/errors.js";
import { type FileLimits, fileLimits } from "../files/limits.js";
import { DIALECTS, type Dialect, type DialectName } from "../plc/dialect.js";
import { lowerProject } from "../plc/lower/project.js";
import type { PlcProgram } from "../plc/program.js";
import { ast } from "../plc/syntax/build.js";
import { emptyProject } from "../plc/syntax/tree.js";
import { readLogix } from "./logix/reader.js";
import { readPlcopen } from "./plcopen/reader.js";
import { programSources, rootNameOf } from "./program-files.js";
import type { PlcChoices, ProgramChoices, ProgramSource, ProjectReader } from "./program-source.js";
import { parseExpression, parseUnit, readStructuredText } from "./st/reader.js";
import { readTwinCat } from "./twincat/reader.js";

/** The readers of XML, by the name of the root element. Any other text is Structured Text. */
const READERS: ReadonlyMap<string, ProjectReader> = new Map<string, ProjectReader>([
  ["RSLogix5000Content", readLogix],
  ["project", readPlcopen],
  ["TcPlcObject", readTwinCat],
]);

function readerOf({ file, text }: ProgramSource): ProjectReader {
  if (!/^\s*<[?!\w]/.test(text)) return readStructuredText;
  const root = rootNameOf(text);
  const reader = READERS.get(root);
  if (reader) return reader;
  const cause =
    root === "Document"
      ? "the XML of Siemens (TIA Portal) is not read; write the logic that matters in standard Structured Text"
      : `this XML starts with <${root}>, and is no PLCopen project, TwinCAT file or L5X; export the program as one of those`;
  throw new InputError(cause, { file, line: 1, column: 1 });
}

/** The user's dialect overrides the file's. Logix keeps its own, and under "codesys" TwinCAT keeps its variant. */
function chosenDialect(own: Dialect | undefined, wanted: DialectName | undefined): Dialect | undefined {
  return wanted && (!own || (own.name !== wanted && own.name in DIALECTS)) ? DIALECTS[wanted] : own;
}

/** All files are parsed. Types and names are checked in what runs, and in what that uses. */
export function readProgram(sources: readonly ProgramSource[], choices: ProgramChoices = {}): PlcProgram {
  const { name, alarm, limits = fileLimits() } = choices;
  const project = emptyProject();
  for (const source of sources)
    readerOf(source)(source, project, { ...choices, limits, isOnlyFile: sources.length === 1 });
  const file = sources[0]?.file ?? "program";
  return lowerProject(project, {
    file,
    name: name && ast.name(name.text, name.location ?? { file }),
    alarm: project.alarm ?? (alarm && parseExpression(alarm.text, () => alarm.location ?? { file: "alarm" })),
    dialect: chosenDialect(project.dialect, choices.dialect),
    parseUnit,
  });
}

/** Reads a program from its paths. */
export function readProgramFiles(
  paths: readonly string[],
  limits: FileLimits,
  { name, dialect, order }: PlcChoices = {},
): PlcProgram {
  const wanted = name === undefined ? undefined : { text: name };
  return readProgram(programSources(paths, limits), { name: wanted, dialect, order, limits });
}
