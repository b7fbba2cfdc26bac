// Which view each structure's name stands for, and where the witness runs in it.
import { type WitnessStep, witnessRun } from "../analysis/witness-run.js";
import type { Budget } from "../base/budget.js";
import { type Analysis, hasProgram } from "../engine/analysis.js";
import { explicitResultOf } from "../engine/explicit/engine.js";
import { buildPlant } from "../engine/explicit/plant.js";
import type { ExplicitResult } from "../engine/explicit/result.js";
import type { Scenario } from "../scenario/scenario.js";
import { gameView } from "./game-view.js";
import { INSTEAD } from "./source.js";
import {
  attackerObserverView,
  attackView,
  observerView,
  type PathArc,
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

/** The explicit engine's arrays, which the views read whichever engine judged the scenario. */
const arraysOf = (analysis: Analysis): ExplicitResult => explicitResultOf(analysis, "an export", INSTEAD);

/** A structure's view. With an analysis, it has that one's state numbers. A plant or an observer is built on demand. */
export function viewOf(structure: StructureName, scenario: Scenario, budget: Budget, analysis?: Analysis): View {
  if (analysis && hasProgram(analysis)) return gameView(analysis, structure === "stealthy").view;
  const arrays = analysis && arraysOf(analysis);
  const plant = arrays?.plant ?? buildPlant(scenario, budget);
  if (structure === "plant") return plantView(plant);
  if (structure === "observer") return observerView(plant, scenario);
  if (structure === "attacker-observer") return attackerObserverView(plant, scenario);
  if (!arrays) throw new Error(`${structure} needs an analysis`);
  if (structure === "supervisor") return supervisorView(arrays);
  if (structure === "supervisor-under-attack") return supervisorUnderAttackView(arrays, scenario.attacker);
  return attackView(arrays, structure === "stealthy");
}

/** A structure with the witness in it, to be drawn. */
export function tracedView(structure: StructureName, analysis: Analysis): { view: View; witness: PathArc[] } {
  if (hasProgram(analysis)) return gameView(analysis, structure === "stealthy");
  return {
    view: viewOf(structure, analysis.scenario, analysis.budget, analysis),
    witness: witnessIn(structure, analysis),
  };
}

/** The witness as a path in the supervisor Y, up to the first reading that Y does not expect. */
function readingsIn(
  steps: readonly WitnessStep[],
  { supervisor: { monitored }, structure }: ExplicitResult,
): PathArc[] {
  const first = monitored.starts[structure.startPlaces.indexOf(steps[0].place)].state;
  const arcs: PathArc[] = [];
  for (const { event: occurred = 0, action, replacement: event = occurred } of steps) {
    if (action === undefined || action.endsWith("erase")) continue;
    const from = arcs.at(-1)?.to ?? first;
    const to = monitored.read(from, event);
    if (to === monitored.alarm) break;
    arcs.push({ from, event, to, action: "pass" });
  }
  return arcs;
}

/** The witness projected onto a structure. In A^ss it is empty, unless the verdict is `stealthy` or `unsafe`. */
function witnessIn(structure: StructureName, judged: Analysis): PathArc[] {
  const analysis = judged.enumerated("an export", INSTEAD);
  const [arrays, { verdict }] = [arraysOf(analysis), analysis];
  if (verdict === "robust" || (structure === "stealthy" && verdict !== "stealthy" && verdict !== "unsafe")) return [];
  function stateIn({ plantState, supervisorState, place }: WitnessStep): number {
    if (structure === "plant") return plantState;
    if (structure.endsWith("observer")) return arrays.structure.estimate[place];
    return structure === "supervisor-under-attack" ? supervisorState : place;
  }
  const steps = witnessRun(analysis);
  if (structure === "supervisor") return readingsIn(steps, arrays);
  return steps.slice(1).flatMap((step, before): PathArc[] => {
    const { event = 0, action } = step;
    const replaced = step.replacement === undefined ? {} : { replacement: step.replacement };
    const ends = { event, from: stateIn(steps[before]), to: stateIn(step) };
    if (action === undefined) return structure === "plant" ? [{ ...ends, action: "pass" }] : [];
    if (structure === "plant" || structure === "observer")
      return action === "insert" ? [] : [{ ...ends, action: "pass" }];
    if (structure === "attack" || structure === "stealthy")
      return [{ ...ends, action: paperAction(action), ...replaced }];
    const unstalled = action === "stall" ? "pass" : action === "stall-erase" ? "erase" : paperAction(action);
    return [{ ...ends, action: unstalled, ...replaced }];
  });
}
