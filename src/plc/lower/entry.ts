/** Chooses the programs of a project that run. */
import { InputError } from "../../base/errors.js";
import { abridged, quote } from "../../base/text.js";
import { walkAst } from "../syntax/rewrite.js";
import type { AstName, AstProgramInstance, AstUnit } from "../syntax/tree.js";
import { type Declarations, firstName, typeNames } from "./declarations.js";
import { nearestName } from "./names.js";

export interface RunningProgram extends AstProgramInstance {
  readonly unit: AstUnit;
}

/** The names that editors give a project's first program. */
const USUAL_NAMES = ["MAIN", "PLC_PRG"];

const textOf = ({ name }: AstUnit): string => name.text;

/** The units among `candidates` that no other unit calls, declares an instance of, or extends. */
function unused(candidates: readonly AstUnit[], { project }: Declarations): AstUnit[] {
  const used = new Set(project.globals.flatMap(({ type }) => typeNames(type)));
  for (const unit of project.units) {
    const add = (key = unit.name.key): unknown => key !== unit.name.key && used.add(key);
    add(unit.base?.key);
    for (const { variables, body } of [unit, ...(unit.parts ?? [])]) {
      for (const { type } of variables) typeNames(type).forEach((key) => void add(key));
      walkAst(body, (node) => node.form === "call" && add(firstName(node.callee)?.key));
    }
  }
  return candidates.filter(({ name }) => !used.has(name.key));
}

/** What runs without a configuration: the one program that nothing calls or, with no programs, the one such block. */
function soleUnit(declarations: Declarations, file: string): AstUnit {
  const units = [...declarations.units.values()];
  const kind = units.some((unit) => unit.kind === "PROGRAM") ? "PROGRAM" : "FUNCTION_BLOCK";
  const all = units.filter((unit) => unit.kind === kind);
  const start = units[0]?.name.span ?? { file, line: 1, column: 1 };
  if (all.length === 0) throw new InputError("there is no PROGRAM or FUNCTION_BLOCK here", start);
  const roots = all.length > 1 ? unused(all, declarations) : all;
  if (roots.length === 1) return roots[0];
  const usual = roots.find(({ name }) => USUAL_NAMES.includes(name.key));
  if (usual && declarations.project.usesLibraries) return usual;
  const choices = roots.length > 0 ? roots : all;
  const names = abridged(choices.map(textOf), 8);
  const found =
    kind === "PROGRAM" ? `several programs (${names})` : `several function blocks (${names}), and no PROGRAM`;
  throw new InputError(`there are ${found}; pick one with "name" in a scenario, or --name`, choices[1].name.span);
}

/** The programs that run in each scan, in order: the one that is `wanted`, or else those of the configuration. */
export function runningPrograms(declarations: Declarations, file: string, wanted?: AstName): RunningProgram[] {
  const { units, project } = declarations;
  const withUnit = (instance: AstProgramInstance): RunningProgram => {
    const { key, text, span } = instance.program;
    const unit = units.get(key);
    if (unit && unit.kind !== "FUNCTION") return { ...instance, unit };
    const names = [...units.values()].filter(({ kind }) => kind !== "FUNCTION").map(textOf);
    const hint = nearestName(instance.program, names) || (names.length > 0 ? `; there are ${abridged(names, 8)}` : "");
    throw new InputError(`there is no PROGRAM or FUNCTION_BLOCK ${quote(text)}${hint}`, span);
  };
  if (!wanted && project.instances.length > 0) return project.instances.map(withUnit);
  const name = wanted ?? soleUnit(declarations, file).name;
  const configured = project.instances.find(({ program }) => program.key === name.key);
  const instance = configured ?? project.instances.find((other) => other.name.key === name.key && !units.has(name.key));
  return [withUnit(instance ?? { name: units.get(name.key)?.name ?? name, program: name })];
}

/** The programs that the PLC may run too, and Feint does not: those of the configuration, or others that nothing calls. */
export function programsLeftOut(declarations: Declarations, running: readonly RunningProgram[]): AstUnit[] {
  const { project, units } = declarations;
  const programs = [...units.values()].filter(({ kind }) => kind === "PROGRAM");
  if (project.instances.length === 0)
    return project.usesLibraries && programs.length > 1
      ? unused(programs, declarations).filter((unit) => !running.some((program) => program.unit === unit))
      : [];
  const names = new Set(running.map(({ name }) => name.key));
  return project.instances.flatMap(({ name, program }) => (names.has(name.key) ? [] : (units.get(program.key) ?? [])));
}
