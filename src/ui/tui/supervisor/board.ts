// The board: a row for each component, with its true value beside the believed one.
import { componentsOf, possibleValues } from "../../../analysis/values.js";
import { present } from "../../../base/arrays.js";
import { cached } from "../../../base/cached.js";
import { padded, widthOf } from "../../../base/width.js";
import { valueName } from "../../../model/model.js";
import type { Scenario } from "../../../scenario/scenario.js";
import { type BoardRow, believedText, byRelevance, setText } from "../../../wording/board.js";
import { boxed, caption, inside } from "../drawing/box.js";
import type { Scroll } from "../drawing/scroll.js";
import { maxWidth, type Room, type Spans, span, type Tone } from "../drawing/spans.js";
import type { Session } from "../session.js";

/** The columns of a row that are not names or values: the two marks, and the gaps. */
const MARKS = 7;
const LEAST_COLUMN = 11;

/** The widest name and value. Columns are as wide as any frame may need, so that they stay still. */
const widestOf = cached((scenario: Scenario): { name: number; value: number } => {
  const components = componentsOf(scenario);
  const values = components.flatMap(({ variable }) => {
    const { labels, min, max } = scenario.model.variables[variable];
    return labels ?? [String(min), String(max)];
  });
  const names = components.map(({ name }) => name);
  return { name: maxWidth(names, LEAST_COLUMN), value: maxWidth(values, LEAST_COLUMN) };
});

/** Gives a row's note on what the attacker is unsure of, unless the supervisor is unsure in the same way. */
function uncertaintyIn(session: Session): (row: BoardRow) => string | undefined {
  const { scenario, arena } = session.analysis;
  const estimate = session.estimate.map((state) => arena.plant.values(state));
  return ({ variable, believed }) => {
    const names = possibleValues(estimate, variable).map((value) =>
      valueName(scenario.model.variables[variable], value),
    );
    return names.length > 1 && names.join() !== believed.join() ? `attacker: ${setText(names)}` : undefined;
  };
}

function footerOf(rows: readonly BoardRow[], first: number, end: number): string {
  const wrong = rows.slice(end).filter(({ differs }) => differs).length;
  const parts = [
    first > 0 && `${first} above · PgUp`,
    end < rows.length && `${rows.length - end} more${wrong > 0 ? `, ${wrong} believed wrongly` : ""} · PgDn`,
  ];
  return present(parts).join(" · ");
}

export function boardBox(session: Session, scroll: Scroll, room: Room): Spans[] {
  const { scenario } = session.analysis;
  const { width, height } = inside(room);
  const rows = byRelevance(session.board);
  const [first, end] = scroll.window(rows.length, height);
  const shown = rows.slice(first, end);
  const widths = widestOf(scenario);
  const hasBelief = rows.some(({ believed }) => believed.length > 0);
  const name = Math.min(widths.name, Math.max(width >> 2, width - MARKS - 2 * widths.value));
  const truth = Math.min(widths.value, (width - MARKS - name) >> 1);
  const belief = Math.min(
    width - MARKS - name - truth,
    Math.max(truth, ...shown.map((row) => widthOf(believedText(row)))),
  );
  const uncertaintyOf = uncertaintyIn(session);
  const lines = shown.map((row): Spans => {
    const toned = (tone: Tone): Tone => (row.differs || row.changed || row.isRead ? tone : "faint");
    const { kind } = scenario.model.variables[row.variable];
    const notes = present([
      kind === "requirement" && kind,
      row.was !== undefined && `was ${row.was}`,
      uncertaintyOf(row),
    ]);
    const value = (text: string, columns: number, tone: Tone): Spans[number] =>
      row.differs ? { text: padded(text, columns), tone, inverse: true } : span(padded(text, columns), toned(tone));
    return [
      span(row.isRead ? "◆ " : "  ", "warning"),
      span(`${padded(row.name, name)}  `, row.differs ? "warning" : row.changed ? "strong" : toned("plain")),
      value(row.truth, truth, "plant"),
      ...(hasBelief ? [span(row.differs ? " ≠ " : "   ", "bad"), value(believedText(row), belief, "supervisor")] : []),
      span(notes.length > 0 ? `  ${notes.join(" · ")}` : "", "faint"),
    ];
  });
  const footer = footerOf(rows, first, end);
  const marked =
    scenario.damage === "hazards"
      ? "◆ in a hazard  ■ holds now"
      : rows.some(({ isRead }) => isRead) && "◆ in the broken requirement";
  const key = present([hasBelief && "≠ wrong", marked]).join("  ");
  const top = [
    caption("Component", "strong", 2),
    caption("truly", "plant", name + 4),
    hasBelief && caption(session.frame.alarm ? "last believed" : "believed", "supervisor", name + truth + MARKS),
  ];
  return boxed(lines, room, top, [
    footer !== "" && caption(footer, "faint", 2),
    key !== "" && widthOf(footer) + key.length + 6 <= width && caption(key, "faint", width - key.length - 1),
  ]);
}
