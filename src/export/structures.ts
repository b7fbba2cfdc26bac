// Which view each structure's name stands for, and where the witness runs in it.

import { type WitnessStep, witnessRun } from "../analysis/witness-run.js";
import type { Budget } from "../base/budget.js";
import type { Analysis } from "../engine/analysis.js";
import { buildPlant, type Plant } from "../engine/explicit/plant.js";
import type { Supervisor } from "../engine/explicit/supervisor.js";
import type { Scenario } from "../scenario/scenario.js";
import { arraysOf, INSTEAD } from "./source.js";
import {
  type Arc,
  attackerObserverView,
  attackView,
  observerView,
  paperAction,
  plantView,
  supervisorUnderAttackView,
  supervisorView,
  type View,
} from "./views.js";

export const STRUCTURES = [
  "plant",
  "observer",
  "attacker-observer",
  "supervisor",
  "supervisor-under-attack",
  "attack",
  "stealthy",
] as const;
export type StructureName = (typeof STRUCTURES)[number];

export const needsOnlyPlant = (structure: StructureName): boolean =>
  structure === "plant" || structure.endsWith("observer");

/** The plant and its observers are built only as far as they are looked at. Given an analysis, its states match. */
export function viewOf(
  structure: StructureName,
  scenario: Scenario,
  budget: Budget,
  analysis?: Analysis,
): { view: View; plant: Plant } {
  const arrays = analysis && arraysOf(analysis);
  const plant = arrays?.plant ?? buildPlant(scenario, budget);
  if (structure === "plant") return { plant, view: plantView(plant) };
  if (structure === "observer") return { plant, view: observerView(plant) };
  if (structure === "attacker-observer") return { plant, view: attackerObserverView(plant, scenario.attacker) };
  if (!arrays) throw new Error(`${structure} needs an analysis`);
  if (structure === "supervisor") return { plant, view: supervisorView(arrays) };
  if (structure === "supervisor-under-attack")
    return { plant, view: supervisorUnderAttackView(arrays, scenario.attacker) };
  return { plant, view: attackView(arrays, structure === "stealthy") };
}

export interface PathArc extends Arc {
  readonly from: number;
}

/** What the supervisor reads along a story, as far as it expects it. With no monitor it then goes on, off Y. */
function readingsIn(scenes: readonly WitnessStep[], supervisor: Supervisor): PathArc[] {
  const arcs: PathArc[] = [];
  for (const { event = 0, action } of scenes) {
    if (action === undefined || action.endsWith("erase")) continue;
    const from = arcs.at(-1)?.to ?? 0;
    const to = supervisor.read(from, event);
    if (to === supervisor.alarm) break;
    arcs.push({ from, event, to, action: "pass" });
  }
  return arcs;
}

/** The witness as one structure sees it. It is empty in A^ss unless the verdict puts it there. */
export function witnessIn(structure: StructureName, judged: Analysis): PathArc[] {
  const analysis = judged.enumerated("an export", INSTEAD);
  const [arrays, { verdict }] = [arraysOf(analysis), analysis];
  if (verdict === "robust" || (structure === "stealthy" && verdict !== "stealthy" && verdict !== "unsafe")) return [];
  const stateIn = ({ plantState, supervisorState, place }: WitnessStep): number =>
    structure === "plant"
      ? plantState
      : structure.endsWith("observer")
        ? arrays.structure.estimate[place]
        : structure === "supervisor-under-attack"
          ? supervisorState
          : place;
  const scenes = witnessRun(analysis);
  if (structure === "supervisor") return readingsIn(scenes, arrays.supervisor.monitored);
  return scenes.slice(1).flatMap((scene, before): PathArc[] => {
    const { event = 0, action } = scene;
    const ends = { event, from: stateIn(scenes[before]), to: stateIn(scene) };
    if (structure === "plant") return action === "insert" ? [] : [{ ...ends, action: "pass" }];
    if (action === undefined) return [];
    if (structure === "observer") return action === "insert" ? [] : [{ ...ends, action: "pass" }];
    if (structure === "attack" || structure === "stealthy") return [{ ...ends, action: paperAction(action) }];
    const unstalled = action === "stall" ? "pass" : action === "stall-erase" ? "erase" : paperAction(action);
    return [{ ...ends, action: unstalled }];
  });
}
