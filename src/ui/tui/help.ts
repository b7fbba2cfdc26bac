import { wrapped } from "../../base/width.js";
import { type Spans, span } from "./spans.js";

const TERMS = [
  ["Plant", "the system under control. It must never reach an unsafe state."],
  [
    "Supervisor",
    "reads events and disables others. Its belief is where it thinks the plant is. An impossible reading is its alarm.",
  ],
  ["Attacker", "sits in between. At its target, the plant may be unsafe."],
  ["✗ erase", "hide a reading from the supervisor."],
  ["+ insert", "show the supervisor an event that never happened."],
  ["! enable", "let the plant do what the supervisor disabled."],
  ["! stall", "let the plant move before it obeys a pending command (»)."],
  ["✓ stealthy", "whatever the plant does, the attacker can stay hidden."],
  ["? risks", "the plant could now force the alarm; ✗ exposes raises it."],
  ["Preempting", "the attacker must insert before the plant moves."],
  ["Board", "≠ the belief is wrong. ◆ a hazard reads it. ■ a term holds."],
  [
    "Verdicts",
    "from worst to best: unsafe, stealthy, covert, risky, late-alarm, robust. A witness is an attack that shows one.",
  ],
  [
    "More keys",
    "Tab: your role. f: skip to the next attack. w: the witness. o: the policy. r: restart. n: new seed. + and -: the pace. PgUp and PgDn: scroll. /: filter. m: back to the menu.",
  ],
];

const COLUMN = 13;

export function helpLines(width: number): Spans[] {
  const entries = TERMS.flatMap(([term, meaning]) =>
    wrapped(meaning, width - COLUMN - 1).map((line, row) => [
      span(` ${row === 0 ? term : ""}`.padEnd(COLUMN), "strong"),
      span(line),
    ]),
  );
  return [[{ text: " The terms ", inverse: true }, span("  any key goes back", "faint")], ...entries];
}
