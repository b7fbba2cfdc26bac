/** Decides what the times of a log mean, and gives its scans in the order of time. */
import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import type { RowCursor } from "../../files/number-table.js";
import { TIME } from "../../plc/data-types.js";
import { type LoggedScan, NO_VALUE } from "../../plc/replay.js";
import { DATE_ORDERS, type DateOrder, type TimeUnit, UNIT_LENGTHS } from "./choices.js";
import { ROW, type Series, type StoredLog } from "./reader.js";

/** One way to read the times of a log. */
export interface LogTimeline {
  /** What a row's time counts. */
  readonly unit: TimeUnit;
  readonly isNewestFirst: boolean;
  readonly dateOrder?: DateOrder;
  /** The start of each of the log's dates, in milliseconds. */
  readonly dates?: readonly number[];
}

/** The rows of one series, from the oldest, with their times in milliseconds. */
class TimedRows {
  readonly row: RowCursor;
  readonly valueCount: number;
  /** Infinite once the rows have ended. */
  time: number;
  /** The time after which a clock with no date starts again, and how much of that has been added. */
  private readonly period: number;
  private carried = 0;

  /** `start` is when the log begins, if that is known from another series. */
  constructor(
    { stamps }: StoredLog,
    { rows, matches }: Series,
    private readonly timeline: LogTimeline,
    start = Number.NEGATIVE_INFINITY,
  ) {
    this.row = rows.rows(timeline.isNewestFirst);
    this.valueCount = matches.length;
    this.period = stamps.form === "clock" ? UNIT_LENGTHS.d : stamps.form === "minutes" ? UNIT_LENGTHS.h : 0;
    this.time = start;
    this.advance();
  }

  get line(): number {
    return this.row.numbers[this.row.at + ROW.line];
  }

  advance(): void {
    const { row, period, timeline } = this;
    if (!row.next()) {
      this.time = Number.POSITIVE_INFINITY;
      return;
    }
    const day = timeline.dates?.[row.numbers[row.at + ROW.date]] ?? 0;
    const time = day + Math.round(row.numbers[row.at + ROW.time] * UNIT_LENGTHS[timeline.unit]);
    if (time + this.carried < this.time - period / 2) this.carried += period;
    this.time = time + this.carried;
  }
}

function allRows(log: StoredLog, timeline: LogTimeline): TimedRows[] {
  const [first, ...others] = log.series;
  const leader = new TimedRows(log, first, timeline);
  return [leader, ...others.map((series) => new TimedRows(log, series, timeline, leader.time))];
}

/** The scans in order of time, all in one reused object. With a row for each tag, the rows of one time make a scan. */
export function* scansOf(log: StoredLog, timeline: LogTimeline): Generator<LoggedScan, undefined> {
  const all = allRows(log, timeline);
  const values = new Float64Array(log.signals.length);
  const lines = log.hasRowPerTag ? new Float64Array(values.length) : undefined;
  const scan = { time: 0, line: 0, values, lines };
  for (;;) {
    scan.time = scan.line = Number.POSITIVE_INFINITY;
    for (const { time } of all) scan.time = Math.min(scan.time, time);
    if (scan.time === Number.POSITIVE_INFINITY) return;
    let at = 0;
    for (const rows of all) {
      const { numbers, at: start } = rows.row;
      const isDue = rows.time === scan.time;
      for (let value = 0; value < rows.valueCount; value++, at++) {
        values[at] = isDue ? numbers[start + ROW.values + value] : NO_VALUE;
        if (lines) lines[at] = rows.line;
      }
      if (!isDue) continue;
      scan.line = Math.min(scan.line, rows.line);
      rows.advance();
    }
    yield scan;
  }
}

/** The first row that is out of order, and how many were in order before it. */
interface Disorder {
  readonly line: number;
  readonly before: number;
  readonly fall: number;
  readonly rowsInOrder: number;
}

/** The time that the log spans, or where it is out of order. */
function spanOf(log: StoredLog, timeline: LogTimeline): number | Disorder {
  let [span, rowsInOrder] = [0, 0];
  for (const rows of allRows(log, timeline)) {
    const start = rows.time;
    for (; rows.time < Number.POSITIVE_INFINITY; rowsInOrder++) {
      const { time, line } = rows;
      if (!(Math.abs(time) <= TIME.max)) throw new InputError("this time is too large", { ...log.header, line });
      span = Math.max(span, time - start);
      rows.advance();
      if (rows.time < time) return { line: rows.line, before: line, fall: time - rows.time, rowsInOrder };
    }
  }
  return span;
}

/** The readings of the times under which the log is sorted in either direction, from the shortest span to the longest. */
function inOrder(log: StoredLog, readings: readonly Omit<LogTimeline, "isNewestFirst">[]): LogTimeline[] {
  const sorted: [LogTimeline, number][] = [];
  const disorders: Disorder[] = [];
  for (const reading of readings) {
    for (const isNewestFirst of [false, true]) {
      const timeline = { ...reading, isNewestFirst };
      const span = spanOf(log, timeline);
      if (typeof span !== "number") disorders.push(span);
      else if (sorted.push([timeline, span])) break;
    }
  }
  if (sorted.length > 0) return sorted.sort((a, b) => a[1] - b[1]).map(([timeline]) => timeline);
  const { line, before, fall } = disorders.reduce((a, b) => (b.rowsInOrder > a.rowsInOrder ? b : a));
  const hours = log.stamps.form === "date" || log.stamps.form === "clock" ? fall / UNIT_LENGTHS.h : 0;
  let advice = "sort the rows by time";
  if (hours > 0.9 && hours <= 1) advice = "if summer time ends here, save the log in UTC";
  if (hours > 11.5 && hours <= 12) advice = "a clock of twelve hours needs AM and PM";
  throw new InputError(`this row's time is earlier than that of line ${before}; ${advice}`, { ...log.header, line });
}

async function datedTimelines(log: StoredLog, chosen?: DateOrder): Promise<LogTimeline[]> {
  const { startOfDate } = await import("./dates.js");
  const written = log.stamps.dates;
  const readings = (chosen ? [chosen] : DATE_ORDERS).map((dateOrder) => ({
    unit: "ms" as const,
    dateOrder,
    dates: written.map(({ text }) => startOfDate(text, dateOrder, chosen !== undefined) ?? Number.NaN),
  }));
  const valid = readings.filter(({ dates }) => !dates.some(Number.isNaN));
  if (valid.length === 0) {
    const { text, line } = written[Math.max(...readings.map(({ dates }) => dates.findIndex(Number.isNaN)))];
    const order = chosen ? ` in the order ${chosen}` : written[0].text === text ? "" : " like those above it";
    throw new InputError(`${quote(text)} is no date${order}; write it as 2026-01-31`, { ...log.header, line });
  }
  const gaps = ({ dates }: (typeof valid)[number]): string => dates.map((date) => date - dates[0]).join();
  const distinct = valid.filter((reading) => valid.find((other) => gaps(other) === gaps(reading)) === reading);
  // Few put a year of two digits first, so that is considered only where it gives the shortest log.
  return inOrder(log, distinct).filter(({ dateOrder }, at) => at === 0 || dateOrder !== "ymd");
}

function firstTime({ series }: StoredLog): number {
  const row = series[0].rows.rows();
  row.next();
  return row.numbers[row.at + ROW.time];
}

/** The smallest difference, other than 0, between the times of two consecutive rows. */
function leastStepOf({ series }: StoredLog): number {
  let least = Number.POSITIVE_INFINITY;
  for (const { rows } of series) {
    let last = Number.NaN;
    for (const row = rows.rows(); row.next(); ) {
      const time = row.numbers[row.at + ROW.time];
      if (time !== last && Math.abs(time - last) < least) least = Math.abs(time - last);
      last = time;
    }
  }
  return least;
}

/** The years 1990 to 2100, in milliseconds since 1970 and as a spreadsheet's days. */
const isRecent = (milliseconds: number): boolean => milliseconds > 6.3e11 && milliseconds < 4.1e12;
const isRecentDay = (day: number): boolean => day > 32_874 && day < 73_051;
/** Seconds that are closer than this fall on one millisecond, and so are hardly seconds. */
const FINEST_SECONDS = 0.0005;

/** The unit of bare times that name none: seconds, unless they cannot be. */
function evidentUnit(log: StoredLog): TimeUnit {
  const first = firstTime(log);
  if (isRecentDay(first) && leastStepOf(log) < FINEST_SECONDS) return "d";
  if (first < 1e11) return "s";
  const unit = (["ms", "us", "ns"] as const).find((each) => isRecent(first * UNIT_LENGTHS[each]));
  if (unit) return unit;
  const cause =
    "the times are too large for seconds, and may be milliseconds or less; give their unit with --time-unit";
  throw new InputError(cause, log.header);
}

/** The other units that bare times could count, and whether their steps make each likely. */
export function otherUnits(log: StoredLog): { unit: TimeUnit; isLikely: boolean }[] {
  const [first, leastStep] = [firstTime(log), leastStepOf(log)];
  const steps = (unit: TimeUnit): number => leastStep * UNIT_LENGTHS[unit];
  return (["ms", "us", "d"] as const)
    .filter((unit) => steps(unit) >= 0.5 && steps(unit) <= UNIT_LENGTHS.h && !isRecent(first * UNIT_LENGTHS.s))
    .map((unit) => ({
      unit,
      isLikely: unit === "ms" ? leastStep >= 10 : unit === "d" && (isRecentDay(first) || leastStep < FINEST_SECONDS),
    }));
}

/** The ways in which the log's times can be read, the likeliest first. There are several only if its dates allow that. */
export async function timelinesOf(log: StoredLog, dateOrder?: DateOrder): Promise<LogTimeline[]> {
  if (log.stamps.form === "date") return datedTimelines(log, dateOrder);
  return inOrder(log, [{ unit: log.stamps.form === "number" ? (log.unit ?? evidentUnit(log)) : "ms" }]);
}
