// Exact counts of states and of steps.
import { and } from "./logic.js";
import { grouped, type Move, originsOf } from "./moves.js";
import { preimage } from "./relations.js";
import { ALL, BOTTOM, type Diagram, EMPTY, type Store } from "./store.js";

export class Counter {
  /** For each level, how many of the counted ones lie above it. */
  private readonly ranks: Int32Array;
  /** For each node, the ways to satisfy it with the counted levels from its own down. */
  private readonly known = new Map<Diagram, bigint>([
    [EMPTY, 0n],
    [ALL, 1n],
  ]);

  /** A state is a value for each level flagged in `counted`. No set may test another. */
  constructor(
    private readonly store: Store,
    counted: Uint8Array,
  ) {
    this.ranks = new Int32Array(counted.length + 1);
    for (let level = 0; level < counted.length; level++) this.ranks[level + 1] = this.ranks[level] + counted[level];
  }

  states(set: Diagram): bigint {
    return this.from(0, set);
  }

  /** For each move, its steps from `sources` to `targets`. One pass over the two sets serves all moves of one origin. */
  steps(sources: Diagram, moves: readonly Move[], targets: Diagram = ALL): bigint[] {
    const counts = moves.map(() => 0n);
    for (const from of originsOf(moves)) this.addSteps(counts, sources, moves, from, targets);
    return counts;
  }

  private addSteps(counts: bigint[], sources: Diagram, moves: readonly Move[], from: Diagram, targets: Diagram): void {
    const { store } = this;
    // The pairs of nodes at which the paths from the two roots cross a level, with the number of those paths.
    let cut = new Map<number, { source: Diagram; target: Diagram; paths: bigint }>();
    const cross = (source: Diagram, target: Diagram, paths: bigint): void => {
      if (source === EMPTY || target === EMPTY) return;
      const key = source * 2 ** 26 + target;
      const pair = cut.get(key);
      if (pair && pair.source === source && pair.target === target) pair.paths += paths;
      else cut.set(pair ? -cut.size : key, { source, target, paths });
    };
    cross(and(store, sources, from), targets, 1n);
    let level = 0;
    for (const { top, members } of grouped(store, moves, from)) {
      for (; level < Math.min(top, this.ranks.length - 1); level++) {
        if (this.ranks[level + 1] === this.ranks[level]) continue;
        const pairs = cut.values();
        cut = new Map();
        for (const { source, target, paths } of pairs) {
          cross(store.low(source, level), store.low(target, level), paths);
          cross(store.high(source, level), store.high(target, level), paths);
        }
      }
      for (const { source, target, paths } of cut.values()) {
        for (const member of members)
          counts[member] +=
            paths * this.from(level, and(store, source, preimage(store, target, moves[member].relation)));
      }
    }
  }

  private from(level: number, node: Diagram): bigint {
    const { store, ranks } = this;
    const own = store.level(node);
    let count = this.known.get(node);
    if (count === undefined) {
      count = this.from(own + 1, store.low(node, own)) + this.from(own + 1, store.high(node, own));
      this.known.set(node, count);
    }
    const free = ranks[own === BOTTOM ? ranks.length - 1 : own] - ranks[level];
    return free === 0 ? count : count << BigInt(free);
  }
}
