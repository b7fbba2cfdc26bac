// Everything on screen is a line of spans. Each is cut to its width here, so nothing can wrap or reach the terminal raw.
import { present } from "../../../base/arrays.js";
import { printable } from "../../../base/text.js";
import { fit, widthOf, wrapped } from "../../../base/width.js";

export type Tone = "plain" | "faint" | "strong" | "plant" | "attacker" | "supervisor" | "good" | "warning" | "bad";

export interface TextSpan {
  readonly text: string;
  readonly tone?: Tone;
  readonly inverse?: boolean;
}

export type Spans = readonly TextSpan[];

export interface Room {
  readonly width: number;
  readonly height: number;
}

export const span = (text: string, tone?: Tone): TextSpan => ({ text, tone });

export const measure = (spans: Spans): number => spans.reduce((sum, { text }) => sum + widthOf(printable(text)), 0);

/** The width of the widest text, or `least` if that is more. */
export const maxWidth = (texts: readonly string[], least = 0): number =>
  texts.reduce((most, text) => Math.max(most, widthOf(printable(text))), least);

/** The line in exactly `width` columns. */
export function filled(spans: Spans, width: number): Spans {
  let room = width;
  const parts = spans.map((part) => {
    const text = fit(part.text, room);
    room -= widthOf(text);
    return { ...part, text };
  });
  return [...parts, span(" ".repeat(room))].filter(({ text }) => text !== "");
}

/** Exactly `height` lines: more are left out, and fewer are filled up with blank ones. */
export function block(lines: readonly Spans[], height: number): Spans[] {
  return Array.from({ length: height }, (_, row) => lines[row] ?? []);
}

/** Blocks side by side. Each but the last must fill its width. */
export function beside(...blocks: readonly (readonly Spans[])[]): Spans[] {
  return blocks[0].map((_, row) => blocks.flatMap((lines) => lines[row] ?? []));
}

export function prose(text: string, width: number, most: number, tone?: Tone): Spans[] {
  return most < 1 ? [] : wrapped(text, width - 2, most).map((line) => [span(` ${line}`, tone)]);
}

/** As many lines as fit, and a count of the rest. */
export function capped(
  lines: readonly Spans[],
  most: number,
  restFrom = (first: number): string => `${lines.length - first} more`,
): readonly Spans[] {
  if (lines.length <= most) return lines;
  return most < 1 ? [] : [...lines.slice(0, most - 1), [span(`… ${restFrom(most - 1)}`, "faint")]];
}

/** The part of a list that keeps the selected item in view. */
export function windowOf(count: number, selected: number, height: number): [number, number] {
  const first = Math.max(0, Math.min(selected - (height >> 1), count - height));
  return [first, Math.min(count, first + height)];
}

export const HELP_AND_QUIT = ["? help", "q quit"];

/**
 * A row of hints, each a key and what it does, as in "r restart". Those that do not fit are left out, from the end, but
 * for the ones that `always` close the row.
 */
export function keyLine(hints: readonly (string | false)[], width: number, always: readonly string[] = []): Spans {
  const spansOf = (hint: string, at: number): Spans => {
    const [key] = hint.split(" ");
    return [span(`${at > 0 ? "  " : " "}${key}`, "strong"), span(hint.slice(key.length), "faint")];
  };
  for (let kept = hints.length; ; kept--) {
    const line = [...present(hints.slice(0, kept)), ...always].flatMap(spansOf);
    if (kept === 0 || measure(line) <= width) return line;
  }
}
