// What a model file holds, by name. This is the data of `feint inspect`.

import { extname } from "node:path";
import { locationText } from "../base/errors.js";
import type { Warning } from "../base/warning.js";
import type { FileLimits } from "../files/limits.js";
import { readText } from "../files/read-text.js";
import type { Expression } from "../model/expression.js";
import {
  type AutomatonPart,
  type Edge,
  eventsOf,
  type Kind,
  type Model,
  type Variable,
  valueName,
} from "../model/model.js";
import type { FileAutomaton } from "./component.js";
import { readModelFile } from "./model-file.js";
import { readModel } from "./read-model.js";
import { modelOf } from "./supremica/model.js";
import { readModule } from "./supremica/module.js";
import { XmlFile } from "./xml.js";

const COUNTED = ["states", "initial", "marked", "controllable", "unobservable", "events"] as const;
type NameList = (typeof COUNTED)[number] | "forbidden" | "uncontrollable" | "unflagged";

export interface AutomatonContents extends Readonly<Record<(typeof COUNTED)[number] | "transitions", number>> {
  readonly name: string;
  /** The automaton's kind, in its format's own word. */
  readonly kind?: string;
  readonly names: Readonly<Record<NameList, readonly string[]>>;
  readonly fault?: string;
}

export interface VariableContents extends Pick<Variable, "name" | "kind" | "type"> {
  readonly input: boolean;
  /** An `int` has a range, and any other type its values. */
  readonly range?: readonly [number, number];
  readonly values?: readonly string[];
  /** The values that it may start at. An input lists none. */
  readonly initial: readonly string[];
}

export interface Contents {
  readonly automata: readonly AutomatonContents[];
  readonly variables: readonly VariableContents[];
  /** A flag is `null` where the file cannot say. */
  readonly events: readonly { name: string; controllable: boolean | null; observable: boolean | null }[];
  /** The parts that are not automata: conditions on events, and invariants. */
  readonly conditions: readonly { kind: Kind; text: string; place?: string }[];
  readonly warnings: readonly Warning[];
}

type Listed = Omit<FileAutomaton, "transitions" | "declaresAlphabet"> & { readonly transitions: { length: number } };

function automatonContents(automaton: Listed): AutomatonContents {
  const { name, kind, states, events, flags, presumedFlags, transitions, fault } = automaton;
  const named = (list: readonly number[]): string[] => list.map((state) => states[state]);
  const names = {
    states,
    initial: named(automaton.initial),
    marked: named(automaton.marked),
    forbidden: named(automaton.forbidden),
    controllable: events.filter((_, event) => flags[event]?.controllable),
    uncontrollable: events.filter((_, event) => (flags[event] ?? presumedFlags)?.controllable === false),
    unobservable: events.filter((_, event) => flags[event]?.observable === false),
    unflagged: events.filter((_, event) => (flags[event] ?? presumedFlags) === undefined),
    events,
  };
  const counts = Object.fromEntries(COUNTED.map((key) => [key, names[key].length]));
  const sizes = { ...(counts as Record<(typeof COUNTED)[number], number>), transitions: transitions.length };
  return { name, kind, ...sizes, names, fault: fault?.message };
}

/** The locations in which a marking can hold, whatever it asks of other variables. */
function markedLocations(marked: Expression, location: number, all: readonly number[]): readonly number[] {
  if (marked.op === "constant") return marked.value === 0 ? [] : all;
  if (marked.op === "in" && marked.variable === location) return marked.values;
  if (marked.op !== "and" && marked.op !== "or") return all;
  const sets = marked.operands.map((operand) => new Set(markedLocations(operand, location, all)));
  return all.filter((value) => sets[marked.op === "and" ? "every" : "some"]((set) => set.has(value)));
}

/** An automaton's edges as they were written. One on a channel has a copy for each exchange. */
function writtenEdges({ edges }: AutomatonPart): unknown[] {
  const keyOf = (edge: Edge): unknown =>
    edge.exchange ? `${edge.event} ${edge.location?.line} ${edge.location?.column}` : edge;
  return [...new Set(edges.map(keyOf))];
}

function listedPart(part: AutomatonPart, { variables, events }: Model): Listed {
  const { labels: states = [], initial } = variables[part.location];
  return {
    name: part.name,
    kind: part.kind,
    states,
    initial,
    marked: part.module?.marked ?? markedLocations(part.marked, part.location, [...states.keys()]),
    forbidden: [],
    events: eventsOf(part).map((event) => events[event].name),
    flags: eventsOf(part).map((event) => events[event]),
    transitions: part.module?.transitions ?? writtenEdges(part),
  };
}

function variableContents(variable: Variable): VariableContents {
  const { name, kind, type, role, min, max, labels } = variable;
  const initial = variable.initial.map((value) => valueName(variable, value));
  const domain = labels ? { values: labels } : { range: [min, max] as const };
  return { name, kind, type, input: role === "input", ...domain, initial };
}

export function modelContents(model: Model, warnings: readonly Warning[]): Contents {
  return {
    automata: model.parts.flatMap((part) =>
      part.form === "automaton" ? automatonContents(listedPart(part, model)) : [],
    ),
    variables: model.variables.filter(({ role }) => role === "data" || role === "input").map(variableContents),
    events: model.events.map(({ name, controllable, observable }) => ({ name, controllable, observable })),
    conditions: model.parts.flatMap((part) =>
      part.form === "automaton"
        ? []
        : { kind: part.kind, text: part.text, place: part.span && locationText(part.span) },
    ),
    warnings,
  };
}

function plainContents(components: readonly FileAutomaton[]): Contents {
  const events = new Map<string, Contents["events"][number]>();
  for (const { events: names, flags, presumedFlags } of components) {
    for (const [event, name] of names.entries()) {
      const { controllable = null, observable = null } = flags[event] ?? presumedFlags ?? {};
      if (!events.has(name)) events.set(name, { name, controllable, observable });
    }
  }
  const warnings = components.flatMap(({ fault, warnings = [], ambiguousFlags = [] }) => [
    ...(fault ? [{ code: "unusable-automaton", cause: fault.message }] : []),
    ...warnings,
    ...ambiguousFlags.map(({ warning }) => warning),
  ]);
  const automata = components.map(automatonContents);
  return { automata, variables: [], events: [...events.values()], conditions: [], warnings };
}

export function fileContents(path: string, limits: FileLimits): Contents {
  const extension = extname(path).toLowerCase();
  if (extension === ".cif") {
    const { model, warnings } = readModel(path, limits);
    return modelContents(model, warnings);
  }
  if (extension !== ".wmod") return plainContents(readModelFile(path, limits));
  const xml = new XmlFile(readText(path, limits), path, limits);
  const module = readModule(xml);
  const plain = plainContents(module.components.map(({ component }) => component));
  if (!module.extension) return plain;
  const { model, warnings } = modelOf(module, xml);
  return { ...modelContents(model, warnings), automata: plain.automata };
}
