import type { Budget } from "../../base/budget.js";
import type { Expression } from "../../model/expression.js";
import type { Attacker, SupervisedScenario } from "../../scenario/scenario.js";
import type { Verdict } from "../verdicts.js";
import { buildPlant, type Plant, withDamage } from "./plant.js";
import { buildAttackStructure } from "./product.js";
import { type AttackStructure, classifyPlaces } from "./structure.js";
import { Substructure } from "./substructure.js";
import { buildSupervisor, type Supervisor } from "./supervisor.js";
import { judge, type WitnessedVerdict } from "./verdict.js";
import { standings } from "./weakly-exposing.js";

/** The closed loop with no attacker in it. */
export interface ExplicitLoop {
  readonly scenario: SupervisedScenario;
  readonly budget: Budget;
  readonly plant: Plant;
  readonly supervisor: Supervisor;
}

/** All of A, and what is computed on it. */
export interface ExplicitResult extends ExplicitLoop, WitnessedVerdict {
  readonly structure: AttackStructure;
  /** The standing of each state of A: it can wait, is preempting, or is weakly exposing. */
  readonly standing: Uint8Array;
  /** The count of the weakly exposing states. */
  readonly weaklyExposing: number;
  readonly stealthy: Substructure;
}

export function buildExplicitLoop(
  scenario: SupervisedScenario,
  budget: Budget,
  plant = buildPlant(scenario, budget),
): ExplicitLoop {
  return { scenario, budget, plant, supervisor: buildSupervisor(scenario, plant, budget) };
}

/** The same closed loop, with other damage. The supervisor stays as it is. */
export function loopWithDamage(loop: ExplicitLoop, unsafe: Expression): ExplicitLoop {
  if (unsafe === loop.scenario.unsafe) return loop;
  const asked = loop.scenario.hazards.find(({ holds }) => holds === unsafe);
  const scenario = { ...loop.scenario, unsafe, ...(asked && { hazards: [asked] }) };
  return { ...loop, scenario, plant: withDamage(loop.plant, unsafe) };
}

/** The verdict with other damage, from the A and A^ss that there are. */
export function verdictWithDamage(result: ExplicitResult, unsafe: Expression): Verdict {
  const { scenario, supervisor, structure, stealthy } = result;
  if (unsafe === scenario.unsafe) return result.verdict;
  const plant = withDamage(result.plant, unsafe);
  const retargeted = { ...structure, ...classifyPlaces(structure, plant, supervisor.alarm) };
  return judge(plant, supervisor.monitored, scenario.attacker, retargeted, stealthy).verdict;
}

/** Judges an attacker. Neither the plant nor the supervisor depends on it, so many can share one closed loop. */
export function analyzeAttacker(loop: ExplicitLoop, attacker: Attacker): ExplicitResult {
  const { scenario, budget, plant, supervisor } = loop;
  const structure = buildAttackStructure(plant, supervisor, attacker, budget);
  const { standing, weaklyExposing } = standings(structure);
  const stealthy = new Substructure(structure, standing);
  const judgement = judge(plant, supervisor.monitored, attacker, structure, stealthy);
  return { ...loop, scenario: { ...scenario, attacker }, structure, standing, weaklyExposing, stealthy, ...judgement };
}
