// A control input in names, for the library.
import type { Events } from "../../scenario/scenario.js";
import type { Control } from "./control.js";

export interface ControlInput {
  readonly disabled: readonly string[];
  /** The forced events that the supervisor allows, if the scenario has any. One that is possible comes before any reading. */
  readonly commands?: readonly string[];
  /** The events that may come first all the same, since the attacker stalls the commands. It is there if `commands` is. */
  readonly overtaking?: readonly string[];
}

export function controlInputOf({ names, forced }: Events, { disabled, commands, overtaking }: Control): ControlInput {
  const named = (events: readonly number[]): string[] => events.map((event) => names[event]);
  return {
    disabled: named(disabled),
    ...(forced.includes(1) && { commands: named(commands), overtaking: named(overtaking) }),
  };
}
