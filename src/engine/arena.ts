// A, one place at a time. This is all that playing, showing and defending know of an engine.
//
// States, places and arcs are numbers that mean something only to the arena that gave them. Place 0 and state 0 of the
// supervisor are the initial ones. Both engines list arcs in the same order, so a seed makes the same run on either.
import type { Valuation } from "../model/model.js";

/** The plant as it truly is. It knows nothing of A. */
export interface PlantView {
  readonly initial: readonly number[];
  /** By event. Those of one event are adjacent. */
  arcs(state: number): readonly number[];
  event(arc: number): number;
  target(arc: number): number;
  weight(state: number, arc: number): number;
  isUnsafe(state: number): boolean;
  values(state: number): Valuation;
  name(state: number): string;
}

/** The supervisor as it runs. It knows only what it reads. */
export interface SupervisorView {
  read(state: number, event: number): number;
  isAlarm(state: number): boolean;
  disables(state: number, event: number): boolean;
  /** The events that are disabled. On the alarm, that is every controllable one. */
  controlInput(state: number): number[];
  /**
   * A valuation for each state that it believes the plant may be in, with the variables of S itself among them. None on
   * the alarm. With no monitor it has S alone, so plain automata then hold no belief about the plant's variables.
   */
  beliefs(state: number): Valuation[];
  /** The same by name; none where it holds no belief about the plant. */
  beliefNames(state: number): string[];
  /** The state of S, by name, less its copy of the plant. Empty at the alarm, and if S is synthesized. */
  ownState(state: number): string;
}

/** The arcs that an attacker lets itself take, and how far they leave it from where it wants to be. */
export interface Route {
  allows(place: number, arc: number): boolean;
  /** The fewest allowed arcs to a goal, or UNREACHED. The first call may cost as much as the analysis. */
  distance(place: number): number;
  /** Whether `distance(place) < bound`, which can be much cheaper to tell. */
  isNearer(place: number, bound: number): boolean;
}

export interface Arena {
  readonly plant: PlantView;
  readonly supervisor: SupervisorView;
  /** The arc that lets an event through comes right before the one that erases it, and insertions come last. */
  arcs(place: number): readonly number[];
  event(arc: number): number;
  /** PASS, ERASE and so on. */
  action(arc: number): number;
  target(arc: number): number;
  /** The states that the plant may truly be in. */
  estimate(place: number): number[];
  supervisorState(place: number): number;
  isTarget(place: number): boolean;
  isExposing(place: number): boolean;
  /** CAN_WAIT, PREEMPTING or WEAKLY_EXPOSING. */
  standing(place: number): number;
  /** From a safe place, the fewest insertions to one that can wait; UNREACHED from any other. */
  distanceToWaiting(place: number): number;
  /** By usable arcs, to a target. */
  readonly stealthy: Route;
  /** By the arcs that the verdict's witness may take, to where it ends. For `stealthy` and `robust` it is `stealthy`. */
  readonly direct: Route;
  /** The fewest arcs of the plant by which events that nobody can stop lead from the place's estimate to damage. */
  aftermath(place: number): { readonly source: number; readonly arcs: readonly number[] } | undefined;
  /**
   * An arena that numbers places as it meets them may drop them here, if they have grown many. Every number that it
   * gave is then void, but for the initial ones. Call it between the runs of a long job.
   */
  tidy(): void;
  /** The same A with a numbering of its own, which can be tidied without voiding the numbers that this one gave. */
  fork?(): Arena;
}
