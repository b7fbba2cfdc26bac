import { Budget } from "../base/budget.js";
import { buildPlant, type Plant } from "../explicit/plant.js";
import { type AttackStructure, buildAttackStructure } from "../explicit/structure.js";
import { Substructure } from "../explicit/substructure.js";
import { Supervisor } from "../explicit/supervisor.js";
import { standings } from "../explicit/weakly-exposing.js";
import type { Attacker, Scenario } from "../scenario/scenario.js";
import { type Judgement, judge } from "./verdict.js";

/** The closed loop with no attacker in it. */
export interface ClosedLoop {
  readonly scenario: Scenario;
  readonly budget: Budget;
  readonly plant: Plant;
  readonly supervisor: Supervisor;
}

export interface Analysis extends ClosedLoop, Judgement {
  readonly structure: AttackStructure;
  /** For each state of A: it can wait, is preempting, or is weakly exposing. */
  readonly standing: Uint8Array;
  readonly stealthy: Substructure;
}

export function closeLoop(scenario: Scenario, budget: Budget, plant = buildPlant(scenario, budget)): ClosedLoop {
  return { scenario, budget, plant, supervisor: new Supervisor(scenario, plant, budget) };
}

/** Neither the plant nor the supervisor depends on the attacker, so many attackers can share one closed loop. */
export function analyzeAttacker({ scenario, budget, plant, supervisor }: ClosedLoop, attacker: Attacker): Analysis {
  const structure = buildAttackStructure(plant, supervisor, attacker, budget);
  const standing = standings(structure);
  const stealthy = new Substructure(structure, standing);
  const judgement = judge(plant, supervisor, attacker, structure, stealthy);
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

export function analyze(scenario: Scenario, budget = new Budget()): Analysis {
  return analyzeAttacker(closeLoop(scenario, budget), scenario.attacker);
}
