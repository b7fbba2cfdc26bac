// What an arena adds when a PLC program takes the supervisor's role.
//
// A place is a state of the plant and the program, at which either the plant is to move or the PLC is to react. Nothing is
// hidden, so a place's estimate, its state of the plant and its state of the supervisor all have the place's number.
//
// - A steady place has a `pass` arc for each step of the plant, and no other. Several may have one event. They are the
//   arcs of `Arena.plant` too, under the same numbers. Each leads to a place at which the PLC is to react, as place 0 is.
// - Any other place has only `insert` arcs, with the event `cycle`, and one must be taken. Each is a whole reaction,
//   and the first is the honest one. A small game lists one for every place that a reaction can end at, and a large one
//   only some. A player may also make single scans, and any forgery, through `scanOnce` and `holding`.
// - A place remembers whether a scan has raised the alarm. It is exposing if it is also steady, and it keeps its arcs,
//   since the program runs on after its alarm. Only a steady place is a target, or an unsafe state of the plant.
import type { SourceLocation } from "../base/errors.js";
import type { Valuation } from "../model/model.js";
import type { OutputSignal, SettingSignal, SignalValue } from "../scenario/program/wired-program.js";

/** The values that the attacker forges for some signals, by their positions in the program's `signals`. */
export type ForgedValues = ReadonlyMap<number, number>;

/**
 * Why a reaction ends. `steady`: the state recurs while the last forgery is held. `rhythm`: it recurs only while the
 * attacker keeps changing its forgery. `overdue`: as many scans have run as there was time for.
 */
export type ReactionEnding = "steady" | "rhythm" | "overdue";

export interface SignalState {
  /** What the plant gives an input, or what the program gives an output. */
  readonly sent: number;
  /** What the program reads of an input, or what the plant gets of an output. It differs only where it is forged. */
  readonly received: number;
}

export interface TimerState {
  readonly name: string;
  /** The time that has passed. It is in milliseconds, as `preset` is. */
  readonly elapsed: number;
  /** It is infinite for the time of a chart's step, which never runs out. */
  readonly preset: number;
  readonly isRunning: boolean;
  /** The timer's output `Q`. */
  readonly output: boolean;
}

/** The PLC and its wires at one moment. */
export interface PlcState {
  readonly plant: Valuation;
  /** The values of the signals, in the order of the program's `signals`. */
  readonly signals: readonly SignalState[];
  /** The timers that bear on the verdict. */
  readonly timers: readonly TimerState[];
  /** The other variables that bear on it: the program's own, and what an instance of a block keeps between scans. */
  readonly variables: readonly { readonly name: string; readonly value: SignalValue }[];
  /** Whether the alarm's condition held after the last scan. */
  readonly alarm: boolean;
  /** The program's whole memory, from which the next state is worked out. */
  readonly memory: Float64Array;
}

/** A variable that a scan changed, with the last line that did so. */
export interface VariableChange {
  readonly name: string;
  readonly from: SignalValue;
  readonly to: SignalValue;
  readonly location: SourceLocation;
}

/** One scan, with the state after it. */
export interface PlcScan extends PlcState {
  readonly forgedValues: ForgedValues;
  /** The forged outputs that were also written to the program's variables. */
  readonly stored: readonly number[];
  /** The outputs, the variables and the outputs of timers that it changed, in the order of the assignments. */
  readonly changes: readonly VariableChange[];
}

/** What the warnings about a program ask of its game. An answer is missing if it was not found within the limits. */
export interface ProgramSurvey {
  /** Whether a reaction with no attack can raise the alarm. */
  hasFalseAlarm(): boolean | undefined;
  /** Whether a reaction was met that was still changing when its scans were due. */
  isEverOverdue(): boolean;
  /** Whether a state is reached after which `tick` is never possible again. */
  canStopTime(): boolean | undefined;
  /** Whether a setting keeps one value in all honest runs, from the first scan on. */
  isConstant(setting: SettingSignal): boolean | undefined;
  /** The outputs of which it is not known whether they give pulses that the plant never sees. */
  undecidedPulses(): readonly OutputSignal[];
}

export interface ProgramView {
  isSteady(place: number): boolean;
  /** Whether the alarm has held after any scan on the way to the place. */
  isAlarmed(place: number): boolean;
  /** The last forgeries that an arc makes. A step of the plant and an honest reaction have none. */
  forgedValues(arc: number): ForgedValues;
  /** Why the plant may move on after an arc. A step of the plant and a single scan have no ending. */
  ending(arc: number): ReactionEnding | undefined;
  /** Whether an arc runs more scans than there is time for. */
  outrunsTick(arc: number): boolean;
  /**
   * Some values worth forging for a signal at a place, ascending: one from each class that the comparisons tell apart.
   */
  offeredValues(place: number, signal: number): number[];
  /**
   * The state at a place. A place does not hold what was last read, nor any variable that each scan writes before it
   * reads it. Those are taken from `before`, the state one arc earlier, and are as at the start if that is left out.
   */
  state(place: number, before?: PlcState): PlcState;
  /** The scans of an arc: none for a step of the plant, and otherwise at least one. `before` is as for `state`. */
  scans(arc: number, before?: PlcState): PlcScan[];
  /** The first arc of a place at which the PLC is to react. It is quicker to find than all of them. */
  honestArc(place: number): number;
  /** The arc from a place at which the PLC is to react, that runs one scan with these forgeries, whether or not `arcs` lists it. */
  scanOnce(place: number, forgedValues: ForgedValues, stored?: readonly number[]): number;
  /** The arcs that hold these forgeries until a state recurs: one to each state of that cycle, in order. */
  holding(place: number, forgedValues: ForgedValues, stored?: readonly number[]): number[];
  /** Whether the whole game is small enough to be listed in about a second. `counts` is quick exactly if it is. */
  isSmall(): boolean;
  readonly survey: ProgramSurvey;
}
