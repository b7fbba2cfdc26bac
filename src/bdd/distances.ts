// The distance from any state to a goal, for a policy that asks at every step of a run.

import { UNREACHED } from "../automata/digraph.js";
import { groupedBy } from "../base/arrays.js";
import type { Assignment } from "./assignments.js";
import { Layers, type ReachabilityProblem } from "./layers.js";
import { support } from "./logic.js";

/** Flags the levels that can have no bearing on a distance. */
function irrelevant({ manager, moves, writes, goal, variableAt }: ReachabilityProblem): Uint8Array {
  const writers = groupedBy(writes.keys(), (move) => writes[move]);
  const abstracted = new Uint8Array(variableAt.length).fill(1);
  const [levels, used] = [support(manager, goal), new Set<number>()];
  for (const level of levels) {
    abstracted[level] = 0;
    for (const move of writers.get(level) ?? []) {
      if (!used.has(move))
        for (const read of support(manager, moves[move].relation, moves[move].from)) levels.add(read & ~1);
      used.add(move);
    }
  }
  return abstracted;
}

/**
 * The distances to a goal. They are exact as far as layers of weight `allowance` reach, and beyond that follow the layers of
 * `guide`, which abstract from more. Either way a state's distance does not depend on what was asked before.
 */
export class Distances {
  private readonly exact: Layers;

  constructor(
    problem: ReachabilityProblem,
    allowance: number,
    private readonly guide: () => Layers,
  ) {
    this.exact = new Layers(problem, irrelevant(problem), true, allowance);
  }

  of(state: Assignment): number {
    const { exact } = this;
    const distance = exact.rank(state);
    return distance !== UNREACHED || exact.isComplete
      ? distance
      : Math.min(UNREACHED, exact.sets.length + this.guide().rank(state));
  }

  isBelow(state: Assignment, bound: number): boolean {
    const { exact } = this;
    return exact.has(state, bound) || (exact.isSpent && bound > exact.sets.length && this.of(state) < bound);
  }
}
