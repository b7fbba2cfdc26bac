// Steps between states. A set tests even levels. A *relation* tests those for the state before a step, and the odd level
// after each for the same bit afterwards. It gives each state at most one successor, so a path through it tests the odd
// level of every bit that it writes. Any other bit stays as it is, which keeps a relation as small as its event.
import { includes, or, support } from "./logic.js";
import { ALL, type Bdd, type BddManager, EMPTY } from "./manager.js";
import { MISSING } from "./operation-cache.js";

export type Relation = Bdd;

/**
 * Adds to `known` what a relation leads to from a set, or comes from. Most applications add little or nothing, and done
 * in one pass they then make few nodes or none.
 */
export type Direction = (manager: BddManager, known: Bdd, set: Bdd, relation: Relation) => Bdd;

/** The rest of a relation once the bit at `level` has stayed `bit`. */
function staying(manager: BddManager, rest: Relation, level: number, bit: number): Relation {
  return manager.level(rest) === level + 1 ? manager.nodes[4 * rest + 1 + bit] : rest;
}

export function withImage(manager: BddManager, known: Bdd, set: Bdd, relation: Relation): Bdd {
  if (set === EMPTY || relation === EMPTY || known === ALL) return known;
  if (relation === ALL) return or(manager, known, set);
  if (manager.writing[relation] === 0 && includes(manager, known, set)) return known;
  const found = manager.caches.images.get(set, relation, known);
  if (found !== MISSING) return found;
  const level = Math.min(manager.level(known), manager.level(set), manager.level(relation) & ~1);
  const set0 = manager.low(set, level);
  const set1 = manager.high(set, level);
  const from0 = manager.low(relation, level);
  const from1 = manager.high(relation, level);
  let low = withImage(manager, manager.low(known, level), set0, staying(manager, from0, level, 0));
  let high = withImage(manager, manager.high(known, level), set1, staying(manager, from1, level, 1));
  if (manager.level(from1) === level + 1) low = withImage(manager, low, set1, manager.low(from1, level + 1));
  if (manager.level(from0) === level + 1) high = withImage(manager, high, set0, manager.high(from0, level + 1));
  return manager.caches.images.set(set, relation, known, manager.changed(known, level, low, high));
}

/** `withPreimage`, and with `abstracted` also `withAbstractPreimage`. */
function back(manager: BddManager, known: Bdd, set: Bdd, relation: Relation, abstracted?: Uint8Array): Bdd {
  if (set === EMPTY || relation === EMPTY || known === ALL) return known;
  if (relation === ALL) return or(manager, known, set);
  if (manager.writing[relation] === 0 && includes(manager, known, set)) return known;
  const cache = abstracted ? manager.caches.abstractPreimages : manager.caches.preimages;
  const found = cache.get(set, relation, known);
  if (found !== MISSING) return found;
  const level = Math.min(manager.level(known), manager.level(set), manager.level(relation) & ~1);
  const isAbstracted = abstracted?.[level] === 1;
  const set0 = manager.low(set, level);
  const set1 = manager.high(set, level);
  const from0 = manager.low(relation, level);
  const from1 = manager.high(relation, level);
  let low = back(manager, manager.low(known, level), set0, staying(manager, from0, level, 0), abstracted);
  if (manager.level(from0) === level + 1) low = back(manager, low, set1, manager.high(from0, level + 1), abstracted);
  const knownHigh = isAbstracted ? low : manager.high(known, level);
  let high = back(manager, knownHigh, set1, staying(manager, from1, level, 1), abstracted);
  if (manager.level(from1) === level + 1) high = back(manager, high, set0, manager.low(from1, level + 1), abstracted);
  return cache.set(set, relation, known, isAbstracted ? high : manager.changed(known, level, low, high));
}

export const withPreimage: Direction = back;

/** `withPreimage`, with the levels flagged in `abstracted` taken out as it goes. Neither set may test them. */
export function withAbstractPreimage(abstracted: Uint8Array): Direction {
  return (manager, known, set, relation) => {
    manager.caches.abstractPreimages.keepFor(abstracted);
    return back(manager, known, set, relation, abstracted);
  };
}

/** The states whose successor is in a set. */
export const preimage = (manager: BddManager, set: Bdd, relation: Relation): Bdd =>
  withPreimage(manager, EMPTY, set, relation);

/** The states that have a successor. */
export const guardOf = (manager: BddManager, relation: Relation): Bdd => preimage(manager, ALL, relation);

/** The even levels of the bits that a relation may write. */
export function writesOf(manager: BddManager, relation: Relation): number[] {
  return [...support(manager, relation)].flatMap((level) => (level & 1 ? level - 1 : []));
}
