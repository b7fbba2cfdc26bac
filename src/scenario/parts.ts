// Finds the automata that `plant` and `supervisor` stand for, in place or in files.
import type { Automaton } from "../automata/automaton.js";
import { InputError } from "../base/errors.js";
import { suggestion } from "../base/nearest.js";
import { quote } from "../base/text.js";
import type { Path, Tree } from "../files/document.js";
import type { FileLimits } from "../files/limits.js";
import { inFolder } from "../files/paths.js";
import { readInline } from "../formats/inline.js";
import { readModelFile } from "../formats/model-file.js";
import type { Component } from "../formats/supremica/wmod.js";
import type { AutomatonSource, SystemSource } from "./schema.js";

export type Role = "plant" | "supervisor";

export interface Context {
  readonly tree: Tree;
  /** What paths are relative to. */
  readonly folder: string;
  readonly limits: FileLimits;
  warn(text: string, path: Path): void;
}

export interface Part {
  readonly automaton: Automaton;
  /** Where in the scenario it is written or named. */
  readonly path: Path;
  readonly file?: string;
  /** Its name in that file, and all that the file holds. */
  readonly origin?: { readonly name: string; readonly among: readonly Component[] };
}

/** The components of a file that serve in a role. A format with no kinds has one, which serves in either. */
export function componentsFor(role: Role, components: readonly Component[]): Component[] {
  const ofKind = (kind: string): Component[] => components.filter((component) => (component.kind ?? kind) === kind);
  if (role === "plant") return ofKind("PLANT");
  return ofKind("SUPERVISOR").length > 0 ? ofKind("SUPERVISOR") : ofKind("SPEC");
}

function refuseOtherKeys(source: object, allowed: readonly string[], context: Context, path: Path): void {
  const other = Object.keys(source).find((key) => !allowed.includes(key));
  if (other === undefined) return;
  throw new InputError(
    `${quote(other)} cannot stand beside ${quote(allowed[0])}`,
    context.tree.place([...path, other]),
  );
}

function fromFile(
  source: { file: string; component?: string; name?: string },
  role: Role,
  context: Context,
  path: Path,
): Part[] {
  const place = context.tree.place(path);
  const file = inFolder(context.folder, source.file);
  const all = readModelFile(file, context.limits, place);
  const { component, name } = source;
  const chosen = component === undefined ? componentsFor(role, all) : all.filter((one) => one.name === component);
  if (chosen.length === 0 && component !== undefined) {
    const hint = suggestion(
      component,
      all.map((one) => one.name),
    );
    throw new InputError(`${source.file} has no component ${quote(component)}${hint}`, place);
  }
  if (chosen.length === 0) {
    const kinds = role === "plant" ? "PLANT" : "SUPERVISOR or SPEC";
    throw new InputError(`${source.file} has no ${kinds} component; pick another with {file, component}`, place);
  }
  if (chosen.length > 1 && name !== undefined) {
    throw new InputError(
      `${source.file} gives ${chosen.length} modules, so one name cannot serve; pick a component`,
      place,
    );
  }
  return chosen.map((one) => ({
    automaton: { ...one, name: name ?? one.name },
    path,
    file: source.file,
    origin: { name: one.name, among: all },
  }));
}

function fromSource(source: AutomatonSource, role: Role, fallbackName: string, context: Context, path: Path): Part[] {
  if (typeof source === "string") return fromFile({ file: source }, role, context, path);
  if (source.file !== undefined) {
    refuseOtherKeys(source, ["file", "name", "component"], context, path);
    return fromFile({ ...source, file: source.file }, role, context, path);
  }
  if (source.component !== undefined) throw new InputError(`"component" needs a "file"`, context.tree.place(path));
  return [{ automaton: readInline(source, context.tree, path).build(source.name ?? fallbackName), path }];
}

export function partsOf(source: SystemSource, role: Role, context: Context): Part[] {
  let parts: Part[];
  if (typeof source === "string" || source.modules === undefined)
    parts = fromSource(source, role, role, context, [role]);
  else {
    refuseOtherKeys(source, ["modules", "name"], context, [role]);
    parts = source.modules.flatMap((module, m) =>
      fromSource(module, role, `${role}${m + 1}`, context, [role, "modules", m]),
    );
  }
  if (parts.length === 0) throw new InputError(`the ${role} has no modules`, context.tree.place([role]));
  for (const { automaton, path } of parts) {
    if (automaton.fault) throw automaton.fault;
    if (automaton.initial.length > 0) continue;
    throw new InputError(`the automaton ${quote(automaton.name)} has no initial state`, context.tree.place(path));
  }
  return parts;
}
