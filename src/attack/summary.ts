// The analysis in names and counts: what `--json` prints and the library returns.

import { actionOf, eventOf } from "../explicit/structure.js";
import { ACTIONS, type Action } from "../scenario/actions.js";
import type { Unlisted } from "../scenario/scenario.js";
import { WEAKLY_EXPOSING } from "../scenario/standings.js";
import { ROBUST_ASSUMPTION, type Verdict } from "../scenario/verdicts.js";
import type { Analysis } from "./analysis.js";
import { aftermath } from "./witness.js";

export interface AttackMove {
  readonly event: string;
  readonly action: Action;
}

export interface Summary {
  readonly verdict: Verdict;
  readonly unlisted: Unlisted;
  /** Y, without the alarm. */
  readonly supervisor: { readonly states: number; readonly transitions: number };
  /** A. */
  readonly attack: {
    readonly states: number;
    readonly transitions: number;
    readonly targets: number;
    readonly exposing: number;
    readonly weaklyExposing: number;
  };
  /** A^ss. */
  readonly stealthy: {
    readonly states: number;
    readonly transitions: number;
    readonly targets: number;
    readonly preempting: number;
  };
  /** A shortest string that shows the verdict; `null` for `robust`. */
  readonly witness: readonly AttackMove[] | null;
  /** Only for `late-alarm`: the events that do the damage after the alarm. */
  readonly afterAlarm?: readonly string[];
  /** Only for `robust`: what it rests on, in words to pass on. */
  readonly assumption?: string;
}

export function moveOf({ scenario, structure }: Analysis, arc: number): AttackMove {
  return { event: scenario.events.names[eventOf(structure, arc)], action: ACTIONS[actionOf(structure, arc)] };
}

export function summarize(analysis: Analysis): Summary {
  const { scenario, plant, supervisor, structure, standing, stealthy, verdict, witness } = analysis;
  let weaklyExposing = 0;
  for (let state = 0; state < standing.length; state++) if (standing[state] === WEAKLY_EXPOSING) weaklyExposing++;
  const { size, offset, targets, exposing } = structure;
  return {
    verdict,
    unlisted: scenario.unlisted,
    supervisor: { states: supervisor.size, transitions: supervisor.rows.arcCount },
    attack: { states: size, transitions: offset[size], targets, exposing, weaklyExposing },
    stealthy: {
      states: stealthy.states.length,
      transitions: stealthy.transitions,
      targets: stealthy.targets,
      preempting: stealthy.preempting,
    },
    witness: witness?.map((arc) => moveOf(analysis, arc)) ?? null,
    ...(verdict === "robust" && { assumption: ROBUST_ASSUMPTION }),
    ...(verdict === "late-alarm" && {
      afterAlarm: aftermath(analysis).arcs.map((arc) => scenario.events.names[plant.graph.rows.event[arc]]),
    }),
  };
}
