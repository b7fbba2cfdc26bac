// Shortest paths to a set of goals, from single states.
//
// Layers of equal distance are the dearest diagrams there are, and most variables have no bearing on a given goal. So
// the layers are built over a few *visible* variables, with the others free to take any value, which can only shorten a
// distance. If a true path follows them down, that distance is exact. Where it gets stuck, the variables that stopped
// it become visible, and the layers are built again.
import { and, hiding, levelsOf, or, simplified } from "./logic.js";
import { MISSING } from "./memo.js";
import { bitOf, holds, type Point, step } from "./points.js";
import { anyStep, branch, type Direction, type Move, preimage, type Relation } from "./relations.js";
import { somePath } from "./some-path.js";
import { ALL, type Diagram, EMPTY, type Store } from "./store.js";

export const NO_PATH = 0x7fffffff;
/** In nodes. */
const ALLOWANCE = 3_000_000;

/** `preimage`, with the hidden levels taken out as it goes. The set must test none of them. */
function looselyBack(hidden: Uint8Array, tag: number): Direction {
  return function back(store, set, relation) {
    if (set === EMPTY || relation === EMPTY) return EMPTY;
    if (relation === ALL) return set;
    const known = store.memos.steps.get(set, relation, tag);
    if (known !== MISSING) return known;
    const level = Math.min(store.level(set), store.level(relation) & ~1);
    const set0 = store.low(set, level);
    const set1 = store.high(set, level);
    const low = or(
      store,
      back(store, set0, branch(store, relation, level, 0, 0)),
      back(store, set1, branch(store, relation, level, 0, 1)),
    );
    const high = or(
      store,
      back(store, set0, branch(store, relation, level, 1, 0)),
      back(store, set1, branch(store, relation, level, 1, 1)),
    );
    return store.memos.steps.set(
      set,
      relation,
      tag,
      hidden[level] === 1 ? or(store, low, high) : store.node(level, low, high),
    );
  };
}

export class Pathfinder {
  private readonly goal: Diagram;
  private readonly hidden: Uint8Array;
  /** For each move, the even levels that it may write. */
  private readonly writes: number[][];
  /** Layer k holds what seems to be within k moves of a goal. */
  private layers: Diagram[] = [];
  private room: Diagram = ALL;
  private isComplete = false;
  private isExact = false;
  /** The moves that change something visible. No other brings a goal nearer. */
  private active: number[] = [];
  private hide: (set: Diagram) => Diagram = (set) => set;
  private back: Direction = preimage;
  private passes: { from: Diagram; before: (set: Diagram) => Diagram }[] = [];

  /** `variableAt[level]` lists the levels that become visible together with that one. */
  constructor(
    private readonly store: Store,
    private readonly moves: readonly Move[],
    goal: Diagram,
    private readonly variableAt: readonly (readonly number[])[],
    private readonly states: Diagram = ALL,
  ) {
    this.goal = simplified(store, goal, states);
    this.hidden = new Uint8Array(variableAt.length).fill(1);
    this.writes = moves.map(({ relation }) =>
      [...levelsOf(store, relation)].flatMap((level) => (level & 1 ? level - 1 : [])),
    );
    this.reveal([]);
  }

  distance(start: Point): number {
    return this.isExact ? this.seeming(start, NO_PATH) : (this.path(start)?.length ?? NO_PATH);
  }

  isNearer(start: Point, bound: number): boolean {
    if (!this.isExact) return this.path(start, bound) !== undefined;
    while (this.layers.length < bound && !this.isComplete && !this.seemsWithin(start, this.layers.length - 1))
      this.addLayer();
    return bound > 0 && this.seemsWithin(start, Math.min(bound, this.layers.length) - 1);
  }

  /** The positions of the moves of the first of the shortest paths, if one has fewer than `bound`. */
  path(start: Point, bound = NO_PATH): number[] | undefined {
    for (;;) {
      const length = this.seeming(start, bound);
      if (length === NO_PATH) return undefined;
      const path: number[] = [];
      let point = start;
      for (let next = this.descend(point, length); next; next = this.descend(point, length - path.length)) {
        path.push(next.move);
        point = next.point;
      }
      if (path.length === length && holds(this.store, this.goal, point)) return path;
      this.reveal(this.obstacles(point, length - path.length));
    }
  }

  /** A shortest path if that takes little work, and otherwise any. */
  anyPath(start: Point): { moves: number[]; isShortest: boolean } | undefined {
    const { store, moves, goal, states } = this;
    const shortest = store.attempt(ALLOWANCE, () => ({ moves: this.path(start) }));
    const found = shortest ? shortest.moves : somePath(store, moves, goal, states, start);
    return found && { moves: found, isShortest: shortest !== undefined };
  }

  /** Makes visible all that can bear on a distance, after which no path has to be tried. */
  revealAll(): void {
    const { store, moves, writes } = this;
    const levels = levelsOf(store, this.goal, ...moves.map(({ from }) => from));
    const used = new Set<number>();
    for (const level of levels) {
      moves.forEach(({ relation }, move) => {
        if (used.has(move) || !writes[move].includes(level)) return;
        used.add(move);
        for (const read of levelsOf(store, relation)) levels.add(read & ~1);
      });
    }
    this.reveal([...levels]);
    this.isExact = true;
  }

  private seemsWithin(point: Point, layer: number): boolean {
    return holds(this.store, this.layers[layer], point);
  }

  private seeming(point: Point, bound: number): number {
    const { layers } = this;
    while (!this.seemsWithin(point, layers.length - 1)) {
      if (this.isComplete || layers.length >= bound) return NO_PATH;
      this.addLayer();
    }
    let [least, most] = [0, layers.length - 1];
    while (least < most) {
      const middle = (least + most) >> 1;
      if (this.seemsWithin(point, middle)) most = middle;
      else least = middle + 1;
    }
    return least < bound ? least : NO_PATH;
  }

  private addLayer(): void {
    const { store, layers } = this;
    const [last, floor] = [layers[layers.length - 1], store.size];
    let layer = last;
    for (const { from, before } of this.passes) layer = or(store, layer, and(store, from, before(last)));
    layer = and(store, layer, this.room);
    if (layer === last) this.isComplete = true;
    else layers.push(...store.collect(floor, [layer]));
  }

  private descend(point: Point, left: number): { move: number; point: Point } | undefined {
    if (left === 0) return undefined;
    const { store } = this;
    const next = point.slice();
    for (const move of this.active) {
      const { relation, from } = this.moves[move];
      if (step(store, relation, point, next) && this.seemsWithin(next, left - 1) && holds(store, from, point))
        return { move, point: next };
      next.set(point);
    }
    return undefined;
  }

  /** Hidden levels whose values at `point` keep it from being as near as it seems. */
  private obstacles(point: Point, left: number): number[] {
    const { store } = this;
    if (left === 0) return this.culprits(this.goal, point);
    const nearer = this.layers[left - 1];
    return this.active.flatMap((move) => {
      const { relation, from } = this.moves[move];
      if (!holds(store, this.hide(from), point)) return [];
      const place = this.visibleNear(nearer, point, this.writes[move]);
      if (!holds(store, this.back(store, place, relation), point)) return [];
      return this.culprits(holds(store, from, point) ? preimage(store, place, relation) : from, point);
    });
  }

  /** A set with each visible level fixed as at `point`, but for those that are `free`. */
  private visibleNear(set: Diagram, point: Point, free: readonly number[]): Diagram {
    return this.fixed(set, point, (level) => this.hidden[level] === 0 && !free.includes(level));
  }

  private fixed(set: Diagram, point: Point, isFixed: (level: number) => boolean): Diagram {
    const { store } = this;
    const known = new Map<Diagram, Diagram>();
    const fix = (root: Diagram): Diagram => {
      let node = root;
      while (node > ALL && isFixed(store.level(node)))
        node = store.nodes[4 * node + 1 + bitOf(point, store.level(node))];
      if (node <= ALL) return node;
      const level = store.level(node);
      const result = known.get(node) ?? store.node(level, fix(store.low(node, level)), fix(store.high(node, level)));
      known.set(node, result);
      return result;
    };
    return fix(set);
  }

  /** A few hidden levels whose values are enough to keep `point` out of a set. */
  private culprits(set: Diagram, point: Point): number[] {
    const { store, variableAt } = this;
    const rest = this.visibleNear(set, point, []);
    const suspects = new Set<readonly number[]>();
    for (let node = rest; node > ALL; node = store.nodes[4 * node + 1 + bitOf(point, store.level(node))])
      suspects.add(variableAt[store.level(node)]);
    for (const suspect of [...suspects]) {
      suspects.delete(suspect);
      if (this.fixed(rest, point, (level) => suspects.has(variableAt[level])) !== EMPTY) suspects.add(suspect);
    }
    return [...suspects].flat();
  }

  private reveal(levels: readonly number[]): void {
    const { store, hidden, moves } = this;
    for (const level of levels) for (const sibling of this.variableAt[level]) hidden[sibling] = 0;
    this.hide = hiding(store, hidden.slice());
    this.back = looselyBack(hidden, store.newTags(1));
    this.active = [...moves.keys()].filter((move) => this.writes[move].some((level) => hidden[level] === 0));
    const sharing = new Map<Diagram, Relation[]>();
    for (const move of this.active) {
      const from = this.hide(moves[move].from);
      if (!sharing.get(from)?.push(moves[move].relation)) sharing.set(from, [moves[move].relation]);
    }
    this.passes = [...sharing].map(([from, relations]) => ({ from, before: anyStep(store, relations, this.back) }));
    this.room = this.hide(this.states);
    this.layers = [and(store, this.hide(this.goal), this.room)];

    this.isComplete = false;
  }
}
