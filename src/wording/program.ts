// What a PLC program and its attacker do, in the engineer's terms: which signal is forged to what, what the program
// makes of it, and at which line.

import { basename } from "node:path";
import { componentsOf } from "../analysis/values.js";
import { groupedBy } from "../base/arrays.js";
import { cached } from "../base/cached.js";
import type { SourceLocation } from "../base/errors.js";
import type { ProgramAnalysis } from "../engine/analysis.js";
import type { ForgedValues, PlcScan, PlcState, TimerState, VariableChange } from "../engine/program-view.js";
import {
  type Signal,
  type SignalValue,
  signalValue,
  sourcesOf,
  type WiredProgram,
} from "../scenario/program/wired-program.js";
import type { ProgramScenario } from "../scenario/scenario.js";
import type { Moment } from "../simulation/loop/loop.js";
import { valueChanges } from "./board.js";

/** A step of the plant with the scans that follow it, or scans alone. */
export interface PlcStep {
  /** The plant's event. It is missing if there are only scans. */
  readonly event?: number;
  readonly before: PlcState;
  /** The values that were forged in the last scan before this step. */
  readonly held: ForgedValues;
  readonly scans: readonly PlcScan[];
  readonly after: PlcState;
  /** The state of A after it. */
  readonly place: number;
  /** The arc of its last scans, if it has any. */
  readonly arc?: number;
}

/** Scans in a row that have the same forgeries. */
interface SegmentInWords {
  /** What the attacker does anew, each as a clause: "forges High to FALSE (truly TRUE)". */
  readonly forgeries: readonly string[];
  /** What it goes on doing: "holds High at FALSE". */
  readonly holds: readonly string[];
  /** What the program does: "Pump := TRUE (tank.st:8)". */
  readonly effects: readonly string[];
  /** The last of its scans. */
  readonly last: PlcScan;
}

export const NOTHING_FORGED: ForgedValues = new Map();

/** A value as Structured Text spells it. */
export const valueText = (value: SignalValue): string =>
  typeof value === "boolean" ? String(value).toUpperCase() : String(value);

export const timeText = (milliseconds: number): string =>
  Math.abs(milliseconds) < 1000 && milliseconds !== 0 ? `${milliseconds}ms` : `${milliseconds / 1000}s`;

/** A length of time as people say it: "18 min 20 s". */
export function durationText(milliseconds: number): string {
  if (milliseconds > 0 && milliseconds < 1000) return `${milliseconds} ms`;
  const parts = [
    [Math.floor(milliseconds / 3_600_000), "h"],
    [Math.floor(milliseconds / 60_000) % 60, "min"],
    [(milliseconds % 60_000) / 1000, "s"],
  ];
  return parts.flatMap(([count, unit]) => (count === 0 ? [] : `${count} ${unit}`)).join(" ") || "0 s";
}

export const signalText = (signal: Signal, value: number): string =>
  signal.type === "time" ? timeText(value) : valueText(signalValue(signal, value));

/** Says where in a program something happened. */
type Citation = (location: SourceLocation) => string;

/** A location in a diagram, without its coil or box, since the assignment that is cited names that already. */
const rungOf = (within?: string): string | undefined => within?.replace(/, (coil|box) .*/, "");

/** Cites the file and the line or, in a project's XML, the rung or the step that an editor shows. */
export const fileAndLine: Citation = ({ file, line, within }) =>
  ` (${rungOf(within) ?? `${basename(file)}${line === undefined ? "" : `:${line}`}`})`;

/** Cites the line alone, if the program has one file. */
export const shortCitation = (program: WiredProgram): Citation =>
  sourcesOf(program).length > 1 ? fileAndLine : ({ line, within }) => ` (${rungOf(within) ?? `line ${line}`})`;

/** The components of the plant that move by themselves, and are not driven by an output. */
export const ownComponents = cached((scenario: ProgramScenario) => {
  const driven = scenario.program.signals.flatMap((signal) => (signal.direction === "output" ? signal.driven : []));
  return componentsOf(scenario).filter(({ variable }) => !driven.includes(variable));
});

/** A text such as "tank.level: 2 → 3" for each component that the plant's step changed. */
export function plantChanges({ scenario }: ProgramAnalysis, { before, after }: PlcStep): string[] {
  return valueChanges(scenario, ownComponents(scenario), before.plant, after.plant);
}

/** What a scan did to a timer. A timer that stops has run out if its output changed, and was reset otherwise. */
function timerEffect(was: TimerState, { name, isRunning, output, preset }: TimerState): string[] {
  // A timer with no preset is the clock of a chart's step. The change of that step's X is shown instead.
  if (preset === Infinity) return [];
  if (isRunning && !was.isRunning) return [`${name} starts (${timeText(preset)})`];
  if (isRunning || !was.isRunning) return [];
  return [
    output !== was.output ? `${name} runs out (${timeText(preset)})` : `${name} is reset at ${timeText(was.elapsed)}`,
  ];
}

/** The most values of one variable that are listed one by one. Past that, only its first and last are shown. */
const MOST_VALUES = 3;

/** What some scans did. An effect that repeats is listed once, and a variable that takes many values gets one line. */
export function effectsOf(before: PlcState, scans: readonly PlcScan[], cite: Citation): string[] {
  // The output of a timer that restarts itself is on for one scan. Only its running out is listed.
  const ends = scans.at(-1)?.timers ?? [];
  const blinking = before.timers.flatMap(({ name, output }, at) => (ends[at]?.output === output ? `${name}.Q` : []));
  const allChanges = scans.flatMap(({ changes }) => changes);
  const courses = groupedBy(allChanges, ({ name }) => [name]);
  const counts = new Map([...courses].filter(([, all]) => new Set(all.map(({ to }) => to)).size > MOST_VALUES));
  function changeText(change: VariableChange): string[] {
    const { name, to, location } = change;
    const count = counts.get(name);
    if (!count) return [`${name} := ${valueText(to)}${cite(location)}`];
    return change === count.at(-1) ? [`${name}: ${valueText(count[0].from)} → ${valueText(to)}${cite(location)}`] : [];
  }
  const effects = scans.flatMap(({ changes, timers, alarm }, at) => {
    const last = scans[at - 1] ?? before;
    return [
      ...changes.filter(({ name }) => !blinking.includes(name)).flatMap(changeText),
      ...timers.flatMap((timer, index) => timerEffect(last.timers[index], timer)),
      ...(alarm && !last.alarm ? ["ALARM"] : []),
    ];
  });
  return effects.filter((effect, at) => effects.lastIndexOf(effect) === at);
}

/** Whether two scans forge the same signals to the same values, and store the same. */
const forgeAlike = (a: PlcScan, b: PlcScan): boolean =>
  a.forgedValues.size === b.forgedValues.size &&
  [...a.forgedValues].every(([signal, value]) => Object.is(b.forgedValues.get(signal), value)) &&
  a.stored.join() === b.stored.join();

/** The positions of the scans at which the attacker begins to forge otherwise, from 0. */
export const segmentStarts = (scans: readonly PlcScan[]): number[] =>
  [...scans.keys()].filter((at) => at === 0 || !forgeAlike(scans[at], scans[at - 1]));

export const scansText = (count: number): string => (count === 1 ? "one scan" : `${count} scans`);

/** How the true value of each kind of signal is introduced. */
const TRUTHS: Readonly<Record<Signal["direction"], string>> = {
  input: "truly",
  setting: "set to",
  output: "the program says",
};

/** Remarks on the reactions in which the attacker must do more than hold a forged value. */
export function reactionRemarks({ arena: { program } }: ProgramAnalysis, moves: readonly PlcStep[]): string[] {
  const arcs = moves.flatMap(({ arc }) => arc ?? []);
  return [
    ...(arcs.some((arc) => program.ending(arc) === "rhythm") ? ["keeps this state only by alternating forgeries"] : []),
    ...(arcs.some((arc) => program.outrunsTick(arc)) ? ["needs more scans than fit in a tick"] : []),
  ];
}

/** A move's scans, in segments that have the same forgeries. */
export function segmentsOf(analysis: ProgramAnalysis, move: PlcStep, cite = fileAndLine): SegmentInWords[] {
  const { scenario, arena } = analysis;
  const { scans } = move;
  const { signals, tick } = scenario.program;
  const time = tick && tick.event === move.event ? tick.milliseconds : 0;
  const timers = move.before.timers.map((timer) => ({
    ...timer,
    elapsed: Math.min(timer.preset, timer.elapsed + time),
  }));
  const starts = segmentStarts(scans);
  return starts.map((start, at) => {
    const segment = scans.slice(start, starts[at + 1]);
    const [{ forgedValues, stored }, earlier] = [segment[0], scans[start - 1]?.forgedValues ?? move.held];
    const isHeld = at === starts.length - 1 && arena.program.isSteady(move.place);
    const length = isHeld ? "" : ` for ${scansText(segment.length)}`;
    const [forgeries, holds]: string[][] = [[], []];
    for (const [index, value] of forgedValues) {
      const signal = signals[index];
      // A write overwrites the true value, so that is taken from the segment's first scan.
      const isWritten = stored.includes(index) || (signal.direction === "setting" && signal.isAssigned);
      const sent = signalText(signal, segment[isWritten ? 0 : segment.length - 1].signals[index].sent);
      const forged = signalText(signal, value);
      const truth = sent === forged ? "" : ` (${TRUTHS[signal.direction]} ${sent})`;
      if (Object.is(earlier.get(index), value) && isHeld && (start === 0 || !isWritten))
        holds.push(`holds ${signal.name} at ${forged}`);
      else if (isWritten) forgeries.push(`writes ${forged} into ${signal.name}${length}${truth}`);
      else forgeries.push(`forges ${signal.name} to ${forged}${length}${truth}`);
    }
    for (const index of earlier.keys())
      if (!forgedValues.has(index)) forgeries.push(`stops forging ${signals[index].name}`);
    if (at === starts.length - 1) holds.push(...reactionRemarks(analysis, [move]));
    return {
      forgeries,
      holds,
      last: segment[segment.length - 1],
      effects: effectsOf(scans[start - 1] ?? { ...move.before, timers }, segment, cite),
    };
  });
}

/** What happened in some consecutive moments of a run. `before` is the moment before them, which the start lacks. */
export function plcStepOf({ scenario, arena }: ProgramAnalysis, moments: readonly Moment[], before?: Moment): PlcStep {
  const stateAt = ({ plc, place }: Moment): PlcState => plc ?? arena.program.state(place);
  const [{ event }, last] = [moments[0], moments[moments.length - 1]];
  return {
    event: event < 0 || event === scenario.program.cycleEvent ? undefined : event,
    before: stateAt(before ?? moments[0]),
    held: before?.scans?.at(-1)?.forgedValues ?? NOTHING_FORGED,
    scans: moments.flatMap(({ scans = [] }) => scans),
    after: stateAt(last),
    place: last.place,
  };
}

/** The witness as moves: the reaction at the start, and then each step of the plant with its whole reaction. */
export const witnessMoves = cached(({ arena, findWitness }: ProgramAnalysis): readonly PlcStep[] => {
  const start = arena.program.state(0);
  const moves: PlcStep[] = [{ before: start, held: NOTHING_FORGED, scans: [], after: start, place: 0 }];
  for (const arc of findWitness()?.arcs ?? []) {
    const last = moves[moves.length - 1];
    const [place, scans] = [arena.target(arc), arena.program.scans(arc, last.after)];
    const after = scans.at(-1) ?? arena.program.state(place, last.after);
    if (scans.length > 0) moves[moves.length - 1] = { ...last, scans: [...last.scans, ...scans], after, place, arc };
    else
      moves.push({
        event: arena.event(arc),
        before: last.after,
        held: last.scans.at(-1)?.forgedValues ?? NOTHING_FORGED,
        scans,
        after,
        place,
      });
  }
  return moves;
});

export const PROGRAM_HEADINGS = ["Plant did", "What changed", "Attacker", "Program"];

type Lines = readonly string[];

/** A row under PROGRAM_HEADINGS. */
export type ProgramRow = readonly [event: Lines, changes: Lines, attacker: Lines, program: Lines];

/** A move as rows, one for each segment. */
export function programRows(analysis: ProgramAnalysis, move: PlcStep): ProgramRow[] {
  const { scenario, arena } = analysis;
  const event = move.event === undefined ? "(start)" : scenario.events.names[move.event];
  const segments = segmentsOf(analysis, move);
  return (segments.length > 0 ? segments : [{ forgeries: [], holds: [], effects: [] }]).map(
    ({ forgeries, holds, effects }, at, { length }) => [
      at > 0 ? [] : [event],
      [
        ...(at > 0 ? [] : plantChanges(analysis, move)),
        ...(at === length - 1 && arena.isTarget(move.place) ? ["UNSAFE"] : []),
      ],
      [...forgeries, ...holds],
      effects,
    ],
  );
}
