// Reachability by saturation (Ciardo, Lüttgen and Siminiceanu). The lower part of a set is closed under the relations
// that lie there before any higher one is applied, so the sets on the way stay near the size of the result. Breadth
// first, they are often thousands of times as large. The cost has no bound but the number of states.
import { and, or } from "./logic.js";
import { MISSING } from "./memo.js";
import { type Direction, grouped, type Relation } from "./relations.js";
import { ALL, type Diagram, EMPTY, type Store } from "./store.js";

/** What a task waits for: nothing yet, one of its two halves, or its set closed under the lower groups. */
const NOTHING = 0;
const LOW = 1;
const HIGH = 2;
const LOWER_GROUPS = 3;

/** To close `set` within `room`, under the relations of `group` and of those below it. */
class Task {
  set: Diagram = EMPTY;
  room: Diagram = EMPTY;
  group = 0;
  awaits = NOTHING;
  low: Diagram = EMPTY;
}

/** All that any number of steps reach from `start` without leaving `within`, which must hold `start`. */
export function saturate(
  store: Store,
  start: Diagram,
  relations: readonly Relation[],
  direction: Direction,
  within: Diagram = ALL,
): Diagram {
  const groups = grouped(store, relations);
  const tag = store.newTags(groups.length);
  const { closures } = store.memos;
  // There is a task for each level and each group, which is more than the call stack holds for a large plant.
  const tasks: Task[] = [];
  let depth = 0;
  let result = EMPTY;

  /** Leaves the answer in `result` if it is known, and otherwise adds a task. */
  function ask(set: Diagram, room: Diagram, group: number): void {
    result = set === EMPTY || set === room || group === groups.length ? set : closures.get(set, room, tag + group);
    if (result !== MISSING) return;
    if (depth === tasks.length) tasks.push(new Task());
    const task = tasks[depth++];
    task.set = set;
    task.room = room;
    task.group = group;
    task.awaits = NOTHING;
  }

  function finish({ set, room, group }: Task, closed: Diagram): void {
    closures.set(closed, room, tag + group, closed);
    result = closures.set(set, room, tag + group, closed);
    depth--;
  }

  function proceed(task: Task): void {
    const { set, room, group, awaits } = task;
    const level = Math.min(store.level(set), store.level(room));
    if (awaits === NOTHING) {
      task.awaits = level < groups[group].top ? LOW : LOWER_GROUPS;
      if (task.awaits === LOW) ask(store.low(set, level), store.low(room, level), group);
      else ask(set, room, group + 1);
    } else if (awaits === LOW) {
      task.low = result;
      task.awaits = HIGH;
      ask(store.high(set, level), store.high(room, level), group);
    } else if (awaits === HIGH) finish(task, store.node(level, task.low, result));
    else {
      const { members } = groups[group];
      let wider = result;
      for (let i = 0; i < members.length; i++)
        wider = or(store, wider, and(store, direction(store, wider, relations[members[i]]), room));
      if (wider === result) finish(task, wider);
      else ask(wider, room, group + 1);
    }
  }

  ask(start, within, 0);
  while (depth > 0) proceed(tasks[depth - 1]);
  return result;
}
