// Lists of relations, applied together.

import { groupedBy } from "../base/arrays.js";
import { type Assignment, holds, successor } from "./assignments.js";
import { and, unionOf } from "./logic.js";
import { ALL, type Bdd, type BddManager, EMPTY } from "./manager.js";
import { MISSING } from "./operation-cache.js";
import { type Direction, type Relation, withImage, withPreimage } from "./relations.js";

/**
 * A relation, and where it may be taken. A condition that reads many variables would make a relation large, so it is
 * kept apart. Moves should share a few of these, since each costs a pass.
 */
export interface GuardedRelation {
  readonly relation: Relation;
  readonly from: Bdd;
}

export const anywhere = (relation: Relation): GuardedRelation => ({ relation, from: ALL });
export const NO_RELATION: GuardedRelation = { relation: EMPTY, from: ALL };

/** The state after a move, if the move is possible. */
export function taken(
  manager: BddManager,
  { relation, from }: GuardedRelation,
  state: Assignment,
): Assignment | undefined {
  const next = successor(manager, relation, state);
  return next && holds(manager, from, state) ? next : undefined;
}

/** Relations whose first level is `top`, by their positions in a list. */
export interface Group {
  readonly top: number;
  readonly members: readonly number[];
}

/** The groups of some moves, from the top down. Above its group, a relation leaves a BDD alone, so work on it can start there. */
export function groupedByLevel(manager: BddManager, moves: readonly GuardedRelation[], only?: Bdd): Group[] {
  const groups = groupedBy(moves.keys(), (member) => {
    const { relation, from } = moves[member];
    return relation === EMPTY || from === EMPTY || from !== (only ?? from) ? [] : [manager.level(relation) & ~1];
  });
  return [...groups].map(([top, members]) => ({ top, members })).sort((a, b) => a.top - b.top);
}

/** The different sets from which the moves may be taken. */
export const originsOf = (moves: readonly GuardedRelation[]): Bdd[] => [...new Set(moves.map(({ from }) => from))];

/** Applies the relations of the moves that start in `from`, in one pass over a set. */
function pass(
  manager: BddManager,
  moves: readonly GuardedRelation[],
  from: Bdd,
  direction: Direction,
  orNone: boolean,
): (set: Bdd) => Bdd {
  const groups = groupedByLevel(manager, moves, from);
  const tag = manager.newTags(1);
  function stepAt(set: Bdd, first: number, end: number, lower: Bdd): Bdd {
    let result = lower;
    for (let group = end - 1; group >= first; group--) {
      for (const member of groups[group].members) result = direction(manager, result, set, moves[member].relation);
    }
    return result;
  }
  function step(set: Bdd, group: number): Bdd {
    if (set === EMPTY || group === groups.length) return orNone ? set : EMPTY;
    if (set === ALL) return stepAt(set, group, groups.length, orNone ? ALL : EMPTY);
    const known = manager.caches.closures.get(set, group, tag);
    if (known !== MISSING) return known;
    const level = manager.level(set);
    let below = group;
    while (below < groups.length && groups[below].top <= level) below++;
    const lower = manager.node(level, step(manager.low(set, level), below), step(manager.high(set, level), below));
    return manager.caches.closures.set(set, group, tag, stepAt(set, group, below, lower));
  }
  return (set) => step(set, 0);
}

/** The states that one of the moves leads to from a set. */
export function successorsOf(manager: BddManager, moves: readonly GuardedRelation[], set: Bdd): Bdd {
  return unionOf(manager, originsOf(moves), (from) =>
    pass(manager, moves, from, withImage, false)(and(manager, set, from)),
  );
}

/**
 * A function that gives the states from which one of the moves leads into a set. With `orNone` it may add members of the
 * set itself, which keeps the unions on the way small.
 */
export function predecessorsBy(
  manager: BddManager,
  moves: readonly GuardedRelation[],
  back: Direction = withPreimage,
  orNone = false,
): (set: Bdd) => Bdd {
  const passes = originsOf(moves).map((from) => ({ from, before: pass(manager, moves, from, back, orNone) }));
  return (set) => unionOf(manager, passes, ({ from, before }) => and(manager, from, before(set)));
}
