// The three panels, wired as the loop is: readings run left to right above them, control inputs right to left below.
import { fit, widthOf } from "../../../base/width.js";
import { BORDERS, boxed, caption, type Inlays, inside } from "./box.js";
import { beside, type Room, type Spans, span, type TextSpan, type Tone } from "./spans.js";

/** The columns, within their panels, at which the wires meet the plant and the supervisor: just past the titles. */
const [PLANT_PORT, SUPERVISOR_PORT] = [10, 15];
/** The columns of a wire that are not its label. */
const WIRE_ENDS = 5;
/** The rows that are not the panels' insides: two wires and two borders. */
export const DIAGRAM_FRAME = 4;

export interface Panel {
  readonly title: string;
  readonly tone: Tone;
  readonly lines: readonly Spans[];
  /** A few words for its bottom border. */
  readonly note?: string;
}

/** The labels of the wires to the left and to the right of the attacker. */
export type WireLabels = readonly [left: TextSpan | undefined, right: TextSpan | undefined];

/** What the diagram shows. */
export interface DiagramContent {
  readonly panels: readonly [plant: Panel, attacker: Panel, controller: Panel];
  readonly upper: WireLabels;
  readonly lower: WireLabels;
}

/** The room inside the outer panels and the middle one, and the columns for the label of a wire on the right. */
export interface DiagramRooms {
  readonly side: Room;
  readonly middle: Room;
  readonly label: number;
}

/** A wire of `width` columns with its label in the middle. */
function wire(left: string, label: TextSpan | undefined, right: string, width: number): Spans {
  const tone = label ? (label.tone ?? "plain") : "faint";
  const text = label ? ` ${fit(label.text, width - WIRE_ENDS)} ` : "";
  const rest = width - left.length - right.length - widthOf(text);
  return [span(left + "─".repeat(rest >> 1) + text + "─".repeat(rest - (rest >> 1)) + right, tone)];
}

/** Where a wire meets a panel: the column, and the two characters that mark it in the top and the bottom border. */
type Port = readonly [column: number, marks: string];

function framed({ title, tone, lines, note }: Panel, room: Room, ...ports: Port[]): Spans[] {
  const side = (at: 0 | 1): Inlays => ports.map(([column, marks]) => [column, span(marks[at], tone)]);
  const top: Inlays = [[2, { text: ` ${title} `, tone, inverse: true }], ...side(0)];
  return boxed(lines, room, top, [!!note && caption(fit(note, ports[0][0] - 4), tone), ...side(1)], tone);
}

/** The panels and their wires, in `height` + DIAGRAM_FRAME rows. */
export function diagram({ width, height }: Room, fill: (rooms: DiagramRooms) => DiagramContent): Spans[] {
  const side = { width: Math.floor(width * 0.3), height: height + BORDERS };
  const middle = { ...side, width: width - 2 * side.width };
  const [into, outOf] = [(middle.width >> 1) - 1, (middle.width >> 1) + 1];
  const [leftWire, rightWire] = [side.width + into - PLANT_PORT + 1, middle.width - outOf + SUPERVISOR_PORT + 1];
  const wires = (start: string, end: string, [left, right]: WireLabels): Spans => [
    span(" ".repeat(PLANT_PORT)),
    ...wire(start, left, end, leftWire),
    span(" "),
    ...wire(start, right, end, rightWire),
  ];
  const { panels, upper, lower } = fill({ side: inside(side), middle: inside(middle), label: rightWire - WIRE_ENDS });
  return [
    wires("╭", "─╮", upper),
    ...beside(
      framed(panels[0], side, [PLANT_PORT, "┴▲"]),
      framed(panels[1], middle, [into, "▼┬"], [outOf, "┴▲"]),
      framed(panels[2], side, [SUPERVISOR_PORT, "▼┬"]),
    ),
    wires("╰", "─╯", lower),
  ];
}
