// The automaton of the component that last moved: its states in a column, with the true and the believed ones marked.
import { possibleValues } from "../../../analysis/values.js";
import { counted } from "../../../base/text.js";
import { valueName } from "../../../model/model.js";
import { type BoardRow, byRelevance } from "../../../wording/board.js";
import { boxed, caption, inside } from "../drawing/box.js";
import { block, measure, type Room, type Spans, span, type TextSpan } from "../drawing/spans.js";
import type { Session } from "../session.js";
import { type SketchArrow, sketchOf } from "./sketch.js";

const TRUE_MARK = "truly ▸ ";

/** The component that last moved, in truth or else in belief. */
function lastMoved({ board, cursor }: Session): BoardRow | undefined {
  const rows = byRelevance(board);
  return (
    rows.find(({ was }) => was !== undefined) ?? rows.find(({ changed }) => changed) ?? (cursor > 0 ? board : rows)[0]
  );
}

/** The marked values and then their nearest neighbours, as many as fit, in their order. */
function within(values: readonly number[], marked: readonly number[], most: number): number[] {
  const positions = marked.map((value) => values.indexOf(value));
  const remoteness = values.map((_, at) =>
    Math.min(...positions.map((position, rank) => Math.abs(at - position) + Math.min(rank, 1) / 2)),
  );
  const kept = [...values.keys()].sort((a, b) => remoteness[a] - remoteness[b]).slice(0, most);
  return kept.sort((a, b) => a - b).map((at) => values[at]);
}

/** As many arrows as fit whole, and a count of the rest. */
function wholeArrows(arrows: Spans, width: number): Spans {
  for (let kept = arrows.length; ; kept--) {
    const rest = kept < arrows.length ? [span(`  +${counted(arrows.length - kept, "arrow")}`, "faint")] : [];
    const line = [...arrows.slice(0, kept), ...rest];
    if (kept === 0 || measure(line) <= width) return line;
  }
}

/** The drawing in its box. It is missing where the component has too many values to draw. */
export function automatonBox(session: Session, room: Room): Spans[] | undefined {
  const { analysis, frame, before, belief } = session;
  const { scenario, arena } = analysis;
  const row = lastMoved(session);
  const sketch = row && sketchOf(scenario.model, row.variable);
  if (!row || !sketch) return undefined;
  const [truth, earlier] = [frame, before].map(({ plantState }) => arena.plant.values(plantState)[row.variable]);
  const believed = possibleValues(arena.supervisor.beliefs(belief), row.variable);
  const { width, height } = inside(room);
  const shown = within(sketch.values, [truth, ...believed], (height + 1) >> 1);
  const nameOf = (value: number): string => `( ${valueName(scenario.model.variables[row.variable], value)} )`;
  const labelled = (text: (events: string) => string, arrows: readonly SketchArrow[]): TextSpan[] => {
    const isTaken = arrows.some(({ from, event, to }) => from === earlier && to === truth && event === frame.event);
    const events = [...new Set(arrows.map(({ event }) => scenario.events.names[event]))].join(", ");
    return arrows.length === 0 ? [] : [span(text(events), isTaken && frame.steps > before.steps ? "plant" : "faint")];
  };
  const lines = shown.flatMap((value, at): Spans[] => {
    const leaving = sketch.arrows.filter(({ from }) => from === value);
    const leadingTo = (next: number): SketchArrow[] => leaving.filter(({ to }) => to === next);
    const [previous, next] = [shown[at - 1], shown[at + 1]];
    const elsewhere = [...new Set(leaving.map(({ to }) => to))].filter((to) => to !== previous && to !== next);
    const isBelieved = believed.includes(value);
    const tone = value === truth ? "plant" : isBelieved ? "supervisor" : "plain";
    const marked: Spans = [
      span(value === truth ? TRUE_MARK : " ".repeat(TRUE_MARK.length), "plant"),
      { text: nameOf(value), tone, inverse: tone !== "plain" },
      span(isBelieved ? " ◂ believed" : "", "supervisor"),
    ];
    const arrows = elsewhere.flatMap((to) =>
      labelled((events) => (to === value ? `  ↺ ${events}` : `  ─ ${events} → ${nameOf(to)}`), leadingTo(to)),
    );
    const state = [...marked, ...wholeArrows(arrows, width - measure(marked))];
    const returning = sketch.arrows.filter(({ from, to }) => from === next && to === value);
    const between = [
      span(" ".repeat(TRUE_MARK.length)),
      ...labelled((events) => `  ↓ ${events} `, leadingTo(next)),
      ...labelled((events) => `  ↑ ${events}`, returning),
    ];
    return next === undefined ? [state] : [state, between];
  });
  const margin = block([], (height - lines.length) >> 1);
  const count = shown.length < sketch.values.length && caption(`${shown.length} of ${sketch.values.length} states`);
  return boxed([...margin, ...lines], room, [caption(row.name, "strong")], [count]);
}
