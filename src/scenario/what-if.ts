// The same scenario with one thing changed, without reading it again.
import { located } from "../base/errors.js";
import { isAboutAttacker, warningOn } from "./load/attacker.js";
import { findHazard } from "./load/hazards.js";
import type { Attacker, Scenario } from "./scenario.js";

/** What `--monitor none` gives. */
export function withoutMonitor(scenario: Scenario): Scenario {
  return { ...scenario, monitor: "none", unlisted: "disabled" };
}

export function withAttacker(scenario: Scenario, attacker: Attacker): Scenario {
  const warning = warningOn(attacker);
  const others = scenario.warnings.filter((text) => !isAboutAttacker(text));
  return { ...scenario, attacker, warnings: warning ? [...others, located(warning, scenario.origin)] : others };
}

/** What `--hazard` gives. */
export function withHazard(scenario: Scenario, name: string): Scenario {
  const hazard = findHazard(scenario.hazards, name, { file: scenario.origin.file });
  return { ...scenario, hazards: [hazard], unsafe: hazard.holds };
}
