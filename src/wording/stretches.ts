// Cuts a long run of a program into a few stretches, in each of which the attacker keeps to one way of forging.
import { ascending } from "../base/arrays.js";
import { cached } from "../base/cached.js";
import type { ProgramAnalysis } from "../engine/analysis.js";
import type { Signal } from "../scenario/program/wired-program.js";
import { type PlcStep, segmentsOf, witnessMoves } from "./program.js";

/** The most stretches into which a witness is cut. */
const MOST_STRETCHES = 12;

/** What a signal was in one move. */
export interface Sample {
  /** What the plant gave an input, or the program an output. */
  readonly truth: number;
  /** The first value that the attacker forged it to, if it did. */
  readonly forged?: number;
}

export function sampleOf({ scans, after }: PlcStep, signal: number): Sample {
  const forging = scans.filter(({ forgedValues }) => forgedValues.has(signal));
  const scan =
    forging.find(({ forgedValues, signals }) => forgedValues.get(signal) !== signals[signal].sent) ?? forging.at(0);
  return { truth: (scan ?? after).signals[signal].sent, forged: scan?.forgedValues.get(signal) };
}

/** The signals that are forged in any of some moves, by their positions. */
export function forgedSignals(moves: readonly PlcStep[]): number[] {
  return ascending(moves.flatMap(({ scans }) => scans.flatMap(({ forgedValues }) => [...forgedValues.keys()])));
}

/** Whether a signal has a few named values, and is no quantity. */
export const isDiscrete = ({ type }: Signal): boolean => type === "bool" || type === "enum";

/** Whether two differences are the same, but for the rounding of a `REAL`. */
export const isSameStep = (a: number, b: number): boolean => a === b || Math.abs(a - b) <= 1e-3 * Math.abs(a);

/** Whether a move raises the alarm, or switches an output. */
export function switches({ scenario }: ProgramAnalysis, { before, after, scans }: PlcStep): boolean {
  const isSwitched = (signal: Signal, at: number): boolean =>
    signal.direction === "output" && isDiscrete(signal) && before.signals[at].sent !== after.signals[at].sent;
  return (!before.alarm && scans.some(({ alarm }) => alarm)) || scenario.program.signals.some(isSwitched);
}

/** Whether a sample goes on as the ones before it went: honest, the same value, the same step or the same distance from the truth. */
function follows(next: Sample, last: Sample, earlier: Sample | undefined): boolean {
  if (next.forged === undefined || last.forged === undefined) return next.forged === last.forged;
  if (earlier?.forged === undefined) return true;
  const offset = ({ forged = 0, truth }: Sample): number => forged - truth;
  if (Object.is(next.forged, last.forged)) return Object.is(last.forged, earlier.forged);
  return (
    isSameStep(next.forged - last.forged, last.forged - earlier.forged) ||
    (isSameStep(offset(next), offset(last)) && isSameStep(offset(last), offset(earlier)))
  );
}

/**
 * Makes a test to give the moves of a run to, one by one. It tells whether a move is a change: an output switches, the
 * alarm is raised, or the attacker leaves the way in which it forged in the moves before.
 */
export function changeDetector(analysis: ProgramAnalysis): (move: PlcStep) => boolean {
  const { signals, tick } = analysis.scenario.program;
  let recent: PlcStep[] = [];
  return (move) => {
    const [last, earlier] = recent;
    const keepsOn = (signal: number): boolean => {
      const [now, was] = [sampleOf(move, signal), sampleOf(last, signal)];
      const isSame = Object.is(now.forged, was.forged);
      // A ramp advances only on ticks, so on any other event it is no change to keep the value or to pause.
      if (tick && move.event !== tick.event && (isSame || now.forged === undefined)) return true;
      return isDiscrete(signals[signal]) ? isSame : follows(now, was, earlier && sampleOf(earlier, signal));
    };
    const isChange = switches(analysis, move) || (last !== undefined && !forgedSignals([last, move]).every(keepsOn));
    if (isChange || !last) recent = [move];
    else if (!tick || move.event === tick.event) recent = [move, last];
    return isChange;
  };
}

/** Cuts a list before each item that `begins` a part. */
function cutBefore<T>(items: readonly T[], begins: (item: T, at: number) => boolean): T[][] {
  const parts: T[][] = [];
  for (const [at, item] of items.entries()) {
    if (begins(item, at) || at === 0) parts.push([]);
    parts[parts.length - 1].push(item);
  }
  return parts;
}

/** Stretches that hide nothing: steps share one only if they have the same event, no new forgery and no effect. */
function exactStretches(analysis: ProgramAnalysis, moves: readonly PlcStep[]): PlcStep[][] {
  const idle = moves.map((move) =>
    segmentsOf(analysis, move).every(({ forgeries, effects }) => forgeries.length + effects.length === 0),
  );
  return cutBefore(moves, ({ event }, at) => !(idle[at] && idle[at - 1] && event === moves[at - 1].event));
}

/** A stretch for each way of forging. The start, the end and each move that switches an output stand alone, while there is room. */
function broadStretches(analysis: ProgramAnalysis, moves: readonly PlcStep[]): PlcStep[][] {
  const inner = moves.slice(1, -1);
  const isChange = changeDetector(analysis);
  const all = cutBefore(inner, (move, at) => isChange(move) || (at > 0 && switches(analysis, inner[at - 1])));
  let parts = all;
  for (let short = 2; parts.length + 2 > MOST_STRETCHES; short *= 2) {
    const runs = cutBefore(all, ({ length }, at) => length >= short || all[at - 1]?.length >= short);
    parts = runs.map((run) => run.flat());
  }
  return [moves.slice(0, 1), ...parts, moves.slice(-1)];
}

/** The moves of the witness in a few stretches. `isExact` tells that each move in which anything happens has its own. */
export const witnessStretches = cached((analysis: ProgramAnalysis): { stretches: PlcStep[][]; isExact: boolean } => {
  const moves = witnessMoves(analysis);
  const exact = exactStretches(analysis, moves);
  const isExact = exact.length <= MOST_STRETCHES;
  return { stretches: isExact ? exact : broadStretches(analysis, moves), isExact };
});
