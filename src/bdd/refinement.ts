// A path to a goal, by layers over as few variables as it takes: counterexample-guided abstraction refinement.
//
// Layers of equal distance are the largest BDDs there are, and most variables have no bearing on a given goal. So
// all variables start abstracted. If a true path follows the layers down, it is a shortest one. Where it gets stuck, the
// variables that stopped it are made visible, and the layers are built again.

import { type Assignment, bitOf, cofactor, holds, nearestIn, successor } from "./assignments.js";
import { taken } from "./guarded-relations.js";
import { Layers, type ReachabilityProblem, type Start } from "./layers.js";
import { and } from "./logic.js";
import { ALL, type Bdd, EMPTY } from "./manager.js";
import { preimage } from "./relations.js";

export interface FoundPath {
  /** The positions of the path's moves, unless there is none. */
  readonly moves: readonly number[] | undefined;
  /** The state at which the path starts. */
  readonly start?: Assignment;
}

/** A path, with the layers that it follows. If those are breadth first, it is the first of the shortest. */
export interface Refined extends FoundPath {
  /** The state at which it ends. */
  readonly end?: Assignment;
  readonly layers: Layers;
}

class Descent {
  readonly moves: number[] = [];
  /** The abstracted variables that were in the way, by their levels. With none, `moves` is a true path. */
  readonly culprits = new Set<readonly number[]>();
  /** The state at which the moves end. */
  readonly end: Assignment | undefined;

  constructor(
    private readonly problem: ReachabilityProblem,
    private readonly layers: Layers,
    start: Assignment,
  ) {
    let state: Assignment | undefined = start;
    for (let rank = layers.rank(start); state && rank > 0; rank = state ? layers.rank(state) : 0) {
      const nearer = layers.sets[rank - 1];
      state = this.trueStep(state, nearer) ?? this.pretendedStep(state, nearer);
    }
    if (state && !holds(problem.manager, problem.goal, state)) this.blame(problem.goal, state);
    this.end = state;
  }

  private trueStep(state: Assignment, nearer: Bdd): Assignment | undefined {
    const { manager, moves } = this.problem;
    for (const move of this.layers.active) {
      const next = taken(manager, moves[move], state);
      if (!next || !holds(manager, nearer, next)) continue;
      this.moves.push(move);
      return next;
    }
    return undefined;
  }

  /** Takes a move that only the abstraction allows, so that one spurious path finds all the variables to refine. */
  private pretendedStep(state: Assignment, nearer: Bdd): Assignment | undefined {
    const { manager, moves } = this.problem;
    const { abstracted, active, abstract, back } = this.layers;
    let next: Assignment | undefined;
    for (const move of active) {
      const [{ relation, from }, writes] = [moves[move], this.problem.writes[move]];
      if (!holds(manager, abstract(from), state)) continue;
      const ends = cofactor(manager, nearer, state, (level) => !writes.includes(level));
      if (!holds(manager, back(manager, EMPTY, ends, relation), state)) continue;
      const starts = preimage(manager, ends, relation);
      this.blame(holds(manager, from, state) ? starts : from, state);
      const able = cofactor(manager, and(manager, starts, from), state, (level) => abstracted[level] === 0);
      if (able !== EMPTY) next ??= successor(manager, relation, nearestIn(manager, able, state));
    }
    return next;
  }

  /** Notes a few abstracted variables whose values are enough to keep a state out of a set. */
  private blame(set: Bdd, state: Assignment): void {
    const { manager, variableAt } = this.problem;
    const rest = cofactor(manager, set, state, (level) => this.layers.abstracted[level] === 0);
    const suspects = new Set<readonly number[]>();
    for (let node = rest; node > ALL; node = manager.nodes[4 * node + 1 + bitOf(state, manager.level(node))])
      suspects.add(variableAt[manager.level(node)]);
    for (const suspect of [...suspects]) {
      suspects.delete(suspect);
      if (cofactor(manager, rest, state, (level) => suspects.has(variableAt[level])) !== EMPTY) suspects.add(suspect);
    }
    for (const suspect of suspects) this.culprits.add(suspect);
  }
}

export const allAbstracted = ({ variableAt }: ReachabilityProblem): Uint8Array =>
  new Uint8Array(variableAt.length).fill(1);

/**
 * Finds a path, and clears in `abstracted` the levels that it has to make visible. The layers are breadth first until
 * they have had `allowance` nodes in all, so a path found later may not be shortest.
 */
export function refine(problem: ReachabilityProblem, from: Start, abstracted: Uint8Array, allowance: number): Refined {
  for (let left = allowance; ; ) {
    const layers = new Layers(problem, abstracted.slice(), left > 0, left > 0 ? left : Number.POSITIVE_INFINITY);
    const start = typeof from === "number" ? layers.nearestOf(from) : layers.has(from) ? from : undefined;
    if (start) {
      const { moves, end, culprits } = new Descent(problem, layers, start);
      if (culprits.size === 0) return { moves, start, end, layers };
      for (const levels of culprits) for (const level of levels) abstracted[level] = 0;
    } else if (layers.isComplete) return { moves: undefined, layers };
    left -= layers.weight;
  }
}
