import { PairTable } from "../../automata/pair-table.js";
import { shortestPath } from "../../automata/reach.js";
import { type LazyGraph, Rows } from "../../automata/rows.js";
import { compile } from "../../model/compile.js";
import type { Expression } from "../../model/expression.js";
import type { Deadlock } from "../analysis.js";
import type { Plant } from "./plant.js";
import type { MonitoredSupervisor } from "./supervisor.js";

/** The fewest events that lead, with no attack, to a state in which nothing can happen, and that is not meant as an end. */
export function findDeadlock(plant: Plant, supervisor: MonitoredSupervisor, ends: Expression): Deadlock | undefined {
  const isEnd = compile(ends);
  const { graph, observer, events } = plant;
  const { rows } = graph;
  /** The supervisor's state after an arc of the plant, or -1 if that cannot happen. */
  const after = (y: number, arc: number): number =>
    events.observable[rows.event[arc]] === 1 ? supervisor.rows.follow(y, rows.event[arc]) : y;
  const halts = (y: number, state: number): boolean => {
    graph.expand(state);
    for (let arc = rows.start(state); arc < rows.end(state); arc++) if (after(y, arc) >= 0) return false;
    if (!plant.isMarked(state)) return true;
    return rows.start(state) < rows.end(state) && !supervisor.beliefs(y).some((values) => isEnd(values) === 1);
  };

  // Most closed loops have none. That is told a word of states at a time: those that can do some expected event move.
  const lacking = events.names.map((_, event) => observer.holding((state) => rows.follow(state, event) < 0));
  const hasHalt = (y: number): boolean => {
    const belief = supervisor.belief(y);
    for (let arc = supervisor.rows.start(y); arc < supervisor.rows.end(y); arc++)
      if (!lacking[supervisor.rows.event[arc]](belief)) return false;
    return observer.members(belief).some((state) => halts(y, state));
  };
  let first = 0;
  while (first < supervisor.size && !hasHalt(first)) first++;
  if (first === supervisor.size) return undefined;

  const pairs = new PairTable();
  const loop: LazyGraph = {
    rows: new Rows(events.names.length),
    get size() {
      return pairs.size;
    },
    expand(pair) {
      const [y, state] = [pairs.left[pair], pairs.right[pair]];
      for (let arc = rows.start(state); arc < rows.end(state); arc++)
        if (after(y, arc) >= 0) loop.rows.push(rows.event[arc], pairs.intern(after(y, arc), rows.target[arc]));
      loop.rows.close(pair);
    },
  };
  const starts = supervisor.starts.map(({ plantState, state }) => pairs.intern(state, plantState));
  const every = new Uint8Array(events.names.length).fill(1);
  const path = shortestPath(loop, starts, every, (pair) => halts(pairs.left[pair], pairs.right[pair]));
  if (!path) return undefined;
  const end = pairs.right[path.arcs.length > 0 ? loop.rows.target[path.arcs[path.arcs.length - 1]] : path.source];
  return {
    string: path.arcs.map((arc) => loop.rows.event[arc]),
    disabled: [...new Set(rows.event.subarray(rows.start(end), rows.end(end)))],
  };
}
