// The three panels, wired as the loop is: readings run left to right above them, control inputs right to left below.
import { Box } from "ink";
import type { ReactElement } from "react";
import { fit, widthOf } from "../base/width.js";
import { actionOf } from "../explicit/structure.js";
import { INSERT, isErasure, PASS } from "../scenario/actions.js";
import { colourOf, Line, Lines, type Span, type Spans, span, type Tone } from "./line.js";
import { attackerPanel, controlList, eventList, isDelivered, plantPanel, supervisorPanel } from "./panels.js";
import type { Session } from "./session.js";

/** The columns, within their panels, at which the wires meet the plant and the supervisor: just past the titles. */
const [PLANT_PORT, SUPERVISOR_PORT] = [10, 15];

/** A wire of `width` columns with its label in the middle. */
function wire(left: string, label: Span | undefined, right: string, width: number): Spans {
  const tone = label ? (label.tone ?? "plain") : "faint";
  const text = label ? ` ${fit(label.text, width - left.length - right.length - 2)} ` : "";
  const rest = width - left.length - right.length - widthOf(text);
  return [
    span(left + "─".repeat(rest >> 1), tone),
    span(text, tone),
    span("─".repeat(rest - (rest >> 1)) + right, tone),
  ];
}

function readings({ analysis, frame }: Session): [Span | undefined, Span | undefined] {
  const { names, observable } = analysis.scenario.events;
  if (frame.event < 0 || !observable[frame.event]) return [undefined, undefined];
  const name = names[frame.event];
  if (frame.arc < 0) return [span(name, "plant"), undefined];
  const action = actionOf(analysis.structure, frame.arc);
  if (action === INSERT) return [undefined, span(`+${name}`, "warning")];
  const real = span(name, "plant");
  return [real, isErasure(action) ? span("✗ erased", "bad") : action === PASS ? real : span(`!${name}`, "attacker")];
}

function controls(session: Session): [Span | undefined, Span] {
  const { enabled } = session.frame;
  const forged =
    enabled.length > 0
      ? span(`!enables ${eventList(session, enabled)}`, "attacker")
      : span(`disables ${controlList(session, "received")}`, "faint");
  return [isDelivered(session) ? forged : undefined, span(`disables ${controlList(session, "sent")}`, "faint")];
}

interface PanelProps {
  readonly title: string;
  readonly tone: Tone;
  readonly lines: readonly Spans[];
  readonly width: number;
  readonly height: number;
  /** By column: what stands in the top border and in the bottom one where a wire meets the panel. */
  readonly ports: ReadonlyMap<number, string>;
}

function Panel({ title, tone, lines, width, height, ports }: PanelProps): ReactElement {
  const border = (corners: string, side: 0 | 1): string =>
    Array.from({ length: width }, (_, at) =>
      at === 0 ? corners[0] : at === width - 1 ? corners[1] : (ports.get(at)?.[side] ?? "─"),
    ).join("");
  const top = border("╭╮", 0);
  return (
    <Box flexDirection="column" width={width} flexShrink={0}>
      <Line
        width={width}
        spans={[
          span(top.slice(0, 2), tone),
          { text: ` ${title} `, tone, inverse: true },
          span(top.slice(title.length + 4), tone),
        ]}
      />
      <Box
        flexDirection="column"
        borderStyle="round"
        borderTop={false}
        borderBottom={false}
        borderColor={colourOf(tone)}
        paddingX={1}
      >
        <Lines lines={lines} width={width - 4} height={height} />
      </Box>
      <Line width={width} spans={[span(border("╰╯", 1), tone)]} />
    </Box>
  );
}

/** It takes `height` + 4 rows. */
export function Diagram({ session, width, height }: { session: Session; width: number; height: number }): ReactElement {
  const side = Math.floor(width * 0.3);
  const middle = width - 2 * side;
  const [intoAttacker, outOfAttacker] = [(middle >> 1) - 1, (middle >> 1) + 1];
  const [leftWire, rightWire] = [side + intoAttacker - PLANT_PORT + 1, middle - outOfAttacker + SUPERVISOR_PORT + 1];
  const pair = (first: Spans, second: Spans): Spans => [span(" ".repeat(PLANT_PORT)), ...first, span(" "), ...second];
  const [[real, corrupted], [received, sent]] = [readings(session), controls(session)];
  const { frame, analysis } = session;
  const room = (outer: number): { width: number; height: number } => ({ width: outer - 4, height });
  return (
    <Box flexDirection="column">
      <Line width={width} spans={pair(wire("╭", real, "─╮", leftWire), wire("╭", corrupted, "─╮", rightWire))} />
      <Box>
        <Panel
          title="Plant"
          tone={analysis.plant.isUnsafe(frame.plantState) ? "bad" : "plant"}
          lines={plantPanel(session, room(side))}
          width={side}
          height={height}
          ports={new Map([[PLANT_PORT, "┴▲"]])}
        />
        <Panel
          title="Attacker"
          tone="attacker"
          lines={attackerPanel(session, room(middle))}
          width={middle}
          height={height}
          ports={
            new Map([
              [intoAttacker, "▼┬"],
              [outOfAttacker, "┴▲"],
            ])
          }
        />
        <Panel
          title="Supervisor"
          tone={frame.alarm ? "bad" : "supervisor"}
          lines={supervisorPanel(session, room(side))}
          width={side}
          height={height}
          ports={new Map([[SUPERVISOR_PORT, "▼┬"]])}
        />
      </Box>
      <Line width={width} spans={pair(wire("╰", received, "─╯", leftWire), wire("╰", sent, "─╯", rightWire))} />
    </Box>
  );
}
