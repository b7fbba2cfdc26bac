// Steps between states. A set tests even levels. A *relation* tests those for the state before a step, and the odd level
// after each for the same bit afterwards. It gives each state at most one successor, so a path through it tests the odd
// level of every bit that it writes. Any other bit stays as it is, which keeps a relation as small as its event.
import { includes, levelsOf, or } from "./logic.js";
import { type Memo, MISSING } from "./memo.js";
import { ALL, type Diagram, EMPTY, type Store } from "./store.js";

export type Relation = Diagram;

/**
 * Adds to `known` what a relation leads to from a set, or comes from. Most applications add little or nothing, and done
 * in one pass they then make few nodes or none.
 */
export type Direction = (store: Store, known: Diagram, set: Diagram, relation: Relation) => Diagram;

/** The rest of a relation once the bit at `level` has stayed `bit`. */
function staying(store: Store, rest: Relation, level: number, bit: number): Relation {
  return store.level(rest) === level + 1 ? store.nodes[4 * rest + 1 + bit] : rest;
}

export function withImage(store: Store, known: Diagram, set: Diagram, relation: Relation): Diagram {
  if (set === EMPTY || relation === EMPTY || known === ALL) return known;
  if (relation === ALL) return or(store, known, set);
  if (store.writing[relation] === 0 && includes(store, known, set)) return known;
  const found = store.memos.images.get(set, relation, known);
  if (found !== MISSING) return found;
  const level = Math.min(store.level(known), store.level(set), store.level(relation) & ~1);
  const set0 = store.low(set, level);
  const set1 = store.high(set, level);
  const from0 = store.low(relation, level);
  const from1 = store.high(relation, level);
  let low = withImage(store, store.low(known, level), set0, staying(store, from0, level, 0));
  let high = withImage(store, store.high(known, level), set1, staying(store, from1, level, 1));
  if (store.level(from1) === level + 1) low = withImage(store, low, set1, store.low(from1, level + 1));
  if (store.level(from0) === level + 1) high = withImage(store, high, set0, store.high(from0, level + 1));
  return store.memos.images.set(set, relation, known, store.changed(known, level, low, high));
}

function back(
  store: Store,
  known: Diagram,
  set: Diagram,
  relation: Relation,
  memo: Memo,
  hidden?: Uint8Array,
): Diagram {
  if (set === EMPTY || relation === EMPTY || known === ALL) return known;
  if (relation === ALL) return or(store, known, set);
  if (store.writing[relation] === 0 && includes(store, known, set)) return known;
  const found = memo.get(set, relation, known);
  if (found !== MISSING) return found;
  const level = Math.min(store.level(known), store.level(set), store.level(relation) & ~1);
  const isHidden = hidden?.[level] === 1;
  const set0 = store.low(set, level);
  const set1 = store.high(set, level);
  const from0 = store.low(relation, level);
  const from1 = store.high(relation, level);
  let low = back(store, store.low(known, level), set0, staying(store, from0, level, 0), memo, hidden);
  if (store.level(from0) === level + 1) low = back(store, low, set1, store.high(from0, level + 1), memo, hidden);
  let high = back(
    store,
    isHidden ? low : store.high(known, level),
    set1,
    staying(store, from1, level, 1),
    memo,
    hidden,
  );
  if (store.level(from1) === level + 1) high = back(store, high, set0, store.low(from1, level + 1), memo, hidden);
  return memo.set(set, relation, known, isHidden ? high : store.changed(known, level, low, high));
}

export const withPreimage: Direction = (store, known, set, relation) =>
  back(store, known, set, relation, store.memos.preimages);

/** `withPreimage`, with the levels flagged in `hidden` taken out as it goes. Neither set may test them. */
export function withPreimageHiding(hidden: Uint8Array): Direction {
  return (store, known, set, relation) => back(store, known, set, relation, store.memos.loose.ownedBy(hidden), hidden);
}

/** The states whose successor is in a set. */
export const preimage = (store: Store, set: Diagram, relation: Relation): Diagram =>
  withPreimage(store, EMPTY, set, relation);

/** The states that have a successor. */
export const guardOf = (store: Store, relation: Relation): Diagram => preimage(store, ALL, relation);

/** The even levels of the bits that a relation may write. */
export function writesOf(store: Store, relation: Relation): number[] {
  return [...levelsOf(store, relation)].flatMap((level) => (level & 1 ? level - 1 : []));
}
