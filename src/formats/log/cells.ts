/** The numbers and values in the cells of a log. */
import type { DataType } from "../../plc/data-types.js";
import { NO_VALUE } from "../../plc/replay.js";
import { parseDuration, parseInteger } from "../st/literals.js";
import { cellText } from "./table.js";

const WHOLE = /^-?\d+$/;
const WITH_POINT = /^-?\d+(?:\.\d+)?$/;
const DECIMAL = /^[-+]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:e[-+]?\d+)?$/i;
/** A number such as 1,250, which may be a fraction or over a thousand. */
const DOUBTFUL = /^[-+]?[1-9]\d{0,2}[.,]\d{3}$/;
/** A number whose thousands are marked beyond doubt, once those that are `DOUBTFUL` are set aside. */
const GROUPED = /^[-+]?[1-9]\d{0,2}([.,'’\s])\d{3}(?:\1\d{3})*(?:(?!\1)[.,]\d+)?$/;
/** A spreadsheet saves TRUE and FALSE in its own language. */
const TRUE = /^(?:TRUE|ON|YES|WAHR|VRAI|VERDADERO|VERDADEIRO|VERO|WAAR|SANT|PRAWDA|ИСТИНА)$/;
const FALSE = /^(?:FALSE|OFF|NO|FALSCH|FAUX|FALSO|ONWAAR|FALSKT|FAŁSZ|ЛОЖЬ)$/;

/** Why a cell has no value, as the end of a sentence about it. */
export class CellError extends Error {}

export const THOUSANDS = "may have a separator of thousands; save the log with none, and with one decimal mark";

/** Reads the cells of one log, which has one decimal mark throughout. */
export class CellReader {
  /** The decimal mark, once a number has shown it beyond doubt. */
  private mark: string | undefined;
  /** The mark that has been taken for a decimal one without such proof. */
  private assumed: string | undefined;
  /** Whether a value depends on `assumed` where that is likely to be wrong. A later number can still prove the mark. */
  isInDoubt = false;

  constructor(private readonly delimiter: string) {}

  private prove(mark: string): void {
    if ((this.mark ?? this.assumed ?? mark) !== mark) throw new CellError(THOUSANDS);
    this.mark = mark;
    this.isInDoubt = false;
  }

  /** `type` is the variable's. If 1,250 read as 1250 would not fit it, the mark is a decimal one. */
  number(text: string, type?: DataType): number | undefined {
    if ((this.mark === "." ? WITH_POINT : WHOLE).test(text)) return Number(text) + 0;
    const isDoubtful = DOUBTFUL.test(text);
    if (!isDoubtful && !DECIMAL.test(text)) {
      const separator = GROUPED.exec(text)?.[1];
      if (separator === undefined) return undefined;
      if (".,".includes(separator)) this.prove(separator === "." ? "," : ".");
      return this.number(text.replaceAll(separator, ""), type);
    }
    const mark = text.includes(".") ? "." : text.includes(",") ? "," : undefined;
    if (mark !== undefined && mark !== this.mark) {
      const asThousands = Number(text.replace(mark, ""));
      if (isDoubtful && this.mark) return asThousands;
      if (!isDoubtful || (type && (asThousands > type.max || asThousands < type.min))) this.prove(mark);
      else {
        this.assumed ??= mark;
        if (this.assumed !== mark) throw new CellError(THOUSANDS);
        // Where commas separate the cells, the decimal mark is nearly always a point.
        const isWhole = type !== undefined && type.kind !== "real";
        this.isInDoubt ||= this.delimiter === "," ? mark === "," : isWhole;
      }
    }
    return Number(mark === "," ? text.replace(",", ".") : text) + 0;
  }

  /** `unitLength` is the milliseconds in 1, for a TIME. An empty cell gives `NO_VALUE`. */
  value(cell: string, type: DataType, unitLength: number): number {
    // Most cells of most logs are bits or plain numbers.
    if ((cell === "0" || cell === "1") && (type.kind === "bool" || type.kind === "integer"))
      return cell === "1" ? 1 : 0;
    if (type.kind !== "time" && (type.kind === "real" && this.mark === "." ? WITH_POINT : WHOLE).test(cell)) {
      const plain = Number(cell) + 0;
      if (plain >= type.min && plain <= type.max)
        return type.kind === "real" && type.bits === 32 ? Math.fround(plain) : plain;
    }
    const text = cellText(cell).replace("\u2212", "-");
    if (text === "" || /^null$/i.test(text)) return NO_VALUE;
    if (type.kind === "real") return this.real(text, type);
    if (type.kind !== "time") return this.whole(text, type);
    const value = Math.round(parseDuration(text) ?? (this.number(text) ?? Number.NaN) * unitLength);
    if (Number.isSafeInteger(value)) return value;
    throw new CellError("is no TIME; write seconds, or a duration such as T#1s500ms");
  }

  private real(text: string, type: DataType): number {
    const value = this.number(text, type);
    if (value !== undefined) return type.bits === 32 ? Math.fround(value) : value;
    if (/^[-+]?nan$/i.test(text)) return Number.NaN;
    if (/^[-+]?inf(?:inity)?$/i.test(text)) return text[0] === "-" ? type.min : type.max;
    throw new CellError("is not a number");
  }

  private whole(text: string, type: DataType): number {
    const { kind, name, min, max, values } = type;
    const upper = text.toUpperCase();
    if (kind === "bool" && TRUE.test(upper)) return 1;
    if (kind === "bool" && FALSE.test(upper)) return 0;
    const named = values?.findIndex((value) => value.toUpperCase() === upper.replace(/^\w+[#.]/, "")) ?? -1;
    const value = named >= 0 ? named : (this.number(text, type) ?? parseInteger(text.replace(/^0x/i, "16#")));
    if (value !== undefined && Number.isInteger(value) && value >= min && value <= max) return value;
    if (kind === "bool") throw new CellError("is no BOOL; write 0, 1, TRUE or FALSE");
    if (!this.mark && DOUBTFUL.test(text)) throw new CellError(THOUSANDS);
    if (values) throw new CellError(`is no value of ${name}`);
    throw new CellError(`is no ${name}, which is a whole number from ${min} to ${max}`);
  }
}
