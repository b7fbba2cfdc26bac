import type { Budget } from "../../base/budget.js";
import type { Expression } from "../../model/expression.js";
import type { Attacker, Scenario } from "../../scenario/scenario.js";
import type { Verdict } from "../verdicts.js";
import { buildPlant, type Plant, withDamage } from "./plant.js";
import { type AttackStructure, buildAttackStructure, retargeted } from "./structure.js";
import { Substructure } from "./substructure.js";
import { buildSupervisor, type Supervisor } from "./supervisor.js";
import { type Judgement, judge } from "./verdict.js";
import { standings } from "./weakly-exposing.js";

/** The closed loop with no attacker in it. */
export interface ExplicitLoop {
  readonly scenario: Scenario;
  readonly budget: Budget;
  readonly plant: Plant;
  readonly supervisor: Supervisor;
}

/** All of A, and what is computed on it. */
export interface ExplicitResult extends ExplicitLoop, Judgement {
  readonly structure: AttackStructure;
  /** The standing of each state of A: it can wait, is preempting, or is weakly exposing. */
  readonly standing: Uint8Array;
  readonly stealthy: Substructure;
}

function scenarioWithDamage(scenario: Scenario, unsafe: Expression): Scenario {
  const asked = scenario.hazards.filter(({ holds }) => holds === unsafe);
  return { ...scenario, unsafe, hazards: asked.length > 0 ? asked.slice(0, 1) : scenario.hazards };
}

export function buildExplicitLoop(
  scenario: Scenario,
  budget: Budget,
  plant = buildPlant(scenario, budget),
): ExplicitLoop {
  return { scenario, budget, plant, supervisor: buildSupervisor(scenario, plant, budget) };
}

/** The same closed loop, with other damage. The supervisor stays as it is. */
export function loopWithDamage(loop: ExplicitLoop, unsafe: Expression): ExplicitLoop {
  if (unsafe === loop.scenario.unsafe) return loop;
  return { ...loop, scenario: scenarioWithDamage(loop.scenario, unsafe), plant: withDamage(loop.plant, unsafe) };
}

/** The verdict with other damage, from the A and A^ss that there are. */
export function verdictWithDamage(arrays: ExplicitResult, unsafe: Expression): Verdict {
  const { scenario, supervisor, structure, stealthy } = arrays;
  if (unsafe === scenario.unsafe) return arrays.verdict;
  const plant = withDamage(arrays.plant, unsafe);
  return judge(plant, supervisor.monitored, scenario.attacker, retargeted(structure, plant), stealthy).verdict;
}

/** Neither the plant nor the supervisor depends on the attacker, so many attackers can share one closed loop. */
export function analyzeAttacker(
  { scenario, budget, plant, supervisor }: ExplicitLoop,
  attacker: Attacker,
): ExplicitResult {
  const structure = buildAttackStructure(plant, supervisor, attacker, budget);
  const standing = standings(structure);
  const stealthy = new Substructure(structure, standing);
  const judgement = judge(plant, supervisor.monitored, attacker, structure, stealthy);
  return {
    scenario: { ...scenario, attacker },
    budget,
    plant,
    supervisor,
    structure,
    standing,
    stealthy,
    ...judgement,
  };
}
