// The courses that an attacker may follow through A, each with its first path and its distances.
import { DEFAULT_MAX_STATES } from "../base/budget.js";
import { once } from "../base/cached.js";
import { Counter } from "../diagrams/counting.js";
import { Distances } from "../diagrams/distances.js";
import { findPath, type Search } from "../diagrams/path.js";
import { firstOf } from "../diagrams/points.js";
import { allHidden, refine } from "../diagrams/refinement.js";
import { EMPTY } from "../diagrams/store.js";
import type { Expression } from "../model/expression.js";
import { INSERT, PASS } from "../scenario/actions.js";
import { type Course, type Judgement, questAlong, type Stealth, usableCourse } from "./verdict.js";

/** The weight of the layers of exact distances. They take a few seconds. */
const ALLOWANCE = 1_000_000;
/** The same for the layers that guide beyond them. */
const GUIDE_ALLOWANCE = 100_000;

export interface Way {
  readonly course: Course;
  /** From the initial place. */
  search(): Search;
  distances(): Distances;
}

export interface Ways {
  stealthy(): Way;
  direct(): Way;
  toWaiting(): Way;
}

export function waysOf({ structure, region }: Stealth, { verdict, course }: Judgement, unsafe: Expression): Ways {
  const { store, start, hidden, placeLevels, loop } = structure;
  const first = firstOf(store, start, loop.plant.layout.words);
  // Where the explicit engine could play too, the two must make the same runs.
  const isSmall = once(() => new Counter(store, placeLevels).states(hidden) <= DEFAULT_MAX_STATES);

  function way(make: () => Course, isExact: () => boolean): () => Way {
    return once(() => {
      const made = make();
      const quest = once(() => questAlong(structure, made));
      const search = once(() => {
        store.stage = "the witness";
        return findPath(quest(), first);
      });
      const distances = once(() => {
        store.stage = "the distances to damage";
        return new Distances(
          quest(),
          isExact() ? Number.POSITIVE_INFINITY : ALLOWANCE,
          once(() => refine(quest(), first, allHidden(quest()), GUIDE_ALLOWANCE).layers),
        );
      });
      return { course: made, search, distances };
    });
  }

  const stealthy = way(() => usableCourse(structure, region(), structure.where(unsafe)), isSmall);
  function toWaiting(): Course {
    const { from, into } = stealthy().course;
    return {
      goal: from({ action: PASS, exposes: false }),
      into,
      from: (arcs) => (arcs.action === INSERT ? from(arcs) : EMPTY),
    };
  }
  return {
    stealthy,
    direct: verdict === "stealthy" || verdict === "robust" ? stealthy : way(course, isSmall),
    // Staying hidden rests on these.
    toWaiting: way(toWaiting, () => true),
  };
}
