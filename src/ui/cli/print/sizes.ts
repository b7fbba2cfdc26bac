// The sizes of Y, A and A^ss, with the terms that they use.
import type { Analysis } from "../../../engine/analysis.js";
import { SIZE_GLOSS, SIZE_HEADINGS, sizeRows } from "../../wording/analysis.js";
import { fitsUnfolded, paragraph, proseWidth, table } from "../layout.js";
import { styled } from "../terminal.js";

const INDENT = "  ";

export function sizeTable(analysis: Analysis): string[] {
  const tall = sizeRows(analysis);
  const wide = tall.map(([title, states, arcs, kinds]) => [title, states, arcs, kinds.join(", ")]);
  const rows = fitsUnfolded([SIZE_HEADINGS, ...wide], INDENT, proseWidth()) ? wide : tall;
  return [
    ...table([SIZE_HEADINGS, ...rows], [1, 2], INDENT),
    ...paragraph(SIZE_GLOSS, INDENT).map((line) => styled(line, "dim")),
  ];
}
