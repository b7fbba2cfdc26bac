// What the three panels say about a frame. They leave out what the board, a wire or the open question shows.
import { UNREACHED } from "../automata/digraph.js";
import { counted, percent } from "../base/text.js";
import { fit, widthOf, wrapped } from "../base/width.js";
import { permittedArcs } from "../loop/rules.js";
import { hasComponents, setText } from "../wording/board.js";
import { controlChanges, eventList } from "./control.js";
import { deedOf, reasonOf } from "./narration.js";
import { attackerOptions, RISK_LOOKS } from "./questions.js";
import type { Session } from "./session.js";
import { capped, type Room, type Spans, span, type Tone } from "./spans.js";

const LABEL = 7;
/** A list needs a title, an item and a count of the rest. */
const LEAST_LIST = 3;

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
  const lines = wrapped(text.replace(/, ?/g, ", "), width - 1, most - 1);
  return [[span(label, "faint")], ...lines.map((line) => [span(` ${line}`, tone)])];
}

function list(title: string, items: readonly Spans[], height: number): Spans[] {
  return [[span(title, "faint")], ...(items.length > 0 ? capped(items, height - 1) : [[span("  nothing", "faint")]])];
}

/** What stands between an event and its happening, from the least to the most. */
const PROSPECTS = {
  enabled: ["!", "attacker"],
  overtakes: ["!", "attacker"],
  pending: ["»", "supervisor"],
  free: ["→", "plain"],
  unseen: ["→", "plain"],
  "held back": ["‖", "faint"],
  blocked: ["✗", "faint"],
} as const;
type Prospect = keyof typeof PROSPECTS;

function prospectsOf({ analysis, frame }: Session): [event: number, Prospect][] {
  const { plant } = analysis.arena;
  const { sent, enabled, pending, plantState } = frame;
  const eventsOf = (arcs: readonly number[]): Set<number> => new Set(arcs.map((arc) => plant.event(arc)));
  const permitted = eventsOf(permittedArcs(analysis, plantState, sent));
  const prospectOf = (event: number): Prospect => {
    if (sent.disabled.includes(event)) return enabled.includes(event) ? "enabled" : "blocked";
    if (!permitted.has(event)) return enabled.includes(event) ? "overtakes" : "held back";
    return pending.includes(event) ? "pending" : analysis.scenario.events.observable[event] ? "free" : "unseen";
  };
  const { controllable } = analysis.scenario.events;
  const order = Object.keys(PROSPECTS);
  return [...eventsOf(plant.arcs(plantState))]
    .map((event): [number, Prospect] => [event, prospectOf(event)])
    .sort(([one, a], [other, b]) => order.indexOf(a) - order.indexOf(b) || controllable[other] - controllable[one]);
}

function nextLines(session: Session, { width, height }: Room): Spans[] {
  const { analysis, question, settings } = session;
  // The plant's question lists what can happen, which leaves what cannot.
  const isAsked = question !== undefined && settings.role === "plant";
  const all = prospectsOf(session);
  const stopped = all.filter(([, prospect]) => prospect === "blocked" || prospect === "held back");
  const shown = isAsked ? stopped : all;
  if (isAsked && stopped.length === 0) return [];
  if (height < Math.min(LEAST_LIST, 1 + Math.max(1, shown.length))) {
    const commands = session.frame.pending.map((event) => analysis.scenario.events.names[event]);
    const [first, more] = [commands[0], commands.length > 1 ? ` (+${commands.length - 1})` : ""];
    return [
      ...(commands.length > 0 ? [[span(`» ${fit(first, width - 2 - more.length)}${more}`, "supervisor")]] : []),
      [span(`→ ${counted(all.length - stopped.length, "event")} possible`)],
      ...(stopped.length > 0
        ? [[span(`✗ ${stopped.length} ${commands.length > 0 ? "kept back" : "blocked"}`, "faint")]]
        : []),
    ];
  }
  const items = shown.map(([event, prospect]): Spans => {
    const [[symbol, tone], name] = [PROSPECTS[prospect], analysis.scenario.events.names[event]];
    const hasNote = prospect !== "free" && (prospect === "unseen" || widthOf(name) + 3 + prospect.length <= width);
    const note = hasNote ? ` ${prospect}` : "";
    return [span(`${symbol} ${fit(name, width - 2 - note.length)}`, tone), span(note, "faint")];
  });
  return list(isAsked ? "cannot do now" : "can do next", items, height);
}

export function plantPanel(session: Session, room: Room): Spans[] {
  const { analysis, frame, chance } = session;
  const { plant } = analysis.arena;
  const isUnsafe = plant.isUnsafe(frame.plantState);
  const head = [
    ...field("status", [isUnsafe ? "UNSAFE" : "safe"], isUnsafe ? "bad" : "good"),
    ...(hasComponents(analysis.scenario)
      ? []
      : longField("state", plant.name(frame.plantState), "strong", room, room.height - 5)),
    // It follows from the true state, which the attacker may not know.
    ...(chance === undefined ? [] : field("damage", [`${percent(chance)} likely`], "warning")),
  ];
  return [...head, ...nextLines(session, { ...room, height: room.height - head.length })];
}

function targetText({ analysis, frame, distance }: Session): string[] {
  if (analysis.arena.isTarget(frame.place)) return ["reached"];
  if (distance === undefined) return [];
  const { moves, isStealthy } = distance;
  if (moves === UNREACHED) return [isStealthy ? "none by stealth" : "out of reach"];
  return [moves === 0 ? "reached" : `${counted(moves, "move")} away`];
}

export function attackerPanel(session: Session, room: Room): Spans[] {
  const { analysis, frame, question, settings } = session;
  const { arena, scenario } = analysis;
  const labelled = (label: string, values: readonly string[], tone?: Tone): Spans[] =>
    field(label, values, tone, LABEL + 2);
  const estimate = arena.estimate(frame.place);
  const isModular = hasComponents(scenario);
  const deed = [
    ...field("did:", [deedOf(session, room.width - 5)], "attacker", 5),
    ...field("why:", wrapped(reasonOf(session), room.width - 5, room.height > 8 ? 2 : 1), "plain", 5),
  ];
  const facts = [
    ...labelled("phase", [frame.phase], "strong"),
    ...(isModular
      ? labelled("estimate", estimate.length > 1 ? [counted(estimate.length, "state")] : [])
      : longField(
          "estimate",
          setText(
            estimate.map((state) => arena.plant.name(state)),
            20,
          ),
          "plain",
          room,
          room.height - 5,
          LABEL + 2,
        )),
    ...labelled("target", targetText(session)),
  ];
  const head = [...facts.slice(Math.max(0, facts.length + deed.length - room.height)), ...deed];
  const spare = room.height - head.length;
  if (frame.outcome || spare < 1 || (question && settings.role === "attacker")) return head;
  const options = attackerOptions(analysis, frame).map(({ label, risk = "stealthy" }, row): Spans => {
    const { symbol, tone } = RISK_LOOKS[risk];
    return [span(row === 0 ? "can: " : "     ", "faint"), span(`${symbol} `, tone), span(label)];
  });
  return spare === 1 && options.length > 1 ? head : [...head, ...capped(options, spare)];
}

function beliefLines({ analysis, frame, board }: Session, room: Room): Spans[] {
  if (frame.alarm) return field("belief", ["none"], "strong");
  if (board.every(({ believed }) => believed.length === 0)) return [];
  if (!hasComponents(analysis.scenario)) {
    const names = analysis.arena.supervisor.beliefNames(frame.supervisorState);
    return longField("belief", setText(names, 20), "strong", room, room.height - 5);
  }
  const wrong = board.filter(({ differs }) => differs).length;
  return wrong > 0 ? field("belief", [`${wrong} of ${board.length} wrong`], "warning") : field("belief", ["correct"]);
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

/** With `listsControl`, the control input is too long for its wire. */
export function supervisorPanel(session: Session, room: Room, listsControl: boolean): Spans[] {
  const { frame, analysis } = session;
  const isMonitored = analysis.scenario.monitor !== "none";
  const own = analysis.arena.supervisor.ownState(frame.supervisorState);
  const head = [
    ...(frame.alarm
      ? field("status", ["ALARM"], "bad")
      : field("status", [isMonitored ? "calm" : "no monitor"], isMonitored ? "good" : "warning")),
    ...beliefLines(session, room),
  ];
  if (own) head.push(...longField("state", own, "plain", room, Math.min(3, room.height - head.length - LEAST_LIST)));
  const height = room.height - head.length;
  if (frame.alarm || height < 2) return head;
  const control = listsControl ? controlLines(session, { ...room, height }) : [];
  if (control.length > 0) return [...head, ...control];
  return isMonitored && height >= LEAST_LIST ? [...head, ...expectedLines(session, height)] : head;
}
