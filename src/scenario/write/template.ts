// The commented scenario that `feint init` writes.
import { basename, dirname, resolve } from "node:path";
import { InputError, unlessRefused } from "../../base/errors.js";
import { packagePath } from "../../base/installation.js";
import { distinct, printable } from "../../base/text.js";
import type { FileLimits } from "../../files/limits.js";
import { pathFrom } from "../../files/paths.js";
import { readText } from "../../files/read-text.js";
import { readModelFile, stem } from "../../formats/model-file.js";
import type { PlcChoices } from "../../formats/program-source.js";
import { isModelPath, readModel } from "../../formats/read-model.js";
import { readProgramFiles } from "../../formats/read-program.js";
import { readModule } from "../../formats/supremica/module.js";
import { XmlFile } from "../../formats/xml.js";
import type { Model } from "../../model/model.js";
import { componentsFor } from "../load/automata.js";
import { aroundModel, CLASH_COMMENT, comment, listComment, powerKeys } from "./model-template.js";
import { aroundPlcs, type TemplatePlc } from "./program-template.js";
import { yamlText } from "./write.js";

const EXAMPLE = `name: A press and its guard

# The system under control. Each transition is [from, event, to], and optionally a weight.
# This may also be the path of a model file, or {modules: [...]}.
plant:
  initial: open
  transitions:
    - [open, close_guard, closed]
    - [closed, open_guard, open]
    - [closed, press, closed]
    - [open, press, injury]

# Events are controllable and observable unless listed here.
events:
  uncontrollable: [close_guard, open_guard]
  unobservable: []

# The states that the plant must never reach.
unsafe: [injury]
`;

const SYNTHESIZED = `# With no supervisor, Feint synthesizes the most permissive safe one. To check your own:
# supervisor: my-supervisor.fsm
`;

const ATTACKER = `# A controllable event that the supervisor does not list is "allowed" unless the supervisor believes that it
# can happen, or always "disabled", as in MDESops, libFAUDES and Supremica. "allowed" is the cautious reading.
unlisted: allowed

attacker:
`;

const AS_MODEL = `To count a broken specification as damage, put "model" in place of "plant", "unsafe" and "supervisor".`;

const scalar = (text: string): string => yamlText([text]).trim().slice(1, -1);

function systemSection(key: string, paths: readonly string[]): string {
  return paths.length === 1
    ? `${key}: ${paths[0]}\n`
    : `${key}:\n  modules:\n${paths.map((path) => `    - ${path}\n`).join("")}`;
}

function aroundFiles(
  plantFiles: readonly string[],
  supervisorFiles: readonly string[],
  pathOf: (file: string) => string,
  limits: FileLimits,
): string[] {
  const files = plantFiles.map((file) => {
    const components = readModelFile(file, limits);
    const hasSupervisor = componentsFor("supervisor", components).some(({ kind }) => kind !== undefined);
    return { file, own: componentsFor("plant", components), hasSupervisor };
  });
  for (const file of supervisorFiles) readModelFile(file, limits);
  const plants = files.filter(({ own }) => own.length > 0);
  if (plants.length === 0) throw new InputError("there is no PLANT component here", { file: plantFiles[0] });
  const modules = plants.flatMap(({ own }) => own);
  const names = distinct(modules.map(({ name }) => name));
  const entries = plants.map(({ file, own }) => {
    const name = names[modules.indexOf(own[0])];
    return name === own[0].name || own.length > 1 ? pathOf(file) : `{file: ${pathOf(file)}, name: ${scalar(name)}}`;
  });
  const holders = files.filter(({ hasSupervisor }) => hasSupervisor);
  const supervisors = supervisorFiles.length > 0 ? supervisorFiles : holders.map(({ file }) => file);
  for (const { fault } of modules) if (fault) throw fault;
  const eventsWhere = (test: (flags: { controllable: boolean; observable: boolean }) => boolean): string[] =>
    modules.flatMap(({ events, flags, presumedFlags }) =>
      events.filter((_, event) => test(flags[event] ?? presumedFlags ?? { controllable: true, observable: true })),
    );
  const clashing = [...new Set(eventsWhere(({ controllable, observable }) => controllable && !observable))];
  const readings = eventsWhere(({ observable }) => observable);
  const commands = eventsWhere(({ controllable, observable }) => controllable && observable);
  const shape =
    modules.length > 1
      ? ", each a map from modules to states that all hold at once, like {one: busy, other: [busy, hot]}"
      : "";
  return [
    `name: ${scalar(stem(plants[0].file))}\n`,
    systemSection("plant", entries) + (holders.length === 1 && files.length === 1 ? comment(AS_MODEL) : ""),
    comment("These lists override the flags in the files.") +
      (clashing.length > 0 ? CLASH_COMMENT : "") +
      `events:\n  controllable: []\n  uncontrollable: ${yamlText(clashing)}`,
    comment(`TO DO: list the states that the plant must never reach${shape}.`) +
      modules.map(({ states }, m) => listComment(`States of ${names[m]}`, states)).join("") +
      "unsafe: []\n",
    supervisors.length > 0 ? systemSection("supervisor", supervisors.map(pathOf)) : SYNTHESIZED,
    ATTACKER + powerKeys() + listComment("Observable", readings) + listComment("Controllable", commands),
  ];
}

/** Whether a file is best given as `model`: it has variables or guards, or is an .xml of several automata. */
function isWholeModel(file: string, limits: FileLimits): boolean {
  if (!isModelPath(file)) return false;
  if (/\.cif$/i.test(file)) return true;
  if (/\.xml$/i.test(file)) return readModelFile(file, limits).length > 1;
  return readModule(new XmlFile(readText(file, limits), file, limits)).extension !== undefined;
}

function scenarioText(sections: readonly string[], folder: string): string {
  const schema = printable(pathFrom(folder, packagePath("scenario.schema.json")));
  return `# yaml-language-server: $schema=${schema}\n${sections.join("\n")}`;
}

/** The PLCs that some paths hold: one for each if each is a whole program, and otherwise one in all. */
function plcsAt(
  paths: readonly string[],
  choices: PlcChoices,
  pathOf: (file: string) => string,
  limits: FileLimits,
): TemplatePlc[] {
  const apart =
    paths.length > 1 ? paths.map((path) => unlessRefused(() => readProgramFiles([path], limits, choices))) : [];
  const codes = apart.filter((code) => code !== undefined);
  if (codes.length < paths.length)
    return [{ paths: paths.map(pathOf), code: readProgramFiles(paths, limits, choices) }];
  // Projects in folders of their own often have files of one name.
  const stems = paths.map((path) => stem(resolve(path)));
  const titles = new Set(stems).size < stems.length ? paths.map((path) => basename(dirname(resolve(path)))) : stems;
  const taken = new Set<string>();
  return codes.map((code, at) => {
    const plain = titles[at].replace(/\W+/g, "_") || "plc";
    let name = plain;
    for (let number = 2; taken.has(name.toUpperCase()); number++) name = `${plain}${number}`;
    taken.add(name.toUpperCase());
    return { name, paths: [pathOf(paths[at])], code };
  });
}

/**
 * A scenario for the PLCs at some paths and the plant in `modelFile`, to be kept in `folder`; and a skeleton of that
 * plant. `model` is what the file holds, if the user has written it already.
 */
export function programTemplate(
  { files, ...choices }: { readonly files: readonly string[] } & PlcChoices,
  modelFile: string,
  folder: string,
  limits: FileLimits,
  model?: Model,
): { scenario: string; plant: string } {
  const pathOf = (file: string): string => scalar(pathFrom(folder, file) || ".");
  const { sections, plant } = aroundPlcs(plcsAt(files, choices, pathOf, limits), choices, pathOf(modelFile), model);
  return { scenario: scenarioText(sections, folder), plant };
}

/** The scenario around some files, or an example. Its paths are relative to `folder`, where it is to be kept. */
export function template(
  plantFiles: readonly string[],
  supervisorFiles: readonly string[],
  folder: string,
  limits: FileLimits,
): string {
  const pathOf = (file: string): string => scalar(pathFrom(folder, file));
  const [first] = plantFiles;
  let sections = [EXAMPLE, SYNTHESIZED, ATTACKER + powerKeys("open_guard")];
  if (plantFiles.length === 1 && supervisorFiles.length === 0 && isWholeModel(first, limits))
    sections = [`name: ${scalar(stem(first))}\n`, ...aroundModel(readModel(first, limits).model, pathOf(first))];
  else if (plantFiles.length > 0) sections = aroundFiles(plantFiles, supervisorFiles, pathOf, limits);
  return scenarioText(sections, folder);
}
