// Two checks on forced events: each is possible in all states of an estimate or in none, and they form no cycle.

import { type Digraph, reversed } from "../../automata/digraph.js";
import { lassoFrom } from "../../automata/lasso.js";
import { IntList, remembered } from "../../base/arrays.js";
import type { SupervisedScenario } from "../../scenario/scenario.js";
import { unsureCommand } from "../refusals.js";
import type { Plant } from "./plant.js";

/** The forced events that are possible at an expanded estimate. It refuses one that only some of its states can do. */
export type CommandCheck = (estimate: number) => number[];

export function commandCheck(
  scenario: SupervisedScenario,
  { graph, observer, values }: Plant,
): CommandCheck | undefined {
  const { forced } = scenario.events;
  if (!forced.includes(1)) return undefined;
  const { rows } = observer;
  const commandsAt = (estimate: number): number[] => {
    const commands: number[] = [];
    for (let arc = rows.start(estimate); arc < rows.end(estimate); arc++)
      if (forced[rows.event[arc]] === 1) commands.push(rows.event[arc]);
    return commands;
  };
  const check = remembered((estimate) => {
    const members = observer.members(estimate);
    for (const event of members.length > 1 ? commandsAt(estimate) : []) {
      const unable = members.find((state) => graph.rows.follow(state, event) < 0);
      if (unable === undefined) continue;
      const able = members.find((state) => graph.rows.follow(state, event) >= 0) as number;
      throw unsureCommand(scenario, event, values(able), values(unable));
    }
    return true;
  });
  return (estimate) => {
    check(estimate);
    return commandsAt(estimate);
  };
}

/**
 * An infinite path of the arcs that `takes` accepts, from the first state that has one. At each state it takes the
 * first arc from which it can go on for ever. It is linear in the arcs.
 */
export function firstLasso(graph: Digraph, takes: (arc: number) => boolean) {
  const back = reversed(graph, (_, arc) => takes(arc));
  /** For each state, how many of its arcs are not yet known to lead only to finite paths. */
  const open = new Int32Array(graph.size);
  for (let arc = 0; arc < back.offset[graph.size]; arc++) open[back.target[arc]]++;
  const ending = new IntList();
  for (let state = 0; state < graph.size; state++) if (open[state] === 0) ending.push(state);
  while (ending.length > 0) {
    const state = ending.pop();
    for (let arc = back.offset[state]; arc < back.offset[state + 1]; arc++)
      if (--open[back.target[arc]] === 0) ending.push(back.target[arc]);
  }
  const start = open.findIndex((count) => count > 0);
  if (start < 0) return undefined;
  const { stem, cycle } = lassoFrom(start, (state) => {
    let arc = graph.offset[state];
    while (!takes(arc) || open[graph.target[arc]] === 0) arc++;
    return [arc, graph.target[arc]];
  });
  return { start, stem, cycle };
}
