// How far any state is from a goal, for a player that asks at every step.
import { Layers, NO_PATH, type Quest } from "./layers.js";
import { levelsOf } from "./logic.js";
import type { Point } from "./points.js";

/** Hides only the levels that can have no bearing on a distance. */
function irrelevant({ store, moves, writes, goal, variableAt }: Quest): Uint8Array {
  const writers = new Map<number, number[]>();
  writes.forEach((levels, move) => {
    for (const level of levels) if (!writers.get(level)?.push(move)) writers.set(level, [move]);
  });
  const hidden = new Uint8Array(variableAt.length).fill(1);
  const [levels, used] = [levelsOf(store, goal), new Set<number>()];
  for (const level of levels) {
    hidden[level] = 0;
    for (const move of writers.get(level) ?? []) {
      if (!used.has(move))
        for (const read of levelsOf(store, moves[move].relation, moves[move].from)) levels.add(read & ~1);
      used.add(move);
    }
  }
  return hidden;
}

/**
 * Distances are exact as far as layers of weight `allowance` reach. Beyond that they follow the layers of `guide`, which
 * hide more. Either way a state's distance does not depend on what was asked before.
 */
export class Distances {
  private readonly exact: Layers;

  constructor(
    quest: Quest,
    allowance: number,
    private readonly guide: () => Layers,
  ) {
    this.exact = new Layers(quest, irrelevant(quest), true, allowance);
  }

  of(point: Point): number {
    const { exact } = this;
    const distance = exact.rank(point);
    return distance !== NO_PATH || exact.isComplete
      ? distance
      : Math.min(NO_PATH, exact.sets.length + this.guide().rank(point));
  }

  isBelow(point: Point, bound: number): boolean {
    const { exact } = this;
    return exact.has(point, bound) || (exact.isSpent && bound > exact.sets.length && this.of(point) < bound);
  }
}
