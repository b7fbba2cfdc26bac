// CSV that is safe to open in a spreadsheet.
import { printable } from "../base/text.js";

/** A spreadsheet runs a cell that starts like a formula, quoted or not. An apostrophe before it keeps it text. */
function csvCell(text: string): string {
  const inert = printable(text).replace(/^(?=\s*[=+\-@\uff1d\uff0b\uff0d\uff20])/, "'");
  return inert === "" ? "" : `"${inert.replaceAll('"', '""')}"`;
}

export function csvLines(rows: readonly (readonly string[])[]): string[] {
  return rows.map((row) => row.map(csvCell).join(","));
}

/** A cell that is quoted only if it must be. */
export const bareCell = (text: string): string => (/^[\w.][\w./-]*$/.test(text) ? text : csvCell(text));
