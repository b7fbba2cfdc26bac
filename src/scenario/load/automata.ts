// Finds the automata that `plant`, `requirements` and `supervisor` stand for, inline or in files.
import type { Automaton } from "../../automata/automaton.js";
import type { SourceLocation } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import { type Path, valueAtPath } from "../../files/document.js";
import { inFolder } from "../../files/paths.js";
import type { FileAutomaton } from "../../formats/component.js";
import { type InlineAutomaton, readInline } from "../../formats/inline.js";
import { readModelFile } from "../../formats/model-file.js";
import type { Kind } from "../../model/model.js";
import type { Context, Mention } from "./context.js";
import { ANY_EVENT, type EventLists } from "./event-lists.js";
import type { AutomataSource, AutomatonSource, SystemSource } from "./schema.js";

export interface ScenarioAutomaton {
  readonly automaton: Automaton;
  /** The keys in the scenario under which the automaton is written or named. */
  readonly path: Path;
  readonly file?: string;
  /** The automaton's name in that file, and all that the file holds. */
  readonly origin?: { readonly name: string; readonly among: readonly FileAutomaton[] };
}

/** The components of a file that serve in a role. A format with no kinds has one, which serves in either. */
export function componentsFor(role: Kind, components: readonly FileAutomaton[]): FileAutomaton[] {
  const ofKind = (kind: string): FileAutomaton[] => components.filter((component) => (component.kind ?? kind) === kind);
  if (role !== "supervisor") return ofKind(role === "plant" ? "PLANT" : "SPEC");
  return ofKind("SUPERVISOR").length > 0 ? ofKind("SUPERVISOR") : ofKind("SPEC");
}

/** Reads automata in one role. `lists` has the plant's events, for any role but the plant's. */
export class AutomatonReader {
  constructor(
    private readonly role: Kind,
    private readonly context: Context,
    private readonly lists?: EventLists,
  ) {}

  /** The automata under a key, which holds one automaton or `{modules}`. */
  system(source: SystemSource): ScenarioAutomaton[] {
    const { role } = this;
    if (typeof source === "string" || source.modules === undefined) return this.one(source, role, [role]);
    this.refuseOtherKeys(source, ["modules", "name"], [role]);
    const parts = this.list(source.modules, [role, "modules"]);
    if (parts.length === 0) throw this.context.error([role], `the ${role} has no modules`);
    return parts;
  }

  list(source: AutomataSource, path: Path): ScenarioAutomaton[] {
    if (!Array.isArray(source)) return this.one(source, `${this.role}1`, path);
    return source.flatMap((item, at) => this.one(item, `${this.role}${at + 1}`, [...path, at]));
  }

  private one(source: AutomatonSource, fallbackName: string, path: Path): ScenarioAutomaton[] {
    const parts = this.read(typeof source === "string" ? { file: source } : source, fallbackName, path);
    for (const { automaton } of parts) {
      if (automaton.fault) throw automaton.fault;
      if (automaton.initial.length === 0)
        throw this.context.error(path, `the automaton ${quote(automaton.name)} has no initial state`);
    }
    return parts;
  }

  private read(source: Exclude<AutomatonSource, string>, fallbackName: string, path: Path): ScenarioAutomaton[] {
    const { context, lists } = this;
    if (source.file !== undefined) return this.fromFile({ ...source, file: source.file }, path);
    if (source.component !== undefined) throw context.error(path, `"component" needs a "file"`);
    // Only patterns are expanded here. That the plant has each other event is checked later.
    const expanded = ([name, location]: Mention): string | string[] =>
      lists && name.includes("*")
        ? lists.find(name, ANY_EVENT, location).map((event) => lists.names.list[event])
        : name;
    const alphabet = source.alphabet && context.mentions(source.alphabet, [...path, "alphabet"]).flatMap(expanded);
    const builder = readInline({ ...source, alphabet }, context.tree, path);
    return [{ automaton: builder.build(source.name ?? fallbackName), path }];
  }

  private fromFile(source: { file: string; component?: string; name?: string }, path: Path): ScenarioAutomaton[] {
    const { role, context } = this;
    const { file, component, name } = source;
    this.refuseOtherKeys(source, ["file", "name", "component"], path);
    const among = readModelFile(inFolder(context.folder, file), context.limits, context.tree.location(path));
    const chosen = component === undefined ? componentsFor(role, among) : among.filter((one) => one.name === component);
    if (chosen.length === 0 && component !== undefined) {
      const names = among.map((one) => one.name);
      throw context.error(path, `${file} has no component ${quote(component)}${suggestion(component, names)}`);
    }
    if (chosen.length === 0) {
      const kinds = { plant: "PLANT", requirement: "SPEC", supervisor: "SUPERVISOR or SPEC" }[role];
      throw context.error(path, `${file} has no ${kinds} component; pick another with {file, component}`);
    }
    if (chosen.length > 1 && name !== undefined)
      throw context.error(path, `${file} gives ${chosen.length} modules, so one name cannot serve; pick a component`);
    for (const warning of chosen.flatMap(({ warnings = [] }) => warnings)) context.warnings.push(warning);
    return chosen.map((one) => {
      const automaton = { ...one, name: name ?? one.name };
      return { automaton, path, file, origin: { name: one.name, among } };
    });
  }

  private refuseOtherKeys(source: object, allowed: readonly string[], path: Path): void {
    const other = Object.keys(source).find((key) => !allowed.includes(key));
    if (other !== undefined)
      throw this.context.error([...path, other], `${quote(other)} cannot stand beside ${quote(allowed[0])}`);
  }
}

/** The line of the first transition with this state or event or, for an automaton in a file, the line that names it. */
export function locationOfName(
  { path, file }: ScenarioAutomaton,
  kind: "states" | "events",
  name: string,
  { tree }: Context,
): SourceLocation {
  if (file !== undefined) return tree.location(path);

  const has = ([from, event, to]: readonly string[]): boolean =>
    kind === "events" ? event === name : from === name || to === name;
  const index = (valueAtPath(tree, path) as InlineAutomaton).transitions?.findIndex(has) ?? -1;
  if (index >= 0) return tree.location([...path, "transitions", index]);
  return tree.location([...path, kind === "events" ? "alphabet" : "states"]);
}
