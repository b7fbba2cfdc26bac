// Shortest strings of events, for the messages that explain a refusal or a doubt, and for the damage after an alarm.
import { simplified } from "../diagrams/logic.js";
import { findPath } from "../diagrams/path.js";
import { firstOf, type Point, successor } from "../diagrams/points.js";
import { type Relation, writesOf } from "../diagrams/relations.js";
import { ALL, type Diagram } from "../diagrams/store.js";
import type { Frame } from "./plant.js";

export interface Path {
  readonly events: readonly number[];
  /** One more than the events. */
  readonly points: Point[];
  readonly end: Point;
}

/** From a set of one state, by the relations of the events, to a set that they must reach. `states` holds all that they reach. */
export function pathTo(
  { store, layout }: Frame,
  start: Diagram,
  relations: readonly Relation[],
  goal: Diagram,
  states: Diagram = ALL,
): Path {
  const moves = relations.map((relation) => ({ relation, from: ALL, writes: writesOf(store, relation) }));
  let end = firstOf(store, start, layout.words);
  const events =
    findPath({ store, moves, goal: simplified(store, goal, states), states, variableAt: layout.variableAt }, end)
      .moves ?? [];
  const points = [end];
  for (const event of events) {
    end = successor(store, relations[event], end) as Point;
    points.push(end);
  }
  return { events, points, end };
}
