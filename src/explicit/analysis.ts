import type { Budget } from "../base/budget.js";
import type { Attacker, Scenario } from "../scenario/scenario.js";
import { buildPlant, type Plant } from "./plant.js";
import { type AttackStructure, buildAttackStructure } from "./structure.js";
import { Substructure } from "./substructure.js";
import { Supervisor } from "./supervisor.js";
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
export interface Arrays extends ExplicitLoop, Judgement {
  readonly structure: AttackStructure;
  /** For each state of A: it can wait, is preempting, or is weakly exposing. */
  readonly standing: Uint8Array;
  readonly stealthy: Substructure;
}

export function closeLoop(scenario: Scenario, budget: Budget, plant = buildPlant(scenario, budget)): ExplicitLoop {
  return { scenario, budget, plant, supervisor: new Supervisor(scenario, plant, budget) };
}

/** Neither the plant nor the supervisor depends on the attacker, so many attackers can share one closed loop. */
export function analyzeAttacker({ scenario, budget, plant, supervisor }: ExplicitLoop, attacker: Attacker): Arrays {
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
