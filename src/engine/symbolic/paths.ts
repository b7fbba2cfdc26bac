// Shortest strings of events, for the messages that explain a refusal or a doubt, and for the damage after an alarm.

import { type Assignment, firstOf, successor } from "../../bdd/assignments.js";
import type { GuardedRelation } from "../../bdd/guarded-relations.js";
import { problemOf } from "../../bdd/layers.js";
import { ALL, type Bdd } from "../../bdd/manager.js";
import { findPath } from "../../bdd/path.js";
import type { EncodingContext } from "./plant.js";

export interface EventPath {
  readonly events: readonly number[];
  /** One more than the events. */
  readonly points: Assignment[];
  readonly end: Assignment;
}

/** From a set of one state, by the moves of the events, to a set that they must reach. `states` holds all that they reach. */
export function pathTo(
  { manager, layout }: EncodingContext,
  start: Bdd,
  moves: readonly GuardedRelation[],
  goal: Bdd,
  states: Bdd = ALL,
): EventPath {
  let end = firstOf(manager, start, layout.words);
  const events = findPath(problemOf(manager, moves, goal, states, layout.variableAt), end).moves ?? [];
  const points = [end];
  for (const event of events) {
    end = successor(manager, moves[event].relation, end) as Assignment;
    points.push(end);
  }
  return { events, points, end };
}
