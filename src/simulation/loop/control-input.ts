// A control input in names, for the library.
import type { Events } from "../../scenario/scenario.js";
import type { Control } from "./control.js";

export interface ControlInput {
  readonly disabled: readonly string[];
  /** Only with forced events: those that the supervisor allows. One that is possible comes before any other reading. */
  readonly commands?: readonly string[];
  /** Only with forced events: the events that may come first all the same, since the attacker stalls the commands. */
  readonly overtaking?: readonly string[];
}

export function controlInputOf({ names, forced }: Events, { disabled, commands, overtaking }: Control): ControlInput {
  const named = (events: readonly number[]): string[] => events.map((event) => names[event]);
  return {
    disabled: named(disabled),
    ...(forced.includes(1) && { commands: named(commands), overtaking: named(overtaking) }),
  };
}
