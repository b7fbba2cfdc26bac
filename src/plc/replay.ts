/** Runs a program on the inputs of a log, and compares what it computes with what the log says. */
import type { DataType } from "./data-types.js";
import { bitOfWord } from "./data-types.js";
import { PlcFault } from "./operators.js";
import { initialMemory, type PlcProgram } from "./program.js";
import { type CompiledScan, compileScan } from "./scan.js";

/** Stands for an empty cell. NaN cannot, since a real may be logged as that. */
export const NO_VALUE = -Number.MIN_VALUE;

/** A variable that a log records, or one bit of it. */
export interface LoggedSignal {
  readonly name: string;
  readonly slot: number;
  readonly bit?: number;
  readonly type: DataType;
  /** Whether the program is given its values, and so they are not compared. */
  readonly isInput: boolean;
}

/** What a PLC read and wrote in one scan. */
export interface LoggedScan {
  /** In milliseconds. It never falls. */
  readonly time: number;
  /** The value of each signal. With `NO_VALUE`, an input keeps its last one and an output is not compared. */
  readonly values: Float64Array;
  /** The line in the log at which the scan starts. */
  readonly line: number;
  /** The line of each value, where they do not share a row. */
  readonly lines?: Float64Array;
}

const REAL_TOLERANCE = 1e-6;

function agree(logged: number, computed: number, { kind }: DataType): boolean {
  if (kind !== "real") return logged === computed;
  if (!Number.isFinite(logged) || !Number.isFinite(computed)) return Object.is(logged, computed);
  return Math.abs(logged - computed) <= REAL_TOLERANCE * Math.max(Math.abs(logged), Math.abs(computed));
}

/** A PLC that starts from its initial values and is fed one logged scan after another. */
export class Replayer {
  readonly memory: Float64Array;
  /** The signals, by position, whose logged value differed from the computed one in the last scan. */
  readonly differing: number[] = [];
  private readonly body: CompiledScan;
  private readonly inputs: readonly number[];
  private readonly outputs: readonly number[];
  /** The last value that the log gave each input. */
  private readonly held: Float64Array;
  private time: number | undefined;

  constructor(
    private readonly program: PlcProgram,
    private readonly signals: readonly LoggedSignal[],
    private readonly file: string,
  ) {
    this.body = compileScan(program.body);
    this.memory = initialMemory(program);
    this.inputs = [...signals.keys()].filter((at) => signals[at].isInput);
    this.outputs = [...signals.keys()].filter((at) => !signals[at].isInput);
    this.held = Float64Array.from(signals, (signal) => this.valueOf(signal));
  }

  valueOf({ slot, bit }: Pick<LoggedSignal, "slot" | "bit">): number {
    return bit === undefined ? this.memory[slot] : bitOfWord(this.memory[slot], bit);
  }

  /** The value that the last scan was given for the input at this position. */
  given(at: number): number {
    return this.held[at];
  }

  scan({ time, values, line }: LoggedScan): void {
    const { memory, signals, held, differing } = this;
    const elapsed = time - (this.time ?? time);
    this.time = time;
    for (const { running, clock } of this.program.timers) if (memory[running]) memory[clock] += elapsed;
    for (const at of this.inputs) {
      if (values[at] !== NO_VALUE) held[at] = values[at];
      const { slot, bit } = signals[at];
      if (bit === undefined) memory[slot] = held[at];
      else this.setBit(slot, bit, held[at]);
    }
    try {
      this.body(memory);
    } catch (error) {
      if (!(error instanceof PlcFault)) throw error;
      throw new PlcFault(`${error.reason}, in the scan of ${this.file}:${line}`, error.location);
    }
    if (differing.length > 0) differing.length = 0;
    for (const at of this.outputs) {
      const logged = values[at];
      const computed = this.valueOf(signals[at]);
      if (logged !== computed && logged !== NO_VALUE && !agree(logged, computed, signals[at].type)) differing.push(at);
    }
  }

  private setBit(slot: number, bit: number, value: number): void {
    const { bits, min } = this.program.slots[slot].type;
    const weight = min < 0 && bit === bits - 1 ? -(2 ** bit) : 2 ** bit;
    this.memory[slot] += (value - bitOfWord(this.memory[slot], bit)) * weight;
  }
}
