// A second opinion on a pass: the verdict if the controller has no monitor, or does not enforce the requirements.
import { cached } from "../base/cached.js";
import { unlessRefused } from "../base/errors.js";
import { type Analysis, type ClosedLoop, isSupervised, type SupervisedLoop } from "../engine/analysis.js";
import { powerCount } from "../engine/powers.js";
import type { Verdict } from "../engine/verdicts.js";
import type { Expression } from "../model/expression.js";
import { withoutMonitor, withSupervisorAlone } from "../scenario/load/supervisor.js";
import type { Attacker, Scenario, SupervisedScenario } from "../scenario/scenario.js";
import { closeLoop, suitsBdds } from "./engine-choice.js";

// Sizes decide what is too slow, and not the clock, so that the output is the same on every machine.
const MOST_STATES = 200_000;
const MOST_VARIABLES = 150;
const MOST_POWERS = 30;

/** An attacker, and the damage that it is said not to be able to do. */
export type PassClaim = Pick<Scenario, "attacker" | "unsafe">;

/** Gives the verdict on a claim for a changed scenario, unless that is refused or would take long. */
function opinionUnder(
  change: (scenario: SupervisedScenario) => SupervisedScenario,
): (loop: SupervisedLoop, claim: PassClaim) => Verdict | undefined {
  const changedLoop = cached(({ scenario, budget }: SupervisedLoop): ClosedLoop | undefined => {
    // With no alarm to end an attack, A can be far larger.
    const bounded = budget.narrowed(MOST_STATES);
    // The engine that was asked for may not take the changed scenario, and must not change a warning.
    return unlessRefused(() => closeLoop(change(scenario), bounded, "auto"));
  });
  const verdictOf = cached((loop: SupervisedLoop) =>
    cached((attacker: Attacker) =>
      cached((unsafe: Expression) => unlessRefused(() => changedLoop(loop)?.attack(attacker, unsafe).verdict)),
    ),
  );
  return (loop, { attacker, unsafe }) => {
    const isLarge = loop.scenario.plant.variables.length > MOST_VARIABLES || powerCount(attacker) > MOST_POWERS;
    return isLarge && suitsBdds(loop) ? undefined : verdictOf(loop)(attacker)(unsafe);
  };
}

export const verdictWithoutMonitor = opinionUnder(withoutMonitor);
export const verdictWithSupervisorAlone = opinionUnder(withSupervisorAlone);

/** The verdict with no monitor, beside `robust` and `late-alarm`, unless that would take long to find. */
export function unmonitoredVerdict(analysis: Analysis): Verdict | undefined {
  if (!isSupervised(analysis)) return undefined;
  const { scenario, verdict, loop } = analysis;
  if (scenario.monitor === "none" || !(verdict === "robust" || verdict === "late-alarm")) return undefined;
  if (loop.enumerates && analysis.counts().attack.states > MOST_STATES) return undefined;
  return verdictWithoutMonitor(loop, scenario);
}
