/** The values in the cells of a log. */
import { type DataType, TIME } from "../../plc/data-types.js";
import { parseDuration, parseInteger } from "../st/literals.js";

const DECIMAL = /^[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?$/i;
const TIMESTAMP = /^(?:(\d{4}-\d\d-\d\d)[T ])?(\d\d?):([0-5]\d):([0-5]\d(?:[.,]\d+)?)(Z|[-+]\d\d:\d\d)?$/;
const WORDS: ReadonlyMap<string, number> = new Map(Object.entries({ TRUE: 1, ON: 1, FALSE: 0, OFF: 0 }));

/** Why a cell has no value, as the end of a sentence about it. */
export class CellError extends Error {}

/** Reads the cells of one log, which has one decimal mark throughout. */
export class CellReader {
  private mark: string | undefined;

  private decimal(text: string, whole: boolean): number | undefined {
    if (!DECIMAL.test(text)) return undefined;
    const mark = text.includes(",") ? "," : text.includes(".") ? "." : undefined;
    // 1,000 may be one or a thousand. Only a mark that the log has already used for a fraction tells.
    if (mark && (this.mark ? mark !== this.mark : whole && /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/.test(text)))
      throw new CellError("may have a separator of thousands; save the log with none, and with one decimal mark");
    this.mark ??= mark;
    return Number(mark === "," ? text.replace(",", ".") : text) + 0;
  }

  /** The time of a cycle, in milliseconds: from seconds, `12:00:00.250` or `2026-01-31 12:00:00.250`. */
  time(text: string): number {
    let milliseconds = (this.decimal(text, false) ?? Number.NaN) * 1000;
    const stamp = Number.isNaN(milliseconds) && TIMESTAMP.exec(text);
    if (stamp) {
      const [, day = "1970-01-01", hours, minutes, seconds, zone = "Z"] = stamp;
      milliseconds =
        Date.parse(`${day}T00:00${zone}`) +
        ((Number(hours) * 60 + Number(minutes)) * 60 + Number(seconds.replace(",", "."))) * 1000;
    }
    if (Math.abs(milliseconds) <= TIME.max) return Math.round(milliseconds);
    throw new CellError("is no time; write seconds, such as 1.25, or a stamp, such as 2026-01-31 12:00:01.250");
  }

  value(text: string, type: DataType): number {
    const { kind, name, min, max, values } = type;
    const upper = text.toUpperCase();
    if (kind === "real") {
      const special = /^[-+]?NAN$/.test(upper)
        ? Number.NaN
        : /^[-+]?INF(?:INITY)?$/.test(upper)
          ? text[0] === "-"
            ? min
            : max
          : undefined;
      const value = special ?? this.decimal(text, false);
      if (value === undefined) throw new CellError("is not a number");
      return type.bits === 32 ? Math.fround(value) : value;
    }
    if (kind === "time") {
      const value = Math.round(parseDuration(text) ?? (this.decimal(text, false) ?? Number.NaN) * 1000);
      if (Number.isSafeInteger(value)) return value;
      throw new CellError("is no TIME; write seconds, or a duration such as T#1s500ms");
    }
    const named =
      kind === "bool"
        ? WORDS.get(upper)
        : values?.findIndex((value) => value.toUpperCase() === upper.replace(/^\w+[#.]/, ""));
    const value = named !== undefined && named >= 0 ? named : (this.decimal(text, true) ?? parseInteger(text));
    if (value !== undefined && Number.isInteger(value) && value >= min && value <= max) return value;
    if (kind === "bool") throw new CellError("is no BOOL; write 0, 1, TRUE or FALSE");
    throw new CellError(
      values ? `is no value of ${name}` : `is no ${name}, which is a whole number from ${min} to ${max}`,
    );
  }
}
