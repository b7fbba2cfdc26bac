/** The values of numbers and durations as Structured Text writes them. */
import { MILLISECONDS } from "../../plc/data-types.js";

const UNITS: Readonly<Record<string, number>> = { ...MILLISECONDS, us: 1e-3, ns: 1e-6 };
const DIGITS: Readonly<Record<string, RegExp>> = { 2: /^[01]+$/, 8: /^[0-7]+$/, 10: /^\d+$/, 16: /^[\da-f]+$/i };

/** The milliseconds of a duration such as `T#1m30s` or `500ms`, which may have a fraction; undefined if it is none. */
export function parseDuration(text: string): number | undefined {
  const bare = text.toLowerCase().replace(/^l?t(?:ime)?#|[_ ]/g, "");
  let [total, rest] = [0, bare.replace(/^[-+]/, "")];
  do {
    const part = /^(\d+(?:\.\d+)?)(ms|us|ns|[dhms])/.exec(rest);
    if (!part) return undefined;
    total += Number(part[1]) * UNITS[part[2]];
    rest = rest.slice(part[0].length);
  } while (rest !== "");
  // Decimal fractions have no exact binary form: 1.1s must be 1100.
  const milliseconds = Number(total.toFixed(6));
  return bare[0] === "-" ? 0 - milliseconds : milliseconds;
}

/** The value of `1_000` or `16#FF`; undefined if it is no such number. */
export function parseInteger(text: string): number | undefined {
  const [digits, base = "10", ...rest] = text.replaceAll("_", "").split("#").reverse();
  const valid = rest.length === 0 && Object.hasOwn(DIGITS, base) && DIGITS[base].test(digits);
  return valid ? Number.parseInt(digits, Number(base)) : undefined;
}
