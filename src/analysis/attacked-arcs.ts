// The arcs that an attacker adds to the plant's observer, to make Obs_att, and to the supervisor, to make S_Pa.
import type { Action } from "../engine/actions.js";
import type { SupervisorView } from "../engine/arena.js";
import { replacementsOf } from "../engine/powers.js";
import type { Attacker } from "../scenario/scenario.js";

/** The label of an arc, and one word of an attack string. */
export interface AttackWord {
  readonly event: number;
  /** What its mark says. Whether the event is enabled to be erased, or a command stalled for it, depends on the state. */
  readonly action: Extract<Action, "pass" | "erase" | "insert" | "enable" | "replace">;
  /** The event that the supervisor reads instead, for `replace`. */
  readonly replacement?: number;
}

/** The labels that Obs_att has for an arc of the observer. An insertion is no arc of the observer: it is a loop at every state. */
export function observerArcsOn(attacker: Attacker, event: number): AttackWord[] {
  const replacements = replacementsOf(attacker).get(event) ?? [];
  return [
    { event, action: "pass" },
    ...(attacker.erase.includes(event) ? [{ event, action: "erase" } as const] : []),
    ...replacements.map((replacement): AttackWord => ({ event, action: "replace", replacement })),
    ...(attacker.enable.includes(event) ? [{ event, action: "enable" } as const] : []),
  ];
}

/** The arcs of S_Pa on an event, out of a state other than the alarm. */
export function supervisorArcsOn(
  attacker: Attacker,
  supervisor: Pick<SupervisorView, "disables" | "read">,
  state: number,
  event: number,
): (AttackWord & { readonly to: number })[] {
  const [isDisabled, to] = [supervisor.disables(state, event), supervisor.read(state, event)];
  if (isDisabled && !attacker.enable.includes(event)) return [];
  return [
    { event, action: isDisabled ? "enable" : "pass", to },
    ...(attacker.erase.includes(event) ? [{ event, action: "erase", to: state } as const] : []),
    ...(isDisabled ? [] : (replacementsOf(attacker).get(event) ?? [])).map(
      (replacement) => ({ event, action: "replace", replacement, to: supervisor.read(state, replacement) }) as const,
    ),
    ...(attacker.insert.includes(event) ? [{ event, action: "insert", to } as const] : []),
  ];
}
