// A PLC program with its signals tied to a plant: what a scenario holds beside its model when it has `program`.
import type { SourceLocation } from "../../base/errors.js";
import type { ProgramSource } from "../../formats/program-source.js";
import type { Expression } from "../../model/expression.js";
import type { Variable } from "../../model/model.js";
import { type DataType, literalText, REAL } from "../../plc/data-types.js";
import type { PlcProgram } from "../../plc/program.js";

/** What a user sees of a value in a program. A literal of an enumeration is its name, and a time is in milliseconds. */
export type SignalValue = boolean | number | string;

/** How far an attacker can forge a number: to no less than `min`, no more than `max`, and within `bias` of the truth. */
export interface SignalLimits {
  readonly min?: number;
  readonly max?: number;
  readonly bias?: number;
}

interface SignalBase {
  /** The program's name for it, as it is declared. */
  readonly name: string;
  /** The signal's declaration in the program. */
  readonly location?: SourceLocation;
  /** The event that stands for it in devices and in an attacker's lists. No step of the plant has that event. */
  readonly event: number;
  /** The signal's position in the program's memory. */
  readonly slot: number;
  readonly type: "bool" | "int" | "real" | "time" | "enum";
  /** The name of each value of an enumeration, from 0. */
  readonly labels?: readonly string[];
  /** What narrows its forgeries. With none, an attacker can forge any value of its type. */
  readonly limits?: SignalLimits;
  /** The forgeries to try and to offer first. They narrow nothing. */
  readonly suggested: readonly number[];
}

export interface InputSignal extends SignalBase {
  readonly direction: "input";
  /** The input's true value, over the plant's variables. */
  readonly wire: Expression;
  /** Whether nothing in the model gives it. It is then a `BOOL` that changes at any time. */
  readonly isFree: boolean;
  /** Whether an output or the alarm may depend on the value that it has at the start of a scan. */
  readonly isRead: boolean;
}

/** A variable that keeps its value unless the program, an operator or an attacker writes it. */
export interface SettingSignal extends SignalBase {
  readonly direction: "setting";
  /** Whether the program assigns it anywhere. A forgery then overwrites it, and otherwise lasts for one scan. */
  readonly isAssigned: boolean;
  /** Whether the program may give it another value than its initial one. */
  readonly isChanged: boolean;
  /** Whether an output or the alarm may depend on the value that it has at the start of a scan. */
  readonly isRead: boolean;
  readonly address?: string;
  /** The values that the scenario lists for it. The first is its slot's initial value. */
  readonly listed?: readonly number[];
}

export interface OutputSignal extends SignalBase {
  readonly direction: "output";
  /** The `input` variables of the model that it drives. Mostly there is one. */
  readonly driven: readonly number[];
  /** Whether the plant sees it as true from any scan in which it is, up to and with its next tick. */
  readonly isPulse: boolean;
}

export type Signal = InputSignal | SettingSignal | OutputSignal;

/** A step in which the operator stores a value in a setting. It is possible whenever the slot holds another. */
export interface OperatorStep {
  readonly event: number;
  readonly slot: number;
  readonly value: number;
}

export interface Tick {
  readonly event: number;
  readonly milliseconds: number;
  /** Whether the model has the event. Otherwise a tick is always possible. */
  readonly isInModel: boolean;
}

export interface Plc {
  /** Its name under `plcs`. A lone PLC has none. */
  readonly name?: string;
  /** Its files, with their texts as they were read. */
  readonly sources: readonly ProgramSource[];
}

export interface WiredProgram {
  /** The name of the `PROGRAM`, or those of the PLCs. */
  readonly name: string;
  readonly plcs: readonly Plc[];
  /** The programs of all the PLCs, as one. Its code sets the slot `alarm`, if there is an alarm. */
  readonly code: PlcProgram;
  /** The inputs, the settings and the outputs, each in the order of their declarations. */
  readonly signals: readonly Signal[];
  /** The variables that would be free inputs or settings, if an output or the alarm depended on them. */
  readonly unusedSlots: readonly number[];
  readonly operatorSteps: readonly OperatorStep[];
  /** The length of a scan, if the scenario or a task gives it. */
  readonly scanMilliseconds?: number;
  /** The conditions of the alarms, as one text, if there are any. */
  readonly alarm?: string;
  /** The passing of time. It is missing if no timer counts and the model has no `tick`. */
  readonly tick?: Tick;
  /** The count of the first events: the steps of the model, the tick and the operator. The signals' events follow. */
  readonly plantEvents: number;
  /** The event `cycle`, which every move of the PLC has. */
  readonly cycleEvent: number;
}

/** The files of all the PLCs. */
export const sourcesOf = ({ plcs }: WiredProgram): ProgramSource[] => plcs.flatMap(({ sources }) => sources);

/** How a signal's value, or that of any slot of such a type, is shown. */
export function signalValue({ type, labels }: Pick<Signal, "type" | "labels">, value: number): SignalValue {
  if (type === "bool") return value !== 0;
  // JSON has no numbers for NaN and the infinities.
  if (!Number.isFinite(value)) return String(value);
  // A `REAL` has 32 bits, and its further digits would only show how it was rounded.
  if (type === "real" && Math.fround(value) === value) return Number(literalText(value, REAL));
  return labels?.[value] ?? value;
}

/** How the values of a type are shown. */
export function displayOf({ kind, values }: DataType): Pick<Signal, "type" | "labels"> {
  if (kind === "enumeration") return { type: "enum", labels: values };
  return { type: kind === "integer" || kind === "bits" ? "int" : kind };
}

/** The positions in `signals` of those that an attacker has compromised. */
export function compromisedSignals({ signals }: WiredProgram, { insert }: { insert: readonly number[] }): number[] {
  return signals.flatMap(({ event }, signal) => (insert.includes(event) ? signal : []));
}

/** The position of a label among others, whatever its letter case, or -1. */
export function labelIndex(labels: readonly string[], label: string): number {
  return labels.findIndex((other) => other.toUpperCase() === label.toUpperCase());
}

/** What an output's value is to a variable that it drives. Enumerations are matched by the names of their values. */
export function drivenValue({ labels }: Pick<Signal, "labels">, variable: Variable, value: number): number {
  return labels && variable.type === "enum" ? labelIndex(variable.labels ?? [], labels[value] ?? "") : value;
}

/** The slots of the outputs and of the alarm: the roots of the cone of influence. */
export function resultSlots(code: PlcProgram, outputs: Iterable<number>): number[] {
  return [...outputs, ...(code.alarm === undefined ? [] : [code.alarm])];
}
