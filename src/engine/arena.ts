// A, one place at a time. This is all that playing, showing and defending know of an engine.
//
// States, places and arcs are numbers that mean something only to the arena that gave them. Place 0 is the first initial
// place. Every engine lists starts and arcs in the same order, so a seed makes the same run on each.
import type { Valuation } from "../model/model.js";
import { isErasure } from "./actions.js";
import type { ProgramView } from "./program-view.js";

// The standing of a place: the attacker stays hidden by waiting, or only by inserting at once, or cannot be sure to.
export const CAN_WAIT = 0;
export const PREEMPTING = 1;
export const WEAKLY_EXPOSING = 2;

/** The plant as it truly is. It knows nothing of A. */
export interface PlantView {
  /** The arcs out of a state. Those of one event are adjacent. */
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
  /** The state that reading an event leads to. */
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
  /** The names of the believed states. There are none where it holds no belief about the plant. */
  beliefNames(state: number): string[];
  /** The state of S, by name, less its copy of the plant. Empty at the alarm, and if S is synthesized. */
  ownState(state: number): string;
}

/** One way in which a run can begin. The supervisor is then in `Arena.supervisorState(place)`. */
export interface RunStart {
  readonly place: number;
  readonly plantState: number;
}

/** The ways in which a run can begin, all equally likely. Unless the initial state is seen, all are at place 0. */
export interface RunStarts {
  /** How many there are. A model with many free inputs has far too many to list. */
  readonly count: bigint;
  /** The start with this index, from 0. */
  at(index: bigint): RunStart;
}

/** What is left of the attacker's bounds at a place. A bound that it does not have is missing, as both are at the alarm. */
export interface Remaining {
  /** How many more times it may interfere. */
  readonly budget?: number;
  /** How many more events it may insert in a row. */
  readonly burst?: number;
}

/** A subgraph of A with a goal: the arcs that a policy may take, and the distance to the goal along them. */
export interface Route {
  allows(place: number, arc: number): boolean;
  /** The fewest allowed arcs to a goal, or UNREACHED. The first call may cost as much as the analysis. */
  distance(place: number): number;
  /** Whether `distance(place) < bound`, which can be much cheaper to tell. */
  isNearer(place: number, bound: number): boolean;
  /** The arc to take, where the route knows one that need not be among the place's listed arcs. */
  advice?(place: number): number | undefined;
}

/** What all arcs of one kind have in common. */
export interface ArcKind {
  readonly event: number;
  readonly action: number;
  /** The event that the supervisor reads in place of `event`. Only arcs that replace have one. */
  readonly replacement?: number;
  /** Whether they raise the alarm. */
  readonly exposes: boolean;
}

/**
 * Lets the plant run on from a place, with one roll for each step, and passes its events. It stops after `most` steps, at
 * damage, at a deadlock, and where the attacker has a choice. It also stops when it draws an event that can be erased or
 * replaced, or raises the alarm. That event is `drawn`, and is neither taken nor counted. Otherwise `drawn` is -1.
 */
export type FastForward = (
  place: number,
  roll: () => number,
  most: number,
) => { readonly place: number; readonly steps: number; readonly drawn: number };

export interface Arena {
  readonly plant: PlantView;
  readonly supervisor: SupervisorView;
  /** The PLC program, if one stands where the supervisor would. */
  readonly program?: ProgramView;
  readonly starts: RunStarts;
  /** The states in which the plant may start at an initial place. Without this, they are its estimate. */
  initialStates?(place: number): readonly number[];
  /**
   * The arcs out of a place. Those of one event are adjacent: the one that lets it through, the one that erases it, and
   * those that replace it. Insertions come last. An arc for which the attacker has no budget or burst left is not among them.
   */
  arcs(place: number): readonly number[];
  event(arc: number): number;
  /** What the attacker does on an arc: PASS, ERASE and so on. */
  action(arc: number): number;
  /** The event that the supervisor reads in place of an arc's own, if the arc replaces that. */
  replacement?(arc: number): number | undefined;
  target(arc: number): number;
  /** The states that the plant may truly be in. */
  estimate(place: number): number[];
  supervisorState(place: number): number;
  remaining(place: number): Remaining;
  isTarget(place: number): boolean;
  isExposing(place: number): boolean;
  /** What a place is to an attacker that wants to stay hidden: CAN_WAIT, PREEMPTING or WEAKLY_EXPOSING. */
  standing(place: number): number;
  /** The fewest insertions from a safe place to one that can wait; UNREACHED from any other. */
  distanceToWaiting(place: number): number;
  /** The route by usable arcs to a target. */
  readonly stealthy: Route;
  /** The route of the verdict's witness: the arcs that such a witness may take, and its goal. For `robust` it is `stealthy`. */
  readonly direct: Route;
  /** The fewest arcs of the plant by which events that nobody can stop lead from the place's estimate to damage. */
  aftermath(place: number): { readonly source: number; readonly arcs: readonly number[] } | undefined;
  /**
   * Frees the tables of an arena that numbers places on demand, if they have grown large. Every number that it gave is
   * then invalid, except those of place 0. Call it between the runs of a long job.
   */
  tidy(): void;
  /** Makes a FastForward, if the arena has one that is quicker than its arcs. `isChoice` tells which arcs are a choice. */
  fastForward?(isChoice: (kind: ArcKind) => boolean): FastForward | undefined;
  /** The same A with a numbering of its own, which can be tidied without voiding the numbers that this one gave. */
  fork?(): Arena;
}

/** Starts that are few enough to list. */
export function listedStarts(starts: readonly RunStart[]): RunStarts {
  return { count: BigInt(starts.length), at: (index) => starts[Number(index)] };
}

/** The event that the supervisor reads on an arc. One that erases gives it none. */
export function readingOf(arena: Arena, arc: number): number | undefined {
  return isErasure(arena.action(arc)) ? undefined : (arena.replacement?.(arc) ?? arena.event(arc));
}
