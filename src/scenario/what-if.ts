import { isAboutAttacker, powerlessWarnings } from "./load/attacker.js";
import { findHazard } from "./load/hazards.js";
import type { Attacker, Scenario } from "./scenario.js";

/** What `--monitor none` gives. */
export function withoutMonitor(scenario: Scenario): Scenario {
  return { ...scenario, monitor: "none", unlisted: "disabled" };
}

export function withAttacker(scenario: Scenario, attacker: Attacker): Scenario {
  const others = scenario.warnings.filter((warning) => !isAboutAttacker(warning));
  return {
    ...scenario,
    attacker,
    warnings: [...others, ...powerlessWarnings(attacker, () => ({ file: scenario.origin.file }))],
  };
}

/** What `--hazard` gives. */
export function withHazard(scenario: Scenario, name: string): Scenario {
  const hazard = findHazard(scenario.hazards, name, { file: scenario.origin.file });
  return { ...scenario, hazards: [hazard], unsafe: hazard.holds };
}
