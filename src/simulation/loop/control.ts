// What the supervisor sends, what the attacker makes of it, and how the plant obeys it.
import type { PlantView } from "../../engine/arena.js";
import type { Events } from "../../scenario/scenario.js";
import type { Playable } from "../policies/moves.js";

export interface Control {
  readonly disabled: readonly number[];
  /** The forced events that the supervisor allows. One that the attacker enables is no command: it holds nothing back. */
  readonly commands: readonly number[];
  /** The events that may come before a pending command, because the attacker stalls it. */
  readonly overtaking: readonly number[];
}

export const FREE: Control = { disabled: [], commands: [], overtaking: [] };

/** The control input of a supervisor that disables these events. */
export function issued({ forced }: Events, disabled: readonly number[]): Control {
  const commands: number[] = [];
  for (let event = forced.indexOf(1); event >= 0; event = forced.indexOf(1, event + 1)) {
    if (!disabled.includes(event)) commands.push(event);
  }
  return { disabled, commands, overtaking: [] };
}

/** The commands that the plant can carry out in a state. */
export function pendingCommands(plant: PlantView, state: number, { commands }: Control): number[] {
  if (commands.length === 0) return [];
  const possible = plant.arcs(state).map((arc) => plant.event(arc));
  return commands.filter((command) => possible.includes(command));
}

/** The control input of an attacker that permits some events. The states of its estimate agree on what is pending. */
export function forged(
  { arena, scenario }: Playable,
  place: number,
  control: Control,
  permitted: readonly number[],
): Control {
  if (permitted.length === 0) return control;
  const stalls = pendingCommands(arena.plant, arena.estimate(place)[0], control).length > 0;
  return {
    disabled: control.disabled.filter((event) => !permitted.includes(event)),
    commands: control.commands,
    overtaking: stalls ? permitted.filter((event) => scenario.events.forced[event] === 0) : [],
  };
}

/** The arcs that a control input leaves the plant. A pending command holds back what is observable and not forced. */
export function obeying(plant: PlantView, { observable, forced }: Events, state: number, control: Control): number[] {
  const isPending = pendingCommands(plant, state, control).length > 0;
  return plant.arcs(state).filter((arc) => {
    const event = plant.event(arc);
    const isHeldBack = isPending && observable[event] === 1 && forced[event] === 0;
    return !control.disabled.includes(event) && (!isHeldBack || control.overtaking.includes(event));
  });
}
