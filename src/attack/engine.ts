// The choice of engine.
import { Budget } from "../base/budget.js";
import type { Scenario } from "../scenario/scenario.js";
import type { Analysis, ClosedLoop, EngineChoice } from "./analysis.js";
import { closeExplicitly } from "./explicit-analysis.js";

export function closeLoop(scenario: Scenario, budget = new Budget(), _engine: EngineChoice = "auto"): ClosedLoop {
  return closeExplicitly(scenario, budget);
}

export function analyze(scenario: Scenario, budget = new Budget(), engine: EngineChoice = "auto"): Analysis {
  return closeLoop(scenario, budget, engine).attack(scenario.attacker);
}
