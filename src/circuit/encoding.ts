// How the values of a variable are numbered, so that a few bits can hold them. Codes are in the order of the values.
import type { DataType } from "../plc/data-types.js";
import { type Interval, intervalFrom, pointAt } from "./intervals.js";
import type { ValueSet } from "./value-sets.js";

export interface Encoding {
  /** A text that two encodings share exactly if they are the same. */
  readonly key: string;
  /** The count of bits. */
  readonly width: number;
  /** The greatest code that stands for a value. That of NaN is the last, if there is one. */
  readonly last: bigint;
  /** The values, if a code is an index into their list. */
  readonly list?: readonly number[];
  /** The parameters, if a code stands for the value `stride * (first + code)`. */
  readonly linear?: { readonly first: number; readonly stride: number };
  /** The width of a band, if a code stands for the interval of reals from `decode(code)` to `decode(code) + band`. */
  readonly band?: number;
  decode(code: bigint): number;
  /** The code of a value, which is missing if it has none. */
  encode(value: number): bigint | undefined;
}

const widthOf = (last: bigint): number => (last === 0n ? 0 : last.toString(2).length);
const bytes = new DataView(new ArrayBuffer(8));

/** The position of a real among all those of its type, counted from zero. */
function rankOfReal(value: number, type: DataType): bigint {
  if (value < 0) return -rankOfReal(-value, type);
  if (type.bits === 64) bytes.setFloat64(0, value + 0);
  else bytes.setFloat32(0, value + 0);
  return type.bits === 64 ? bytes.getBigUint64(0) : BigInt(bytes.getUint32(0));
}

function realOfRank(rank: bigint, type: DataType): number {
  if (rank < 0n) return -realOfRank(-rank, type);
  if (type.bits === 64) bytes.setBigUint64(0, rank);
  else bytes.setUint32(0, Number(rank));
  return type.bits === 64 ? bytes.getFloat64(0) : bytes.getFloat32(0);
}

function realEncoding(type: DataType, { min, max, hasNaN }: Interval): Encoding {
  const [low, high] = [rankOfReal(min, type), rankOfReal(max, type)];
  // A bound that the type cannot hold is rounded inwards.
  const first = realOfRank(low, type) < min ? low + 1n : low;
  const greatest = (realOfRank(high, type) > max && high > first ? high - 1n : high) - first;
  const last = hasNaN ? greatest + 1n : greatest;
  return {
    key: `${type.name} ${min} ${max} ${hasNaN}`,
    width: widthOf(last),
    last,
    decode: (code) => (code > greatest ? Number.NaN : realOfRank(first + code, type)),
    encode(value) {
      if (Number.isNaN(value)) return hasNaN ? last : undefined;
      const code = rankOfReal(value, type) - first;
      return code >= 0n && code <= greatest ? code : undefined;
    },
  };
}

/** The count of bands into which a real's range is cut, at most. */
const BANDS = 1024;

/** Equal bands of a bounded real. Their ends are multiples of a power of two, and so are exact. */
export function bandEncoding({ min, max }: Interval): Encoding {
  const band = 2 ** Math.ceil(Math.log2((max - min) / BANDS));
  const first = Math.floor(min / band);
  // The last band holds its upper end too.
  const last = BigInt(Math.ceil(max / band) - first - 1);
  return {
    key: `bands ${band} ${first} ${last}`,
    width: widthOf(last),
    last,
    band,
    decode: (code) => band * (first + Number(code)),
    encode: (value) =>
      value >= min && value <= max ? BigInt(Math.min(Number(last), Math.floor(value / band) - first)) : undefined,
  };
}

function listEncoding(list: readonly number[]): Encoding {
  const [codes, last] = [new Map(list.map((value, at) => [value, BigInt(at)])), BigInt(list.length - 1)];
  return {
    key: list.join(),
    width: widthOf(last),
    last,
    list,
    decode: (code) => list[Number(code)],
    encode: (value) => codes.get(value),
  };
}

function linearEncoding({ min, max, stride: given }: ValueSet): Encoding {
  const stride = given || 1;
  const first = min / stride;
  const last = BigInt(max / stride) - BigInt(first);
  return {
    key: `${first} ${stride} ${last}`,
    width: widthOf(last),
    last,
    linear: { first, stride },
    decode: (code) => stride * Number(code + BigInt(first)) + 0,
    encode: (value) =>
      value % stride === 0 && value >= min && value <= max ? BigInt(value / stride) - BigInt(first) : undefined,
  };
}

export function encodingOf(type: DataType, values: ValueSet): Encoding {
  const { list, min, max, stride } = values;
  if (type.kind === "real") return list ? listEncoding(list) : realEncoding(type, values);
  return list && list.length <= (max - min) / (stride || 1) ? listEncoding(list) : linearEncoding(values);
}

/** The values of the codes from `low` to `high`. */
export function intervalOfCodes({ decode, last, band }: Encoding, low: bigint, high: bigint): Interval {
  const end = high < last ? high : last;
  if (band) return intervalFrom(decode(low), decode(end) + band);
  if (low === end) return pointAt(decode(low));
  const max = decode(end);
  return Number.isNaN(max) ? intervalFrom(decode(low), decode(end - 1n), true) : intervalFrom(decode(low), max);
}
