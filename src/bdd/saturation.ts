// Reachability by saturation (Ciardo, Lüttgen and Siminiceanu). The lower part of a set is closed under the relations
// that lie there before any higher one is applied, so the sets on the way stay near the size of the result. Breadth
// first, they are often thousands of times as large. The cost has no bound but the number of states.
import { TupleTable } from "../automata/tuple-table.js";
import { type GuardedRelation, groupedByLevel, originsOf } from "./guarded-relations.js";
import { and, or } from "./logic.js";
import { ALL, type Bdd, type BddManager, EMPTY } from "./manager.js";
import { MISSING } from "./operation-cache.js";
import { withImage, withPreimage } from "./relations.js";

/**
 * The sets that bound a search, split along with the set that is searched: first the room that it must stay in, then
 * the origins of its moves. A list of them has a number, which for the room alone is that BDD.
 */
class Bounds {
  readonly whole: number;
  private readonly lists = new TupleTable();
  private readonly list: Int32Array;

  constructor(
    private readonly manager: BddManager,
    sets: readonly Bdd[],
  ) {
    this.list = Int32Array.from(sets);
    this.whole = sets.length === 1 ? sets[0] : this.lists.intern(this.list, sets.length);
  }

  at(bounds: number, position: number): Bdd {
    return this.list.length === 1 ? bounds : this.lists.data[bounds * this.list.length + position];
  }

  level(bounds: number): number {
    let level = this.manager.level(this.at(bounds, 0));
    for (let i = 1; i < this.list.length; i++) level = Math.min(level, this.manager.level(this.at(bounds, i)));
    return level;
  }

  half(bounds: number, level: number, isHigh: boolean): number {
    const { manager, list } = this;
    for (let i = 0; i < list.length; i++)
      list[i] = isHigh ? manager.high(this.at(bounds, i), level) : manager.low(this.at(bounds, i), level);
    return list.length === 1 ? list[0] : this.lists.intern(list, list.length);
  }
}

/** What a task waits for: nothing yet, one of its two halves, or its set closed under the lower groups. */
const NOTHING = 0;
const LOW = 1;
const HIGH = 2;
const LOWER_GROUPS = 3;

/** A pending call of saturation, which is to close `set` within `bounds`, under the moves of `group` and of those below it. */
class Task {
  set: Bdd = EMPTY;
  bounds = 0;
  group = 0;
  awaits = NOTHING;
  low: Bdd = EMPTY;
}

function saturate(
  manager: BddManager,
  start: Bdd,
  moves: readonly GuardedRelation[],
  isForward: boolean,
  within: Bdd,
): Bdd {
  const groups = groupedByLevel(manager, moves);
  const origins = originsOf(moves).filter((from) => from > ALL);
  /** The position of each move's origin among the bounds, or 0 if it needs none. */
  const originOf = moves.map(({ from }) => origins.indexOf(from) + 1);
  const all = new Bounds(manager, [within, ...origins]);
  const tag = manager.newTags(groups.length);
  const { closures } = manager.caches;
  // There is a task for each level and each group, which is more than the call stack holds for a large plant.
  const tasks: Task[] = [];
  let depth = 0;
  let result = EMPTY;

  /** Leaves the answer in `result` if it is known, and otherwise adds a task. */
  function ask(set: Bdd, bounds: number, group: number): void {
    const isClosed = set === EMPTY || set === all.at(bounds, 0) || group === groups.length;
    result = isClosed ? set : closures.get(set, bounds, tag + group);
    if (result !== MISSING) return;
    if (depth === tasks.length) tasks.push(new Task());
    const task = tasks[depth++];
    task.set = set;
    task.bounds = bounds;
    task.group = group;
    task.awaits = NOTHING;
  }

  function finish({ set, bounds, group }: Task, closed: Bdd): void {
    closures.set(closed, bounds, tag + group, closed);
    result = closures.set(set, bounds, tag + group, closed);
    depth--;
  }

  function widened(set: Bdd, bounds: number, members: readonly number[]): Bdd {
    let wider = set;
    for (let i = 0; i < members.length; i++) {
      const { relation } = moves[members[i]];
      const from = originOf[members[i]] === 0 ? ALL : all.at(bounds, originOf[members[i]]);
      const met = isForward
        ? withImage(manager, wider, and(manager, wider, from), relation)
        : or(manager, wider, and(manager, withPreimage(manager, wider, wider, relation), from));
      if (met !== wider) wider = and(manager, met, all.at(bounds, 0));
    }
    return wider;
  }

  function proceed(task: Task): void {
    const { set, bounds, group, awaits } = task;
    const level = Math.min(manager.level(set), all.level(bounds));
    if (awaits === NOTHING) {
      task.awaits = level < groups[group].top ? LOW : LOWER_GROUPS;
      if (task.awaits === LOW) ask(manager.low(set, level), all.half(bounds, level, false), group);
      else ask(set, bounds, group + 1);
    } else if (awaits === LOW) {
      task.low = result;
      task.awaits = HIGH;
      ask(manager.high(set, level), all.half(bounds, level, true), group);
    } else if (awaits === HIGH) finish(task, manager.node(level, task.low, result));
    else {
      const wider = widened(result, bounds, groups[group].members);
      if (wider === result) finish(task, wider);
      else ask(wider, bounds, group + 1);
    }
  }

  ask(start, all.whole, 0);
  while (depth > 0) proceed(tasks[depth - 1]);
  return result;
}

/** All that any number of moves reach from `start` without leaving `within`, which must hold `start`. */
export const reachedFrom = (
  manager: BddManager,
  start: Bdd,
  moves: readonly GuardedRelation[],
  within: Bdd = ALL,
): Bdd => saturate(manager, start, moves, true, within);

/** All that any number of moves lead from into `goal` without leaving `within`, which must hold `goal`. */
export const leadingTo = (manager: BddManager, goal: Bdd, moves: readonly GuardedRelation[], within: Bdd = ALL): Bdd =>
  saturate(manager, goal, moves, false, within);
