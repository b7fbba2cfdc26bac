// What lies ever farther from a goal, built backward as far as it is asked for. Some levels may be *hidden*: they are
// then free to take any value at every move, which makes the sets smaller and can only shorten a distance.

import { type Assignment, holds } from "./assignments.js";
import { type GuardedRelation, predecessorsBy } from "./guarded-relations.js";
import { and, exists, or, restrict, sizeOf } from "./logic.js";
import type { Bdd, BddManager } from "./manager.js";
import { type Direction, withAbstractPreimage, writesOf } from "./relations.js";

export const NO_PATH = 0x7fffffff;

export interface ReachabilityProblem {
  readonly manager: BddManager;
  readonly moves: readonly GuardedRelation[];
  /** By move, the even levels that it may write. */
  readonly writes: readonly (readonly number[])[];
  readonly goal: Bdd;
  /** Holds every state that is asked about, and all that they lead to. */
  readonly states: Bdd;
  /** For each level, those that are hidden or shown together with it. */
  readonly variableAt: readonly (readonly number[])[];
}

export function problemOf(
  manager: BddManager,
  moves: readonly GuardedRelation[],
  goal: Bdd,
  states: Bdd,
  variableAt: ReachabilityProblem["variableAt"],
): ReachabilityProblem {
  const writes = moves.map(({ relation }) => writesOf(manager, relation));
  return { manager, moves, writes, goal: restrict(manager, goal, states), states, variableAt };
}

export class Layers {
  /** Each holds the one before, and what has a move into that. */
  readonly sets: Bdd[];
  /** The positions of the moves that write something that is not hidden. No other brings a goal nearer. */
  readonly active: readonly number[];
  readonly hide: (set: Bdd) => Bdd;
  readonly back: Direction;
  /** The nodes of all sets. Unlike time or nodes made, it does not depend on what else was asked before. */
  weight = 0;
  isComplete = false;
  private readonly room: Bdd;
  private readonly passes: readonly ((set: Bdd) => Bdd)[];
  private nextPass = 0;

  /**
   * Breadth first, a layer's number is a distance. Otherwise each layer adds what one move gives, and the moves take
   * turns. Those sets are far smaller, and still lead to a goal. No layer is added once `weight` passes `allowance`.
   */
  constructor(
    private readonly quest: ReachabilityProblem,
    readonly hidden: Uint8Array,
    readonly isBreadthFirst: boolean,
    private readonly allowance: number,
  ) {
    const { manager, moves, writes, goal, states } = quest;
    this.hide = exists(manager, hidden);
    this.back = withAbstractPreimage(hidden);
    this.active = [...moves.keys()].filter((move) => writes[move].some((level) => hidden[level] === 0));
    const loose = this.active.map((move) => ({ relation: moves[move].relation, from: this.hide(moves[move].from) }));
    this.passes = (isBreadthFirst ? [loose] : loose.map((move) => [move])).map((some) =>
      predecessorsBy(manager, some, this.back, true),
    );
    this.room = this.hide(states);
    this.sets = [and(manager, this.hide(goal), this.room)];
  }

  get isSpent(): boolean {
    return !this.isComplete && this.weight > this.allowance;
  }

  /** Whether one of the layers before `bound` holds a point. */
  has(point: Assignment, bound = NO_PATH): boolean {
    const { sets } = this;
    const { manager } = this.quest;
    while (bound > 0 && !holds(manager, sets[Math.min(bound, sets.length) - 1], point)) {
      if (sets.length >= bound || this.isComplete || this.isSpent) return false;
      this.grow();
    }
    return bound > 0;
  }

  /** The first layer that holds a point. */
  rank(point: Assignment): number {
    if (!this.has(point)) return NO_PATH;
    let [least, most] = [0, this.sets.length - 1];
    while (least < most) {
      const middle = (least + most) >> 1;
      if (holds(this.quest.manager, this.sets[middle], point)) most = middle;
      else least = middle + 1;
    }
    return least;
  }

  private grow(): void {
    const { sets, passes } = this;
    const { manager } = this.quest;
    const [last, floor] = [sets[sets.length - 1], manager.size];
    let layer = last;
    for (let left = passes.length; left > 0 && layer === last; left--)
      layer = and(manager, or(manager, last, passes[this.nextPass++ % passes.length](last)), this.room);
    this.isComplete = layer === last;
    if (this.isComplete) return;
    this.weight += sizeOf(manager, layer);
    sets.push(...manager.collect(floor, [layer]));
  }
}
