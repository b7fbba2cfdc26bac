import { checkingAllInvariants } from "../model/lower.js";
import { isAboutAttacker, powerlessWarnings } from "./load/attacker.js";
import type { Attacker, Scenario } from "./scenario.js";

/** What `--monitor none` gives. Its supervisor may come to believe in a state that breaks an invariant. */
export function withoutMonitor(scenario: Scenario): Scenario {
  const { model, supervisor: own } = scenario;
  const supervisor =
    "believing" in own && own.believing ? { ...own, system: checkingAllInvariants(model, own.system) } : own;
  return { ...scenario, supervisor, monitor: "none", unlisted: "disabled" };
}

export function withAttacker(scenario: Scenario, attacker: Attacker): Scenario {
  const others = scenario.warnings.filter((warning) => !isAboutAttacker(warning));
  return {
    ...scenario,
    attacker,
    warnings: [
      ...others,
      ...powerlessWarnings(attacker, () => ({ file: scenario.origin.file }), scenario.program !== undefined),
    ],
  };
}
