/** In place of an insertion: stop inserting, and let the plant move. */
export const WAIT = -1;

export interface Move {
  /** An insert arc, or WAIT. */
  readonly arc: number;
  readonly weight: number;
  /** Whether the attacker has resolved to end this string of insertions as soon as it safely can. */
  readonly settling: boolean;
}

/**
 * A built-in policy as the list of what it might do at each state of A. Dice choose from the lists, so the same
 * strategy drives the actor loop and compiles into the batch kernel.
 */
export interface Strategy {
  /** Equally likely arcs that answer an event. */
  replies(state: number, event: number): readonly number[];
  moves(state: number, settling: boolean): readonly Move[];
  /** Equally likely sets of disabled events to enable while waiting. */
  enablings(state: number): readonly (readonly number[])[];
}

/** An attacker's actual choices: an arc for a reply, an arc or WAIT for a move, and the events to enable. */
export interface Plan {
  reply(state: number, event: number): number;
  move(state: number): number;
  enable(state: number): readonly number[];
}

/** The strategy of a plan that leaves nothing to chance. */
export function following(plan: Plan): Strategy {
  return {
    replies: (state, event) => [plan.reply(state, event)],
    moves: (state) => [{ arc: plan.move(state), weight: 1, settling: false }],
    enablings: (state) => [plan.enable(state)],
  };
}
