// The open question, and the part of its options that fits.
import { printable } from "../../base/text.js";
import { padded, widthOf } from "../../base/width.js";
import { type Room, type Spans, span, windowOf } from "./drawing/spans.js";
import type { Picker } from "./picker.js";
import { RISK_LOOKS, riskWith } from "./question.js";

/** The columns beside an option's label: the cursor, and at least the risk. */
const BESIDE_LABEL = 22;

export function questionLines(picker: Picker, { width, height }: Room): Spans[] {
  const { question, options, selected, ticked, filter } = picker;
  const labels = options.map(({ label, toggles }) =>
    printable(toggles === undefined ? label : `[${ticked.includes(toggles) ? "x" : " "}] ${label}`),
  );
  const column = Math.min(width - BESIDE_LABEL, Math.max(0, ...labels.map(widthOf)));
  const [first, end] = windowOf(options.length, selected, height - 1);
  const rows = options.slice(first, end).map((option, at): Spans => {
    const risk = riskWith(question, option, ticked);
    const look = risk && RISK_LOOKS[risk];
    const isSelected = first + at === selected;
    return [
      span(isSelected ? " ▸ " : "   ", "strong"),
      { text: padded(labels[first + at], column), inverse: isSelected },
      ...(look ? [span(`  ${look.symbol} ${look.words}`, look.tone)] : []),
      span(option.damage ? `  ${option.damage}` : "", "bad"),
      span(option.leads ? "  ★ toward the attack" : "", "attacker"),
      span(option.effect ? `  ${option.effect}` : "", "faint"),
    ];
  });
  const place = `${Math.min(selected + 1, options.length)} of ${options.length}`;
  const head =
    filter === undefined
      ? [span(` ${question.prompt}`, "strong"), span(`  ${place}`, "faint")]
      : [
          span(" Filter: ", "strong"),
          span(`${filter}▏`, "warning"),
          span(options.length > 0 ? ` ${place}, out of ${question.options.length}` : "", "faint"),
        ];
  return [head, ...(rows.length > 0 ? rows : [[span("   Nothing matches.", "faint")]])];
}
