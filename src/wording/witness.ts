// The witness as a person reads it: one scene for each move of a true run.

import type { Analysis } from "../attack/analysis.js";
import { moveOf } from "../attack/summary.js";
import { realize } from "../attack/witness.js";
import { abridged } from "../base/text.js";
import { eventOf } from "../explicit/structure.js";
import type { Supervisor } from "../explicit/supervisor.js";
import { type Action, DEEDS, notation } from "../scenario/actions.js";

export interface Scene {
  /** Missing at the start. */
  readonly event?: number;
  /** Missing at the start, for an unobservable event, and after the alarm. */
  readonly action?: Action;
  /** The arc of A, if there is an action. */
  readonly arc?: number;
  /** The plant's true state and the state of A, afterwards. */
  readonly plantState: number;
  readonly place: number;
}

export function storyOf(analysis: Analysis): Scene[] {
  const { plant, structure } = analysis;
  const { initial, moves } = realize(analysis);
  const scenes: Scene[] = [{ plantState: initial, place: 0 }];
  for (const { attackArc: arc, plantArc } of moves) {
    const before = scenes[scenes.length - 1];
    scenes.push({
      event: plantArc < 0 ? eventOf(structure, arc) : plant.graph.rows.event[plantArc],
      ...(arc >= 0 && { arc, action: moveOf(analysis, arc).action }),
      plantState: plantArc < 0 ? before.plantState : plant.graph.rows.target[plantArc],
      place: arc < 0 ? before.place : structure.target[arc],
    });
  }
  return scenes;
}

/** A set of states as the paper writes it, cut short if it is large. */
export function setText(names: readonly string[], most = 6): string {
  return `{${abridged(names, most, ",")}}`;
}

export function beliefText(supervisor: Supervisor, state: number): string {
  return state === supervisor.alarm ? "ALARM" : setText(supervisor.beliefNames(state));
}

export const STORY_HEADINGS = ["Plant did", "and is in", "Attacker", "Supervisor read", "and believes"];

/** A scene as a row under STORY_HEADINGS. */
export function sceneRow(
  { scenario, plant, supervisor, structure }: Analysis,
  { event, action, plantState, place }: Scene,
): string[] {
  const name = event === undefined ? "(start)" : scenario.events.names[event];
  const unseen = event !== undefined && !scenario.events.observable[event];
  const lateDeed = event !== undefined && scenario.events.controllable[event] ? DEEDS.enable : "·";
  return [
    action === "insert" ? "·" : unseen ? `${name} (unseen)` : name,
    plant.graph.name(plantState) + (plant.isUnsafe(plantState) ? " UNSAFE" : ""),
    action === "insert" ? `inserts ${name}` : action ? DEEDS[action] : lateDeed,
    action === undefined || action === "erase" || action === "enable-erase" ? "·" : name,
    beliefText(supervisor, structure.supervisorState[place]),
  ];
}

/** The witness in the paper's notation, a word for each arc. */
export function attackString(analysis: Analysis): string[] {
  return (analysis.witness ?? [])
    .map((arc) => moveOf(analysis, arc))
    .map(({ event, action }) => notation(event, action));
}
