import { quote } from "../../base/text.js";
import { type Model, ownersOf } from "../../model/model.js";
import type { Device, Events } from "../scenario.js";
import type { Context } from "./context.js";
import type { EventLists } from "./event-lists.js";

/** A model's own devices: each plant automaton and each input, with the events that belong to it and are not internal. */
export function devicesOfModel(model: Model, internal?: Uint8Array): Device[] {
  const { parts, events, variables } = model;
  const automata = parts.flatMap((part) => (part.form === "automaton" && part.kind === "plant" ? part : []));
  const names = [...automata, ...variables.filter(({ role }) => role === "input")].map(({ name }) => name);
  const members = new Map(names.map((name): [string, number[]] => [name, []]));
  events.forEach(({ sets }, event) => {
    const owner = sets ? variables[sets.variable] : ownersOf(model)[event];
    if (owner && !internal?.[event]) members.get(owner.name)?.push(event);
  });
  return [...members].map(([name, own]) => ({ name, events: own }));
}

/** The devices under `devices` or, without that key, a model's own. */
export function resolveDevices(model: Model, { internal }: Events, lists: EventLists, context: Context): Device[] {
  const { source } = context;
  if (source.devices === undefined) return source.model === undefined ? [] : devicesOfModel(model, internal);
  const use = { fits: (event: number) => !internal[event], quality: "", refusal: "a device cannot have", internal };
  const owners: string[] = [];
  return context.named(source.devices, "devices").map(([name, list]) => {
    const path = ["devices", name];
    const events = lists.all(context.mentions(list, path), use);
    if (events.length === 0) throw context.error(path, `the device ${quote(name)} has no event`);
    for (const event of events) {
      owners[event] ??= name;
      if (owners[event] === name) continue;
      const cause = `the event ${quote(lists.names.list[event])} is in two devices, ${quote(owners[event])} and ${quote(name)}`;
      throw context.error(path, cause);
    }
    return { name, events };
  });
}
