// Paragraphs and tables for the commands' text output. Every name that passes through is made printable.
import { printable } from "../../base/text.js";
import { folded, padded, widthOf, wrapped } from "../../base/width.js";
import { outputWidth, styled } from "./terminal.js";

const MEASURE = 100;
const NARROWEST_COLUMN = 8;
const TALLEST_CELL = 4;

/** A cell is one text, or several that stand one beneath another. */
export type Row = readonly (string | readonly string[])[];

export const proseWidth = (): number => Math.min(MEASURE, outputWidth());

export function paragraph(text: string, indent = ""): string[] {
  return wrapped(text, proseWidth() - indent.length).map((line) => indent + line);
}

/** Paragraphs one beneath another. An empty or false text is left out. */
export function paragraphs(texts: readonly (string | false | null | undefined)[], indent = ""): string[] {
  return texts.flatMap((text) => (text ? paragraph(text, indent) : []));
}

/** The widths of a table's columns. The widest are narrowed until all fit the terminal. */
export function columnWidths(rows: readonly Row[], indent: string, width = outputWidth()): number[] {
  const widths = rows[0].map((_, column) =>
    rows.flatMap((row) => row[column]).reduce((most, text) => Math.max(most, widthOf(printable(text))), 0),
  );
  const room = width - indent.length - 2 * (widths.length - 1);
  for (let excess = widths.reduce((sum, width) => sum + width) - room; excess > 0; excess--) {
    const widest = widths.indexOf(Math.max(...widths));
    if (widths[widest] > NARROWEST_COLUMN) widths[widest]--;
  }
  return widths;
}

export function fitsUnfolded(rows: readonly Row[], indent: string, width: number): boolean {
  const widths = columnWidths(rows, indent, Number.POSITIVE_INFINITY);
  return widths.reduce((sum, column) => sum + column + 2, indent.length - 2) <= width;
}

/** The lines of one row. A cell that is too wide for its column goes on below. */
export function tableRow(row: Row, widths: readonly number[], right: readonly number[] = []): string[] {
  const cells = row.map((cell, column) => [cell].flat().flatMap((text) => folded(text, widths[column], TALLEST_CELL)));
  return Array.from({ length: Math.max(...cells.map(({ length }) => length)) }, (_, line) =>
    cells
      .map((cell, column) => padded(cell[line] ?? "", widths[column], right.includes(column)))
      .join("  ")
      .trimEnd(),
  );
}

/** The lines of a table, whose first row is the heading. `right` lists the columns that are aligned to the right. */
export function table(
  rows: readonly Row[],
  right: readonly number[] = [],
  indent = "  ",
  width = outputWidth(),
): string[] {
  const widths = columnWidths(rows, indent, width);
  return rows.flatMap((row, at) =>
    tableRow(row, widths, right).map((line) => indent + (at === 0 ? styled(line, "dim") : line)),
  );
}

export function heading(text: string): string {
  return paragraph(text)
    .map((line) => styled(line, "bold"))
    .join("\n");
}
