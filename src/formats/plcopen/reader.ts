/** Reads a project in PLCopen XML (IEC 61131-10), as Beremiz, the OpenPLC Editor and CODESYS save it. */
import { abridged } from "../../base/text.js";
import { CODESYS } from "../../plc/dialect.js";
import type { AstProgramInstance, AstProject, AstUnit, AstVariable } from "../../plc/syntax/tree.js";
import type { ProjectReader } from "../program-source.js";
import { childrenOf, tagOf, type XmlElement } from "../xml.js";
import { DeclarationReader } from "./declarations.js";
import { additionsOf, attributeOf, nested, ProjectFile } from "./project-file.js";
import { instancesOf } from "./tasks.js";
import { interfaceOf, UnitReader } from "./unit.js";

/** Where pins are and wires bend. That has no meaning, and is half the elements of a file, so it is not parsed. */
const GEOMETRY = /<relPosition [^<>\n]*\/>|<position [^<>\n]*\/>(?=\s*<(?:position |\/connection>))/g;

/** The configurations of one file may be those of several PLCs, and their units then have the same names. */
function checkOnePlc(plcs: readonly XmlElement[], file: ProjectFile): void {
  if (plcs.length < 2) return;
  const names = plcs.map((plc) => attributeOf(plc, "name") ?? "?");
  const advice = 'export each to a file, and list those under "plcs"';
  throw file.error(plcs[1], `the file holds several PLCs (${abridged(names, 8)}); ${advice}`);
}

/** A task of CODESYS may run a program of a library, such as that of the visualization, whose period is ignored. */
function withLibraryProgram(instance: AstProgramInstance, { units }: AstProject): AstProgramInstance {
  const { name, program } = instance;
  if (!program.text.includes(".")) return instance;
  const what = `the library's program ${program.text}`;
  const body: AstUnit["body"] = [{ form: "opaque", what, writes: [], span: program.span }];
  if (!units.some((unit) => unit.name.key === program.key))
    units.push({ kind: "PROGRAM", name: program, variables: [], body });
  return { name, program };
}

/** Gives each VAR_EXTERNAL a global. Beremiz's HMI declares its own in other files, and CODESYS may not export them. */
function declareMissingGlobals(variables: readonly AstVariable[], { globals }: AstProject): void {
  const known = new Set(globals.map(({ name }) => name.key));
  for (const variable of variables) {
    if (variable.section !== "VAR_EXTERNAL" || known.has(variable.name.key)) continue;
    known.add(variable.name.key);
    globals.push({ ...variable, section: "VAR_GLOBAL" });
  }
}

export const readPlcopen: ProjectReader = ({ file: path, text }, project, { order, limits, isOnlyFile }) => {
  const file = new ProjectFile(text.replace(GEOMETRY, ""), path, limits);
  const { root } = file;
  const declarations = new DeclarationReader(file);
  const configurations = nested(root, "instances", "configurations", "configuration");
  const resources = [...configurations.flatMap((one) => childrenOf(one, "resource")), ...additionsOf(root, "resource")];
  const runsPrograms = (resource: XmlElement): boolean => nested(resource, "task", "pouInstance").length > 0;
  const plcs = file.isCodesys
    ? resources.filter(runsPrograms)
    : configurations.filter((one) => childrenOf(one, "resource").some(runsPrograms));
  checkOnePlc(plcs, file);
  // CODESYS keeps what belongs to an application among the additions to its resource.
  const added = (tag: string): XmlElement[] =>
    [root, ...configurations, ...resources].flatMap((one) => additionsOf(one, tag));
  const addGlobals = (variables: readonly AstVariable[]): void => {
    // A list of persistent variables also holds the paths of those that other units declare.
    for (const variable of variables)
      if (variable.section === "VAR_GLOBAL" && !variable.name.text.includes(".")) project.globals.push(variable);
  };

  for (const type of [...nested(root, "types", "dataTypes", "dataType"), ...added("dataType")])
    project.types.push(declarations.variable(type, "TYPE", attributeOf(type, "name")));
  for (const type of [...added("union"), ...added("Interface")]) {
    const name = file.name(type);
    const { span } = name;
    const shape: AstVariable["type"] =
      tagOf(type) === "union" ? { form: "opaque", what: "a union", span } : { form: "pointer", span };
    project.types.push({ name, section: "TYPE", type: shape });
  }
  for (const holder of [...configurations, ...resources]) addGlobals(declarations.lists(holder));
  for (const list of added("globalVars")) addGlobals(declarations.list(list));
  for (const list of [...configurations.flatMap((one) => childrenOf(one, "configVars")), ...added("configVars")])
    for (const setting of childrenOf(list, "configVariable"))
      project.settings.push(declarations.variable(setting, "VAR_CONFIG"));

  // An application's own unit hides one of the same name that the whole project shares.
  const hiding = new Set(added("pou").map((pou) => file.name(pou).key));
  const pous = [
    ...nested(root, "types", "pous", "pou").filter((pou) => !hiding.has(file.name(pou).key)),
    ...added("pou"),
  ];
  const variables = pous.map((pou) => interfaceOf(pou, file.name(pou), declarations));
  const units = new Map([
    ...project.units.map((unit) => [unit.name.key, unit.variables] as const),
    ...pous.map((pou, at) => [file.name(pou).key, variables[at]] as const),
  ]);
  pous.forEach((pou, at) => {
    addGlobals(variables[at]);
    const own = variables[at].filter(({ section }) => section !== "VAR_GLOBAL");
    project.units.push(new UnitReader(pou, own, { file, declarations, units, order }).read());
  });
  for (const resource of resources)
    for (const instance of instancesOf(resource, file)) project.instances.push(withLibraryProgram(instance, project));
  if (isOnlyFile) declareMissingGlobals(variables.flat(), project);
  if (!file.isCodesys) return;
  project.dialect = CODESYS;
  project.usesLibraries = true;
};
