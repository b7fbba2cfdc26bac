// Labelled values and lists, for the insides of the panels.
import { widthOf, wrapped } from "../../../base/width.js";
import { capped, type Room, type Spans, span, type Tone } from "./spans.js";

export const LABEL = 7;
/** The least rows of a list: a title, an item and a count of the rest. */
export const LEAST_LIST = 3;

export function field(label: string, values: readonly string[], tone?: Tone, labelWidth = LABEL): Spans[] {
  return values.map((value, row) => [span((row === 0 ? label : "").padEnd(labelWidth), "faint"), span(value, tone)]);
}

/** A name or a set on one line beside its label if it fits, and otherwise on lines of its own, broken at commas. */
export function longField(label: string, text: string, tone: Tone, room: Room, labelWidth = LABEL): Spans[] {
  if (widthOf(text) <= room.width - labelWidth || room.height < 2) return field(label, [text], tone, labelWidth);
  const lines = wrapped(text.replace(/, ?/g, ", "), room.width - 1, room.height - 1);
  return [[span(label, "faint")], ...lines.map((line) => [span(` ${line}`, tone)])];
}

export function list(
  title: string,
  items: readonly Spans[],
  height: number,
  restFrom?: (first: number) => string,
): Spans[] {
  return [
    [span(title, "faint")],
    ...(items.length > 0 ? capped(items, height - 1, restFrom) : [[span("  nothing", "faint")]]),
  ];
}
