/** Replays a program's files on a log's file. The log is read once, and its scans are run again for each listing. */
import { InputError } from "../../base/errors.js";
import type { Warning } from "../../base/warning.js";
import { type FileLimitOptions, fileLimits } from "../../files/limits.js";
import { BlockStore, NumberTable } from "../../files/number-table.js";
import { textPieces } from "../../files/text-stream.js";
import { type DataType, literalText } from "../../plc/data-types.js";
import type { PlcProgram } from "../../plc/program.js";
import { type LoggedScan, type LoggedSignal, Replayer } from "../../plc/replay.js";
import type { PlcChoices } from "../program-source.js";
import { readProgramFiles } from "../read-program.js";
import type { LogChoices } from "./choices.js";
import { dateWarnings, type ReplaySetup, startWarnings, unitWarnings } from "./doubts.js";
import { readLog } from "./reader.js";
import { type LogTimeline, scansOf, timelinesOf } from "./timeline.js";

export interface ReplayChoices extends FileLimitOptions, LogChoices, PlcChoices {}

/** A value in a log that the program does not compute. A BOOL is 0 or 1, and a TIME is in seconds. */
export interface ReplayMismatch {
  /** The line in the log. */
  readonly line: number;
  readonly name: string;
  readonly logged: number;
  readonly computed: number;
}

export interface ReplayOutcome {
  readonly cycles: number;
  readonly mismatches: readonly ReplayMismatch[];
  /** The names of the signals that were compared. */
  readonly compared: readonly string[];
  /** The columns or tags that name no variable. */
  readonly passedOver: readonly string[];
  /** If the log has nothing to compare: the value of each of the program's outputs after each scan. */
  readonly outputs?: Readonly<Record<string, readonly number[]>>;
}

/** A value as a log holds it. */
function loggedNumber(value: number, type: DataType): number {
  return type.kind === "time" ? value / 1000 : type.kind === "real" ? Number(literalText(value, type)) : value;
}

/** The program's outputs or, if it declares none, its other variables; but none that the log gives it. */
function shownSignals({ slots }: PlcProgram, logged: readonly LoggedSignal[]): LoggedSignal[] {
  const given = new Set(logged.flatMap(({ slot, isInput }) => (isInput ? slot : [])));
  const withRole = (wanted: string): LoggedSignal[] =>
    slots.flatMap(({ name, type, role }, slot) =>
      role === wanted && !given.has(slot) ? { name, type, slot, isInput: false } : [],
    );
  const outputs = withRole("output");
  return outputs.length > 0 ? outputs : withRole("local").filter(({ name }) => !name.includes("."));
}

/** The result of a replay. The constructor does all that can fail, and the long lists are generated on demand. */
export class ReplayedLog {
  readonly scanCount: number = 0;
  readonly differingScans: number = 0;
  readonly mismatchCount: number = 0;
  readonly compared: readonly string[];
  readonly passedOver: readonly string[];
  readonly warnings: readonly Warning[];
  readonly file: string;

  constructor(
    private readonly setup: ReplaySetup,
    otherTimelines: readonly LogTimeline[],
    private readonly store: BlockStore,
  ) {
    const { program, log, timeline, results } = setup;
    const location = log.header;
    this.file = location.file;
    this.compared = results.filter((signal) => log.valued.has(signal)).map(({ name }) => name);
    this.passedOver = log.passedOver;
    const warnings = [...log.warnings, ...dateWarnings(setup, otherTimelines), ...startWarnings(setup)];
    if (timeline.isNewestFirst) {
      const cause = "the newest row is first, so the log was read from its end";
      warnings.push({ code: "newest-first", cause, location });
    }
    const plc = this.started();
    let [lastTime, repeats] = [Number.NaN, 0];
    for (const scan of scansOf(log, timeline)) {
      plc.scan(scan);
      this.scanCount++;
      this.mismatchCount += plc.differing.length;
      if (plc.differing.length > 0) this.differingScans++;
      if (scan.time === lastTime) repeats++;
      lastTime = scan.time;
    }
    const differs = this.mismatchCount > 0;
    warnings.push(...unitWarnings(setup, differs ? "differs" : this.compared.length > 0 ? "matched" : "printed"));
    if (differs && program.timers.length > 0 && 2 * repeats >= this.scanCount) {
      const cause = "most rows have the time of the row before, so timers cannot be followed; save finer times";
      warnings.push({ code: "coarse-time", cause, location });
    }
    this.warnings = [...program.warnings, ...warnings, ...(differs ? program.assumptions : [])];
  }

  private started(): Replayer {
    return new Replayer(this.setup.program, this.setup.log.signals, this.file);
  }

  /** Gives each scan once `plc` has run it. */
  private *run(plc: Replayer): Generator<LoggedScan> {
    for (const scan of scansOf(this.setup.log, this.setup.timeline)) {
      plc.scan(scan);
      yield scan;
    }
  }

  *mismatches(): Generator<ReplayMismatch> {
    if (this.mismatchCount === 0) return;
    const plc = this.started();
    for (const { values, line, lines } of this.run(plc)) {
      for (const at of plc.differing) {
        const signal = this.setup.log.signals[at];
        const { name, type } = signal;
        const [logged, computed] = [loggedNumber(values[at], type), loggedNumber(plc.valueOf(signal), type)];
        yield { line: lines?.[at] ?? line, name, logged, computed };
      }
    }
  }

  /** If nothing was compared: the name of each output, and its value after each scan. */
  outputs(): [string, Iterable<number>][] {
    const { results } = this.setup;
    const [plc, row] = [this.started(), new Float64Array(1)];
    const tables = results.map(() => new NumberTable(1, this.store));
    for (const _ of this.run(plc)) {
      for (let at = 0; at < results.length; at++) {
        row[0] = plc.valueOf(results[at]);
        tables[at].add(row);
      }
    }
    function* values(at: number): Generator<number> {
      for (const rows = tables[at].rows(); rows.next(); ) yield loggedNumber(rows.numbers[rows.at], results[at].type);
    }
    return results.map(({ name }, at) => [name, values(at)]);
  }

  /** If nothing was compared: a header, and a row for each scan with its inputs and outputs. It can be replayed. */
  *completedLog(): Generator<(string | number)[]> {
    const { log, results } = this.setup;
    const inputs = [...log.signals.entries()].filter(([, { isInput }]) => isInput);
    yield ["time", ...inputs.map(([, { name }]) => name), ...results.map(({ name }) => name)];
    const plc = this.started();
    for (const { time } of this.run(plc)) {
      const row = [time / 1000];
      for (const [at, { type }] of inputs) row.push(loggedNumber(plc.given(at), type));
      for (const signal of results) row.push(loggedNumber(plc.valueOf(signal), signal.type));
      yield row;
    }
  }

  /** All of the result at once, for a caller who has the memory for it. */
  outcome(): ReplayOutcome {
    const { scanCount: cycles, compared, passedOver } = this;
    const outcome = { cycles, mismatches: [...this.mismatches()], compared, passedOver };
    if (compared.length > 0) return outcome;
    return { ...outcome, outputs: Object.fromEntries(this.outputs().map(([name, values]) => [name, [...values]])) };
  }
}

/** Replays a log, from a path or a named stream. The result can be read only within `use`. */
export async function replayFiles<T>(
  programFiles: readonly string[],
  source: string | { readonly file: string; readonly stream: AsyncIterable<Uint8Array> },
  choices: ReplayChoices,
  use: (replayed: ReplayedLog) => T,
): Promise<T> {
  if (programFiles.length === 0) throw new InputError("replay needs the program's file, and then the log");
  const misplaced = programFiles.find((file) => /\.csv$|^-$/i.test(file));
  if (misplaced) throw new InputError("this is a log; give the program first, and one log last", { file: misplaced });
  const limits = fileLimits(choices);
  const program = readProgramFiles(programFiles, limits, choices);
  const { file, stream } = typeof source === "string" ? { file: source, stream: undefined } : source;
  const [pieces, store] = [textPieces(file, limits, stream), new BlockStore()];
  try {
    const log = await readLog(pieces, file, program, choices, store);
    const [timeline, ...others] = await timelinesOf(log, choices.dateOrder);
    const compared = log.signals.filter((signal) => !signal.isInput && log.valued.has(signal));
    const results = compared.length > 0 ? compared : shownSignals(program, log.signals);
    return use(new ReplayedLog({ program, log, timeline, results }, others, store));
  } finally {
    store.close();
    await pieces.return(undefined);
  }
}
