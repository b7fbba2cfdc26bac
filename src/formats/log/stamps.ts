/** Reads the cells that give a row its time. What they mean is decided once all have been seen, in `timeline.ts`. */
import { quote } from "../../base/text.js";
import { parseDuration } from "../st/literals.js";
import { CellError, type CellReader } from "./cells.js";
import { UNIT_LENGTHS } from "./choices.js";

const HALF = String.raw`(?:\s*(?<half>[ap])\.? ?m\b\.?)?`;
const ZONE = String.raw`\s*(?:(?:Z|UTC|GMT)(?![a-z]))?\s*(?:(?<sign>[-+])(?<zoneHours>\d\d?):?(?<zoneMinutes>\d\d)?(?!\d))?(?:\[.*\])?`;
const FRACTION = String.raw`(?:(?:[.,]|[: ](?=\d{3}(?!\d)))(?<fraction>\d+))?`;
/** 12:59:58.250 PM +01:00; 12.59.58 after a date; and 20260131T125958 or 20260131125958. */
const CLOCKS = [
  String.raw`T?(?<!\d)(?<hours>\d{1,4}):(?<minutes>[0-5]\d)(?::(?<seconds>[0-5]\d))?`,
  String.raw`(?<=\d[ -])(?<hours>\d\d?)\.(?<minutes>[0-5]\d)\.(?<seconds>[0-5]\d)`,
  String.raw`(?<=^(?:19|20)\d{6})[T _-]?(?<hours>[0-2]\d)(?<minutes>[0-5]\d)(?<seconds>[0-5]\d)`,
].map((clock) => new RegExp(String.raw`${clock}${FRACTION}(?![\d:])${HALF}${ZONE}`, "i"));
const COMPACT = /^(?:19|20)\d\d[01]\d[0-3]\d[0-2]\d[0-5]\d[0-5]\d(?:[.,]|$)/;
const ZONE_NAME = /\b(?:[A-Z]{1,3}[SDE]T|MES?Z|MSK)\b/;
/** A date has three numbers, or two and a month's name, or one number for all. */
const DATE = /^\D*\d{1,4}\D+\d{1,4}(?:\D+\d{1,4})?\D*$|^\d{5}$|^\d{8}$/;

const NO_TIME = "is no time; write seconds, such as 1.25, or a stamp, such as 2026-01-31 12:00:01.250";

/** The forms that a time takes. Each log keeps to one. `minutes` is 59:58.2, which a spreadsheet makes of a stamp. */
type TimeForm = "number" | "duration" | "minutes" | "clock" | "date";

export class StampReader {
  form: TimeForm | undefined;
  /** Each date as it is written, with the line on which it first is. */
  readonly dates: { readonly text: string; readonly line: number }[] = [];
  /** The position in `dates` of the date last read. */
  date = 0;
  private readonly positions = new Map<string, number>();
  private written = "";
  private zoneName: string | undefined;

  constructor(private readonly cells: CellReader) {}

  /** Gives a bare number as it stands, and anything else in milliseconds: for a stamp, those since its date began. */
  read(text: string, dateCell: string, line: number): number {
    if (this.form !== "date" && !(text.length >= 14 && COMPACT.test(text))) {
      const number = this.cells.number(text);
      if (number !== undefined && Number.isFinite(number)) return this.inForm("number", number);
    }
    for (const pattern of CLOCKS) {
      const found = pattern.exec(text);
      if (found) return this.stamp(found, dateCell, line);
    }
    const duration = parseDuration(text.replace(",", "."));
    if (duration !== undefined) return this.inForm("duration", duration);
    // A spreadsheet leaves out the clock at midnight.
    this.readDate(text, line);
    return this.inForm("date", 0);
  }

  private inForm(form: TimeForm, value: number): number {
    this.form ??= form;
    if (this.form !== form) throw new CellError("is not written like the times above it");
    return value;
  }

  private stamp(found: RegExpExecArray, dateCell: string, line: number): number {
    const { hours, minutes, seconds, fraction, half, sign, zoneHours, zoneMinutes = 0 } = found.groups ?? {};
    const { h: hour, min: minute, s: second } = UNIT_LENGTHS;
    const rest = `${found.input.slice(0, found.index)} ${found.input.slice(found.index + found[0].length)}`;
    const part = Number(`0.${fraction ?? 0}`) * second;
    const hasDate = /\d/.test(rest);
    if (hasDate || dateCell !== "") this.readDate(hasDate ? rest : dateCell.replace(CLOCKS[0], " "), line);
    const unread = hasDate ? "" : this.withoutZone(rest).replace(/^(?:L?TOD|TIME_OF_DAY)#/i, "");
    if (unread.trim() !== "") throw new CellError(NO_TIME);
    const isDated = this.dates.length > 0;
    if (seconds === undefined && fraction !== undefined) {
      if (isDated) throw new CellError(NO_TIME);
      return this.inForm("minutes", Number(hours) * minute + Number(minutes) * second + part);
    }
    if (Number(hours) > (half ? 12 : isDated ? 24 : Number.POSITIVE_INFINITY)) throw new CellError(NO_TIME);
    const hourOfDay = half ? (Number(hours) % 12) + (half.toLowerCase() === "p" ? 12 : 0) : Number(hours);
    const zone = sign ? Number(`${sign}1`) * (Number(zoneHours) * hour + Number(zoneMinutes) * minute) : 0;
    const clock = hourOfDay * hour + Number(minutes) * minute + Number(seconds ?? 0) * second + part - zone;
    return this.inForm(isDated ? "date" : "clock", clock);
  }

  /** A zone's name says nothing of the time between rows, so long as it stays the same. */
  private withoutZone(text: string): string {
    const [name] = ZONE_NAME.exec(text) ?? [];
    // SET is September in Italian and Portuguese.
    if (name === undefined || name === "SET") return text;
    this.zoneName ??= name;
    if (this.zoneName === name) return text.replace(name, "");
    throw new CellError(`leaves the zone ${quote(this.zoneName)}; save the log in UTC, or with offsets such as +01:00`);
  }

  private readDate(written: string, line: number): void {
    if (written === this.written && written !== "") return;
    const text = this.withoutZone(written.replace(/^\w+#/, "")).replace(/^[\s,]+|[\s,_-]+$/g, "");
    if (!DATE.test(text) || text.length > 60) throw new CellError(NO_TIME);
    this.written = written;
    this.date = this.positions.get(text) ?? this.dates.push({ text, line }) - 1;
    this.positions.set(text, this.date);
  }
}
