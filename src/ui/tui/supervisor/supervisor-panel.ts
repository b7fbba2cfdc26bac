// The supervisor's panel: its alarm, its belief, its own state, and what it disables or expects.

import { possibleValues } from "../../../analysis/values.js";
import { padded, widthOf, wrapped } from "../../../base/width.js";
import { valueName } from "../../../model/model.js";
import { hasAlarm } from "../../../scenario/scenario.js";
import { permittedArcs } from "../../../simulation/loop/control.js";
import { hasComponents, setText } from "../../../wording/board.js";
import { field, LABEL, LEAST_LIST, list, longField } from "../drawing/fields.js";
import { capped, type Room, type Spans, span } from "../drawing/spans.js";
import type { Session } from "../session.js";
import { controlChanges, eventList } from "./control.js";

function beliefLines({ analysis, frame, board }: Session, room: Room): Spans[] {
  if (frame.alarm) return field("belief", ["none"], "strong");
  if (board.every(({ believed }) => believed.length === 0)) return [];
  if (!hasComponents(analysis.scenario)) {
    const names = analysis.arena.supervisor.beliefNames(frame.supervisorState);
    return longField("belief", setText(names, 20), "strong", { ...room, height: room.height - 5 });
  }
  const wrong = board.filter(({ differs }) => differs).length;
  return wrong > 0 ? field("belief", [`${wrong} of ${board.length} wrong`], "warning") : field("belief", ["correct"]);
}

/** The supervisor's own state. Where that has several parts, each goes by its name, and those that just moved come first. */
function ownLines({ analysis: { scenario, arena }, frame, before }: Session, room: Room): readonly Spans[] {
  const own = arena.supervisor.ownState(frame.supervisorState);
  if (!own || scenario.program) return [];
  const { model, plant, supervisor } = scenario;
  const parts = supervisor.system.variables.filter(
    (variable) => !plant.variables.includes(variable) && model.variables[variable].min < model.variables[variable].max,
  );
  if (parts.length < 2)
    return longField("state", own, "plain", { ...room, height: Math.min(3, room.height - LEAST_LIST) });
  const [now, earlier] = [frame, before].map(({ supervisorState }) => arena.supervisor.beliefs(supervisorState));
  const longest = Math.max(LABEL - 1, ...parts.map((part) => widthOf(model.variables[part].name)));
  const rows = parts.map((part) => {
    const [variable, values] = [model.variables[part], possibleValues(now, part)];
    const names = values.map((value) => valueName(variable, value));
    const text = names.length > 1 ? setText(names) : names.join();
    const column = Math.min(longest, Math.max(LABEL, room.width - widthOf(text) - 1));
    const line = [span(`${padded(variable.name, column)} `, "faint"), span(text)];
    return { line, hasMoved: values.join() !== possibleValues(earlier, part).join() };
  });
  const most = Math.min(room.height, Math.max(2, room.height - LEAST_LIST));
  if (rows.length > most) rows.sort((a, b) => Number(b.hasMoved) - Number(a.hasMoved));
  const lines = rows.map(({ line }) => line);
  return most < 2 ? [] : capped(lines, most);
}

/** The readings that it expects. Among many components there are too many, so there it is those that would surprise it. */
function expectedLines({ analysis, frame }: Session, height: number): Spans[] {
  const { plant, supervisor } = analysis.arena;
  const { names, observable } = analysis.scenario.events;
  const isExpected = (event: number): boolean => !supervisor.isAlarm(supervisor.read(frame.supervisorState, event));
  const items = (events: Iterable<number>, expected: boolean): Spans[] =>
    [...events]
      .filter((event) => observable[event] === 1 && isExpected(event) === expected)
      .map((event) => [span(`→ ${names[event]}`)]);
  if (!hasComponents(analysis.scenario)) return list("expects next", items(names.keys(), true), height);
  if (frame.phase === "replying") return [];
  const possible = new Set(permittedArcs(analysis, frame.plantState, frame.sent).map((arc) => plant.event(arc)));
  const surprises = items([...possible, ...frame.enabled], false);
  return surprises.length > 0 ? list("does not expect", surprises, height) : [];
}

/** The whole control input if it fits, and otherwise what changed. */
function controlLines(session: Session, { width, height }: Room): readonly Spans[] {
  const whole = wrapped(eventList(session, session.frame.sent.disabled), width - 1);
  if (whole.length < height) return [[span("disables", "faint")], ...whole.map((line) => [span(` ${line}`)])];
  const lines = controlChanges(session).flatMap(({ verb, event }, at, all): Spans[] => [
    ...(verb === all[at - 1]?.verb ? [] : [[span(`now ${verb}`, "faint")]]),
    [span(` ${event}`, "supervisor")],
  ]);
  return capped(lines, height);
}

/** The inside of the supervisor's panel. With `listsControl`, the control input is too long for its wire. */
export function supervisorPanel(session: Session, room: Room, listsControl: boolean): Spans[] {
  const { frame, analysis } = session;
  const isMonitored = hasAlarm(analysis.scenario);
  const head = [
    ...(frame.alarm
      ? field("status", ["ALARM"], "bad")
      : field("status", [isMonitored ? "calm" : "no monitor"], isMonitored ? "good" : "warning")),
    ...beliefLines(session, room),
  ];
  head.push(...ownLines(session, { ...room, height: room.height - head.length }));
  const height = room.height - head.length;
  if (frame.alarm || height < 2) return head;
  const control = listsControl ? controlLines(session, { ...room, height }) : [];
  if (control.length > 0) return [...head, ...control];
  return isMonitored && height >= LEAST_LIST ? [...head, ...expectedLines(session, height)] : head;
}
