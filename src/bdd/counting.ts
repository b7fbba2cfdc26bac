// Exact counts of states and of steps.

import { type GuardedRelation, groupedByLevel, originsOf } from "./guarded-relations.js";
import { and } from "./logic.js";
import { ALL, type Bdd, type BddManager, BOTTOM, EMPTY } from "./manager.js";
import { preimage } from "./relations.js";

export class Counter {
  /** The count of the counted levels that lie above each level. */
  private readonly ranks: Int32Array;
  /** The count of ways to satisfy each node, with the counted levels from its own down. */
  private readonly known = new Map<Bdd, bigint>([
    [EMPTY, 0n],
    [ALL, 1n],
  ]);

  /** A state is a value for each level flagged in `counted`. No set may test another. */
  constructor(
    private readonly manager: BddManager,
    counted: Uint8Array,
  ) {
    this.ranks = new Int32Array(counted.length + 1);
    for (let level = 0; level < counted.length; level++) this.ranks[level + 1] = this.ranks[level] + counted[level];
  }

  states(set: Bdd): bigint {
    return this.from(0, set);
  }

  /** For each move, its steps from `sources` to `targets`. One pass over the two sets serves all moves of one origin. */
  steps(sources: Bdd, moves: readonly GuardedRelation[], targets: Bdd = ALL): bigint[] {
    const counts = moves.map(() => 0n);
    for (const from of originsOf(moves)) this.addSteps(counts, sources, moves, from, targets);
    return counts;
  }

  private addSteps(counts: bigint[], sources: Bdd, moves: readonly GuardedRelation[], from: Bdd, targets: Bdd): void {
    const { manager } = this;
    // The pairs of nodes at which the paths from the two roots cross a level, with the number of those paths.
    let cut = new Map<number, { source: Bdd; target: Bdd; paths: bigint }>();
    const cross = (source: Bdd, target: Bdd, paths: bigint): void => {
      if (source === EMPTY || target === EMPTY) return;
      const key = source * 2 ** 26 + target;
      const pair = cut.get(key);
      if (pair && pair.source === source && pair.target === target) pair.paths += paths;
      else cut.set(pair ? -cut.size : key, { source, target, paths });
    };
    cross(and(manager, sources, from), targets, 1n);
    let level = 0;
    for (const { top, members } of groupedByLevel(manager, moves, from)) {
      for (; level < Math.min(top, this.ranks.length - 1); level++) {
        if (this.ranks[level + 1] === this.ranks[level]) continue;
        const pairs = cut.values();
        cut = new Map();
        for (const { source, target, paths } of pairs) {
          cross(manager.low(source, level), manager.low(target, level), paths);
          cross(manager.high(source, level), manager.high(target, level), paths);
        }
      }
      for (const { source, target, paths } of cut.values()) {
        for (const member of members)
          counts[member] +=
            paths * this.from(level, and(manager, source, preimage(manager, target, moves[member].relation)));
      }
    }
  }

  private from(level: number, node: Bdd): bigint {
    const { manager, ranks } = this;
    const own = manager.level(node);
    let count = this.known.get(node);
    if (count === undefined) {
      count = this.from(own + 1, manager.low(node, own)) + this.from(own + 1, manager.high(node, own));
      this.known.set(node, count);
    }
    const free = ranks[own === BOTTOM ? ranks.length - 1 : own] - ranks[level];
    return free === 0 ? count : count << BigInt(free);
  }
}
