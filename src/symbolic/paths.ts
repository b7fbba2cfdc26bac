// Shortest strings of events, for the messages that explain a refusal or a doubt, and for the damage after an alarm.
import { questOf } from "../diagrams/layers.js";
import type { Move } from "../diagrams/moves.js";
import { findPath } from "../diagrams/path.js";
import { firstOf, type Point, successor } from "../diagrams/points.js";
import { ALL, type Diagram } from "../diagrams/store.js";
import type { Frame } from "./plant.js";

export interface Path {
  readonly events: readonly number[];
  /** One more than the events. */
  readonly points: Point[];
  readonly end: Point;
}

/** From a set of one state, by the moves of the events, to a set that they must reach. `states` holds all that they reach. */
export function pathTo(
  { store, layout }: Frame,
  start: Diagram,
  moves: readonly Move[],
  goal: Diagram,
  states: Diagram = ALL,
): Path {
  let end = firstOf(store, start, layout.words);
  const events = findPath(questOf(store, moves, goal, states, layout.variableAt), end).moves ?? [];
  const points = [end];
  for (const event of events) {
    end = successor(store, moves[event].relation, end) as Point;
    points.push(end);
  }
  return { events, points, end };
}
