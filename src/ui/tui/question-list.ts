// The open question, and the part of its options that fits.
import { padded, wrapped } from "../../base/width.js";
import { maxWidth, prose, type Room, type Spans, span, windowOf } from "./drawing/spans.js";
import type { Picker } from "./picker.js";
import { type QuestionOption, RISK_LOOKS } from "./question.js";

/** The columns beside an option's label: the cursor, and at least the risk. */
const BESIDE_LABEL = 22;

const REASON_INDENT = "     ";

/** The lines that say why an option is risky. */
function reasonLines(picker: Picker, option: QuestionOption, room: Room): Spans[] {
  const reason = room.height > 0 && picker.reasonFor(option);
  const lines = reason ? wrapped(reason, room.width - REASON_INDENT.length - 1, room.height) : [];
  return lines.map((line) => [span(REASON_INDENT + line, "warning")]);
}

/** The reasons beneath each option: all of them if they fit, and otherwise that of the option under the cursor. */
function reasonsOf(picker: Picker, { width, height }: Room): Spans[][] {
  const { options, selected } = picker;
  const unbounded = { width, height: Number.POSITIVE_INFINITY };
  const all = options.length < height ? options.map((option) => reasonLines(picker, option, unbounded)) : undefined;
  if (all && options.length + all.flat().length <= height) return all;
  return options.map((option, at) =>
    at === selected ? reasonLines(picker, option, { width, height: height - 1 }) : [],
  );
}

/** The most rows that a question claims in order to show every option with its reason. */
const MOST_ROWS = 6;

/** The rows that a question needs for its reasons: all of them if they are few, and else that of the option under the cursor. */
export function leastQuestionRows(picker: Picker, width: number): number {
  const reasons = reasonsOf(picker, { width, height: MOST_ROWS - 1 }).flat().length;
  return reasons === 0 ? 0 : Math.min(MOST_ROWS, 1 + picker.options.length + reasons);
}

export function questionLines(picker: Picker, { width, height }: Room, withReasons = true): Spans[] {
  const { question, options, selected, ticked, filter, typed } = picker;
  const labels = options.map(({ label, toggles }) =>
    toggles === undefined ? label : `[${ticked.includes(toggles) ? "x" : " "}] ${label}`,
  );
  const column = Math.min(width - BESIDE_LABEL, maxWidth(labels));
  const reasons = withReasons ? reasonsOf(picker, { width, height: height - 1 }) : [];
  const [first, end] = windowOf(options.length, selected, height - 1 - reasons.flat().length);
  const rows = options.slice(first, end).flatMap((option, at): Spans[] => {
    const risk = picker.riskOf(option);
    const look = risk && RISK_LOOKS[risk];
    const isSelected = first + at === selected;
    const line = [
      span(isSelected ? " ▸ " : "   ", "strong"),
      { text: padded(labels[first + at], column), inverse: isSelected },
      ...(look ? [span(`  ${look.symbol} ${look.words}`, look.tone)] : []),
      span(option.damage ? `  ${option.damage}` : "", "bad"),
      span(option.leads ? "  ★ toward the attack" : "", "attacker"),
      span(option.effect ? `  ${option.effect}` : "", "faint"),
    ];
    return [line, ...(reasons[first + at] ?? [])];
  });
  const position = `${Math.min(selected + 1, options.length)} of ${options.length}`;
  const matches = options.length > 0 && typed === undefined ? ` ${position}, out of ${question.options.length}` : "";
  const head =
    filter === undefined
      ? [span(` ${question.prompt}`, "strong"), span(`  ${position}`, "faint")]
      : [
          span(typed === undefined ? " Filter: " : " Forge: ", "strong"),
          span(`${filter}▏`, "warning"),
          span(matches, "faint"),
        ];
  if (typeof typed === "string") return [head, ...prose(typed, width, height - 1, "faint")];
  return [head, ...(rows.length > 0 ? rows : [[span("   Nothing matches.", "faint")]])];
}
