// The three panels, wired as the loop is: readings run left to right above them, control inputs right to left below.
import { fit, widthOf } from "../../../base/width.js";
import { INSERT, isEnabling, isErasure } from "../../../engine/actions.js";
import type { Session } from "../session.js";
import { attackerPanel } from "../supervisor/attacker-panel.js";
import { controlCount, receivedLabel, sentLabel, wholeControl } from "../supervisor/control.js";
import { plantPanel } from "../supervisor/plant-panel.js";
import { supervisorPanel } from "../supervisor/supervisor-panel.js";
import { boxed, caption, type Inlays, inside } from "./box.js";
import { beside, type Room, type Span, type Spans, span, type Tone } from "./spans.js";

/** The columns, within their panels, at which the wires meet the plant and the supervisor: just past the titles. */
const [PLANT_PORT, SUPERVISOR_PORT] = [10, 15];
/** The columns of a wire that are not its label. */
const WIRE_ENDS = 5;
/** The rows that are not the panels' insides: two wires and two borders. */
export const DIAGRAM_FRAME = 4;
/** The least height at which the supervisor's panel lists the changes to a long control input. */
const LISTS_CONTROL = 6;

/** A wire of `width` columns with its label in the middle. */
function wire(left: string, label: Span | undefined, right: string, width: number): Spans {
  const tone = label ? (label.tone ?? "plain") : "faint";
  const text = label ? ` ${fit(label.text, width - WIRE_ENDS)} ` : "";
  const rest = width - left.length - right.length - widthOf(text);
  return [span(left + "─".repeat(rest >> 1) + text + "─".repeat(rest - (rest >> 1)) + right, tone)];
}

function readings({ analysis, frame }: Session): [Span | undefined, Span | undefined] {
  const { names, observable, internal } = analysis.scenario.events;
  if (frame.event < 0 || !observable[frame.event] || internal[frame.event]) return [undefined, undefined];
  const name = names[frame.event];
  if (frame.arc < 0) return [span(name, "plant"), undefined];
  const action = analysis.arena.action(frame.arc);
  if (action === INSERT) return [undefined, span(`+${name}`, "warning")];
  const real = span(name, "plant");
  return [real, isErasure(action) ? span("✗ erased", "bad") : isEnabling(action) ? span(`!${name}`, "attacker") : real];
}

/** A panel in its frame. `ports` gives, by column, what stands in the top border and in the bottom one where a wire meets the panel. */
function panel(
  title: string,
  tone: Tone,
  lines: readonly Spans[],
  room: Room,
  ports: readonly (readonly [number, string])[],
  note?: string,
): Spans[] {
  const side = (at: 0 | 1): Inlays => ports.map(([column, marks]) => [column, span(marks[at], tone)]);
  return boxed(lines, room, {
    tone,
    top: [[2, { text: ` ${title} `, tone, inverse: true }], ...side(0)],
    bottom: [...(note ? [caption(note, tone)] : []), ...side(1)],
  });
}

/** The panels and their wires, in `height` + DIAGRAM_FRAME rows. */
export function diagram(session: Session, { width, height }: Room): Spans[] {
  const { frame, analysis } = session;
  const side = { width: Math.floor(width * 0.3), height: height + 2 };
  const middle = { ...side, width: width - 2 * side.width };
  const [into, outOf] = [(middle.width >> 1) - 1, (middle.width >> 1) + 1];
  const [leftWire, rightWire] = [side.width + into - PLANT_PORT + 1, middle.width - outOf + SUPERVISOR_PORT + 1];
  const wires = (start: string, end: string, [left, right]: readonly (Span | undefined)[]): Spans => [
    span(" ".repeat(PLANT_PORT)),
    ...wire(start, left, end, leftWire),
    span(" "),
    ...wire(start, right, end, rightWire),
  ];
  const isLong = !wholeControl(session, rightWire - WIRE_ENDS);
  const listsControl = isLong && height >= LISTS_CONTROL;
  const supervisor = supervisorPanel(session, inside(side), listsControl);
  const countsControl = isLong && !listsControl && !frame.alarm && supervisor.length < height;
  const plantTone = analysis.arena.plant.isUnsafe(frame.plantState) ? "bad" : "plant";
  return [
    wires("╭", "─╮", readings(session)),
    ...beside(
      panel("Plant", plantTone, plantPanel(session, inside(side)), side, [[PLANT_PORT, "┴▲"]]),
      panel("Attacker", "attacker", attackerPanel(session, inside(middle)), middle, [
        [into, "▼┬"],
        [outOf, "┴▲"],
      ]),
      panel(
        "Supervisor",
        frame.alarm ? "bad" : "supervisor",
        countsControl ? [...supervisor, [span(controlCount(session))]] : supervisor,
        side,
        [[SUPERVISOR_PORT, "▼┬"]],
        analysis.scenario.supervisor.kind,
      ),
    ),
    wires("╰", "─╯", [
      receivedLabel(session),
      sentLabel(session, rightWire - WIRE_ENDS, listsControl ? "changes" : countsControl ? "count" : "nothing"),
    ]),
  ];
}
