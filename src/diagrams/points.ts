// Single states, as packed bits, and what diagrams say of them.
import type { Relation } from "./relations.js";
import { ALL, type Diagram, EMPTY, type Store } from "./store.js";

/** Bit i is the value at level i. The odd levels hold 0. */
export type Point = Int32Array;

export const bitOf = (point: Point, level: number): number => (point[level >> 5] >>> level) & 1;

export function setBit(point: Point, level: number, bit: number): void {
  point[level >> 5] = (point[level >> 5] & ~(1 << level)) | (bit << level);
}

export function holds({ nodes }: Store, set: Diagram, point: Point): boolean {
  let node = set;
  while (node > ALL) node = nodes[4 * node + 1 + bitOf(point, nodes[4 * node])];
  return node === ALL;
}

/** Writes the bits that a relation changes into `next`, which must start as a copy of `point`. Was there a step? */
export function step(store: Store, relation: Relation, point: Point, next: Point, dead?: Set<Diagram>): boolean {
  const { nodes } = store;
  let node = relation;
  while (node > ALL) {
    const level = nodes[4 * node];
    if ((level & 1) === 0) {
      node = nodes[4 * node + 1 + bitOf(point, level)];
      continue;
    }
    const [low, high] = [nodes[4 * node + 1], nodes[4 * node + 2]];
    if (low !== EMPTY && high !== EMPTY) {
      // The new value depends on bits further down. A branch that has failed would fail again.
      const failed = dead ?? new Set<Diagram>();
      for (const [bit, rest] of [low, high].entries()) {
        setBit(next, level - 1, bit);
        if (!failed.has(rest) && step(store, rest, point, next, failed)) return true;
        failed.add(rest);
      }
      return false;
    }
    setBit(next, level - 1, low === EMPTY ? 1 : 0);
    node = low + high;
  }
  return node === ALL;
}

export function successor(store: Store, relation: Relation, point: Point): Point | undefined {
  const next = point.slice();
  return step(store, relation, point, next) ? next : undefined;
}

/** A member of a set that is not empty. From the top down, it keeps each bit of `point` that it can. */
export function nearestIn(store: Store, set: Diagram, point: Point): Point {
  const member = point.slice();
  for (let node = set; node > ALL; ) {
    const level = store.level(node);
    if (store.nodes[4 * node + 1 + bitOf(member, level)] === EMPTY) setBit(member, level, 1 - bitOf(member, level));
    node = store.nodes[4 * node + 1 + bitOf(member, level)];
  }
  return member;
}

export const firstOf = (store: Store, set: Diagram, words: number): Point =>
  nearestIn(store, set, new Int32Array(words));

/** What is left of a set once some levels have the values of a point. */
export function fixed(store: Store, set: Diagram, point: Point, isFixed: (level: number) => boolean): Diagram {
  const known = new Map<Diagram, Diagram>();
  function fix(root: Diagram): Diagram {
    let node = root;
    while (node > ALL && isFixed(store.level(node))) node = store.nodes[4 * node + 1 + bitOf(point, store.level(node))];
    if (node <= ALL) return node;
    const level = store.level(node);
    const result = known.get(node) ?? store.node(level, fix(store.low(node, level)), fix(store.high(node, level)));
    known.set(node, result);
    return result;
  }
  return fix(set);
}

/** The set of the states that agree with a point at the levels flagged. */
export function setOf(store: Store, point: Point, levels: Uint8Array): Diagram {
  let set = ALL;
  for (let level = levels.length - 1; level >= 0; level--) {
    if (levels[level] === 1)
      set = bitOf(point, level) === 1 ? store.node(level, EMPTY, set) : store.node(level, set, EMPTY);
  }
  return set;
}
