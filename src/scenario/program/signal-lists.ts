// The keys that name signals: `devices`, `compromised`, `limits` and `values`. Letter case means nothing in a signal's name.

import { ascending, groupedBy } from "../../base/arrays.js";
import { InputError, type SourceLocation } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import type { Context, Mention } from "../load/context.js";
import { matchesPattern } from "../load/event-lists.js";
import type { EventList } from "../load/options.js";
import type { Device } from "../scenario.js";
import { limitsOf, listedValue } from "./values.js";
import type { Signal, WiredProgram } from "./wired-program.js";

type Named = Pick<WiredProgram, "signals" | "code" | "unusedSlots">;

const folded = (name: string): string => name.normalize("NFC").toUpperCase();

/** The name of the array that a variable is in, or else its own. */
const arrayOf = (name: string): string => name.split("[")[0];

/** The slots, among some, that a name stands for: a variable; failing that, the members of a structure or an array, or a pattern. */
function slotsNamed({ code }: Named, among: readonly number[], name: string): number[] {
  const key = folded(name);
  const having = (test: (name: string) => boolean): number[] =>
    among.filter((slot) => [code.slots[slot].name, ...(code.slots[slot].aliases ?? [])].map(folded).some(test));
  const exact = having((one) => one === key);
  if (exact.length > 0) return exact;
  if (key.includes("*")) return having((one) => matchesPattern(key.split("*"), one));
  return having((one) => one.startsWith(`${key}.`) || one.startsWith(`${key}[`));
}

function noSuchSignal(program: Named, devices: readonly Device[], [name, location]: Mention): InputError {
  const { code, signals } = program;
  if (name.includes("*")) return new InputError(`the pattern ${quote(name)} matches no signal`, location());
  const slot = code.slots.find((one) => one.role !== "hidden" && folded(one.name) === folded(name));
  if (slot) {
    const cause = `${quote(slot.name)} is no signal: it is not an input or a setting, and it drives nothing in the model`;
    return new InputError(`${cause}; to make it one, list it under "inputs", "settings" or "outputs"`, location());
  }
  const names = [...signals, ...devices].map((one) => one.name);
  const qualified = names.find((one) => folded(one).endsWith(`.${folded(name)}`));
  const hint = qualified
    ? `; did you mean ${quote(qualified)}?`
    : name === "all"
      ? `; for every signal, write "*"`
      : suggestion(name, names);
  const kinds = devices.length > 0 ? "signal or device" : "signal";
  return new InputError(`the program has no ${kinds} ${quote(name)}${hint}`, location());
}

/**
 * The signals that an item names: a signal; failing that, a device; failing that, a structure, an array or a pattern. A
 * variable that is no signal only because no output depends on it gives none.
 */
function signalsNamed(program: Named, devices: readonly Device[], item: Mention): Signal[] {
  const { signals, unusedSlots } = program;
  const [name] = item;
  const signal = signals.find((one) => folded(one.name) === folded(name));
  if (signal) return [signal];
  const device = devices.find((one) => one.name === name) ?? devices.find((one) => folded(one.name) === folded(name));
  if (device) return signals.filter(({ event }) => device.events.includes(event));
  const slots = new Set(slotsNamed(program, [...signals.map(({ slot }) => slot), ...unusedSlots], name));
  if (slots.size === 0) throw noSuchSignal(program, devices, item);
  return signals.filter(({ slot }) => slots.has(slot));
}

/** The events of the signals in a list, in order of number. */
export function signalEvents(program: Named, devices: readonly Device[], items: readonly Mention[]): number[] {
  return ascending(items.flatMap((item) => signalsNamed(program, devices, item).map(({ event }) => event)));
}

/** The devices under `devices`, and then each signal that is in none of them. An array is one device. */
export function signalDevices(program: Named, context: Context): Device[] {
  const owners = new Map<number, string>();
  const groups = context.named(context.source.devices, "devices").map(([name, list]): Device => {
    const path = ["devices", name];
    const refusal = (cause: string): InputError => new InputError(cause, context.tree.location(path));
    const items = context.mentions(list, path);
    if (items.length === 0) throw refusal(`the device ${quote(name)} has no signal`);
    const events = signalEvents(program, [], items);
    const namesakes = program.signals.filter((signal) => folded(arrayOf(signal.name)) === folded(name));
    if (namesakes.length > 0 && String(events) !== String(namesakes.map(({ event }) => event)))
      throw refusal(`the device ${quote(name)} has the name of a signal; rename it`);
    for (const { event, name: signal } of program.signals.filter((one) => events.includes(one.event))) {
      const first = owners.get(event);
      if (first !== undefined)
        throw refusal(`the signal ${quote(signal)} is in two devices, ${quote(first)} and ${quote(name)}`);
      owners.set(event, name);
    }
    return { name, events };
  });
  const others = groupedBy(program.signals, ({ name, event }) => (owners.has(event) ? [] : [arrayOf(name)]));
  return [...groups, ...[...others].map(([name, own]) => ({ name, events: own.map(({ event }) => event) }))];
}

/** The signals with what the attacker's `limits` and `values` say of them. */
export function withAttackerValues(program: Named, context: Context): Signal[] {
  const { attacker } = context.source;
  const changed = new Map(program.signals.map((signal) => [signal.slot, signal]));
  const named = (key: string, name: string): Signal[] =>
    signalsNamed(program, [], [name, () => context.tree.location(["attacker", key, name])]).map(
      ({ slot }) => changed.get(slot) as Signal,
    );
  for (const [name, list] of context.named(attacker?.values, "values")) {
    const mentions = context.mentions(list, ["attacker", "values", name]);
    for (const signal of named("values", name)) {
      const values = mentions.map((mention) => listedValue(mention, program.code.slots[signal.slot]));
      changed.set(signal.slot, { ...signal, suggested: [...new Set([...signal.suggested, ...values])] });
    }
  }
  for (const [name, written] of context.named(attacker?.limits, "limits")) {
    const location = (): SourceLocation => context.tree.location(["attacker", "limits", name]);
    for (const signal of named("limits", name)) {
      if (signal.limits) throw new InputError(`the limits of ${quote(signal.name)} are given twice`, location());
      changed.set(signal.slot, { ...signal, limits: limitsOf(written, program.code.slots[signal.slot], location) });
    }
  }
  return [...changed.values()];
}

/** The items of a list that comes from a flag or from the library. */
export function givenItems(list: EventList, location: SourceLocation): Mention[] {
  return (list === "all" ? ["*"] : list).map((name) => [name, () => location]);
}
