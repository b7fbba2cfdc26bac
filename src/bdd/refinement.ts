// A path from one state to a goal, by layers over as few variables as it takes.
//
// Layers of equal distance are the dearest diagrams there are, and most variables have no bearing on a given goal. So
// all variables start hidden. If a true path follows the layers down, it is a shortest one. Where it gets stuck, the
// variables that stopped it are shown, and the layers are built again.

import { type Assignment, bitOf, cofactor, holds, nearestIn, successor } from "./assignments.js";
import { taken } from "./guarded-relations.js";
import { Layers, NO_PATH, type ReachabilityProblem } from "./layers.js";
import { and } from "./logic.js";
import { ALL, type Bdd, EMPTY } from "./manager.js";
import { preimage } from "./relations.js";

export interface Refined {
  /** By position. Missing if there is no path. If the layers are breadth first, it is the first of the shortest. */
  readonly moves: readonly number[] | undefined;
  readonly layers: Layers;
}

class Descent {
  readonly moves: number[] = [];
  /** The hidden variables that were in the way, by their levels. With none, `moves` is a true path. */
  readonly culprits = new Set<readonly number[]>();

  constructor(
    private readonly quest: ReachabilityProblem,
    private readonly layers: Layers,
    start: Assignment,
  ) {
    let point: Assignment | undefined = start;
    for (let rank = layers.rank(start); point && rank > 0; rank = point ? layers.rank(point) : 0) {
      const nearer = layers.sets[rank - 1];
      point = this.trueStep(point, nearer) ?? this.pretendedStep(point, nearer);
    }
    if (point && !holds(quest.manager, quest.goal, point)) this.blame(quest.goal, point);
  }

  private trueStep(point: Assignment, nearer: Bdd): Assignment | undefined {
    const { manager, moves } = this.quest;
    for (const move of this.layers.active) {
      const next = taken(manager, moves[move], point);
      if (!next || !holds(manager, nearer, next)) continue;
      this.moves.push(move);
      return next;
    }
    return undefined;
  }

  /** Goes on as if the hidden variables had allowed a move, so that one descent finds all that is in its way. */
  private pretendedStep(point: Assignment, nearer: Bdd): Assignment | undefined {
    const { manager, moves } = this.quest;
    const { hidden, active, hide, back } = this.layers;
    let next: Assignment | undefined;
    for (const move of active) {
      const [{ relation, from }, writes] = [moves[move], this.quest.writes[move]];
      if (!holds(manager, hide(from), point)) continue;
      const ends = cofactor(manager, nearer, point, (level) => !writes.includes(level));
      if (!holds(manager, back(manager, EMPTY, ends, relation), point)) continue;
      const starts = preimage(manager, ends, relation);
      this.blame(holds(manager, from, point) ? starts : from, point);
      const able = cofactor(manager, and(manager, starts, from), point, (level) => hidden[level] === 0);
      if (able !== EMPTY) next ??= successor(manager, relation, nearestIn(manager, able, point));
    }
    return next;
  }

  /** Notes a few hidden variables whose values are enough to keep a point out of a set. */
  private blame(set: Bdd, point: Assignment): void {
    const { manager, variableAt } = this.quest;
    const rest = cofactor(manager, set, point, (level) => this.layers.hidden[level] === 0);
    const suspects = new Set<readonly number[]>();
    for (let node = rest; node > ALL; node = manager.nodes[4 * node + 1 + bitOf(point, manager.level(node))])
      suspects.add(variableAt[manager.level(node)]);
    for (const suspect of [...suspects]) {
      suspects.delete(suspect);
      if (cofactor(manager, rest, point, (level) => suspects.has(variableAt[level])) !== EMPTY) suspects.add(suspect);
    }
    for (const suspect of suspects) this.culprits.add(suspect);
  }
}

export const allAbstracted = ({ variableAt }: ReachabilityProblem): Uint8Array =>
  new Uint8Array(variableAt.length).fill(1);

/** Clears in `hidden` what it has to show. Once the layers have weighed `allowance` in all, they are not breadth first. */
export function refine(quest: ReachabilityProblem, start: Assignment, hidden: Uint8Array, allowance: number): Refined {
  for (let left = allowance; ; ) {
    const layers = new Layers(quest, hidden.slice(), left > 0, left > 0 ? left : Number.POSITIVE_INFINITY);
    if (layers.rank(start) !== NO_PATH) {
      const { moves, culprits } = new Descent(quest, layers, start);
      if (culprits.size === 0) return { moves, layers };
      for (const levels of culprits) for (const level of levels) hidden[level] = 0;
    } else if (layers.isComplete) return { moves: undefined, layers };
    left -= layers.weight;
  }
}
