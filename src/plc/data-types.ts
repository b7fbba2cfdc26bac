/**
 * The types of the values in a PLC's memory. Every value is a number: a BOOL is 0 or 1, a TIME is whole milliseconds,
 * and a value of an enumeration is its index.
 */
export interface DataType {
  readonly kind: "bool" | "integer" | "bits" | "real" | "time" | "enumeration";
  /** The name in Structured Text, such as `INT`. */
  readonly name: string;
  /** The width in the PLC's memory. */
  readonly bits: number;
  /** The least value. For a type of 64 bits it is the least that a JavaScript number holds exactly. */
  readonly min: number;
  /** The greatest value, in the same sense. */
  readonly max: number;
  /** The names of an enumeration's values. */
  readonly values?: readonly string[];
}

const EXACT = Number.MAX_SAFE_INTEGER;

function whole(kind: DataType["kind"], name: string, bits: number, signed: boolean): DataType {
  const max = Math.min(EXACT, 2 ** (signed ? bits - 1 : bits) - 1);
  return { kind, name, bits, min: signed ? Math.max(-EXACT, -max - 1) : 0, max };
}

export const BOOL = whole("bool", "BOOL", 1, false);
export const INT = whole("integer", "INT", 16, true);
export const DINT = whole("integer", "DINT", 32, true);
export const LINT = whole("integer", "LINT", 64, true);
export const TIME = whole("time", "TIME", 64, true);
export const REAL: DataType = { kind: "real", name: "REAL", bits: 32, min: -Infinity, max: Infinity };
export const LREAL: DataType = { ...REAL, name: "LREAL", bits: 64 };

/** The types that the standard names, by name. */
export const ELEMENTARY_TYPES: ReadonlyMap<string, DataType> = new Map(
  [
    BOOL,
    whole("integer", "SINT", 8, true),
    INT,
    DINT,
    LINT,
    ...["USINT", "UINT", "UDINT", "ULINT"].map((name, size) => whole("integer", name, 8 << size, false)),
    ...["BYTE", "WORD", "DWORD", "LWORD"].map((name, size) => whole("bits", name, 8 << size, false)),
    REAL,
    LREAL,
    TIME,
  ].map((type) => [type.name, type]),
);

/** One bit of an integer, in two's complement. */
export const bitOfWord = (word: number, bit: number): number => Math.abs(Math.floor(word / 2 ** bit) % 2);

/** The shortest decimal that is read back as the same 32 bits. */
function singleText(value: number): string {
  for (let digits = 1; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(Number(value.toPrecision(9)));
}

export const MILLISECONDS = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000, ms: 1 } as const;

/** A duration as it follows `T#`, such as `1m30s`. */
export function durationLiteral(milliseconds: number): string {
  let [text, rest] = ["", Math.abs(milliseconds)];
  for (const [unit, length] of Object.entries(MILLISECONDS)) {
    if (rest >= length) text += `${Math.floor(rest / length)}${unit}`;
    rest %= length;
  }
  return (milliseconds < 0 ? "-" : "") + (text || "0s");
}

/** A value as Structured Text writes it: `TRUE`, `200`, `12.5`, `T#3s` or `Filling`. */
export function literalText(value: number, type: DataType): string {
  if (type.kind === "bool") return value ? "TRUE" : "FALSE";
  if (type.kind === "time") return `T#${durationLiteral(value)}`;
  if (type.kind === "real" && type.bits === 32) return singleText(value);
  return type.values?.[value] ?? String(value);
}
