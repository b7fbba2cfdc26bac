// What the three panels say about a frame.

import { UNREACHED } from "../automata/digraph.js";
import { counted, percent } from "../base/text.js";
import { fit, widthOf, wrapped } from "../base/width.js";
import { estimateNames } from "../explicit/plant.js";
import { TARGET } from "../explicit/structure.js";
import type { Risk } from "../policies/moves.js";
import { setText } from "../wording/witness.js";
import { type Spans, span, type Tone } from "./line.js";
import { deedOf, reasonOf } from "./narration.js";
import { attackerOptions } from "./questions.js";
import type { Session } from "./session.js";

export interface Room {
  readonly width: number;
  readonly height: number;
}

export const RISK_LOOKS: Readonly<Record<Risk, { symbol: string; words: string; tone: Tone }>> = {
  stealthy: { symbol: "✓", words: "stealthy", tone: "good" },
  "risks-exposure": { symbol: "?", words: "risks exposure", tone: "warning" },
  exposes: { symbol: "✗", words: "exposes", tone: "bad" },
};

const LABEL = 7;

function field(label: string, values: readonly string[], tone?: Tone, labelWidth = LABEL): Spans[] {
  return values.map((value, row) => [span((row === 0 ? label : "").padEnd(labelWidth), "faint"), span(value, tone)]);
}

/** A name or a set on one line beside its label if it fits, and otherwise on lines of its own, broken at commas. */
function longField(
  label: string,
  text: string,
  tone: Tone,
  { width }: Room,
  most: number,
  labelWidth = LABEL,
): Spans[] {
  if (widthOf(text) <= width - labelWidth || most < 2) return field(label, [text], tone, labelWidth);
  const lines = wrapped(text.replaceAll(",", ", "), width - 1, most - 1);
  return [[span(label, "faint")], ...lines.map((line) => [span(` ${line}`, tone)])];
}

/** As many items as fit, and a count of the rest. */
function capped(lines: readonly Spans[], most: number): readonly Spans[] {
  return lines.length <= most
    ? lines
    : [...lines.slice(0, Math.max(0, most - 1)), [span(`  … ${lines.length - most + 1} more`, "faint")]];
}

export function plantPanel({ analysis, frame, chance }: Session, room: Room): Spans[] {
  const { plant, scenario } = analysis;
  const { rows } = plant.graph;
  const state = frame.plantState;
  plant.graph.expand(state);
  const events = [...new Set(rows.event.subarray(rows.start(state), rows.end(state)))];
  const isBlocked = (event: number): boolean => frame.sent.disabled.includes(event) && !frame.enabled.includes(event);
  const next = events
    .sort((a, b) => Number(isBlocked(a)) - Number(isBlocked(b)))
    .map((event): Spans => {
      const name = scenario.events.names[event];
      const noted = (symbol: string, note: string, tone: Tone): Spans => [
        span(`${symbol} ${fit(name, Math.max(8, room.width - 3 - note.length))}`, tone),
        span(` ${note}`, "faint"),
      ];
      if (isBlocked(event)) return noted("✗", "blocked", "faint");
      if (frame.enabled.includes(event)) return noted("!", "enabled", "attacker");
      return scenario.events.observable[event] ? [span(`→ ${name}`)] : noted("→", "unseen", "plain");
    });
  const head = [
    ...field("status", [plant.isUnsafe(state) ? "UNSAFE" : "safe"], plant.isUnsafe(state) ? "bad" : "good"),
    ...longField("state", plant.graph.name(state), "strong", room, room.height - 5),
    // It follows from the true state, which the attacker may not know.
    ...(chance === undefined ? [] : field("damage", [`${percent(chance)} likely`], "warning")),
    [span("can do next", "faint")],
  ];
  return [...head, ...(next.length > 0 ? capped(next, room.height - head.length) : [[span("  nothing", "faint")]])];
}

function targetField({ analysis, frame }: Session): string {
  if (analysis.structure.kind[frame.place] & TARGET) return "reached";
  const distance = analysis.arena.stealthy.distance(frame.place);
  return distance === UNREACHED ? "none by stealth" : `${counted(distance, "move")} away`;
}

export function attackerPanel(session: Session, room: Room): Spans[] {
  const { analysis, frame } = session;
  const labelled = (label: string, values: readonly string[], tone?: Tone): Spans[] =>
    field(label, values, tone, LABEL + 2);
  const estimate = setText(estimateNames(analysis.plant, analysis.structure.estimate[frame.place]), 20);
  const head = [
    ...labelled("phase", [frame.phase], "strong"),
    ...longField("estimate", estimate, "plain", room, room.height - 5, LABEL + 2),
    ...labelled("target", [targetField(session)]),
    ...field("did:", [deedOf(session)], "attacker", 5),
    ...field("why:", wrapped(reasonOf(session), room.width - 5, room.height > 8 ? 2 : 1), "plain", 5),
  ];
  const options = (frame.outcome ? [] : attackerOptions(analysis, frame)).map(
    ({ label, risk = "stealthy" }, row): Spans => {
      const { symbol, tone } = RISK_LOOKS[risk];
      return [span(row === 0 ? "can: " : "     ", "faint"), span(`${symbol} `, tone), span(label)];
    },
  );
  return [...head, ...capped(options, room.height - head.length)];
}

export function eventList({ analysis }: Session, events: readonly number[]): string {
  return events.map((event) => analysis.scenario.events.names[event]).join(", ") || "nothing";
}

/** Whether the plant has the supervisor's latest control input. The attacker holds it until it waits. */
export function isDelivered({ frame: { sent, received, enabled } }: Session): boolean {
  return sent.disabled.filter((event) => !enabled.includes(event)).join() === received.disabled.join();
}

/** A control input may be cut short on screen, so the events that matter now come first. */
export function controlList(session: Session, side: "sent" | "received"): string {
  const { frame, analysis } = session;
  if (side === "received" && !isDelivered(session)) return "(on its way)";
  const { graph } = analysis.plant;
  graph.expand(frame.plantState);
  const weight = (event: number): number =>
    2 * Number(frame.enabled.includes(event)) + Number(graph.rows.follow(frame.plantState, event) >= 0);
  return eventList(
    session,
    frame[side].disabled.toSorted((a, b) => weight(b) - weight(a)),
  );
}

export function supervisorPanel(session: Session, room: Room): Spans[] {
  const { frame, analysis } = session;
  const { supervisor } = analysis;
  const own = supervisor.ownState(frame.supervisorState);
  const head = [
    ...field("status", [frame.alarm ? "ALARM" : "calm"], frame.alarm ? "bad" : "good"),
    ...longField(
      "belief",
      frame.alarm ? "none" : setText(supervisor.beliefNames(frame.supervisorState), 20),
      "strong",
      room,
      room.height - 5,
    ),
  ];
  const spare = room.height - head.length - 4;
  const list = (label: string, text: string, tone?: Tone): Spans[] => [
    [span(label, "faint")],
    ...wrapped(text, room.width - 1, Math.max(1, 1 + Math.floor((spare - 1) / 2))).map((line) => [
      span(` ${line}`, tone),
    ]),
  ];
  return [
    ...head,
    ...(own && spare > 0 ? field("state", [own]) : []),
    ...list("disables, as sent", controlList(session, "sent")),
    ...list("as received", controlList(session, "received"), frame.enabled.length > 0 ? "attacker" : "plain"),
  ];
}
