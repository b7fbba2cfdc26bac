// Boolean operations on diagrams. One on two diagrams costs at most the product of their sizes, and recurses as deep as
// they have levels.
import { MISSING } from "./memo.js";
import { ALL, type Diagram, EMPTY, type Store } from "./store.js";

const AND = 1;
const OR = 2;
const WITHOUT = 3;
const SIMPLIFIED = 4;
const MEETS = 5;
const INCLUDES = 6;

export function and(store: Store, a: Diagram, b: Diagram): Diagram {
  if (a === EMPTY || b === ALL || a === b) return a;
  if (b === EMPTY || a === ALL) return b;
  const first = Math.min(a, b);
  const second = Math.max(a, b);
  const known = store.memos.logic.get(first, second, AND);
  if (known !== MISSING) return known;
  const level = Math.min(store.level(a), store.level(b));
  const low = and(store, store.low(a, level), store.low(b, level));
  const high = and(store, store.high(a, level), store.high(b, level));
  return store.memos.logic.set(first, second, AND, store.changed(a, level, low, high));
}

export function or(store: Store, a: Diagram, b: Diagram): Diagram {
  if (a === ALL || b === EMPTY || a === b) return a;
  if (b === ALL || a === EMPTY) return b;
  const first = Math.min(a, b);
  const second = Math.max(a, b);
  const known = store.memos.logic.get(first, second, OR);
  if (known !== MISSING) return known;
  const level = Math.min(store.level(a), store.level(b));
  const low = or(store, store.low(a, level), store.low(b, level));
  const high = or(store, store.high(a, level), store.high(b, level));
  return store.memos.logic.set(first, second, OR, store.changed(a, level, low, high));
}

/** `a` and not `b`. */
export function without(store: Store, a: Diagram, b: Diagram): Diagram {
  if (a === EMPTY || b === ALL || a === b) return EMPTY;
  if (b === EMPTY) return a;
  const known = store.memos.logic.get(a, b, WITHOUT);
  if (known !== MISSING) return known;
  const level = Math.min(store.level(a), store.level(b));
  const low = without(store, store.low(a, level), store.low(b, level));
  const high = without(store, store.high(a, level), store.high(b, level));
  return store.memos.logic.set(a, b, WITHOUT, store.node(level, low, high));
}

export const not = (store: Store, a: Diagram): Diagram => without(store, ALL, a);

export const implies = (store: Store, a: Diagram, b: Diagram): Diagram => not(store, without(store, a, b));

/** Whether two sets have a member in common. It makes no node. */
export function meets(store: Store, a: Diagram, b: Diagram): boolean {
  if (a === EMPTY || b === EMPTY) return false;
  if (a === ALL || b === ALL || a === b) return true;
  if (store.memos.logic.get(a, b, MEETS) !== MISSING) return false;
  const level = Math.min(store.level(a), store.level(b));
  if (
    meets(store, store.low(a, level), store.low(b, level)) ||
    meets(store, store.high(a, level), store.high(b, level))
  )
    return true;
  store.memos.logic.set(a, b, MEETS, EMPTY);
  return false;
}

/** Whether `a` holds all of `b`. It makes no node. */
export function includes(store: Store, a: Diagram, b: Diagram): boolean {
  if (a === b || a === ALL || b === EMPTY) return true;
  if (a === EMPTY || b === ALL) return false;
  const known = store.memos.logic.get(a, b, INCLUDES);
  if (known !== MISSING) return known === ALL;
  const level = Math.min(store.level(a), store.level(b));
  const holds =
    includes(store, store.low(a, level), store.low(b, level)) &&
    includes(store, store.high(a, level), store.high(b, level));
  store.memos.logic.set(a, b, INCLUDES, holds ? ALL : EMPTY);
  return holds;
}

/** Joins neighbours in the order of levels first, which keeps a long list of small diagrams near linear. */
function joined(store: Store, all: readonly Diagram[], join: typeof and, neutral: Diagram): Diagram {
  const list = all.filter((one) => one !== neutral).sort((a, b) => store.level(a) - store.level(b));
  for (let step = 1; step < list.length; step *= 2) {
    for (let at = 0; at + step < list.length; at += 2 * step) list[at] = join(store, list[at], list[at + step]);
  }
  return list[0] ?? neutral;
}

export const andAll = (store: Store, all: readonly Diagram[]): Diagram => joined(store, all, and, ALL);
export const orAll = (store: Store, all: readonly Diagram[]): Diagram => joined(store, all, or, EMPTY);

/** A diagram that agrees with `a` within `care`, and is mostly smaller (Coudert and Madre's `restrict`). */
export function simplified(store: Store, a: Diagram, care: Diagram): Diagram {
  if (a <= ALL || care <= ALL) return a;
  if (a === care) return ALL;
  const known = store.memos.logic.get(a, care, SIMPLIFIED);
  if (known !== MISSING) return known;
  const level = Math.min(store.level(a), store.level(care));
  const [careLow, careHigh] = [store.low(care, level), store.high(care, level)];
  let result: Diagram;
  if (store.level(a) > level) result = simplified(store, a, or(store, careLow, careHigh));
  else if (careLow === EMPTY) result = simplified(store, store.high(a, level), careHigh);
  else if (careHigh === EMPTY) result = simplified(store, store.low(a, level), careLow);
  else {
    const low = simplified(store, store.low(a, level), careLow);
    result = store.node(level, low, simplified(store, store.high(a, level), careHigh));
  }
  return store.memos.logic.set(a, care, SIMPLIFIED, result);
}

/** A function that takes the levels flagged in `hidden` out of a set: it holds where it held for some value of theirs. */
export function hiding(store: Store, hidden: Uint8Array): (set: Diagram) => Diagram {
  const tag = store.newTags(1);
  const last = hidden.lastIndexOf(1);
  return function hide(set: Diagram): Diagram {
    const level = store.level(set);
    if (level > last) return set;
    const known = store.memos.logic.get(set, 0, tag);
    if (known !== MISSING) return known;
    const low = hide(store.low(set, level));
    const high = low === ALL && hidden[level] === 1 ? ALL : hide(store.high(set, level));
    return store.memos.logic.set(
      set,
      0,
      tag,
      hidden[level] === 1 ? or(store, low, high) : store.node(level, low, high),
    );
  };
}

function nodesOf(store: Store, diagrams: readonly Diagram[]): Set<Diagram> {
  const nodes = new Set(diagrams.filter((node) => node > ALL));
  for (const node of nodes) {
    for (let at = 4 * node + 1; at <= 4 * node + 2; at++) if (store.nodes[at] > ALL) nodes.add(store.nodes[at]);
  }
  return nodes;
}

export const sizeOf = (store: Store, diagram: Diagram): number => nodesOf(store, [diagram]).size;

/** The levels that some diagrams test. */
export function levelsOf(store: Store, ...diagrams: readonly Diagram[]): Set<number> {
  return new Set(Array.from(nodesOf(store, diagrams), (node) => store.level(node)));
}

/** A function that copies diagrams into another store. `moved` may renumber levels, but not reorder them. */
export function copying(
  from: Store,
  to: Store,
  moved: (level: number) => number = (level) => level,
): (diagram: Diagram) => Diagram {
  const copies = new Map<Diagram, Diagram>();
  return function copy(node: Diagram): Diagram {
    if (node <= ALL) return node;
    let result = copies.get(node);
    if (result === undefined) {
      const level = from.level(node);
      result = to.node(moved(level), copy(from.low(node, level)), copy(from.high(node, level)));
      copies.set(node, result);
    }
    return result;
  };
}
