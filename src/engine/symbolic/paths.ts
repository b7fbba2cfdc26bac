// Shortest strings of events, for the messages that explain a refusal or a warning, and for the damage after an alarm.
import { type Assignment, firstOf, successor } from "../../bdd/assignments.js";
import type { GuardedRelation } from "../../bdd/guarded-relations.js";
import { problemOf } from "../../bdd/layers.js";
import { ALL, type Bdd } from "../../bdd/manager.js";
import { findPath } from "../../bdd/path.js";
import type { EncodingContext } from "./plant.js";
import { leastIn } from "./starts.js";

export interface EventPath {
  readonly events: readonly number[];
  /** The states on the way, one more than the events. */
  readonly visited: Assignment[];
  readonly end: Assignment;
}

/** A path by the moves of the events from `start` to a set that they must reach. `states` holds all that they reach. */
export function pathTo(
  { scenario, manager, layout }: EncodingContext,
  start: Bdd,
  moves: readonly GuardedRelation[],
  goal: Bdd,
  states: Bdd = ALL,
): EventPath {
  const first = firstOf(manager, start, layout.words);
  const problem = {
    ...problemOf(manager, moves, goal, states, layout.variableAt),
    firstIn: (set: Bdd) => leastIn(manager, set, layout.levels.flat(), layout.words),
  };
  const { moves: events = [], start: origin = first } = findPath(problem, scenario.initial === "seen" ? start : first);
  const visited = [origin];
  for (const event of events)
    visited.push(successor(manager, moves[event].relation, visited[visited.length - 1]) as Assignment);
  return { events, visited, end: visited[events.length] };
}
