// The menu of bundled scenarios.
import { padded } from "../../base/width.js";
import type { Verdict } from "../../engine/verdicts.js";
import { VERDICT_MEANINGS } from "../../wording/analysis.js";
import { block, HELP_AND_QUIT, keyLine, prose, type Room, type Spans, span, windowOf } from "./drawing/spans.js";
import { VERDICT_TONES } from "./run-screen.js";
import type { Role } from "./settings.js";

export interface MenuEntry {
  readonly scenario: string;
  readonly name: string;
  /** A PLC program is judged only when it is opened. */
  readonly verdict?: Verdict;
  readonly description: string;
}

const ROLE_WORDS: Readonly<Record<Role, string>> = {
  watch: "watch",
  attacker: "be the attacker",
  plant: "be the plant",
};
/** The rows that are not entries: the title, the description and the keys. */
const OTHER_ROWS = 12;

export function menuLines(entries: readonly MenuEntry[], selected: number, role: Role, room: Room): Spans[] {
  const { width, height } = room;
  const [first, end] = windowOf(entries.length, selected, height - OTHER_ROWS);
  const rows = entries.slice(first, end).map(({ scenario, name, verdict }, at): Spans => {
    const isSelected = first + at === selected;
    return [
      span(isSelected ? " ▸ " : "   ", "strong"),
      { text: padded(name, Math.min(48, width - 34)), inverse: isSelected },
      span(`  ${padded(verdict ?? "a PLC", 12)}`, verdict && VERDICT_TONES[verdict]),
      span(scenario, "faint"),
    ];
  });
  const { description, verdict } = entries[selected];
  const body = [
    [{ text: " FEINT ", inverse: true }, span(" Attacks that a controller never sees. Choose a plant.", "strong")],
    [],
    ...rows,
    end < entries.length ? [span(`   … ${entries.length - end} more`, "faint")] : [],
    ...prose(description, Math.min(width, 100), 5),
    [],
    ...(verdict ? prose(`${verdict}: ${VERDICT_MEANINGS[verdict]}`, width, 2, VERDICT_TONES[verdict]) : []),
  ];
  return [
    ...block(body, height - 1),
    keyLine(["↑↓ choose", `Enter ${ROLE_WORDS[role]}`, "Tab role"], width, HELP_AND_QUIT),
  ];
}
