// Plain automata as the simplest case of a model.
import type { Module } from "../automata/automaton.js";
import { once } from "../base/cached.js";
import type { SourceLocation } from "../base/errors.js";
import { and, type Expression, isIn, TRUE } from "./expression.js";
import type { AutomatonPart, Kind, Model, Variable } from "./model.js";
import type { GuardedEdge, Rule, System } from "./system.js";

/** The condition that an automaton is in a marked state. As in Supremica, to mark no state is to mark them all. */
export function markingOf({ states, marked }: Pick<Module, "states" | "marked">, location: number): Expression {
  return marked.length > 0 && marked.length < states.length ? isIn(location, marked) : TRUE;
}

const NO_UPDATES = [] as const;

export function variableOf(
  { name, states, initial }: Pick<Module, "name" | "states" | "initial">,
  kind: Kind,
): Variable {
  return { name, kind, role: "location", type: "enum", min: 0, max: states.length - 1, labels: states, initial };
}

/** A plain automaton as a part. Its edges are made only when asked for, as the explicit engine uses the module itself. */
export function partOf(module: Module, kind: Kind, location: number, span?: SourceLocation): AutomatonPart {
  const edges = once(() => module.transitions.map((one) => ({ ...one, guard: TRUE, updates: NO_UPDATES })));
  return {
    form: "automaton",
    kind,
    name: module.name,
    location,
    alphabet: module.alphabet,
    monitors: [],
    module,
    span,
    marked: markingOf(module, location),
    get edges() {
      return edges();
    },
  };
}

/** A model with more automata, whose variables follow its own. */
export function withPlainAutomata(
  model: Model,
  modules: readonly Module[],
  kind: Kind,
  spans: readonly SourceLocation[] = [],
): Model {
  const first = model.variables.length;
  return {
    ...model,
    variables: [...model.variables, ...modules.map((module) => variableOf(module, kind))],
    parts: [...model.parts, ...modules.map((module, m) => partOf(module, kind, first + m, spans[m]))],
  };
}

function participantsOf(modules: readonly Module[], first: number): Rule["participants"][] {
  const participants: { location: number; options: GuardedEdge[] }[][] = [];
  modules.forEach(({ alphabet, transitions }, m) => {
    for (const event of alphabet) {
      participants[event] ??= [];
      participants[event].push({ location: first + m, options: [] });
    }
    for (const { from, event, to, weight } of transitions)
      participants[event].at(-1)?.options.push({ from, to, weight, guard: TRUE, updates: NO_UPDATES });
  });
  return participants;
}

/** The system of some modules side by side, whose variables are numbered from `first`. */
export function plainSystem(modules: readonly Module[], first: number): System {
  const byEvent = once(() => participantsOf(modules, first));
  return {
    variables: modules.map((_, m) => first + m),
    initial: { values: modules.map(({ initial }) => initial), holds: TRUE },
    marked: and(modules.map((module, m) => markingOf(module, first + m))),
    modules,
    rules: (event) => [{ guard: TRUE, participants: byEvent()[event] ?? [], updates: [], after: TRUE, intact: TRUE }],
  };
}
