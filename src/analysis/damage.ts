// What a run does damage to, as data.

import { type Citation, cited } from "../base/errors.js";
import type { Analysis } from "../engine/analysis.js";
import { type Breach, breachesAtStart, breachesOfStep } from "../model/breaches.js";
import { compile } from "../model/compile.js";
import type { WitnessStep } from "./witness-run.js";

export interface Damage {
  /** The first of the hazards that the unsafe state meets; `null` if the scenario names none. */
  readonly hazard: string | null;
  /** The requirements that the step into it breaks, where that is what counts as damage. */
  readonly broken?: readonly Citation[];
}

/** The plant's last step, or its start. */
export interface Arrival {
  readonly plantState: number;
  /** The state that it left, and the event. Missing at the start. */
  readonly by?: { readonly source: number; readonly event: number };
}

export function breachesOf({ scenario: { model }, arena: { plant } }: Analysis, { plantState, by }: Arrival): Breach[] {
  const values = plant.values(plantState);
  return by ? breachesOfStep(model, plant.values(by.source), by.event, values) : breachesAtStart(model, values);
}

/** The moves of a run, from its start. */
export type Moves = readonly Pick<WitnessStep, "plantState" | "event">[];

/** The move of a run that first makes the plant unsafe or, if none does, its last move. */
export function arrivalOf({ arena }: Analysis, moves: Moves): Arrival {
  const first = moves.findIndex(({ plantState }) => arena.plant.isUnsafe(plantState));
  const at = first < 0 ? moves.length - 1 : first;
  const { plantState, event = -1 } = moves[at];
  return at === 0 ? { plantState } : { plantState, by: { source: moves[at - 1].plantState, event } };
}

export function damageOf(analysis: Analysis, moves: Moves): Damage {
  const [{ scenario, arena }, arrival] = [analysis, arrivalOf(analysis, moves)];
  if (scenario.damage === "requirements") return { hazard: null, broken: breachesOf(analysis, arrival).map(cited) };
  const values = arena.plant.values(arrival.plantState);
  return { hazard: scenario.hazards.find(({ holds }) => compile(holds)(values) === 1)?.name ?? null };
}
