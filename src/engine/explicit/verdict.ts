import { reaches } from "../../automata/reach.js";
import { type Attacker, unstoppableEvents } from "../../scenario/scenario.js";
import { PASS } from "../actions.js";
import type { Verdict } from "../verdicts.js";
import type { Plant } from "./plant.js";
import { type AttackStructure, EXPOSING, TARGET } from "./structure.js";
import { type ArcPath, pathByAnyArcs, Substructure } from "./substructure.js";
import type { MonitoredSupervisor } from "./supervisor.js";
import { standingsUntilDamage } from "./weakly-exposing.js";

export interface Judgement {
  readonly verdict: Verdict;
  /** A shortest string that shows the verdict, which `robust` lacks. */
  readonly witness: ArcPath | undefined;
}

/** The path of `pass` arcs that a shortest string of Y to a goal takes. */
function passing(structure: AttackStructure, supervisor: MonitoredSupervisor, isGoal: (y: number) => boolean): ArcPath {
  const { source, events } = supervisor.pathTo(isGoal);
  const start = structure.startPlaces[supervisor.starts.findIndex(({ state }) => state === source)];
  let state = start;
  const arcs = events.map((event) => {
    const arc = structure.label.indexOf((event << 3) | PASS, structure.offset[state]);
    state = structure.target[arc];
    return arc;
  });
  return { start, arcs };
}

/** A test of whether a place is at the alarm, and events that nobody can stop may still do damage from there. */
export function lateAlarmTest(plant: Plant, attacker: Attacker, { kind, estimate }: AttackStructure) {
  const unstoppable = unstoppableEvents({ events: plant.events, attacker });
  const isDoomed = plant.observer.holding(reaches(plant.graph, unstoppable, plant.isUnsafe));
  return (place: number): boolean => (kind[place] & EXPOSING) !== 0 && isDoomed(estimate[place]);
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

  if (structure.targets > 0) {
    // With no attack the supervisor's belief is the true estimate, so pass arcs alone are Y itself.
    const fails = (y: number): boolean => plant.mayBeUnsafe(supervisor.belief(y));
    let y = 0;
    while (y < supervisor.size && !fails(y)) y++;
    if (y < supervisor.size) return { verdict: "unsafe", witness: passing(structure, supervisor, fails) };
    const undetected = stealthy.pathTo(isTarget);
    if (undetected) return { verdict: "stealthy", witness: undetected };
    const covert = new Substructure(structure, standingsUntilDamage(structure), isTarget).pathTo(isTarget);
    return covert
      ? { verdict: "covert", witness: covert }
      : { verdict: "risky", witness: pathByAnyArcs(structure, isTarget) };
  }
  if (structure.exposing === 0) return { verdict: "robust", witness: undefined };
  const witness = pathByAnyArcs(structure, lateAlarmTest(plant, attacker, structure));
  return { verdict: witness ? "late-alarm" : "robust", witness };
}
