import { type Module, Names } from "../automata/automaton.js";
import { isDeterministic } from "../automata/composition.js";
import { InputError } from "../base/errors.js";
import { suggestion } from "../base/nearest.js";
import { quote } from "../base/text.js";
import type { Path } from "../files/document.js";
import { partOf, plainSystem, variableOf } from "../model/plain.js";
import { renumbered } from "./events.js";
import type { Context, Part } from "./parts.js";
import type { Events, Scenario } from "./scenario.js";
import type { SystemSource } from "./schema.js";
import { warnOfTwins } from "./slips.js";

/** The first transition on an event, if the automaton is written in place. */
function pathOfEvent({ path, file }: Part, name: string, { tree }: Context): Path {
  if (file !== undefined) return path;
  const source = path.reduce((value, step) => (value as Record<PropertyKey, unknown>)[step], tree.value);
  const index =
    (source as { transitions: string[][] | null }).transitions?.findIndex(([, event]) => event === name) ?? -1;
  return index < 0 ? [...path, "alphabet"] : [...path, "transitions", index];
}

/** The supervisor's modules over the plant's events, each with its whole alphabet. */
export function settleSupervisor(
  source: SystemSource,
  parts: readonly Part[],
  events: Events,
  context: Context,
): Module[] {
  const names = new Names(events.names);
  const isLone = typeof source === "string" || source.modules === undefined;
  warnOfTwins("states", parts, context);
  return parts.map((part) => {
    const { automaton, path } = part;
    const title = isLone && part.file === undefined ? "the supervisor" : `the supervisor ${quote(automaton.name)}`;
    const numbers = automaton.events.map((name) => {
      const event = names.find(name);
      if (event !== undefined) return event;
      const cause = `${title} has the event ${quote(name)}, which the plant lacks${suggestion(name, names.list)}`;
      throw new InputError(cause, context.tree.place(pathOfEvent(part, name, context)));
    });
    const module = renumbered(automaton, numbers);

    const hidden = module.transitions.find(({ from, event, to }) => !events.observable[event] && from !== to);
    if (hidden || !isDeterministic(module)) {
      const fault = hidden
        ? `moves on the unobservable event ${quote(events.names[hidden.event])}`
        : "is nondeterministic";
      context.warn(`${title} ${fault}, so it stands for its observer, which may allow more than you meant`, path);
    }
    const alphabet = isLone && !automaton.declaresAlphabet ? [...events.names.keys()] : numbers;
    return { ...module, alphabet };
  });
}

/** The scenario with another supervisor, which must be deterministic, and disables all that it does not list. */
export function supervisedBy(scenario: Scenario, module: Module): Scenario {
  const { variables, parts } = scenario.model;
  return {
    ...scenario,
    model: {
      ...scenario.model,
      variables: [...variables, variableOf(module, "supervisor")],
      parts: [...parts.filter(({ kind }) => kind !== "supervisor"), partOf(module, "supervisor", variables.length)],
    },
    supervisor: { kind: "given", system: plainSystem([module], variables.length) },
    unlisted: "disabled",
    warnings: [],
  };
}
