import type { SourceLocation } from "../base/errors.js";
import type { Warning } from "../base/warning.js";
import { type Expression, FALSE, TRUE } from "../model/expression.js";
import type { Formula, Model } from "../model/model.js";
import type { System } from "../model/system.js";
import type { WiredProgram } from "./program/wired-program.js";

export const POWERS = ["insert", "erase", "enable"] as const;
export type Power = (typeof POWERS)[number];

/** The keys under `attacker` that list events or devices. Flags and options have the same names. */
export const ATTACKER_LISTS = [...POWERS, "disable", "compromised"] as const;
export type AttackerList = (typeof ATTACKER_LISTS)[number];

/** Limits on an attacker that apply to all its powers. One that is left out sets no limit. */
export interface AttackerBounds {
  /** The most times that it interferes in all. */
  readonly budget?: number;
  /** The most events that it inserts in a row. */
  readonly burst?: number;
  /** Whether the plant may move before it has inserted anything. */
  readonly interruptible?: boolean;
}

/** When `event` occurs, the attacker can give the supervisor `reading` instead. */
export interface Replacement {
  readonly event: number;
  readonly reading: number;
}

/** An attacker: for each power, the events to which it applies, in ascending order. */
export interface Attacker extends Readonly<Record<Power, readonly number[]>>, AttackerBounds {
  /** The controllable events that it can hold back. It is left out if there are none. */
  readonly disable?: readonly number[];
  /** Its replacements, in order of event and then of reading. It is left out if there are none. */
  readonly replace?: readonly Replacement[];
}

export const READINGS = ["allowed", "disabled"] as const;
/** What a supervisor does with a controllable event that it has no transition for. */
export type Unlisted = (typeof READINGS)[number];

export const MONITORS = ["model", "ignore", "none"] as const;
/** What the supervisor does with a reading that the plant's model rules out: raise the alarm, drop it, or believe it. */
export type Monitor = (typeof MONITORS)[number];

export const INITIAL_VIEWS = ["unseen", "seen"] as const;
/** Whether the supervisor and the attacker see in which of its initial states the plant starts. */
export type InitialView = (typeof INITIAL_VIEWS)[number];

/** The severities of hazards, from the worst to the mildest. */
export const SEVERITIES = ["critical", "high", "medium", "low"] as const;
export type Severity = (typeof SEVERITIES)[number];

/** What a scenario tells its readers about a hazard or a device. It changes no result. */
export interface About {
  readonly name: string;
  /** A title in plain words, to show instead of the name. */
  readonly label?: string;
  readonly description?: string;
  /** How bad a hazard is. A device has none. */
  readonly severity?: Severity;
}

export const SUPERVISOR_KINDS = ["given", "alone", "synthesized"] as const;

export interface Events {
  readonly names: readonly string[];
  readonly controllable: Uint8Array;
  readonly observable: Uint8Array;
  readonly forced: Uint8Array;
  /** Flags the events that no sensor or actuator carries. They are in no device, and no attacker can act on them. */
  readonly internal: Uint8Array;
  /** The events that the plant must be able to do when there is no attack. It is left out if there are none. */
  readonly needed?: readonly number[];
}

export interface Hazard extends Formula {
  /** The hazard's name. It is `null` for what `unsafe` lists, and for a broken requirement. */
  readonly name: string | null;
  /** Its disjuncts as they were listed. Each should be reachable in the uncontrolled plant. */
  readonly conditions: readonly (Formula & { readonly isMap?: boolean; location(): SourceLocation })[];
}

export interface Device {
  readonly name: string;
  readonly events: readonly number[];
}

/** The supervisor S. The variables that it shares with the plant's system are its copy of them. */
export type Controller =
  | {
      readonly kind: "given" | "alone";
      /** The supervisor's rules. If it has `modules`, each is deterministic and has observable events alone. */
      readonly system: System;
      /**
       * The steps that a model's supervisor takes under `monitor: none`, on an observable event for which `system` has
       * none. There is at most one from a valuation, and always one on an uncontrollable event.
       */
      readonly believing?: System;
    }
  | {
      readonly kind: "synthesized";
      /** The watched plant H. Where that is also the scenario's `plant`, the two are one object. */
      readonly system: System;
      /** The states that make an estimate bad. Asking about one hazard does not change it. */
      readonly bad: Expression;
      readonly nonblocking: boolean;
    };

/** The files and lines of a scenario's parts. Finding a line can be slow, so ask only for one that a message needs. */
export interface Origin {
  readonly file: string;
  /** The absolute path of what `model` names. */
  readonly modelFile?: string;
  /** The bytes of each file as it was read, by path, with the scenario's own first. An unpacked scenario has none. */
  sources(): ReadonlyMap<string, Uint8Array>;
  /** The events of the model's file to which the scenario gives other flags. */
  readonly reflagged: readonly number[];
  /** The names of all the scenario's hazards, whichever are asked about. */
  readonly hazardNames: readonly string[];
  locationOfState(variable: number, value: number): SourceLocation;
  locationOfEvent(event: number): SourceLocation;
  /** The location of one of the file's own keys, or of the flag that replaces it. */
  locationOfKey(key: string): SourceLocation;
}

/** What every checked scenario has. Variables, values and events are numbers from here on. */
interface ScenarioBase {
  readonly name: string;
  readonly description: string;
  /** The warnings from loading it. An analysis may add more. */
  readonly warnings: readonly Warning[];
  /** Warnings about things that are probably intended. They are shown only with a passing verdict. */
  readonly warningsOnPass: readonly Warning[];
  /** Remarks from loading it that are no mistake, or cannot affect a passing verdict. */
  readonly notes: readonly string[];
  /** The warnings that its author has looked at, each as `code` or `code:subject`. */
  readonly accept: readonly string[];
  /** The names that were too many to search for typos, such as "the 20,000 events". */
  readonly unsearched: readonly string[];
  /** The events, numbered as in `model`, with their flags as the scenario resolves them. */
  readonly events: Events;
  /** All parts, plain automata among them, and the flag `broken` if a system has it. */
  readonly model: Model;
  /** The plant G or, where damage is a broken requirement, the watched plant H. */
  readonly plant: System;
  readonly damage: "hazards" | "requirements";
  /** The hazards that are asked about. There is always one: a broken requirement is one with no name. */
  readonly hazards: readonly Hazard[];
  /** The condition that any hazard holds. */
  readonly unsafe: Expression;
  readonly devices: readonly Device[];
  /** The hazards and the devices that the scenario describes. */
  readonly about: Readonly<Record<"hazards" | "devices", readonly About[]>>;
  readonly attacker: Attacker;
  readonly origin: Origin;
}

/** A plant under a supervisor, which follows its events. */
export interface SupervisedScenario extends ScenarioBase {
  readonly program?: undefined;
  readonly supervisor: Controller;
  readonly unlisted: Unlisted;
  readonly monitor: Monitor;
  readonly initial: InitialView;
  /** The keys that it omits, and whose defaults a passing verdict may depend on. */
  readonly unstated: readonly ("monitor" | "supervisor")[];
  /** The line at which the supervisor is written, for faults that only the analysis finds. */
  supervisorLocation(): SourceLocation;
}

/** A plant with one or more PLCs, which read and write its signals in scans. */
export interface ProgramScenario extends ScenarioBase {
  readonly program: WiredProgram;
}

/** A checked scenario. Testing `program` tells the two kinds apart. */
export type Scenario = SupervisedScenario | ProgramScenario;

/** Whether anything can give an attack away: a supervisor's monitor, or a program's alarm. */
export const hasAlarm = (scenario: Scenario): boolean =>
  scenario.program ? scenario.program.alarm !== undefined : scenario.monitor === "model";

/** Whether both sides see in which of several states the plant starts. A plant with PLCs has only one. */
export const isStartSeen = (scenario: Scenario): boolean => !scenario.program && scenario.initial === "seen";

export const namesOf = ({ names }: Events, events: readonly number[]): string[] => events.map((event) => names[event]);

/** The events at either end of an attacker's replacements. */
export const replacementEvents = ({ replace = [] }: Attacker): number[] =>
  replace.flatMap(({ event, reading }) => [event, reading]);

/** The attacker with only those of its replacements that pass a test. */
export function withReplacements({ replace = [], ...rest }: Attacker, keeps: (one: Replacement) => boolean): Attacker {
  const kept = replace.filter(keeps);
  return kept.length > 0 ? { ...rest, replace: kept } : rest;
}

/** The events that the attacker could have a power over. */
export function eligibleEvents(events: Events, power: Power | "disable"): number[] {
  const eligible = power === "enable" || power === "disable" ? events.controllable : events.observable;
  return [...events.names.keys()].filter((event) => eligible[event] > events.internal[event]);
}

/** An attacker's bounds alone, with no key for one that it lacks. */
export function boundsOf({ budget, burst, interruptible }: AttackerBounds): AttackerBounds {
  return {
    ...(Number.isFinite(budget) && { budget }),
    ...(Number.isFinite(burst) && { burst }),
    ...(interruptible && { interruptible }),
  };
}

/** What the scenario says about a hazard or a device, which may be nothing. */
export function aboutOf(
  { about }: Pick<Scenario, "about">,
  group: "hazards" | "devices",
  name: string | null,
): Omit<About, "name"> {
  return about[group].find((one) => one.name === name) ?? {};
}

/** Flags the events that no supervisor can stop: the uncontrollable ones, and those that the attacker can enable. */
export function unstoppableEvents({ events, attacker }: Pick<Scenario, "events" | "attacker">): Uint8Array {
  const unstoppable = events.controllable.map((controllable) => 1 - controllable);
  for (const event of attacker.enable) unstoppable[event] = 1;
  return unstoppable;
}

/**
 * The states in which the supervisor stops the plant on purpose, so that a halt there is no deadlock. The plant must
 * mark them too.
 */
export function supervisorEnds({ supervisor: { kind, system } }: Pick<SupervisedScenario, "supervisor">): Expression {
  return kind === "synthesized" ? TRUE : system.marked === TRUE ? FALSE : system.marked;
}
