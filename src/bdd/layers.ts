// Backward reachability in layers (onion rings), built on demand. Some levels may be *abstracted*: they are then free
// to take any value at every move, which makes the sets smaller and can only shorten a distance.

import { UNREACHED } from "../automata/digraph.js";
import { type Assignment, firstOf, holds } from "./assignments.js";
import { type GuardedRelation, predecessorsBy } from "./guarded-relations.js";
import { and, exists, meets, or, restrict, sizeOf } from "./logic.js";
import type { Bdd, BddManager } from "./manager.js";
import { type Direction, withAbstractPreimage, writesOf } from "./relations.js";

/** The question of whether, and how, some moves lead to a goal. */
export interface ReachabilityProblem {
  readonly manager: BddManager;
  readonly moves: readonly GuardedRelation[];
  /** The even levels that each move may write. */
  readonly writes: readonly (readonly number[])[];
  readonly goal: Bdd;
  /** A set with every state that is asked about, and all that they lead to. */
  readonly states: Bdd;
  /** The levels of each level's variable, which are abstracted or made visible together. */
  readonly variableAt: readonly (readonly number[])[];
  /** The state of a set at which a path is to start, if not the first in the order of the levels. */
  readonly firstIn?: (set: Bdd) => Assignment;
}

/** The start of a search: one state, or any of a set. */
export type Start = Assignment | Bdd;

/** The state of a set, which is not empty, at which a path is to start. */
export const startIn = ({ manager, variableAt, firstIn }: ReachabilityProblem, set: Bdd): Assignment =>
  firstIn?.(set) ?? firstOf(manager, set, (variableAt.length + 32) >> 5);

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
  /** The layers. Each holds the one before, and what has a move into that. */
  readonly sets: Bdd[];
  /** The positions of the moves that write something that is not abstracted. No other brings a goal nearer. */
  readonly active: readonly number[];
  /** Quantifies the abstracted levels out of a set. */
  readonly abstract: (set: Bdd) => Bdd;
  /** The preimage under this abstraction. */
  readonly back: Direction;
  /** The count of the nodes of all layers, if there is an allowance. Unlike time or nodes made, it does not depend on what else was asked before. */
  weight = 0;
  /** Whether the last layer holds all that can reach the goal. */
  isComplete = false;
  private readonly room: Bdd;
  private readonly passes: readonly ((set: Bdd) => Bdd)[];
  private nextPass = 0;

  /**
   * Breadth first, a layer's number is a distance. Otherwise each layer adds what one move gives, and the moves take
   * turns. Those sets are far smaller, and still lead to a goal. No layer is added once `weight` passes `allowance`.
   */
  constructor(
    private readonly problem: ReachabilityProblem,
    readonly abstracted: Uint8Array,
    isBreadthFirst: boolean,
    private readonly allowance: number,
  ) {
    const { manager, moves, writes, goal, states } = problem;
    this.abstract = exists(manager, abstracted);
    this.back = withAbstractPreimage(abstracted);
    this.active = [...moves.keys()].filter((move) => writes[move].some((level) => abstracted[level] === 0));
    const loose = this.active.map((move) => ({
      relation: moves[move].relation,
      from: this.abstract(moves[move].from),
    }));
    this.passes = (isBreadthFirst ? [loose] : loose.map((move) => [move])).map((some) =>
      predecessorsBy(manager, some, this.back, true),
    );
    this.room = this.abstract(states);
    this.sets = [and(manager, this.abstract(goal), this.room)];
  }

  get isSpent(): boolean {
    return !this.isComplete && this.weight > this.allowance;
  }

  /** Whether one of the layers before `bound` holds a state. */
  has(state: Assignment, bound = UNREACHED): boolean {
    const { sets } = this;
    const { manager } = this.problem;
    while (bound > 0 && !holds(manager, sets[Math.min(bound, sets.length) - 1], state)) {
      if (sets.length >= bound || this.isComplete || this.isSpent) return false;
      this.grow();
    }
    return bound > 0;
  }

  /** The first layer that holds a state. */
  rank(state: Assignment): number {
    if (!this.has(state)) return UNREACHED;
    let [least, most] = [0, this.sets.length - 1];
    while (least < most) {
      const middle = (least + most) >> 1;
      if (holds(this.problem.manager, this.sets[middle], state)) most = middle;
      else least = middle + 1;
    }
    return least;
  }

  /** The first state of a set among those in the first layer that meets it. */
  nearestOf(starts: Bdd): Assignment | undefined {
    const { manager } = this.problem;
    const visible = this.abstract(starts);
    for (let at = 0; ; at++) {
      if (at === this.sets.length && !this.isComplete && !this.isSpent) this.grow();
      if (at === this.sets.length) return undefined;
      if (meets(manager, visible, this.sets[at])) return startIn(this.problem, and(manager, starts, this.sets[at]));
    }
  }

  private grow(): void {
    const { sets, passes } = this;
    const { manager } = this.problem;
    const [last, floor] = [sets[sets.length - 1], manager.size];
    let layer = last;
    for (let left = passes.length; left > 0 && layer === last; left--)
      layer = and(manager, or(manager, last, passes[this.nextPass++ % passes.length](last)), this.room);
    this.isComplete = layer === last;
    if (this.isComplete) return;
    if (this.allowance < Number.POSITIVE_INFINITY) this.weight += sizeOf(manager, layer);
    sets.push(...manager.collect(floor, [layer]));
  }
}
