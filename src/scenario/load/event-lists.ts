// What an item stands for in a list of events: an event; failing that, a device; failing that, a pattern.

import { Names } from "../../automata/automaton.js";
import { ascending } from "../../base/arrays.js";
import { InputError, type SourceLocation } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import type { Device, Events } from "../scenario.js";
import type { Mention } from "./context.js";
import type { EventList } from "./options.js";

/** Which events a list may hold, and how to word the error for any other. */
export interface Use {
  fits(event: number): boolean;
  /** What such an event is, such as "observable", if that narrows them down. */
  readonly quality: string;
  /** How that error starts, such as "the attacker cannot erase". Without it, an event that is named is always taken. */
  readonly refusal?: string;
  /** Flags the events that are on no wire, where the list cannot apply to those. */
  readonly internal?: Uint8Array;
}

export const ANY_EVENT: Use = { fits: () => true, quality: "" };

/** The events that an attacker can act on: those with this flag that are not internal. `verb` is what it would do. */
export function attackerUse(events: Events, quality: "controllable" | "observable", verb: string): Use {
  const { internal } = events;
  const fits = (event: number): boolean => events[quality][event] > internal[event];
  return { fits, quality, refusal: `the attacker cannot ${verb}`, internal };
}

/** Names from a flag or a library call, which all have one location. */
export const givenMentions = (names: readonly string[], location: SourceLocation): Mention[] =>
  names.map((name) => [name.normalize("NFC"), () => location]);

/** Whether a name matches a pattern that is split at each `*`. The first match of each piece will do, so it never backtracks. */
export function matchesPattern(pieces: readonly string[], name: string): boolean {
  const [head, tail] = [pieces[0], pieces[pieces.length - 1]];
  let at = head.length;
  for (const piece of pieces.slice(1, -1)) {
    const found = name.indexOf(piece, at);
    if (found < 0) return false;
    at = found + piece.length;
  }
  return name.startsWith(head) && name.endsWith(tail) && at <= name.length - tail.length;
}

export class EventLists {
  readonly names: Names;
  private readonly devices: ReadonlyMap<string, Device>;

  /** Takes the plant's events and, for the lists that may name them, its devices. */
  constructor(events: readonly string[], devices: readonly Device[] = []) {
    this.names = new Names(events);
    this.devices = new Map(devices.map((device) => [device.name, device]));
  }

  /** The events of one item, in order of number. There is at least one. */
  find(name: string, { fits, quality, refusal, internal }: Use, location: () => SourceLocation | undefined): number[] {
    const event = this.names.find(name);
    if (event !== undefined) {
      if (refusal === undefined || fits(event)) return [event];
      const fault = internal?.[event] ? "internal, and so on no wire" : `not ${quality}`;
      throw new InputError(`${refusal} ${quote(name)}, since that event is ${fault}`, location());
    }
    const device = this.devices.get(name);
    const events = device?.events ?? this.matching(name, location);
    const fitting = events.filter(fits);
    if (fitting.length > 0) return fitting;
    const subject = device ? `the device ${quote(name)} has` : `the pattern ${quote(name)} matches`;
    const wired = events.some((one) => internal?.[one]) ? "not internal" : "";
    const wanted = events.length > 0 ? ` that is ${[quality, wired].filter(Boolean).join(" and ")}` : "";
    throw new InputError(`${subject} no event${wanted}`, location());
  }

  /** The events of a whole list, in order of number, each once. */
  all(items: readonly Mention[], use: Use): number[] {
    return ascending(items.flatMap(([name, location]) => this.find(name, use, location)));
  }

  /** The same for a list that comes from a flag or a library call. */
  given(list: EventList, use: Use, location: SourceLocation): number[] {
    if (list === "all") return [...this.names.list.keys()].filter(use.fits);
    return this.all(givenMentions(list, location), use);
  }

  private matching(name: string, location: () => SourceLocation | undefined): number[] {
    const pieces = name.split("*");
    if (pieces.length > 1)
      return this.names.list.flatMap((event, number) => (matchesPattern(pieces, event) ? number : []));
    const hint =
      name === "all" ? `; for every event, write "*"` : suggestion(name, [...this.names.list, ...this.devices.keys()]);
    const noun = this.devices.size > 0 ? "event or device" : "event";
    throw new InputError(`the plant has no ${noun} ${quote(name)}${hint}`, location());
  }
}
