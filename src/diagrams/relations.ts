// Steps between states. A set tests even levels. A *relation* tests those for the state before a step, and the odd level
// after each for the same bit afterwards. It gives each state at most one successor, so a path through it tests the odd
// level of every bit that it writes. Any other bit stays as it is, which keeps a relation as small as its event.
import { or } from "./logic.js";
import { MISSING } from "./memo.js";
import { ALL, type Diagram, EMPTY, type Store } from "./store.js";

export type Relation = Diagram;

export interface Move {
  readonly relation: Relation;
  /** Where it may be taken. Moves should share these, since each costs a pass. */
  readonly from: Diagram;
}

const IMAGE = 1;
const PREIMAGE = 2;

/** The part of a relation in which the bit at `level` goes from `before` to `after`. */
export function branch(store: Store, relation: Relation, level: number, before: number, after: number): Relation {
  const rest = before === 0 ? store.low(relation, level) : store.high(relation, level);
  if (store.level(rest) !== level + 1) return before === after ? rest : EMPTY;
  return store.nodes[4 * rest + 1 + after];
}

/** The successors of a set. */
export function image(store: Store, set: Diagram, relation: Relation): Diagram {
  if (set === EMPTY || relation === EMPTY) return EMPTY;
  if (relation === ALL) return set;
  const known = store.memos.steps.get(set, relation, IMAGE);
  if (known !== MISSING) return known;
  const top = store.level(relation) & ~1;
  const level = Math.min(store.level(set), top);
  const set0 = store.low(set, level);
  const set1 = store.high(set, level);
  let low: Diagram;
  let high: Diagram;
  if (level < top) {
    low = image(store, set0, relation);
    high = image(store, set1, relation);
  } else {
    low = or(
      store,
      image(store, set0, branch(store, relation, level, 0, 0)),
      image(store, set1, branch(store, relation, level, 1, 0)),
    );
    high = or(
      store,
      image(store, set0, branch(store, relation, level, 0, 1)),
      image(store, set1, branch(store, relation, level, 1, 1)),
    );
  }
  return store.memos.steps.set(set, relation, IMAGE, store.node(level, low, high));
}

/** The states whose successor is in a set. */
export function preimage(store: Store, set: Diagram, relation: Relation): Diagram {
  if (set === EMPTY || relation === EMPTY) return EMPTY;
  if (relation === ALL) return set;
  const known = store.memos.steps.get(set, relation, PREIMAGE);
  if (known !== MISSING) return known;
  const top = store.level(relation) & ~1;
  const level = Math.min(store.level(set), top);
  const set0 = store.low(set, level);
  const set1 = store.high(set, level);
  let low: Diagram;
  let high: Diagram;
  if (level < top) {
    low = preimage(store, set0, relation);
    high = preimage(store, set1, relation);
  } else {
    low = or(
      store,
      preimage(store, set0, branch(store, relation, level, 0, 0)),
      preimage(store, set1, branch(store, relation, level, 0, 1)),
    );
    high = or(
      store,
      preimage(store, set0, branch(store, relation, level, 1, 0)),
      preimage(store, set1, branch(store, relation, level, 1, 1)),
    );
  }
  return store.memos.steps.set(set, relation, PREIMAGE, store.node(level, low, high));
}

/** The states that have a successor. */
export const guardOf = (store: Store, relation: Relation): Diagram => preimage(store, ALL, relation);

export type Direction = (store: Store, set: Diagram, relation: Relation) => Diagram;

/** Relations whose first level is `top`, by their positions in a list. */
export interface Group {
  readonly top: number;
  readonly members: readonly number[];
}

/** From the top down. Above its group, a relation leaves a diagram alone, so work on it can start there. */
export function grouped(store: Store, relations: readonly Relation[]): Group[] {
  const groups = new Map<number, number[]>();
  relations.forEach((relation, member) => {
    if (relation === EMPTY) return;
    const top = store.level(relation) & ~1;
    if (!groups.get(top)?.push(member)) groups.set(top, [member]);
  });
  return [...groups].map(([top, members]) => ({ top, members })).sort((a, b) => a.top - b.top);
}

/** A function that gives what one step by any of the relations leads to, or comes from, in one pass over a set. */
export function anyStep(store: Store, relations: readonly Relation[], direction: Direction): (set: Diagram) => Diagram {
  const groups = grouped(store, relations);
  const tag = store.newTags(1);
  function stepAt(set: Diagram, first: number, end: number): Diagram {
    let result = EMPTY;
    for (let group = end - 1; group >= first; group--) {
      for (const member of groups[group].members) result = or(store, result, direction(store, set, relations[member]));
    }
    return result;
  }
  function step(set: Diagram, group: number): Diagram {
    if (set === EMPTY || group === groups.length) return EMPTY;
    if (set === ALL) return stepAt(set, group, groups.length);
    const known = store.memos.closures.get(set, group, tag);
    if (known !== MISSING) return known;
    const level = store.level(set);
    let below = group;
    while (below < groups.length && groups[below].top <= level) below++;
    let result = store.node(level, step(store.low(set, level), below), step(store.high(set, level), below));
    if (below > group) result = or(store, result, stepAt(set, group, below));
    return store.memos.closures.set(set, group, tag, result);
  }
  return (set) => step(set, 0);
}
