// The witness as a person reads it.

import type { WitnessStep } from "../analysis/witness-run.js";
import { ACTION_LABELS, actionLabel } from "../engine/actions.js";
import type { Analysis } from "../engine/analysis.js";
import type { Arena } from "../engine/arena.js";
import { setText } from "./board.js";
import { arcText } from "./states.js";

/** What the supervisor believes. One that keeps no copy of the plant has only its own state to show. */
export function beliefText({ supervisor }: Arena, state: number): string {
  if (supervisor.isAlarm(state)) return "ALARM";
  const names = supervisor.beliefNames(state);
  return names.length > 0 ? setText(names) : `in ${supervisor.ownState(state)}`;
}

export const STEP_HEADINGS = ["Plant did", "and is in", "Attacker", "Supervisor read", "and believes"];

/** What the plant did in a step: its event, or "·" for an insertion. */
export function eventText({ scenario: { events } }: Analysis, { event, action }: WitnessStep): string {
  if (event === undefined) return "(start)";
  return action === "insert"
    ? "·"
    : events.names[event] + (events.internal[event] ? " (internal)" : events.observable[event] ? "" : " (unseen)");
}

/** What the attacker did in a step, if anything. After the alarm, a controllable event needs its help. */
export function actionText(
  { scenario: { events } }: Analysis,
  { event, action, replacement }: WitnessStep,
): string | undefined {
  if (event === undefined || events.internal[event]) return undefined;
  if (action === "insert") return `inserts ${events.names[event]}`;
  if (replacement !== undefined) return actionLabel("replace", events.names[replacement]);
  return action ? ACTION_LABELS[action] : events.controllable[event] ? ACTION_LABELS.enable : undefined;
}

/** A step as a row under STEP_HEADINGS. */
export function stepRow(analysis: Analysis, step: WitnessStep): string[] {
  const { scenario, arena } = analysis;
  const { event, action, plantState, supervisorState } = step;
  return [
    eventText(analysis, step),
    arena.plant.name(plantState) + (arena.plant.isUnsafe(plantState) ? " UNSAFE" : ""),
    actionText(analysis, step) ?? "·",
    event === undefined || action === undefined || action.endsWith("erase")
      ? "·"
      : scenario.events.names[step.replacement ?? event],
    beliefText(arena, supervisorState),
  ];
}

/** The witness in the paper's notation, a word for each arc. */
export function attackString(analysis: Analysis): string[] {
  return (analysis.findWitness()?.arcs ?? []).map((arc) => arcText(analysis, arc));
}
