import { printable } from "../../../base/text.js";

/** A spreadsheet runs a cell that starts like a formula, quoted or not. An apostrophe before it keeps it text. */
function cell(text: string): string {
  const inert = printable(text).replace(/^(?=\s*[=+\-@＝＋－＠])/, "'");
  return inert === "" ? "" : `"${inert.replaceAll('"', '""')}"`;
}

export function csvLines(rows: readonly (readonly string[])[]): string[] {
  return rows.map((row) => row.map(cell).join(","));
}
