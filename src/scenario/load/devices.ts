import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import type { AutomatonPart, Model } from "../../model/model.js";
import type { Device } from "../scenario.js";
import type { Context } from "./context.js";
import { ANY_EVENT, type EventLists } from "./event-lists.js";

/** Each plant automaton and each input. An event is of the one that declares and has it, or of the only one that has it. */
export function devicesOfModel({ parts, events, variables }: Model): Device[] {
  const automata = parts.filter((part): part is AutomatonPart => part.form === "automaton" && part.kind === "plant");
  const owners = events.map((): AutomatonPart[] => []);
  for (const part of automata) for (const event of new Set(part.alphabet)) owners[event].push(part);
  const names = [...automata, ...variables.filter(({ role }) => role === "input")].map(({ name }) => name);
  const members = new Map(names.map((name): [string, number[]] => [name, []]));
  events.forEach(({ sets, declaredBy }, event) => {
    const having = owners[event];
    const owner = sets
      ? variables[sets.variable]
      : having.find(({ name }) => name === declaredBy || having.length === 1);
    if (owner) members.get(owner.name)?.push(event);
  });
  return [...members].map(([name, own]) => ({ name, events: own }));
}

/** Those under `devices`; without that key, a model's own. */
export function settleDevices(model: Model, lists: EventLists, context: Context): Device[] {
  const { source, tree } = context;
  if (source.devices === undefined) return source.model === undefined ? [] : devicesOfModel(model);
  const owners: string[] = [];
  return context.named(source.devices, "devices").map(([name, list]) => {
    const path = ["devices", name];
    const events = lists.all(context.mentions(list, path), ANY_EVENT);
    if (events.length === 0) throw new InputError(`the device ${quote(name)} has no event`, tree.place(path));
    for (const event of events) {
      owners[event] ??= name;
      if (owners[event] === name) continue;
      const cause = `the event ${quote(lists.names.list[event])} is in two devices, ${quote(owners[event])} and ${quote(name)}`;
      throw new InputError(cause, tree.place(path));
    }
    return { name, events };
  });
}
