// The analysis in names and counts: what `--json` prints and the library returns.

import { type Doubts, doubtsOf } from "../base/warning.js";
import { ACTIONS, type Action } from "../engine/actions.js";
import { type Analysis, type Counts, hasProgram, type ProgramAnalysis, type Witness } from "../engine/analysis.js";
import { isAsBadAs, type Threshold, type Verdict } from "../engine/verdicts.js";
import { supervisionOf } from "../scenario/outline.js";
import type { Controller, Monitor, Unlisted } from "../scenario/scenario.js";
import { type Damage, damageOf } from "./damage.js";
import { programMoves, type ScanDetails } from "./program/witness.js";
import { namedValues, type TraceStep, traceOf } from "./values.js";
import { assumptionOf } from "./warnings/assumptions.js";
import { notesOf, warningsOf } from "./warnings/warnings.js";
import { aftermath } from "./witness.js";
import { witnessRun } from "./witness-run.js";

/** An item of a witness. Only a scan of a PLC program has the details of one, or the action `forge`. */
export interface AttackMove extends Partial<ScanDetails> {
  readonly event: string;
  readonly action: Action | "forge";
  /** The event that the supervisor reads instead. Only the action `replace` has it. */
  readonly with?: string;
}

/** The verdict, what shows it, and how far to trust it. */
export interface Finding extends Partial<Damage>, Doubts {
  readonly verdict: Verdict;
  /** Whether no worse verdict is possible. If not, this is the worst that was shown within the limits. */
  readonly exact: boolean;
  /** The kind of supervisor that was judged. */
  readonly supervisorKind: Controller["kind"];
  /** A string that shows the verdict; `null` for `robust`. */
  readonly witness: readonly AttackMove[] | null;
  /** Whether the witness is known to be a shortest one. */
  readonly witnessShortest: boolean;
  /** Beside a witness: a true run that shows it, with the values of the variables after each move. */
  readonly trace?: readonly TraceStep[];
  /** The events that do the damage after the alarm. Only `late-alarm` has them. */
  readonly afterAlarm?: readonly string[];
  /** What the verdict rests on, in words to pass on. Only `robust` has this. */
  readonly assumption?: string;
  /** What a pass does not cover. */
  readonly notes: readonly string[];
}

/** A finding, with counts. One past 2^53 is the nearest `number`. Each is NaN for a program whose game is too large to list. */
export interface Summary extends Finding, Counts<number> {
  readonly unlisted: Unlisted;
  readonly monitor: Monitor;
}

export function moveOf(
  { scenario, arena }: Pick<Analysis, "scenario" | "arena">,
  arc: number,
): AttackMove & { readonly action: Action } {
  const [{ names }, replacement] = [scenario.events, arena.replacement?.(arc)];
  const move = { event: names[arena.event(arc)], action: ACTIONS[arena.action(arc)] };
  return replacement === undefined ? move : { ...move, with: names[replacement] };
}

type Evidence = Pick<Finding, "afterAlarm" | "hazard" | "broken" | "trace"> & { readonly witness: AttackMove[] };

function supervisorEvidence(analysis: Analysis, { arcs }: Witness): Evidence {
  const { scenario, arena, verdict } = analysis;
  const steps = witnessRun(analysis);
  return {
    witness: arcs.map((arc) => moveOf(analysis, arc)),
    ...(verdict === "late-alarm" && {
      afterAlarm: aftermath(analysis).arcs.map((arc) => scenario.events.names[arena.plant.event(arc)]),
    }),
    ...damageOf(analysis, steps),
    trace: traceOf(analysis, steps),
  };
}

/** The evidence for a program, whose witness runs on past the alarm, up to the damage. */
function programEvidence(analysis: ProgramAnalysis, { arcs }: Witness): Evidence {
  const { scenario, arena, verdict } = analysis;
  const moves = programMoves(analysis, arcs);
  const late = moves.slice(moves.findIndex(({ state }) => state.alarm)).filter(({ details }) => !details);
  const start = { event: null, state: arena.program.state(0) };
  return {
    witness: moves.map(({ event, details }) => ({
      event,
      action: Object.keys(details?.forged ?? {}).length > 0 ? "forge" : "pass",
      ...details,
    })),
    ...(verdict === "late-alarm" && { afterAlarm: late.map(({ event }) => event) }),
    ...damageOf(analysis, [{ plantState: arena.target(arcs[arcs.length - 1]) }]),
    trace: [start, ...moves].map(({ event, state }) => ({
      event,
      action: null,
      values: namedValues(scenario, state.plant),
      believed: {},
    })),
  };
}

/** The finding of an analysis. The verdict passes if it is better than `against`. */
export function findingOf(analysis: Analysis, against: Threshold = "late-alarm"): Finding {
  const { scenario, verdict } = analysis;
  const { inDoubt, ...doubts } = doubtsOf(warningsOf(analysis, against));
  const found = analysis.findWitness();
  const shown =
    found && (hasProgram(analysis) ? programEvidence(analysis, found) : supervisorEvidence(analysis, found));
  const { witness = null, ...evidence } = shown ?? {};
  return {
    verdict,
    inDoubt,
    exact: analysis.isExact,
    supervisorKind: supervisionOf(scenario).supervisorKind,
    witness,
    witnessShortest: found?.isShortest ?? true,
    ...evidence,
    ...(verdict === "robust" && { assumption: assumptionOf(scenario) }),
    ...doubts,
    notes: notesOf(analysis, !isAsBadAs(verdict, against)),
  };
}

function asNumbers<Key extends string>(keys: readonly Key[], counts?: Record<Key, bigint>): Record<Key, number> {
  return Object.fromEntries(keys.map((key) => [key, Number(counts?.[key])])) as Record<Key, number>;
}

export function summarize(analysis: Analysis): Summary {
  const counts = analysis.arena.program?.isSmall() === false ? undefined : analysis.counts();
  const { verdict, ...finding } = findingOf(analysis);
  const { unlisted, monitor } = supervisionOf(analysis.scenario);
  return {
    verdict,
    unlisted,
    monitor,
    supervisor: asNumbers(["states", "transitions"], counts?.supervisor),
    attack: asNumbers(["states", "transitions", "targets", "exposing", "weaklyExposing"], counts?.attack),
    stealthy: asNumbers(["states", "transitions", "targets", "preempting"], counts?.stealthy),
    ...finding,
  };
}
