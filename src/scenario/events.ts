// Settles the plant's events and their flags, from its modules and the `events` key.
import { type Automaton, type Module, Names } from "../automata/automaton.js";
import { InputError, type Place } from "../base/errors.js";
import { suggestion } from "../base/nearest.js";
import { quote } from "../base/text.js";
import type { Path } from "../files/document.js";
import { namesAt } from "../files/shape.js";
import type { Context, Part } from "./parts.js";
import type { Events } from "./scenario.js";
import type { ScenarioSource } from "./schema.js";

type Flag = "controllable" | "observable";

/** A flag's value, and where the scenario says so. */
interface Ruling {
  readonly value: boolean;
  readonly path: Path;
  readonly part?: Part;
}

/** The number of an event that the plant must have. */
export function findEvent(names: Names, name: string, place: () => Place | undefined): number {
  const event = names.find(name);
  if (event !== undefined) return event;
  throw new InputError(`the plant has no event ${quote(name)}${suggestion(name, names.list)}`, place());
}

/** An automaton over the plant's numbering of events. */
export function renumbered(automaton: Automaton, numbers: readonly number[]): Module {
  const { name, states, initial, marked } = automaton;
  const transitions = automaton.transitions.map(({ from, event, to, weight }) => ({
    from,
    event: numbers[event],
    to,
    weight,
  }));
  return { name, states, initial, marked, alphabet: numbers, transitions };
}

const word = (flag: Flag, value: boolean): string => (value ? flag : `un${flag}`);
const titleOf = ({ automaton, file }: Part): string => `${quote(automaton.name)}${file ? ` (${file})` : ""}`;

function rulingsOn(
  flag: Flag,
  names: Names,
  plant: readonly Part[],
  source: ScenarioSource,
  { tree }: Context,
): Ruling[] {
  const rulings: Ruling[] = [];
  for (const value of [true, false]) {
    const key = value ? flag : (`un${flag}` as const);
    for (const [name, path] of namesAt(source.events?.[key], ["events", key])) {
      const event = findEvent(names, name, () => tree.place(path));
      if (rulings[event]?.value === !value) {
        throw new InputError(`the event ${quote(name)} is listed as both ${flag} and un${flag}`, tree.place(path));
      }
      rulings[event] = { value, path };
    }
  }
  for (const part of plant) {
    part.automaton.events.forEach((name, own) => {
      const value = part.automaton.flags[own]?.[flag];
      if (value === undefined) return;
      const event = names.add(name);
      rulings[event] ??= { value, path: part.path, part };
      const earlier = rulings[event];
      if (earlier.part === undefined || earlier.value === value) return;
      const clash = `${word(flag, earlier.value)} in ${titleOf(earlier.part)} but ${word(flag, value)} in ${titleOf(part)}`;
      throw new InputError(`the event ${quote(name)} is ${clash}; settle it under "events"`, tree.place(part.path));
    });
  }
  for (const part of plant) {
    const value = part.automaton.presumedFlags?.[flag];
    if (value === undefined) continue;
    for (const name of part.automaton.events) rulings[names.add(name)] ??= { value, path: part.path, part };
  }
  return rulings;
}

export function settleEvents(plant: readonly Part[], source: ScenarioSource, context: Context): Events {
  const names = new Names(plant.flatMap(({ automaton }) => automaton.events));
  const onObservable = rulingsOn("observable", names, plant, source, context);
  const onControllable = rulingsOn("controllable", names, plant, source, context);
  const observable = Uint8Array.from(names.list, (_, event) => Number(onObservable[event]?.value ?? true));
  const controllable = Uint8Array.from(names.list, (_, event) =>
    Number(onControllable[event]?.value ?? observable[event]),
  );

  const clashing = names.list.filter((_, event) => controllable[event] > observable[event]);
  if (clashing.length > 0) {
    const { path, part } = onControllable[names.add(clashing[0])];
    const cause = `the event ${quote(clashing[0])} is controllable${part ? ` in ${titleOf(part)}` : ""} but unobservable`;
    const advice = `under "events", list [${clashing.join(", ")}] as uncontrollable or as observable`;
    throw new InputError(`${cause}, and a controllable event must be observable; ${advice}`, context.tree.place(path));
  }
  if (!controllable.includes(1) && plant.some(({ file }) => file !== undefined)) {
    const advice = `list the controllable ones under "events" (in a .gen file, an event without +C+ is uncontrollable)`;
    context.warn(`no event of the plant is controllable, so no supervisor can stop anything; ${advice}`, ["plant"]);
  }
  return { names: names.list, controllable, observable, forced: new Uint8Array(observable.length) };
}
