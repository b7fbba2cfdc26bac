// A program's witness in a few rows, however long it is: "holds Level at 500 for 18 min".
import { groupedBy } from "../base/arrays.js";
import { atMost, counted, grouped } from "../base/text.js";
import type { ProgramAnalysis } from "../engine/analysis.js";
import type { Signal } from "../scenario/program/wired-program.js";
import {
  durationText,
  fileAndLine,
  type PlcStep,
  type ProgramRow,
  plantChanges,
  programRows,
  reactionRemarks,
  signalText,
  valueText,
  witnessMoves,
} from "./program.js";
import { forgedSignals, isDiscrete, isSameStep, sampleOf, witnessStretches } from "./stretches.js";

/** The most lines in one cell of a stretch's row. */
const MOST_LINES = 5;

const brief = (lines: readonly string[]): readonly string[] => atMost(lines, MOST_LINES);

/** The milliseconds that have passed after each of some moves. Without a tick, no time passes. */
export function timesOf({ scenario }: ProgramAnalysis, moves: readonly { readonly event?: number }[]): number[] {
  const { tick } = scenario.program;
  let time = 0;
  return moves.map(({ event }) => {
    if (tick && event === tick.event) time += tick.milliseconds;
    return time;
  });
}

/** The sentence on how long the witness takes. There is none if no time passes in it. */
export function timeToDamageInWords(analysis: ProgramAnalysis): string | undefined {
  const time = timesOf(analysis, witnessMoves(analysis)).at(-1);
  if (!time) return undefined;
  const caveat = analysis.scenario.program.tick?.isInModel
    ? ""
    : " on the program's timers; the model does not say how fast the plant is";
  return `Time to damage: ${durationText(time)}${caveat}.`;
}

/** A forged value, with the time of its move or, if no time passes, the move's number. */
interface Point {
  readonly at: number;
  readonly forged: number;
  readonly truth: number;
}

const timesText = (count: number): string => (count === 1 ? "once" : `${grouped(count)} times`);
const differences = (values: readonly number[]): number[] => values.slice(1).map((value, at) => value - values[at]);
const areEven = (steps: readonly number[]): boolean => steps.every((step) => isSameStep(steps[0], step));
const amountText = (signal: Signal, amount: number): string =>
  signalText(signal, signal.type === "real" ? Number(Math.abs(amount).toPrecision(4)) : Math.abs(amount));

/** How a number is forged to several values, as a clause. `period` words a distance between two points. */
function courseInWords(signal: Signal, points: readonly Point[], period: (length: number) => string): string {
  const { name } = signal;
  const turns = points.filter(({ forged }, at) => forged !== points[at - 1]?.forged);
  const values = turns.map(({ forged }) => forged);
  const steps = differences(values);
  // The first value may have been forged before the stretch began.
  const gaps = differences(turns.map(({ at }) => at)).slice(turns.length > 2 ? 1 : 0);
  const [first, last] = [values[0], values[values.length - 1]].map((value) => signalText(signal, value));
  const ramp = `${steps[0] > 0 ? "raises" : "lowers"} ${name} from ${first} to ${last}`;
  const offsets = points.map(({ forged, truth }) => forged - truth);
  if (points.length > 2 && offsets[0] !== 0 && areEven(offsets))
    return `keeps ${name} ${amountText(signal, offsets[0])} ${offsets[0] > 0 ? "above" : "below"} the truth`;
  if (turns.length > 2 && areEven(steps) && areEven(gaps) && gaps[0] > 0)
    return `${ramp}, by ${amountText(signal, steps[0])} each ${period(gaps[0])}`;
  if (steps.every((step) => step * steps[0] > 0)) return ramp;
  const numbers = values.filter((value) => !Number.isNaN(value)).sort((a, b) => a - b);
  const range = [numbers[0], numbers[numbers.length - 1]].map((value) => signalText(signal, value));
  return `varies ${name} between ${range.join(" and ")}${numbers.length < values.length ? ", and NaN" : ""}`;
}

/** How the attacker forges one signal in the course of some moves, as a clause. `times` has the time after each move. */
function signalForging(signal: Signal, index: number, moves: readonly PlcStep[], times: readonly number[]): string {
  const time = times[times.length - 1];
  const period = (length: number): string =>
    time > 0 ? durationText(length) : length === 1 ? "step" : counted(length, "step");
  const points = moves.flatMap((move, at): Point[] => {
    const { truth, forged } = sampleOf(move, index);
    return forged === undefined ? [] : [{ at: time > 0 ? times[at] : at, forged, truth }];
  });
  const scans = moves.flatMap((move) => move.scans);
  const scanPoints = scans.flatMap(({ forgedValues, signals }): Point[] => {
    const forged = forgedValues.get(index);
    return forged === undefined ? [] : [{ at: 0, forged, truth: signals[index].sent }];
  });
  const values = [...new Set(scanPoints.map(({ forged }) => forged))];
  const gaps = differences(points.map(({ at }) => at));
  const rhythm = gaps.length > 1 && gaps[0] > 0 && areEven(gaps) ? ` each ${period(gaps[0])}` : "";
  const often = `${rhythm}, ${timesText(points.length)}`;
  if (values.length === 1 && scanPoints.length === scans.length)
    return `holds ${signal.name} at ${signalText(signal, values[0])}${time > 0 ? ` for ${durationText(time)}` : ""}`;
  if (values.length === 1 || isDiscrete(signal))
    return `forges ${signal.name} to ${values.map((value) => signalText(signal, value)).join(" or ")}${often}`;
  // If a reaction forges several values, one point for each move would miss some, so each scan gives a point.
  const missesSome = new Set(points.map(({ forged }) => forged)).size < values.length;
  return courseInWords(signal, missesSome ? scanPoints : points, period);
}

/** What the attacker does to each signal in the course of some moves, each as a clause. */
export function forgingInWords(analysis: ProgramAnalysis, moves: readonly PlcStep[]): string[] {
  const times = timesOf(analysis, moves);
  return forgedSignals(moves).map((index) => {
    const words = signalForging(analysis.scenario.program.signals[index], index, moves, times);
    const isStored = moves.some(({ scans }) => scans.some(({ stored }) => stored.includes(index)));
    return isStored ? `${words}, and stores it` : words;
  });
}

/** What the program does in the course of some moves, with its outputs first. */
function workInWords({ scenario }: ProgramAnalysis, moves: readonly PlcStep[]): string[] {
  const scans = moves.flatMap((move) => move.scans);
  const { timers, alarm } = moves[0].before;
  const outputs = new Set(
    scenario.program.signals.flatMap(({ name, direction }) => (direction === "output" ? name : [])),
  );
  const changes = scans.flatMap((scan) => scan.changes);
  const lines = [...groupedBy(changes, ({ name }) => [name])]
    .sort(([a], [b]) => Number(outputs.has(b)) - Number(outputs.has(a)))
    .map(([name, all]) => {
      const [{ from }, { to, location }] = [all[0], all[all.length - 1]];
      const timer = timers.find((one) => `${one.name}.Q` === name);
      const rises = all.filter((change) => change.to === true).length;
      if (all.length === 1) return `${name} := ${valueText(to)}${fileAndLine(location)}`;
      if (timer) return `${name} comes on ${timesText(rises)}`;
      return typeof to === "number" && from !== to
        ? `${name}: ${valueText(from)} → ${valueText(to)}${fileAndLine(location)}`
        : `${name} changes ${grouped(all.length)} times${fileAndLine(location)}`;
    });
  return [...(!alarm && scans.some((scan) => scan.alarm) ? ["ALARM"] : []), ...brief(lines)];
}

function stretchRow(analysis: ProgramAnalysis, moves: readonly PlcStep[]): ProgramRow {
  const { scenario, arena } = analysis;
  const last = moves[moves.length - 1];
  const events = [...groupedBy(moves, ({ event = 0 }) => [scenario.events.names[event]])]
    .sort(([, a], [, b]) => b.length - a.length)
    .map(([name, { length }]) => (length > 1 ? `${name} ×${grouped(length)}` : name));
  const time = timesOf(analysis, moves)[moves.length - 1];
  return [
    brief(events),
    [
      ...(time > 0 ? [`${durationText(time)} later`] : []),
      ...brief(plantChanges(analysis, { ...last, before: moves[0].before })),
      ...(arena.isTarget(last.place) ? ["UNSAFE"] : []),
    ],
    [...brief(forgingInWords(analysis, moves)), ...reactionRemarks(analysis, moves)],
    workInWords(analysis, moves),
  ];
}

/** The witness as rows: a move that stands alone in full, and a stretch of many in one. */
export function programWitnessRows(analysis: ProgramAnalysis): ProgramRow[] {
  return witnessStretches(analysis).stretches.flatMap((moves) =>
    moves.length === 1 ? programRows(analysis, moves[0]) : [stretchRow(analysis, moves)],
  );
}
