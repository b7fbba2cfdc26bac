// Supervisor synthesis on the observer of H: the estimates that a supervisor must avoid. Safety alone is decided on
// demand. Nonblocking needs the whole safe closed loop, and each round of its fixed point is linear in that loop's
// arcs.

import { type Digraph, reversed } from "../../automata/digraph.js";
import { PairTable } from "../../automata/pair-table.js";
import { type GraphPath, reaches, shortestPath } from "../../automata/reach.js";
import { Rows } from "../../automata/rows.js";
import { IntList, Memo } from "../../base/arrays.js";
import type { Budget } from "../../base/budget.js";
import { TRUE } from "../../model/expression.js";
import type { Events, SupervisedScenario } from "../../scenario/scenario.js";
import { noNonblockingSupervisor, noSafeSupervisor } from "../refusals.js";
import type { ObservedSpace } from "./plant.js";

type Test = (number: number) => boolean;

/** The closed loop under the safe supervisor. Its points are pairs (estimate, state in it), grouped by estimate. */
interface SafeLoop {
  readonly points: PairTable;
  readonly backward: Digraph;
  readonly backwardUncontrollably: Digraph;
}

function safeLoop(
  { graph, observer }: ObservedSpace,
  events: Events,
  starts: readonly number[],
  isLost: Test,
  budget: Budget,
): SafeLoop {
  const points = new PairTable();
  const entered = new Memo();
  const enter = (estimate: number): void => {
    if (entered.get(estimate) === 1) return;
    entered.set(estimate, 1);
    for (const state of observer.members(estimate)) points.intern(estimate, state);
  };
  const arcs = new Rows(events.names.length);
  const after = new Int32Array(events.names.length);
  const [rows, readings] = [graph.rows, observer.rows];
  starts.forEach(enter);
  for (let point = 0; point < points.size; point++) {
    budget.charge("the supervisor", point + 1);
    const [estimate, state] = [points.left[point], points.right[point]];
    if (point === 0 || points.left[point - 1] !== estimate) {
      observer.expand(estimate);
      for (let arc = readings.start(estimate); arc < readings.end(estimate); arc++)
        after[readings.event[arc]] = readings.target[arc];
    }
    for (let arc = rows.start(state); arc < rows.end(state); arc++) {
      const event = rows.event[arc];
      const next = events.observable[event] === 1 ? after[event] : estimate;
      if (events.controllable[event] === 1 && isLost(next)) continue;
      enter(next);
      arcs.push(event, points.intern(next, rows.target[arc]));
    }
    arcs.close(point);
  }
  const forward = arcs.digraph(points.size);
  const backwardUncontrollably = reversed(forward, (_, arc) => events.controllable[arcs.event[arc]] === 0);
  return { points, backward: reversed(forward), backwardUncontrollably };
}

/**
 * Drops the blocking estimates, to a fixed point. If no initial one is left, `culprit` is a blocking state that cannot
 * be avoided.
 */
function dropBlocking(
  loop: SafeLoop,
  starts: readonly number[],
  isMarked: Test,
): { isDropped: Test; culprit?: number } {
  const { points, backward, backwardUncontrollably } = loop;
  const { size, left: estimateOf, right: stateOf } = points;
  const dropped = new Memo();
  const isDropped = (estimate: number): boolean => dropped.get(estimate) === 1;
  const stack = new IntList();
  /** The position of the first start that is not dropped. */
  let left = 0;

  /** Drops a point's estimate, and each from which uncontrollable events lead there. */
  function drop(first: number): void {
    const { offset, target } = backwardUncontrollably;
    for (stack.push(first); stack.length > 0; ) {
      let point = stack.pop();
      const estimate = estimateOf[point];
      if (isDropped(estimate)) continue;
      dropped.set(estimate, 1);
      while (point > 0 && estimateOf[point - 1] === estimate) point--;
      for (; point < size && estimateOf[point] === estimate; point++)
        for (let arc = offset[point]; arc < offset[point + 1]; arc++) stack.push(target[arc]);
    }
  }

  const canFinish = new Uint8Array(size);
  function reach(point: number): void {
    if (canFinish[point] === 1 || isDropped(estimateOf[point])) return;
    canFinish[point] = 1;
    stack.push(point);
  }

  for (let isStable = false; !isStable; ) {
    canFinish.fill(0);
    for (let point = 0; point < size; point++) if (isMarked(stateOf[point])) reach(point);
    while (stack.length > 0) {
      const point = stack.pop();
      for (let arc = backward.offset[point]; arc < backward.offset[point + 1]; arc++) reach(backward.target[arc]);
    }
    isStable = true;
    for (let point = 0; point < size; point++) {
      if (canFinish[point] === 1 || isDropped(estimateOf[point])) continue;
      isStable = false;
      drop(point);
      while (left < starts.length && isDropped(starts[left])) left++;
      if (left === starts.length) return { isDropped, culprit: stateOf[point] };
    }
  }
  return { isDropped };
}

export interface Synthesis {
  /** Whether the supervisor must avoid an estimate. It is asked only of the successors of those that it keeps. */
  readonly isLost: Test;
  /** Whether the supervisor gives up an initial estimate. */
  readonly isDropped: Test;
}

/**
 * Finds the good estimates. It refuses a scenario with no good initial estimate, except for plain automata that only
 * have to be safe: they keep every start, and their verdict is then `unsafe`.
 */
export function synthesize(
  scenario: SupervisedScenario,
  space: ObservedSpace,
  isBad: Test,
  nonblocking: boolean,
  budget: Budget,
): Synthesis {
  const { graph, observer, values } = space;
  const { system } = scenario.supervisor;
  const uncontrollable = scenario.events.controllable.map((controllable) => 1 - controllable);
  const isLost = observer.holding(reaches(graph, uncontrollable, isBad));
  if (system.modules && !nonblocking) return { isLost, isDropped: () => false };
  const initial = scenario.initial === "seen" ? graph.initial.map((state) => observer.closureOf([state])) : [0];
  const starts = initial.filter((estimate) => !isLost(estimate));

  const uncontrollablyTo = (isGoal: Test) => shortestPath(graph, graph.initial, isGoal, uncontrollable);
  if (starts.length === 0) {
    const { source, arcs, events, end } = uncontrollablyTo(isBad) as GraphPath;
    const before = [source, ...arcs.map((arc) => graph.rows.target[arc])].at(-2);
    throw noSafeSupervisor(scenario, events, before === undefined ? undefined : values(before), values(end));
  }
  if (!nonblocking || system.marked === TRUE) return { isLost, isDropped: isLost };
  const loop = safeLoop(space, scenario.events, starts, isLost, budget);
  const { isDropped, culprit } = dropBlocking(loop, starts, space.test(system.marked));
  const isGone: Test = (estimate) => isDropped(estimate) || isLost(estimate);
  if (culprit === undefined) return { isLost: isGone, isDropped: isGone };
  const string = uncontrollablyTo((state) => state === culprit)?.events ?? [];
  throw noNonblockingSupervisor(scenario, string, values(culprit));
}
