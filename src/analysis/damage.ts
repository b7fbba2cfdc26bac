// What the witness does damage to, as data.

import { type Citation, cited } from "../base/errors.js";
import type { Analysis } from "../engine/analysis.js";
import { breachesAtStart, breachesOfStep } from "../model/breaches.js";
import { compile } from "../model/compile.js";
import type { WitnessStep } from "./witness-run.js";

export interface Damage {
  /** The first of the hazards that the witness reaches; `null` if the scenario names none. */
  readonly hazard: string | null;
  /** The requirements that the witness breaks first, where that is what counts as damage. */
  readonly broken?: readonly Citation[];
}

export function damageOf(
  { scenario, arena }: Analysis,
  steps: readonly Pick<WitnessStep, "plantState" | "event">[],
): Damage {
  const at = steps.findIndex(({ plantState }) => arena.plant.isUnsafe(plantState));
  const { plantState, event } = steps[at];
  const after = arena.plant.values(plantState);
  if (scenario.damage === "hazards")
    return { hazard: scenario.hazards.find(({ holds }) => compile(holds)(after) === 1)?.name ?? null };
  const breaches =
    event === undefined
      ? breachesAtStart(scenario.model, after)
      : breachesOfStep(scenario.model, arena.plant.values(steps[at - 1].plantState), event, after);
  return { hazard: null, broken: breaches.map(cited) };
}
