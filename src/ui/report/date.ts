import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";

const dayOf = (milliseconds: number): string | undefined =>
  /^\d{4}-\d\d-\d\d/.exec(new Date(milliseconds).toJSON() ?? "")?.[0];

/** A report's date, in UTC: the one given, or that of SOURCE_DATE_EPOCH (reproducible-builds.org), or today. */
export function reportDate(given?: string): string {
  if (given !== undefined) {
    if (dayOf(Date.parse(`${given}T00:00Z`)) === given) return given;
    throw new InputError(`the date must be a day such as 2026-03-31, not ${quote(given)}`);
  }
  const epoch = process.env.SOURCE_DATE_EPOCH || String(Math.floor(Date.now() / 1000));
  const day = /^\d+$/.test(epoch) ? dayOf(1000 * Number(epoch)) : undefined;
  if (day) return day;
  throw new InputError(`SOURCE_DATE_EPOCH must be a whole number of seconds since 1970, not ${quote(epoch)}`);
}
