// What the diagram shows of a plant, an attacker and a PLC: inputs run along the upper wires, and outputs along the lower.

import { counted } from "../../../base/text.js";
import { wrapped } from "../../../base/width.js";
import { compromisedSignals, type Signal } from "../../../scenario/program/wired-program.js";
import { signalText } from "../../../wording/program.js";
import type { DiagramContent, DiagramRooms, WireLabels } from "../drawing/diagram.js";
import { field, LEAST_LIST, list } from "../drawing/fields.js";
import { capped, type Room, type Spans, span } from "../drawing/spans.js";
import { plantPanel } from "../view.js";
import type { ProgramFrame } from "./frame.js";

const assignment = (signal: Signal, value: number): string => `${signal.name} = ${signalText(signal, value)}`;

/**
 * The signal of one direction that matters most, as it is sent and as it is received: one that is forged, or else one
 * that changed. A setting counts as an input.
 */
function labelsOf({ analysis, move, forgedValues }: ProgramFrame, direction: Signal["direction"]): WireLabels {
  const { signals } = analysis.scenario.program;
  const own = [...signals.keys()].filter(
    (index) => (signals[index].direction === "output") === (direction === "output"),
  );
  const hasChanged = (index: number): boolean => move.before.signals[index].sent !== move.after.signals[index].sent;
  const index = own.find((one) => forgedValues.has(one)) ?? own.find(hasChanged);
  if (index === undefined) return [undefined, undefined];
  const { sent, received } = move.after.signals[index];
  const source = span(assignment(signals[index], sent), direction === "input" ? "plant" : "supervisor");
  if (forgedValues.has(index)) return [source, span(`forged: ${assignment(signals[index], received)}`, "attacker")];
  return [source, move.scans.length > 0 ? source : undefined];
}

/** What the plant can do next. */
function nextLines({ session, analysis: { scenario, arena }, move }: ProgramFrame, { height }: Room): Spans[] {
  if (!arena.program.isSteady(move.place)) return [[span("waits for the PLC", "faint")]];
  if (session.frame.outcome) return [];
  if (session.question) return [[span("your move", "faint")]];
  const events = [...new Set(arena.arcs(move.place).map((arc) => scenario.events.names[arena.event(arc)]))];
  const items = events.map((name) => [span(`→ ${name}`)]);
  if (height >= LEAST_LIST) return list("can do next", items, height);
  return events.length === 1 ? items : [[span(`→ ${counted(events.length, "event")} possible`)]];
}

function attackerLines({ analysis: { scenario }, forgedValues }: ProgramFrame, { width, height }: Room): Spans[] {
  const { signals } = scenario.program;
  const owned = compromisedSignals(scenario.program, scenario.attacker).map((index) => signals[index].name);
  const forged = [...forgedValues].map(([index, value]) => assignment(signals[index], value));
  const has = field("has", wrapped(owned.join(", ") || "no signal", width - 7, Math.max(1, height >> 1)));
  const forges = forged.length > 0 ? field("forges", forged, "attacker") : field("forges", ["nothing"]);
  if (forges.length > 1 && height - has.length < 2)
    return [...has, ...field("forges", [counted(forged.length, "signal")], "attacker")];
  return [...has, ...capped(forges, height - has.length)];
}

function plcLines({ session, analysis: { scenario, arena }, move }: ProgramFrame, { width, height }: Room): Spans[] {
  const { alarm } = scenario.program;
  const status = arena.program.isSteady(move.place) ? "steady" : "about to run";
  const head = [
    ...(alarm === undefined
      ? field("alarm", ["none"], "warning")
      : field("alarm", [session.frame.alarm ? "RAISED" : "quiet"], session.frame.alarm ? "bad" : "good")),
    ...field("status", [status]),
    ...(move.scans.length > 0 ? field("ran", [counted(move.scans.length, "scan")]) : []),
  ];
  const spare = height - head.length - 1;
  if (alarm === undefined || spare < 1) return head;
  return [
    ...head,
    [span("raises the alarm if", "faint")],
    ...wrapped(alarm, width - 1, spare).map((line) => [span(` ${line}`)]),
  ];
}

export function programWiring(frame: ProgramFrame, { side, middle }: DiagramRooms): DiagramContent {
  const { session, analysis } = frame;
  const [sent, received] = labelsOf(frame, "output");
  return {
    panels: [
      plantPanel(session, side, [], (room) => nextLines(frame, room)),
      { title: "Attacker", tone: "attacker", lines: attackerLines(frame, middle) },
      {
        title: "PLC",
        tone: session.frame.alarm ? "bad" : "supervisor",
        lines: plcLines(frame, side),
        note: analysis.scenario.program.name,
      },
    ],
    upper: labelsOf(frame, "input"),
    lower: [received, sent],
  };
}
