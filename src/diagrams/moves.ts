// Lists of relations, applied together.
import { and, orAll } from "./logic.js";
import { MISSING } from "./memo.js";
import { holds, type Point, successor } from "./points.js";
import { type Direction, type Relation, withImage, withPreimage } from "./relations.js";
import { ALL, type Diagram, EMPTY, type Store } from "./store.js";

/**
 * A relation, and where it may be taken. A condition that reads many variables would make a relation large, so it is
 * kept apart. Moves should share a few of these, since each costs a pass.
 */
export interface Move {
  readonly relation: Relation;
  readonly from: Diagram;
}

export const anywhere = (relation: Relation): Move => ({ relation, from: ALL });
export const NO_MOVE: Move = { relation: EMPTY, from: ALL };

export function taken(store: Store, { relation, from }: Move, point: Point): Point | undefined {
  const next = successor(store, relation, point);
  return next && holds(store, from, point) ? next : undefined;
}

/** Relations whose first level is `top`, by their positions in a list. */
export interface Group {
  readonly top: number;
  readonly members: readonly number[];
}

/** From the top down. Above its group, a relation leaves a diagram alone, so work on it can start there. */
export function grouped(store: Store, moves: readonly Move[], only?: Diagram): Group[] {
  const groups = new Map<number, number[]>();
  moves.forEach(({ relation, from }, member) => {
    if (relation === EMPTY || from === EMPTY || from !== (only ?? from)) return;
    const top = store.level(relation) & ~1;
    if (!groups.get(top)?.push(member)) groups.set(top, [member]);
  });
  return [...groups].map(([top, members]) => ({ top, members })).sort((a, b) => a.top - b.top);
}

/** The different sets from which the moves may be taken. */
export const originsOf = (moves: readonly Move[]): Diagram[] => [...new Set(moves.map(({ from }) => from))];

/** Applies the relations of the moves that start in `from`, in one pass over a set. */
function pass(
  store: Store,
  moves: readonly Move[],
  from: Diagram,
  direction: Direction,
  orNone: boolean,
): (set: Diagram) => Diagram {
  const groups = grouped(store, moves, from);
  const tag = store.newTags(1);
  function stepAt(set: Diagram, first: number, end: number, lower: Diagram): Diagram {
    let result = lower;
    for (let group = end - 1; group >= first; group--) {
      for (const member of groups[group].members) result = direction(store, result, set, moves[member].relation);
    }
    return result;
  }
  function step(set: Diagram, group: number): Diagram {
    if (set === EMPTY || group === groups.length) return orNone ? set : EMPTY;
    if (set === ALL) return stepAt(set, group, groups.length, orNone ? ALL : EMPTY);
    const known = store.memos.closures.get(set, group, tag);
    if (known !== MISSING) return known;
    const level = store.level(set);
    let below = group;
    while (below < groups.length && groups[below].top <= level) below++;
    const lower = store.node(level, step(store.low(set, level), below), step(store.high(set, level), below));
    return store.memos.closures.set(set, group, tag, stepAt(set, group, below, lower));
  }
  return (set) => step(set, 0);
}

/** Where one of the moves leads from a set. */
export function successorsOf(store: Store, moves: readonly Move[], set: Diagram): Diagram {
  return orAll(
    store,
    originsOf(moves).map((from) => pass(store, moves, from, withImage, false)(and(store, set, from))),
  );
}

/**
 * A function that gives the states from which one of the moves leads into a set. With `orNone` it may add members of the
 * set itself, which keeps the unions on the way small.
 */
export function predecessorsBy(
  store: Store,
  moves: readonly Move[],
  back: Direction = withPreimage,
  orNone = false,
): (set: Diagram) => Diagram {
  const passes = originsOf(moves).map((from) => ({ from, before: pass(store, moves, from, back, orNone) }));
  return (set) =>
    orAll(
      store,
      passes.map(({ from, before }) => and(store, from, before(set))),
    );
}
