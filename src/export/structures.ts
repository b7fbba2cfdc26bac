// Which view each structure's name stands for, and where the witness runs in it.

import type { Analysis } from "../attack/analysis.js";
import type { Budget } from "../base/budget.js";
import { type Arrays, analyzeAttacker, closeLoop } from "../explicit/analysis.js";
import { buildPlant, type Plant } from "../explicit/plant.js";
import type { Scenario } from "../scenario/scenario.js";
import { type Scene, storyOf } from "../wording/witness.js";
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
export type Structure = (typeof STRUCTURES)[number];

/** Builds no more than the structure needs. An analysis that is handed in is used, so that its states match. */
export function viewOf(
  structure: Structure,
  scenario: Scenario,
  budget: Budget,
  analysis?: Arrays,
): { view: View; plant: Plant } {
  const plant = analysis?.plant ?? buildPlant(scenario, budget);
  if (structure === "plant") return { plant, view: plantView(plant) };
  if (structure === "observer") return { plant, view: observerView(plant) };
  if (structure === "attacker-observer") return { plant, view: attackerObserverView(plant, scenario.attacker) };
  const loop = analysis ?? closeLoop(scenario, budget, plant);
  if (structure === "supervisor") return { plant, view: supervisorView(loop) };
  if (structure === "supervisor-under-attack") return { plant, view: supervisorUnderAttackView(loop) };
  return { plant, view: attackView(analysis ?? analyzeAttacker(loop, scenario.attacker), structure === "stealthy") };
}

export interface PathArc extends Arc {
  readonly from: number;
}

/** The witness as one structure sees it. It is empty in A^ss unless the verdict puts it there. */
export function witnessIn(structure: Structure, analysis: Analysis): PathArc[] {
  const { witness, verdict } = analysis;
  if (!witness || (structure === "stealthy" && verdict !== "stealthy" && verdict !== "unsafe")) return [];
  const { estimate, supervisorState } = analysis.structure;
  const stateIn = ({ plantState, place }: Scene): number =>
    structure === "plant"
      ? plantState
      : structure.endsWith("observer")
        ? estimate[place]
        : structure.startsWith("supervisor")
          ? supervisorState[place]
          : place;
  const scenes = storyOf(analysis);
  return scenes.slice(1).flatMap((scene, before): PathArc[] => {
    const { event = 0, action } = scene;
    const ends = { event, from: stateIn(scenes[before]), to: stateIn(scene) };
    if (structure === "plant") return action === "insert" ? [] : [{ ...ends, action: "pass" }];
    if (action === undefined) return [];
    if (structure === "observer") return action === "insert" ? [] : [{ ...ends, action: "pass" }];
    if (structure !== "supervisor") return [{ ...ends, action: paperAction(action) }];
    return paperAction(action) === "erase" || ends.to === analysis.supervisor.alarm
      ? []
      : [{ ...ends, action: "pass" }];
  });
}
