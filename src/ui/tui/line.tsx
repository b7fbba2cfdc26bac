import { Text } from "ink";
import type { ReactElement } from "react";
import type { Spans, Tone } from "./drawing/spans.js";

const COLOURS: Partial<Record<Tone, string>> = {
  plant: "cyan",
  attacker: "magenta",
  supervisor: "green",
  good: "green",
  warning: "yellow",
  bad: "red",
};

export function Line({ spans }: { spans: Spans }): ReactElement {
  return (
    <Text wrap="truncate">
      {[...spans.entries()].map(([at, { text, tone = "plain", inverse }]) => (
        <Text
          key={at}
          color={process.env.NO_COLOR ? undefined : COLOURS[tone]}
          dimColor={tone === "faint"}
          bold={tone === "strong" || tone === "bad" || inverse}
          inverse={inverse}
        >
          {text}
        </Text>
      ))}
    </Text>
  );
}
