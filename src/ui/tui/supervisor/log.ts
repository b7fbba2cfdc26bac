// The latest steps of the run, a row each.
import { padded, widthOf } from "../../../base/width.js";
import { ACTIONS, type Action, INSERT } from "../../../engine/actions.js";
import type { Moment } from "../../../simulation/loop/loop.js";
import { changesBetween, hasComponents } from "../../../wording/board.js";
import { caption, inside, logBox, logCells, STEP_COLUMN } from "../drawing/box.js";
import { maxWidth, type Room, type Spans, span, type TextSpan } from "../drawing/spans.js";
import type { Session } from "../session.js";

const ACTION_MARKS: Readonly<Record<Action, TextSpan>> = {
  pass: span("passed", "faint"),
  erase: span("✗ erased", "bad"),
  enable: span("! enabled", "attacker"),
  "enable-erase": span("! enabled ✗", "bad"),
  insert: span("+ inserted", "warning"),
  stall: span("! stalled", "attacker"),
  "stall-erase": span("! stalled ✗", "bad"),
  replace: span("→ replaced", "warning"),
};
const [ACTION_COLUMN, LEAST_EVENT_COLUMN] = [13, 12];

/** A step's changes on one line. Where room is short, they leave out the component that the event's name begins with. */
function shortened(changes: readonly string[], event: string, width: number): string {
  if (widthOf(changes.join(", ")) <= width) return changes.join(", ");
  const owner = event.slice(0, Math.max(0, event.lastIndexOf(".")));
  const prefixOf = (change: string): string =>
    [`${owner}: `, `${owner}.`].find((prefix) => change.startsWith(prefix)) ?? "";
  return changes.map((change) => change.slice(prefixOf(change).length)).join(", ");
}

function effectOf({ analysis }: Session, { plantState, alarm, event }: Moment, before: Moment, width: number): Spans {
  const { plant } = analysis.arena;
  const flags = (plant.isUnsafe(plantState) ? "UNSAFE " : "") + (alarm ? "ALARM " : "");
  if (!hasComponents(analysis.scenario)) {
    const move = plantState === before.plantState ? "" : `${plant.name(before.plantState)} → ${plant.name(plantState)}`;
    return [span(flags, "bad"), span(move, "plant")];
  }
  const changes = changesBetween(analysis, before.plantState, plantState);
  const text = shortened(changes, analysis.scenario.events.names[event], width - flags.length);
  return [span(flags, "bad"), span(text, "plant")];
}

export function supervisorLog(session: Session, room: Room): Spans[] {
  const { analysis, frames, cursor } = session;
  const { names, observable, internal } = analysis.scenario.events;
  const { width, height } = inside(room);
  const first = Math.max(1, cursor + 1 - height);
  const shown = frames.slice(first, cursor + 1);
  const events = shown.map(({ event }) => names[event]);
  const column = Math.min(maxWidth(events, LEAST_EVENT_COLUMN), (width - STEP_COLUMN - ACTION_COLUMN) >> 1);
  const lines = shown.map((frame, at): Spans => {
    const action = frame.arc < 0 ? undefined : analysis.arena.action(frame.arc);
    const move = internal[frame.event]
      ? span("(internal)", "faint")
      : action === undefined
        ? span(observable[frame.event] ? "…" : "(unseen)", "faint")
        : ACTION_MARKS[ACTIONS[action]];
    return [
      ...logCells(action === INSERT ? "" : String(frame.steps), events[at], column, first + at === cursor),
      { ...move, text: padded(move.text, ACTION_COLUMN) },
      ...effectOf(session, frame, frames[first + at - 1], width - STEP_COLUMN - column - 2 - ACTION_COLUMN),
    ];
  });
  return logBox(lines, room, [
    caption("reading", "attacker", STEP_COLUMN + column + 2),
    caption("what changed", "plant", STEP_COLUMN + column + 2 + ACTION_COLUMN),
  ]);
}
