// Steps between states. A set tests even levels. A *relation* tests those for the state before a step, and the odd level
// after each for the same bit afterwards. It gives each state at most one successor, so a path through it tests the odd
// level of every bit that it writes. Any other bit stays as it is, which keeps a relation as small as its event.
import { levelsOf, or } from "./logic.js";
import { MISSING } from "./memo.js";
import { ALL, type Diagram, EMPTY, type Store } from "./store.js";

export type Relation = Diagram;

const IMAGE = 1;
const PREIMAGE = 2;

/** The rest of a relation once the bit at `level`, which was `before`, has become `after`. */
function branch(store: Store, rest: Relation, level: number, before: number, after: number): Relation {
  if (store.level(rest) !== level + 1) return before === after ? rest : EMPTY;
  return store.nodes[4 * rest + 1 + after];
}

/** The successors of a set. */
export function image(store: Store, set: Diagram, relation: Relation): Diagram {
  if (set === EMPTY || relation === EMPTY) return EMPTY;
  if (relation === ALL) return set;
  const known = store.memos.steps.get(set, relation, IMAGE);
  if (known !== MISSING) return known;
  const level = Math.min(store.level(set), store.level(relation) & ~1);
  const set0 = store.low(set, level);
  const set1 = store.high(set, level);
  const from0 = store.low(relation, level);
  const from1 = store.high(relation, level);
  let low = image(store, set0, branch(store, from0, level, 0, 0));
  let high = image(store, set1, branch(store, from1, level, 1, 1));
  if (store.level(from1) === level + 1) low = or(store, low, image(store, set1, store.low(from1, level + 1)));
  if (store.level(from0) === level + 1) high = or(store, high, image(store, set0, store.high(from0, level + 1)));
  return store.memos.steps.set(set, relation, IMAGE, store.node(level, low, high));
}

function back(store: Store, set: Diagram, relation: Relation, tag: number, hidden?: Uint8Array): Diagram {
  if (set === EMPTY || relation === EMPTY) return EMPTY;
  if (relation === ALL) return set;
  const known = store.memos.steps.get(set, relation, tag);
  if (known !== MISSING) return known;
  const level = Math.min(store.level(set), store.level(relation) & ~1);
  const set0 = store.low(set, level);
  const set1 = store.high(set, level);
  const from0 = store.low(relation, level);
  const from1 = store.high(relation, level);
  let low = back(store, set0, branch(store, from0, level, 0, 0), tag, hidden);
  let high = back(store, set1, branch(store, from1, level, 1, 1), tag, hidden);
  if (store.level(from0) === level + 1)
    low = or(store, low, back(store, set1, store.high(from0, level + 1), tag, hidden));
  if (store.level(from1) === level + 1)
    high = or(store, high, back(store, set0, store.low(from1, level + 1), tag, hidden));
  return store.memos.steps.set(
    set,
    relation,
    tag,
    hidden?.[level] === 1 ? or(store, low, high) : store.node(level, low, high),
  );
}

/** The states whose successor is in a set. */
export const preimage: Direction = (store, set, relation) => back(store, set, relation, PREIMAGE);

/** `preimage`, with the levels flagged in `hidden` taken out as it goes. The set must test none of them. */
export function preimageHiding(store: Store, hidden: Uint8Array): Direction {
  const tag = store.newTags(1);
  return (_, set, relation) => back(store, set, relation, tag, hidden);
}

/** The states that have a successor. */
export const guardOf = (store: Store, relation: Relation): Diagram => preimage(store, ALL, relation);

export type Direction = (store: Store, set: Diagram, relation: Relation) => Diagram;

/** The even levels of the bits that a relation may write. */
export function writesOf(store: Store, relation: Relation): number[] {
  return [...levelsOf(store, relation)].flatMap((level) => (level & 1 ? level - 1 : []));
}
