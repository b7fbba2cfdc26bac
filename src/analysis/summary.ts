// The analysis in names and counts: what `--json` prints and the library returns.

import { warningTexts } from "../base/warning.js";
import { ACTIONS, type Action } from "../engine/actions.js";
import type { Analysis } from "../engine/analysis.js";
import type { Verdict } from "../engine/verdicts.js";
import type { Controller, Monitor, Unlisted } from "../scenario/scenario.js";
import { type Damage, damageOf } from "./damage.js";
import { type TraceStep, traceOf } from "./values.js";
import { assumptionOf } from "./warnings/assumptions.js";
import { notesOf, warningsOf } from "./warnings/warnings.js";
import { aftermath } from "./witness.js";
import { witnessRun } from "./witness-run.js";

export interface AttackMove {
  readonly event: string;
  readonly action: Action;
}

/** The verdict, what shows it, and how far to trust it. */
export interface Finding extends Partial<Damage> {
  readonly verdict: Verdict;
  /** Which supervisor was judged. */
  readonly supervisorKind: Controller["kind"];
  /** A string that shows the verdict; `null` for `robust`. */
  readonly witness: readonly AttackMove[] | null;
  /** False where a shorter witness may exist. */
  readonly witnessShortest: boolean;
  /** Beside a witness: a true run that shows it, with the values of the variables after each move. */
  readonly trace?: readonly TraceStep[];
  /** Only for `late-alarm`: the events that do the damage after the alarm. */
  readonly afterAlarm?: readonly string[];
  /** Only for `robust`: what it rests on, in words to pass on. */
  readonly assumption?: string;
  /** What may be a slip in the scenario. Each can change the verdict. */
  readonly warnings: readonly string[];
  /** What a pass does not cover, and the searches for slips that were cut short. */
  readonly notes: readonly string[];
}

/** A count past 2^53 is the nearest `number`. */
export interface Summary extends Finding {
  readonly unlisted: Unlisted;
  readonly monitor: Monitor;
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
}

export function moveOf({ scenario, arena }: Analysis, arc: number): AttackMove {
  return { event: scenario.events.names[arena.event(arc)], action: ACTIONS[arena.action(arc)] };
}

/** `passes` is whether the verdict is taken as good enough. */
export function findingOf(analysis: Analysis, passes = analysis.verdict === "robust"): Finding {
  const { scenario, arena, verdict } = analysis;
  const witness = analysis.findWitness();
  const scenes = witness && witnessRun(analysis);
  return {
    verdict,
    supervisorKind: scenario.supervisor.kind,
    witness: witness?.arcs.map((arc) => moveOf(analysis, arc)) ?? null,
    witnessShortest: witness?.isShortest ?? true,
    ...(verdict === "late-alarm" && {
      afterAlarm: aftermath(analysis).arcs.map((arc) => scenario.events.names[arena.plant.event(arc)]),
    }),
    ...(scenes && { ...damageOf(analysis, scenes), trace: traceOf(analysis, scenes) }),
    ...(verdict === "robust" && { assumption: assumptionOf(scenario) }),
    warnings: warningTexts(warningsOf(analysis, passes)),
    notes: notesOf(analysis, passes),
  };
}

function asNumbers<Key extends string>(counts: Readonly<Record<Key, bigint>>): Record<Key, number> {
  const entries = Object.entries<bigint>(counts).map(([key, count]) => [key, Number(count)]);
  return Object.fromEntries(entries);
}

export function summarize(analysis: Analysis): Summary {
  const { supervisor, attack, stealthy } = analysis.counts();
  const { verdict, ...finding } = findingOf(analysis);
  return {
    verdict,
    unlisted: analysis.scenario.unlisted,
    monitor: analysis.scenario.monitor,
    supervisor: asNumbers(supervisor),
    attack: asNumbers(attack),
    stealthy: asNumbers(stealthy),
    ...finding,
  };
}
