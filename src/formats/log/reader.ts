/** Reads a log of a PLC program: CSV with a row for each scan, or a row for each value of each tag. */
import { InputError, type SourceLocation } from "../../base/errors.js";
import { abridged, counted, quote } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import { type BlockStore, NumberTable } from "../../files/number-table.js";
import { bitOfWord, LINT } from "../../plc/data-types.js";
import type { PlcProgram } from "../../plc/program.js";
import { type LoggedSignal, NO_VALUE } from "../../plc/replay.js";
import { CellError, CellReader, THOUSANDS } from "./cells.js";
import { type LogChoices, type TimeUnit, UNIT_LENGTHS } from "./choices.js";
import { unitNamed } from "./headings.js";
import { StampReader } from "./stamps.js";
import { cellText, type LogTable, logTable } from "./table.js";
import { type TagMatch, TagReader } from "./tags.js";

/** What a row of a series holds. `date` is a position in the log's dates, and `time` is as `StampReader` gives it. */
export const ROW = { line: 0, date: 1, time: 2, values: 3 } as const;

/** In a log with a row for each tag, the most unknown tags that are kept for the warning. */
const MOST_UNKNOWN_TAGS = 10_000;
const OWN_TIMES = "is not the row's time; each tag has times of its own here, so save a row for each tag";

/** Rows that share their signals: all of a log with a row for each scan, or else those of one tag. */
export interface Series {
  readonly matches: readonly TagMatch[];
  readonly rows: NumberTable;
}

/** A log with its cells read, in the order of the file. */
export interface StoredLog {
  readonly header: SourceLocation;
  /** The signals of each series in turn. */
  readonly signals: readonly LoggedSignal[];
  readonly series: readonly Series[];
  readonly hasRowPerTag: boolean;
  readonly stamps: Pick<StampReader, "form" | "dates">;
  /** The unit of a bare time, if the user or the log has stated it. */
  readonly unit?: TimeUnit;
  /** The signals that have a value in some row. */
  readonly valued: ReadonlySet<LoggedSignal>;
  /** The columns or tags that name nothing. */
  readonly passedOver: readonly string[];
  readonly warnings: readonly Warning[];
}

/** Turns rows of cells into rows of numbers. */
class RowReader {
  readonly stamps: StampReader;
  /** The units of time in the row of units below the header, if there is one. */
  units: readonly (TimeUnit | undefined)[] = [];
  private readonly cells: CellReader;
  private readonly width: number;
  /** The first cell that may have a separator of thousands, while no other shows that it has not. */
  private doubt: InputError | undefined;

  constructor(
    private readonly table: LogTable,
    private readonly file: string,
  ) {
    this.cells = new CellReader(table.delimiter);
    this.stamps = new StampReader(this.cells);
    this.width = table.headings.findLastIndex((heading) => heading !== "") + 1;
  }

  private fault(cells: readonly string[], at: number, line: number, error: unknown): unknown {
    if (!(error instanceof CellError)) return error;
    const cell = `the cell ${quote(cellText(cells[at]))} in the column ${quote(this.table.headings[at])}`;
    return new InputError(`${cell} ${error.message}`, { file: this.file, line });
  }

  private noteDoubt(cells: readonly string[], at: number, line: number): void {
    this.doubt ??= this.fault(cells, at, line, new CellError(THOUSANDS)) as InputError;
  }

  /** Whether a row holds no values: it is empty, a comment, a line of words, the header again, or a row of units. */
  private isAside(cells: readonly string[]): boolean {
    const { headings, layout } = this.table;
    const texts = cells.map(cellText);
    // In a full row, # starts a spreadsheet's error value.
    const isComment = /^(?:#|\/\/)/.test(texts[0]) && texts.length < this.width;
    if (isComment || texts[layout.time] === headings[layout.time]) return true;
    const isUnits =
      this.stamps.form === undefined && !texts.some((text) => /^[-+]?[\d.,]+$|\d:\d\d|^(?:true|false)$/i.test(text));
    if (isUnits && !this.units.some(Boolean)) this.units = texts.map(unitNamed);
    return isUnits || (texts.slice(1).every((text) => text === "") && !/^[-+]?[\d.,]/.test(texts[0]));
  }

  /** Calls `visit` on each row that holds values, with its line and its time in `row`. */
  async forEach(row: Float64Array, visit: (cells: readonly string[], line: number) => void): Promise<void> {
    const { width, stamps, file } = this;
    const { time: timeAt, date, milliseconds, otherTimes } = this.table.layout;
    await this.table.forEachRow((cells, line) => {
      const time = cellText(cells[timeAt] ?? "");
      if ((cells.length !== width || !/\d/.test(time)) && this.isAside(cells)) return;
      if (cells.length < width || (cells.length > width && cells.slice(width).some((cell) => cell.trim() !== ""))) {
        const why = cells.length > width ? "; with decimal commas, put semicolons between the cells" : "";
        const cause = `this row has ${counted(cells.length, "cell")}, and the header has ${width}${why}`;
        throw new InputError(cause, { file, line });
      }
      let at = timeAt;
      try {
        row[ROW.line] = line;
        row[ROW.time] = stamps.read(time, date === undefined ? "" : cellText(cells[date]), line);
        row[ROW.date] = stamps.date;
        if (this.cells.isInDoubt) this.noteDoubt(cells, at, line);
        if (milliseconds !== undefined && !/[.,]\d+$/.test(time)) {
          at = milliseconds;
          if (!/^\d{0,3}$/.test(cellText(cells[at]))) throw new CellError("is no number of milliseconds from 0 to 999");
          row[ROW.time] += Number(cellText(cells[at]));
        }
        for (at of otherTimes) if (cellText(cells[at]) !== time) throw new CellError(OWN_TIMES);
      } catch (error) {
        throw this.fault(cells, at, line, error);
      }
      visit(cells, line);
    });
    if (this.cells.isInDoubt) throw this.doubt;
  }

  value(cells: readonly string[], at: number, line: number, { signal: { type }, unit, wordBit }: TagMatch): number {
    try {
      const unitLength = type.kind === "time" ? UNIT_LENGTHS[unit ?? this.units[at] ?? "s"] : 1;
      const value = this.cells.value(cells[at], wordBit === undefined ? type : LINT, unitLength);
      if (this.cells.isInDoubt) this.noteDoubt(cells, at, line);
      return wordBit === undefined || value === NO_VALUE ? value : bitOfWord(value, wordBit);
    } catch (error) {
      throw this.fault(cells, at, line, error);
    }
  }
}

interface Reading {
  readonly table: LogTable;
  readonly header: SourceLocation;
  readonly reader: RowReader;
  readonly tags: TagReader;
  readonly store: BlockStore;
  readonly valued: Set<LoggedSignal>;
}

/** The series of a log, and all the tags that it has. */
type Contents = { readonly series: Series[]; readonly tags: readonly string[] };

async function readRowPerScan({ table, header, reader, tags, store, valued }: Reading): Promise<Contents> {
  const { headings, layout } = table;
  const special = [layout.time, layout.date, layout.milliseconds, ...layout.otherTimes];
  const others = [...headings.keys()].filter((at) => !special.includes(at) && headings[at] !== "");
  const found = new Map(others.flatMap((at) => tags.matches(headings[at]).map((match) => [match, at])));
  const matches = tags.choose([...found.keys()], header);
  const columns = matches.map((match) => found.get(match) as number);
  const row = new Float64Array(ROW.values + matches.length);
  const rows = new NumberTable(row.length, store);
  const hasValue = new Uint8Array(matches.length);
  await reader.forEach(row, (cells, line) => {
    for (let at = 0; at < columns.length; at++) {
      row[ROW.values + at] = reader.value(cells, columns[at], line, matches[at]);
      if (row[ROW.values + at] !== NO_VALUE) hasValue[at] = 1;
    }
    rows.add(row);
  });
  for (const [at, { signal }] of matches.entries()) if (hasValue[at]) valued.add(signal);
  return { series: [{ matches, rows }], tags: others.map((at) => headings[at]) };
}

async function readRowPerTag(
  { header, reader, tags, store, valued }: Reading,
  columns: { readonly tag: number; readonly value: number },
): Promise<Contents> {
  // Which tags are used is known only at the end, so the error for a bad value is kept until then.
  const byTag = new Map<string, (Series & { fault?: unknown }) | undefined>();
  const row = new Float64Array(ROW.values + LINT.bits);
  await reader.forEach(row, (cells, line) => {
    const tag = cellText(cells[columns.tag]);
    if (!byTag.has(tag)) {
      const matches = tags.matches(tag);
      if (matches.length > 0) byTag.set(tag, { matches, rows: new NumberTable(ROW.values + matches.length, store) });
      else if (byTag.size < MOST_UNKNOWN_TAGS) byTag.set(tag, undefined);
    }
    const series = byTag.get(tag);
    if (!series || series.fault) return;
    try {
      for (const [at, match] of series.matches.entries()) {
        row[ROW.values + at] = reader.value(cells, columns.value, line, match);
        if (row[ROW.values + at] !== NO_VALUE) valued.add(match.signal);
      }
      series.rows.add(row.subarray(0, ROW.values + series.matches.length));
    } catch (error) {
      series.fault = error;
    }
  });
  const all = [...byTag.values()].filter((series) => series !== undefined);
  const candidates = all.flatMap(({ matches }) => matches);
  const chosen = new Set(tags.choose(candidates, header));
  const series = all.filter(({ matches }) => chosen.has(matches[0]));
  for (const { fault } of series) if (fault) throw fault;
  return { series, tags: [...byTag.keys()] };
}

/** Refuses a log that has none of the inputs, and warns of all that is missing, passed over or guessed. */
function coverageWarnings(
  { slots }: PlcProgram,
  { tags, header: location, valued }: Reading,
  matches: readonly TagMatch[],
  passedOver: readonly string[],
): Warning[] {
  const logged = new Set(matches.flatMap(({ signal }) => (valued.has(signal) ? signal.slot : [])));
  const missing = tags.inputSlots.filter((slot) => !logged.has(slot));
  const nameOf = (slot: number): string => slots[slot].name;
  const missingNames = abridged(missing.map(nameOf), 8);
  const unknown = abridged(passedOver.map(quote), 12);
  const hasInput = [...logged].some((slot) => slots[slot].role === "input" || tags.inputSlots.includes(slot));
  if (!hasInput && missing.some((slot) => !slots[slot].standsFor)) {
    const cause = `no input has a column with values in the log: ${missingNames}${unknown && `; it has ${unknown}`}`;
    throw new InputError(`${cause}; give a tag its variable with --map TAG=VARIABLE`, location);
  }
  const warnings: Warning[] = [];
  if (passedOver.length > 0) {
    const [hint = ""] = passedOver.slice(0, 100).flatMap((tag) => {
      const near = tags.hint(tag, logged);
      return near ? near.replace("; did", `; by ${quote(tag)}, did`) : [];
    });
    const cause = `passed over, as the program has no such variable (--map names one): ${unknown}${hint}`;
    warnings.push({ code: "unknown-column", cause, location });
  }
  const guessed = matches.filter(({ fit }) => fit === "foreign prefix");
  if (guessed.length > 0) {
    const readings = guessed.map(({ tag, signal }) => `${quote(tag)} as ${signal.name}`);
    warnings.push({ code: "foreign-prefix", cause: `tags are read by their ends: ${abridged(readings, 4)}`, location });
  }
  if (missing.length > 0) {
    const cause = `the log has no column for ${counted(missing.length, "input")}, left at the initial value: ${missingNames}`;
    warnings.push({ code: "unlogged-input", cause, location });
  }
  return warnings;
}

/** Reads the text in `pieces` once, and keeps its numbers in `store`. */
export async function readLog(
  pieces: AsyncGenerator<string>,
  file: string,
  program: PlcProgram,
  choices: LogChoices,
  store: BlockStore,
): Promise<StoredLog> {
  const tags = new TagReader(program, choices);
  const table = await logTable(pieces, file, (heading) => tags.matches(heading).length > 0, choices.time);
  const { layout, headings } = table;
  const [header, reader] = [{ file, line: table.line }, new RowReader(table, file)];
  const reading = { table, header, reader, tags, store, valued: new Set<LoggedSignal>() };
  const { series, tags: all } = await (layout.perTag ? readRowPerTag(reading, layout.perTag) : readRowPerScan(reading));
  const { stamps, units } = reader;
  if (stamps.form === undefined) throw new InputError("the log has no rows below its header", header);
  const unit = choices.timeUnit ?? layout.unit ?? units[layout.time];
  if (stamps.form === "number" && unit === undefined && layout.unknownNote)
    throw new InputError(`the unit of ${quote(headings[layout.time])} is not known; give it with --time-unit`, header);
  const matches = series.flatMap((each) => each.matches);
  const used = new Set(matches.map(({ tag }) => tag));
  const passedOver = [...new Set(all)].filter((tag) => !used.has(tag) && !tags.isIgnored(tag));
  const warnings = coverageWarnings(program, reading, matches, passedOver);
  if (series.length === 0) throw new InputError("no tag in the log names a variable; name one with --map", header);
  const signals = matches.map(({ signal }) => signal);
  const hasRowPerTag = layout.perTag !== undefined;
  return { header, signals, series, hasRowPerTag, stamps, unit, valued: reading.valued, passedOver, warnings };
}
