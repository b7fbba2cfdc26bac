import { reaches } from "../../automata/reach.js";
import { type Attacker, unstoppableEvents } from "../../scenario/scenario.js";
import { PASS } from "../actions.js";
import type { Verdict } from "../verdicts.js";
import type { Plant } from "./plant.js";
import { type AttackStructure, EXPOSING, TARGET } from "./structure.js";
import { Substructure } from "./substructure.js";
import type { MonitoredSupervisor } from "./supervisor.js";
import { standings } from "./weakly-exposing.js";

export interface Judgement {
  readonly verdict: Verdict;
  /** The arcs of a shortest string that shows the verdict. Missing for `robust`. */
  readonly witness: readonly number[] | undefined;
}

function passing(structure: AttackStructure, events: readonly number[]): number[] {
  let state = 0;
  return events.map((event) => {
    const arc = structure.label.indexOf((event << 3) | PASS, structure.offset[state]);
    state = structure.target[arc];
    return arc;
  });
}

/**
 * The first verdict that holds. Each rung is computed only if those before it fail. A^ss does not depend on what is
 * unsafe, so `stealthy` may have been made with other targets.
 */
export function judge(
  plant: Plant,
  supervisor: MonitoredSupervisor,
  attacker: Attacker,
  structure: AttackStructure,
  stealthy: Substructure,
): Judgement {
  const isTarget = (state: number): boolean => (structure.kind[state] & TARGET) !== 0;
  const search = (standing: Uint8Array, isGoal: (state: number) => boolean): number[] | undefined =>
    new Substructure(structure, standing, isGoal).pathTo(isGoal);
  /** If every state can wait, every arc is usable. */
  const searchAll = (isGoal: (state: number) => boolean): number[] | undefined =>
    search(new Uint8Array(structure.size), isGoal);

  if (structure.targets > 0) {
    // With no attack the supervisor's belief is the true estimate, so pass arcs alone are Y itself.
    const fails = (y: number): boolean => plant.mayBeUnsafe(supervisor.belief(y));
    let y = 0;
    while (y < supervisor.size && !fails(y)) y++;
    if (y < supervisor.size)
      return { verdict: "unsafe", witness: passing(structure, supervisor.stringTo(fails) ?? []) };
    const hidden = stealthy.pathTo(isTarget);
    if (hidden) return { verdict: "stealthy", witness: hidden };
    const covert = search(standings(structure, true), isTarget);
    return covert ? { verdict: "covert", witness: covert } : { verdict: "risky", witness: searchAll(isTarget) };
  }
  if (structure.exposing === 0) return { verdict: "robust", witness: undefined };
  const unstoppable = unstoppableEvents({ events: plant.events, attacker });
  const isDoomed = plant.observer.holding(reaches(plant.graph, unstoppable, plant.isUnsafe));
  const witness = searchAll((state) => (structure.kind[state] & EXPOSING) !== 0 && isDoomed(structure.estimate[state]));
  return { verdict: witness ? "late-alarm" : "robust", witness };
}
