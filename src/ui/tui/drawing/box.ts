// Boxes with captions in their borders.
import { present } from "../../../base/arrays.js";
import { fit, padded, widthOf } from "../../../base/width.js";
import { block, filled, type Room, type Spans, span, type TextSpan, type Tone } from "./spans.js";

/** A text set into a border, with the column at which it starts. */
type Inlay = readonly [column: number, TextSpan];
export type Inlays = readonly (Inlay | false)[];

/** The rows that a box's borders take. */
export const BORDERS = 2;
/** The column at which the text in a box starts. */
const INSET = 2;

export const inside = ({ width, height }: Room): Room => ({ width: width - 2 * INSET, height: height - BORDERS });

/** Words in a border, aligned with the text that starts `column` columns into the box. */
export const caption = (text: string, tone: Tone = "faint", column = 1): Inlay => [
  INSET + column - 1,
  span(` ${text} `, tone),
];

/** The caption of a box that shows the rows from `first` up to `end`, out of `count`. */
export function scrollCaption(first: number, end: number, count: number): Inlay | false {
  return end < count ? caption(`${count - end} more · PgDn`) : first > 0 && caption(`${first} above · PgUp`);
}

function border([left, right]: string, inlays: Inlays, tone: Tone, width: number): Spans {
  const spans = [span(left, tone)];
  let used = 1;
  for (const [column, inlay] of present(inlays)) {
    const rule = Math.max(0, Math.min(column, width - 1) - used);
    const text = fit(inlay.text, width - 1 - used - rule);
    spans.push(span("─".repeat(rule), tone), { ...inlay, text });
    used += rule + widthOf(text);
  }
  return [...spans, span("─".repeat(width - 1 - used) + right, tone)];
}

/** Lines in a frame that fills `room` exactly. */
export function boxed(lines: readonly Spans[], room: Room, top: Inlays, bottom: Inlays = [], tone: Tone = "faint") {
  const { width, height } = inside(room);
  return [
    border("╭╮", top, tone, room.width),
    ...block(lines, height).map((line) => [span("│ ", tone), ...filled(line, width), span(" │", tone)]),
    border("╰╯", bottom, tone, room.width),
  ];
}

/** The width of a log's first column, which has the number of the step. */
export const STEP_COLUMN = 6;

/** The first two columns of a row of a log. The event takes `column` columns. */
export const logCells = (step: string, event: string, column: number, isCurrent: boolean): Spans => [
  span(`${padded(step, STEP_COLUMN - 2, true)}  `, "faint"),
  span(`${padded(event, column)}  `, isCurrent ? "strong" : "plain"),
];

/** A log of a run's steps. `captions` head the columns after the first two. */
export function logBox(lines: readonly Spans[], room: Room, captions: Inlays): Spans[] {
  const top = [caption("Step", "strong", 0), caption("event", "plain", STEP_COLUMN), ...captions];
  return boxed(lines.length > 0 ? lines : [[span("Nothing has happened yet.", "faint")]], room, top);
}
