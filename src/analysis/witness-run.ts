// The witness as a true run of the loop: one scene for each move.
import { ACTIONS, type Action } from "../engine/actions.js";
import type { Analysis } from "../engine/analysis.js";
import { realize } from "./witness.js";

/** What is, and what the supervisor makes of it. */
export interface LoopState {
  readonly plantState: number;
  readonly supervisorState: number;
}

/** A move, with the situation and the place in A afterwards. */
export interface WitnessStep extends LoopState {
  /** Missing at the start. */
  readonly event?: number;
  /** Missing at the start, for an unobservable event, and after the alarm. */
  readonly action?: Action;
  /** The arc of A, if there is an action. */
  readonly arc?: number;
  readonly place: number;
}

export function witnessRun(analysis: Analysis): WitnessStep[] {
  const { arena } = analysis;
  const { initial, moves } = realize(analysis);
  const scenes: WitnessStep[] = [{ plantState: initial, supervisorState: 0, place: 0 }];
  for (const { attackArc: arc, plantArc } of moves) {
    const before = scenes[scenes.length - 1];
    const place = arc < 0 ? before.place : arena.target(arc);
    scenes.push({
      event: plantArc < 0 ? arena.event(arc) : arena.plant.event(plantArc),
      ...(arc >= 0 && { arc, action: ACTIONS[arena.action(arc)] }),
      plantState: plantArc < 0 ? before.plantState : arena.plant.target(plantArc),
      supervisorState: arena.supervisorState(place),
      place,
    });
  }
  return scenes;
}
