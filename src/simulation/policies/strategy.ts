/** In place of an insertion: stop inserting, and let the plant move. */
export const WAIT = -1;

export interface WeightedMove {
  /** An insert arc, or WAIT. */
  readonly arc: number;
  readonly weight: number;
  /** Whether the attacker has resolved to end this string of insertions as soon as it safely can. */
  readonly settling: boolean;
}

/**
 * A built-in policy as the list of what it might do at each place of A. Dice choose from the lists, so the same
 * strategy drives the actor loop and compiles into the batch kernel.
 */
export interface Strategy {
  /** Equally likely arcs that answer an event. */
  replies(place: number, event: number): readonly number[];
  moves(place: number, settling: boolean): readonly WeightedMove[];
  /** Equally likely sets of disabled or held-back events to permit while waiting. */
  enablings(place: number): readonly (readonly number[])[];
  /** Set if it leaves nothing to chance. */
  readonly plan?: Plan;
}

/** An attacker's actual choices: an arc for a reply, an arc or WAIT for a move, and the events to permit. */
export interface Plan {
  reply(place: number, event: number): number;
  move(place: number): number;
  enable(place: number): readonly number[];
}

/** The strategy of a plan that leaves nothing to chance. */
export function following(plan: Plan): Strategy {
  return {
    replies: (place, event) => [plan.reply(place, event)],
    moves: (place) => [{ arc: plan.move(place), weight: 1, settling: false }],
    enablings: (place) => [plan.enable(place)],
    plan,
  };
}
