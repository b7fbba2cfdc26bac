// Single states, as packed bits, and what BDDs say of them.

import { ALL, type Bdd, type BddManager, EMPTY } from "./manager.js";
import type { Relation } from "./relations.js";

/** A single state: bit i is the value at level i. The odd levels hold 0. */
export type Assignment = Int32Array;

export const bitOf = (state: Assignment, level: number): number => (state[level >> 5] >>> level) & 1;

export function setBit(state: Assignment, level: number, bit: number): void {
  state[level >> 5] = (state[level >> 5] & ~(1 << level)) | (bit << level);
}

export function holds({ nodes }: BddManager, set: Bdd, state: Assignment): boolean {
  let node = set;
  while (node > ALL) node = nodes[4 * node + 1 + bitOf(state, nodes[4 * node])];
  return node === ALL;
}

/** Writes the bits that a relation changes into `next`, which must start as a copy of `state`. Was there a step? */
export function step(
  manager: BddManager,
  relation: Relation,
  state: Assignment,
  next: Assignment,
  dead?: Set<Bdd>,
): boolean {
  const { nodes } = manager;
  let node = relation;
  while (node > ALL) {
    const level = nodes[4 * node];
    if ((level & 1) === 0) {
      node = nodes[4 * node + 1 + bitOf(state, level)];
      continue;
    }
    const [low, high] = [nodes[4 * node + 1], nodes[4 * node + 2]];
    if (low !== EMPTY && high !== EMPTY) {
      // The new value depends on bits further down. A branch that has failed would fail again.
      const failed = dead ?? new Set<Bdd>();
      for (const [bit, rest] of [low, high].entries()) {
        setBit(next, level - 1, bit);
        if (!failed.has(rest) && step(manager, rest, state, next, failed)) return true;
        failed.add(rest);
      }
      return false;
    }
    setBit(next, level - 1, low === EMPTY ? 1 : 0);
    node = low + high;
  }
  return node === ALL;
}

export function successor(manager: BddManager, relation: Relation, state: Assignment): Assignment | undefined {
  const next = state.slice();
  return step(manager, relation, state, next) ? next : undefined;
}

/** A member of a set that is not empty. From the top down, it keeps each bit of `state` that it can. */
export function nearestIn(manager: BddManager, set: Bdd, state: Assignment): Assignment {
  const member = state.slice();
  for (let node = set; node > ALL; ) {
    const level = manager.level(node);
    if (manager.nodes[4 * node + 1 + bitOf(member, level)] === EMPTY) setBit(member, level, 1 - bitOf(member, level));
    node = manager.nodes[4 * node + 1 + bitOf(member, level)];
  }
  return member;
}

export const firstOf = (manager: BddManager, set: Bdd, words: number): Assignment =>
  nearestIn(manager, set, new Int32Array(words));

/** The cofactor of a set: what is left of it once some levels have the values of a state. */
export function cofactor(manager: BddManager, set: Bdd, state: Assignment, isFixed: (level: number) => boolean): Bdd {
  const known = new Map<Bdd, Bdd>();
  function fix(root: Bdd): Bdd {
    let node = root;
    while (node > ALL && isFixed(manager.level(node)))
      node = manager.nodes[4 * node + 1 + bitOf(state, manager.level(node))];
    if (node <= ALL) return node;
    const level = manager.level(node);
    const result =
      known.get(node) ?? manager.node(level, fix(manager.low(node, level)), fix(manager.high(node, level)));
    known.set(node, result);
    return result;
  }
  return fix(set);
}

/** The cofactor of a set for one value of one level. */
export const cofactorAt = (manager: BddManager, set: Bdd, level: number, bit: number): Bdd =>
  cofactor(manager, set, new Int32Array((level >> 5) + 1).fill(-bit), (other) => other === level);

/** The set of the states that agree with a state at the levels flagged. */
export function setOf(manager: BddManager, state: Assignment, levels: Uint8Array): Bdd {
  let set = ALL;
  for (let level = levels.length - 1; level >= 0; level--)
    if (levels[level] === 1) set = manager.literal(level, bitOf(state, level), set);
  return set;
}
