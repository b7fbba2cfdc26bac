import type { Module } from "../automata/automaton.js";
import type { Place } from "../base/errors.js";

export const POWERS = ["insert", "erase", "enable"] as const;
export type Power = (typeof POWERS)[number];

/** For each power, the events that the attacker has it over. */
export type Attacker = Readonly<Record<Power, readonly number[]>>;

export const READINGS = ["allowed", "disabled"] as const;
/** What a supervisor does with a controllable event that it has no transition for. */
export type Unlisted = (typeof READINGS)[number];

/** A plant state is unsafe if, for some condition, each of its modules is in one of the states given. */
export type Condition = readonly { readonly module: number; readonly states: readonly number[] }[];

export interface Events {
  readonly names: readonly string[];
  readonly controllable: Uint8Array;
  readonly observable: Uint8Array;
}

/** A checked scenario. States and events are numbers from here on. */
export interface Scenario {
  readonly name: string;
  readonly description: string;
  readonly warnings: readonly string[];
  readonly events: Events;
  readonly plant: readonly Module[];
  readonly unsafe: readonly Condition[];
  /** Missing if it is to be synthesized. */
  readonly supervisor: readonly Module[] | undefined;
  readonly unlisted: Unlisted;
  readonly attacker: Attacker;
  /** Where the supervisor is written, for faults that only the analysis finds. */
  supervisorPlace(): Place;
}

/** The events that the attacker could have a power over. */
export function eligibleEvents(events: Events, power: Power): number[] {
  const eligible = power === "enable" ? events.controllable : events.observable;
  return [...events.names.keys()].filter((event) => eligible[event] === 1);
}

/** Flags the events that no supervisor can stop: the uncontrollable ones, and those that the attacker can enable. */
export function unstoppableEvents({ events, attacker }: Pick<Scenario, "events" | "attacker">): Uint8Array {
  const unstoppable = events.controllable.map((controllable) => 1 - controllable);
  for (const event of attacker.enable) unstoppable[event] = 1;
  return unstoppable;
}
