import { Text } from "ink";
import type { ReactElement } from "react";
import { block, filled, type Room, type Spans, type Tone } from "./spans.js";

const COLOURS: Partial<Record<Tone, string>> = {
  plant: "cyan",
  attacker: "magenta",
  supervisor: "green",
  good: "green",
  warning: "yellow",
  bad: "red",
};

function Line({ spans, width }: { spans: Spans; width: number }): ReactElement {
  return (
    <Text wrap="truncate">
      {[...filled(spans, width).entries()].map(([at, { text, tone = "plain", inverse }]) => (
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

/** Lines that fill their room exactly. */
export function Lines({ lines, width, height }: Room & { lines: readonly Spans[] }): ReactElement {
  return (
    <>
      {[...block(lines, height).entries()].map(([row, spans]) => (
        <Line key={row} spans={spans} width={width} />
      ))}
    </>
  );
}
