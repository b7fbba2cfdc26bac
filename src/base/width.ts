// Text measured in terminal columns. string-width, and wrap-ansi and cli-truncate which use it, build an Intl.Segmenter as
// they load, which takes longer than a small analysis. fast-wrap-ansi normalizes Unicode, which would respell a user's
// names, and it cannot break after a comma.
import stringWidth from "fast-string-width";
import { printable } from "./text.js";

/** The columns that a text takes. Format characters, such as a zero-width space, take none. */
export const widthOf = (text: string): number => stringWidth(text.replace(/\p{Cf}/gu, ""));

/** The text made printable and, if it is too wide, cut short with an ellipsis. */
export function fit(raw: string, width: number): string {
  const text = printable(raw);
  if (widthOf(text) <= width) return text;
  let kept = "";
  for (const character of text) {
    if (widthOf(kept + character) >= width) break;
    kept += character;
  }
  return width > 0 ? `${kept}…` : "";
}

/** The text in exactly `width` columns. */
export function padded(text: string, width: number, alignRight = false): string {
  const fitted = fit(text, width);
  const space = " ".repeat(Math.max(0, width - widthOf(fitted)));
  return alignRight ? space + fitted : fitted + space;
}

/** Breaks a cell after spaces and commas, and within a name only if it must. Past `most` lines, the middle goes. */
export function folded(text: string, width: number, most: number): string[] {
  const lines = [""];
  for (const piece of printable(text).split(/(?<=[ ,])/)) {
    for (const part of widthOf(piece.trimEnd()) <= width ? [piece] : piece) {
      const last = lines.length - 1;
      if (lines[last] !== "" && widthOf((lines[last] + part).trimEnd()) > width) lines.push(part);
      else lines[last] += part;
    }
  }
  const trimmed = lines.map((line) => line.trimEnd());
  return lines.length <= most ? trimmed : [...trimmed.slice(0, most - 2), "…", ...trimmed.slice(-1)];
}

/** Breaks text into lines at spaces. If it needs more than `most` lines, the last is cut short. */
export function wrapped(text: string, width: number, most = Number.POSITIVE_INFINITY): string[] {
  const lines: string[] = [];
  for (const word of printable(text).split(" ")) {
    const last = lines.length - 1;
    if (last >= 0 && (lines.length >= most || widthOf(lines[last]) + 1 + widthOf(word) <= width))
      lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return most === Number.POSITIVE_INFINITY ? lines : lines.map((line) => fit(line, width));
}
