// What forced events ask of an estimate, and the cycles that they must not make.

import type { Digraph } from "../../automata/digraph.js";
import { IntList, remembered } from "../../base/arrays.js";
import type { Scenario } from "../../scenario/scenario.js";
import { unsureCommand } from "../refusals.js";
import type { Plant } from "./plant.js";

/** The forced events that are possible at an expanded estimate. It refuses one that only some of its states can do. */
export type CommandCheck = (estimate: number) => number[];

export function commandCheck(scenario: Scenario, { graph, observer, values }: Plant): CommandCheck | undefined {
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

const [UNSEEN, ON_PATH, DONE] = [0, 1, 2];

/** Some cycle of the arcs that `takes` accepts, and the state at which it starts. Depth first, and linear. */
export function findCycle(
  { size, offset, target }: Digraph,
  takes: (arc: number) => boolean,
): { state: number; arcs: number[] } | undefined {
  const status = new Uint8Array(size);
  const [path, nextArc] = [new IntList(), new IntList()];
  const enter = (state: number): void => {
    status[state] = ON_PATH;
    path.push(state);
    nextArc.push(offset[state]);
  };
  for (let root = 0; root < size; root++) {
    if (status[root] === UNSEEN) enter(root);
    while (path.length > 0) {
      const arc = nextArc.items[path.length - 1]++;
      if (arc === offset[path.items[path.length - 1] + 1]) {
        status[path.pop()] = DONE;
        nextArc.pop();
      } else if (takes(arc) && status[target[arc]] === UNSEEN) enter(target[arc]);
      else if (takes(arc) && status[target[arc]] === ON_PATH) {
        const after = nextArc.view().subarray(path.view().indexOf(target[arc]));
        return { state: target[arc], arcs: Array.from(after, (next) => next - 1) };
      }
    }
  }
  return undefined;
}
