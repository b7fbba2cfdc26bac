// One view of plain automata and of a model's automata, for the lints: names and transitions, without guards.
import type { SourceLocation } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { type AutomatonPart, eventsOf, type Kind, type Model } from "../../model/model.js";
import { locationOfName, type ScenarioAutomaton } from "../load/automata.js";
import type { Context } from "../load/context.js";
import type { Subject } from "../load/subject.js";

export interface Drawing {
  readonly kind: Kind;
  readonly title: string;
  /** The file or automaton that a message gives as the owner of its names. An inline automaton has none. */
  readonly owner?: string;
  /** The variable that holds its location, if it is the plant's. */
  readonly location?: number;
  readonly states: readonly string[];
  readonly events: readonly string[];
  readonly initial: readonly number[];
  readonly marked: readonly number[];
  readonly transitions: readonly { readonly from: number; readonly event: number; readonly to: number }[];
  locationOf(kind: "states" | "events", name: string): SourceLocation;
}

function ofPlain(part: ScenarioAutomaton, kind: Kind, at: number, context: Context): Drawing {
  const { name, states, events, initial, marked, transitions } = part.automaton;
  return {
    ...{ kind, states, events, initial, marked, transitions },
    title: name === kind ? `the ${kind}` : `the ${kind} ${quote(name)}`,
    owner: part.file,
    location: kind === "plant" ? at : undefined,
    locationOf: (what, wanted) => locationOfName(part, what, wanted, context),
  };
}

function ofModel(part: AutomatonPart, model: Model, context: Context): Drawing {
  const { kind, name, location, edges } = part;
  const alphabet = eventsOf(part);
  const { labels: states = [], initial } = model.variables[location];
  const events = alphabet.map((event) => model.events[event].name);
  const positions = new Map(alphabet.map((event, at) => [event, at]));
  return {
    ...{ kind, location, states, events, initial },
    title: `the ${kind} ${quote(name)}`,
    owner: quote(name),
    // Where a marking has conditions, any location may be an end.
    marked: part.marked.op === "in" ? part.marked.values : part.marked.op === "constant" ? [] : [...states.keys()],
    transitions: edges.map(({ from, event, to }) => ({ from, event: positions.get(event) as number, to })),
    locationOf(what, wanted) {
      const edge = edges.find(({ from, event, to }) =>
        what === "events" ? model.events[event].name === wanted : states[from] === wanted || states[to] === wanted,
      );
      return edge?.location ?? part.span ?? context.locationOfKey("model");
    },
  };
}

export function drawingsOf({ automata, model, modelFile }: Subject, context: Context): Drawing[] {
  const modelled = modelFile === undefined ? [] : model.parts;
  return [
    ...modelled.flatMap((part) => (part.form === "automaton" ? ofModel(part, model, context) : [])),
    ...(["plant", "requirement", "supervisor"] as const).flatMap((kind) =>
      automata[kind].map((part, at) => ofPlain(part, kind, at, context)),
    ),
  ];
}
