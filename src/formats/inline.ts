// An automaton written out in YAML or JSON, in a scenario or in a .json file of its own.
import * as z from "zod/mini";
import { type Automaton, AutomatonBuilder, type Module } from "../automata/automaton.js";
import { InputError, type SourceLocation } from "../base/errors.js";
import { suggestion } from "../base/nearest.js";
import { quote } from "../base/text.js";
import type { Path, Tree } from "../files/document.js";
import { type NameList, name, nameList, namesAt, optionalKey } from "../files/shape.js";
import { decimalComma, parseWeight } from "./weight.js";

export interface InlineAutomaton {
  readonly name?: string;
  readonly initial?: NameList;
  readonly transitions?: readonly (readonly string[])[] | null;
  readonly alphabet?: NameList;
  readonly states?: NameList;
  readonly marked?: NameList;
}

const TRANSITION = "[from, event, to] or [from, event, to, weight]";

/** The shape of a transition. Its length is checked by `checkLength`, which can tell a decimal comma. */
const transition = z.array(name, { error: TRANSITION }).check(z.meta({ minItems: 3, maxItems: 4 }));

export const inlineShape = {
  name: optionalKey(z.string({ error: "a name" }), "The name by which `unsafe` refers to this module."),
  initial: nameList("The initial state, or a list of them."),
  transitions: optionalKey(z.nullable(z.array(transition, { error: "a list" })), `Each is ${TRANSITION}.`),
  alphabet: nameList("Events that this automaton has besides those on its transitions, and so blocks."),
  states: nameList("States to keep even if they are on no transition."),
  marked: nameList("States in which a task is complete. They play no part in the verdict."),
};

function checkLength(transition: readonly string[], location: () => SourceLocation): void {
  if (transition.length === 3 || transition.length === 4) return;
  const tail = transition.slice(3).join(",");
  if (/^\d+,\d+$/.test(tail)) throw decimalComma(tail, location());
  throw new InputError(`a transition is ${TRANSITION}, but this one has ${transition.length} items`, location());
}

export function readInline(source: InlineAutomaton, tree: Tree, path: Path): AutomatonBuilder {
  const builder = new AutomatonBuilder();
  const { states, events } = builder;
  builder.declaresAlphabet = source.alphabet !== undefined;
  for (const [state] of namesAt(source.states, path)) states.add(state);
  for (const [event] of namesAt(source.alphabet, path)) events.add(event);
  if (source.transitions === undefined) throw new InputError(`the automaton lacks "transitions"`, tree.location(path));
  source.transitions?.forEach((transition, index) => {
    const location = (): SourceLocation => tree.location([...path, "transitions", index]);
    checkLength(transition, location);
    const weight = transition.length === 4 ? parseWeight(transition[3], location) : 1;
    const [from, event, to] = transition;
    builder.addTransition(states.add(from), events.add(event), states.add(to), weight, location);
  });
  const hasNoStates = states.list.length === 0;
  for (const key of ["initial", "marked"] as const) {
    for (const [text, at] of namesAt(source[key], [...path, key])) {
      const state = hasNoStates && key === "initial" ? states.add(text) : states.find(text);
      if (state === undefined) {
        const cause = `the ${key} state ${quote(text)} is on none of the transitions`;
        throw new InputError(`${cause}${suggestion(text, states.list)}`, tree.location(at));
      }
      builder[key].add(state);
    }
  }
  return builder;
}

/** What `readInline` reads back as the same automaton. */
export function inlineOf(
  module: Module | Automaton,
  events: readonly string[],
  alphabet?: readonly string[],
): InlineAutomaton {
  const { states, transitions } = module;
  const met = new Set(transitions.flatMap(({ from, to }) => [from, to]));
  const named = (list: readonly number[]): string[] => list.map((state) => states[state]);
  return {
    name: module.name,
    initial: module.initial.length === 1 ? states[module.initial[0]] : named(module.initial),
    ...(module.marked.length > 0 && { marked: named(module.marked) }),
    ...(met.size < states.length && { states }),
    ...(alphabet && { alphabet }),
    transitions: transitions.map(({ from, event, to, weight }) => [
      states[from],
      events[event],
      states[to],
      ...(weight === 1 ? [] : [String(weight)]),
    ]),
  };
}
