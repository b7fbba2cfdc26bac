// Everything on screen is a line of spans that is cut to its width here, so nothing can wrap or reach the terminal raw.
import { Text } from "ink";
import type { ReactElement } from "react";
import { fit, widthOf } from "../base/width.js";

export type Tone = "plain" | "faint" | "strong" | "plant" | "attacker" | "supervisor" | "good" | "warning" | "bad";

export interface Span {
  readonly text: string;
  readonly tone?: Tone;
  readonly inverse?: boolean;
}

export type Spans = readonly Span[];

export const span = (text: string, tone?: Tone): Span => ({ text, tone });

const COLOURS: Partial<Record<Tone, string>> = {
  plant: "cyan",
  attacker: "magenta",
  supervisor: "green",
  good: "green",
  warning: "yellow",
  bad: "red",
};

export function colourOf(tone: Tone = "plain"): string | undefined {
  return process.env.NO_COLOR ? undefined : COLOURS[tone];
}

export function Line({ spans, width }: { spans: Spans; width: number }): ReactElement {
  let room = width;
  const parts = spans.map((part) => {
    const [text, column] = [fit(part.text, room), width - room];
    room -= widthOf(text);
    return { ...part, text, column };
  });
  return (
    <Text wrap="truncate">
      {parts
        .filter(({ text }) => text !== "")
        .map(({ text, tone, inverse, column }) => (
          <Text
            key={`${column} ${text}`}
            color={colourOf(tone)}
            dimColor={tone === "faint"}
            bold={tone === "strong" || tone === "bad" || inverse}
            inverse={inverse}
          >
            {text}
          </Text>
        ))}
      {" ".repeat(room)}
    </Text>
  );
}

/** Exactly `height` lines: more are left out, and fewer are filled up with blank ones. */
export function Lines({
  lines,
  width,
  height = lines.length,
}: {
  lines: readonly Spans[];
  width: number;
  height?: number;
}): ReactElement {
  const rows = Array.from({ length: height }, (_, row) => row);
  return (
    <>
      {rows.map((row) => (
        <Line key={row} spans={lines[row] ?? []} width={width} />
      ))}
    </>
  );
}

/** A row of keys, each with what it does. Those that do not fit are left out, from the end. */
export function keyLine(keys: readonly (readonly [string, string])[], width: number): Spans {
  let used = 0;
  return keys.flatMap(([key, meaning]) => {
    used += widthOf(key) + widthOf(meaning) + 3;
    return used - 1 > width
      ? []
      : [span(` ${key}`, "strong"), span(` ${meaning}`, "faint"), span(used > width ? "" : " ")];
  });
}
