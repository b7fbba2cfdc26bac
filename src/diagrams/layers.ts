// What lies ever farther from a goal, built backward as far as it is asked for. Some levels may be *hidden*: they are
// then free to take any value at every move, which makes the sets smaller and can only shorten a distance.
import { and, hiding, or, simplified, sizeOf } from "./logic.js";
import { type Move, predecessorsBy } from "./moves.js";
import { holds, type Point } from "./points.js";
import { type Direction, withPreimageHiding, writesOf } from "./relations.js";
import type { Diagram, Store } from "./store.js";

export const NO_PATH = 0x7fffffff;

export interface Quest {
  readonly store: Store;
  readonly moves: readonly Move[];
  /** By move, the even levels that it may write. */
  readonly writes: readonly (readonly number[])[];
  readonly goal: Diagram;
  /** Holds every state that is asked about, and all that they lead to. */
  readonly states: Diagram;
  /** For each level, those that are hidden or shown together with it. */
  readonly variableAt: readonly (readonly number[])[];
}

export function questOf(
  store: Store,
  moves: readonly Move[],
  goal: Diagram,
  states: Diagram,
  variableAt: Quest["variableAt"],
): Quest {
  const writes = moves.map(({ relation }) => writesOf(store, relation));
  return { store, moves, writes, goal: simplified(store, goal, states), states, variableAt };
}

export class Layers {
  /** Each holds the one before, and what has a move into that. */
  readonly sets: Diagram[];
  /** The positions of the moves that write something that is not hidden. No other brings a goal nearer. */
  readonly active: readonly number[];
  readonly hide: (set: Diagram) => Diagram;
  readonly back: Direction;
  /** The nodes of all sets. Unlike time or nodes made, it does not depend on what else was asked before. */
  weight = 0;
  isComplete = false;
  private readonly room: Diagram;
  private readonly passes: readonly ((set: Diagram) => Diagram)[];
  private nextPass = 0;

  /**
   * Breadth first, a layer's number is a distance. Otherwise each layer adds what one move gives, and the moves take
   * turns. Those sets are far smaller, and still lead to a goal. No layer is added once `weight` passes `allowance`.
   */
  constructor(
    private readonly quest: Quest,
    readonly hidden: Uint8Array,
    readonly isBreadthFirst: boolean,
    private readonly allowance: number,
  ) {
    const { store, moves, writes, goal, states } = quest;
    this.hide = hiding(store, hidden);
    this.back = withPreimageHiding(hidden);
    this.active = [...moves.keys()].filter((move) => writes[move].some((level) => hidden[level] === 0));
    const loose = this.active.map((move) => ({ relation: moves[move].relation, from: this.hide(moves[move].from) }));
    this.passes = (isBreadthFirst ? [loose] : loose.map((move) => [move])).map((some) =>
      predecessorsBy(store, some, this.back, true),
    );
    this.room = this.hide(states);
    this.sets = [and(store, this.hide(goal), this.room)];
  }

  get isSpent(): boolean {
    return !this.isComplete && this.weight > this.allowance;
  }

  /** Whether one of the layers before `bound` holds a point. */
  has(point: Point, bound = NO_PATH): boolean {
    const { sets } = this;
    const { store } = this.quest;
    while (bound > 0 && !holds(store, sets[Math.min(bound, sets.length) - 1], point)) {
      if (sets.length >= bound || this.isComplete || this.isSpent) return false;
      this.grow();
    }
    return bound > 0;
  }

  /** The first layer that holds a point. */
  rank(point: Point): number {
    if (!this.has(point)) return NO_PATH;
    let [least, most] = [0, this.sets.length - 1];
    while (least < most) {
      const middle = (least + most) >> 1;
      if (holds(this.quest.store, this.sets[middle], point)) most = middle;
      else least = middle + 1;
    }
    return least;
  }

  private grow(): void {
    const { sets, passes } = this;
    const { store } = this.quest;
    const [last, floor] = [sets[sets.length - 1], store.size];
    let layer = last;
    for (let left = passes.length; left > 0 && layer === last; left--)
      layer = and(store, or(store, last, passes[this.nextPass++ % passes.length](last)), this.room);
    this.isComplete = layer === last;
    if (this.isComplete) return;
    this.weight += sizeOf(store, layer);
    sets.push(...store.collect(floor, [layer]));
  }
}
