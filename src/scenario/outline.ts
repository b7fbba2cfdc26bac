// What a scenario says, by name: for `feint inspect`, and for the library's users.
import { groupedBy } from "../base/arrays.js";
import { warningTexts } from "../base/warning.js";
import {
  type About,
  type Attacker,
  type AttackerBounds,
  aboutOf,
  boundsOf,
  type Events,
  type InitialView,
  type Monitor,
  namesOf,
  type Power,
  type Scenario,
  type Unlisted,
} from "./scenario.js";

export interface Outline {
  readonly name: string;
  readonly description: string;
  /** What may not be as its author meant. Show these: each can change the verdict. */
  readonly warnings: readonly string[];
  readonly events: readonly {
    readonly name: string;
    readonly controllable: boolean;
    readonly observable: boolean;
    readonly forced: boolean;
    /** Whether the event is on no wire. It is left out for one that is. */
    readonly internal?: boolean;
  }[];
  readonly devices: readonly (Omit<About, "severity"> & { readonly events: readonly string[] })[];
  /** What counts as damage. The name is `null` for `unsafe`, and for a broken requirement. */
  readonly hazards: readonly (Omit<About, "name"> & { readonly name: string | null; readonly condition: string })[];
  /** The events that it has each power over, those of its compromised devices among them. */
  readonly attacker: Readonly<Record<Power, readonly string[]>> & {
    readonly disable?: readonly string[];
    readonly replace?: Readonly<Record<string, readonly string[]>>;
  } & AttackerBounds;
  readonly supervisorKind: "given" | "alone" | "synthesized";
  readonly unlisted: Unlisted;
  readonly monitor: Monitor;
  readonly initial: InitialView;
}

type Supervision = Pick<Outline, "supervisorKind" | "unlisted" | "monitor" | "initial">;

/** How the plant is supervised, for JSON and the library. For a program these keys have fixed values. */
export function supervisionOf(scenario: Scenario): Supervision {
  if (scenario.program) return { supervisorKind: "given", unlisted: "disabled", monitor: "model", initial: "unseen" };
  const { supervisor, unlisted, monitor, initial } = scenario;
  return { supervisorKind: supervisor.kind, unlisted, monitor, initial };
}

/** An attacker's powers by the names of their events, as under a scenario's `attacker`. */
export function namedPowers(events: Events, attacker: Attacker): Outline["attacker"] {
  const { insert, erase, enable, disable, replace } = attacker;
  const byEvent = groupedBy(replace ?? [], ({ event }) => [events.names[event]]);
  const readings = [...byEvent].map(([name, pairs]) => [name, pairs.map(({ reading }) => events.names[reading])]);
  return {
    insert: namesOf(events, insert),
    erase: namesOf(events, erase),
    enable: namesOf(events, enable),
    ...(disable?.length && { disable: namesOf(events, disable) }),
    ...(replace && { replace: Object.fromEntries(readings) }),
  };
}

export function outlineOf(scenario: Scenario): Outline {
  const { name, description, events, attacker } = scenario;
  return {
    name,
    description,
    warnings: warningTexts(scenario.warnings),
    events: events.names.map((name, event) => ({
      name,
      controllable: events.controllable[event] === 1,
      observable: events.observable[event] === 1,
      forced: events.forced[event] === 1,
      ...(events.internal[event] === 1 && { internal: true }),
    })),
    devices: scenario.devices.map((device) => ({
      name: device.name,
      events: namesOf(events, device.events),
      ...aboutOf(scenario, "devices", device.name),
    })),
    hazards: scenario.hazards.map(({ name, text }) => ({
      name,
      condition: text,
      ...aboutOf(scenario, "hazards", name),
    })),
    attacker: { ...namedPowers(events, attacker), ...boundsOf(attacker) },
    ...supervisionOf(scenario),
  };
}
