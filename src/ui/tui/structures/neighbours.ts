// Where a run is in the paper's four structures, Obs_att, S_Pa, A and A^ss, with the arcs that leave there.

import { stealthyLength } from "../../../analysis/attack-string.js";
import { type AttackWord, observerArcsOn, supervisorArcsOn } from "../../../analysis/attacked-arcs.js";
import { ascending, groupedBy, range } from "../../../base/arrays.js";
import { fit, padded, widthOf, wrapped } from "../../../base/width.js";
import { INSERT } from "../../../engine/actions.js";
import type { Analysis } from "../../../engine/analysis.js";
import { WEAKLY_EXPOSING } from "../../../engine/arena.js";
import type { Moment } from "../../../simulation/loop/loop.js";
import { whyNotWait, whyRisky } from "../../../wording/exposure.js";
import { arcText, type StateKind, stateKinds, stateNames, wordText } from "../../../wording/states.js";
import { BORDERS, boxed, caption, inside, scrollCaption } from "../drawing/box.js";
import type { Scroll } from "../drawing/scroll.js";
import {
  beside,
  capped,
  filled,
  measure,
  type Room,
  type Spans,
  span,
  type TextSpan,
  type Tone,
} from "../drawing/spans.js";
import type { Session } from "../session.js";
import { isDoomed } from "./state-list.js";

const KIND_TONES: Readonly<Record<StateKind, Tone>> = {
  target: "attacker",
  exposing: "bad",
  "weakly exposing": "warning",
  preempting: "warning",
};
/** The width of the column that says what A^ss makes of each row. */
const STEALTHY_COLUMN = 12;
/** The most arcs out of one state that get a reason. Each takes a search. */
const MOST_REASONS = 12;

interface NamedState {
  readonly name: string;
  readonly kinds: readonly StateKind[];
}

const kindSpans = (kinds: readonly StateKind[]): Spans => kinds.map((kind) => span(`  ${kind}`, KIND_TONES[kind]));

const currentState = ({ name, kinds }: NamedState): Spans => [
  span("at ", "faint"),
  { text: name, inverse: true },
  ...kindSpans(kinds),
];

/** A state after the arcs that lead to it. Where room is short its name gives way, and never its kinds. */
function leadingTo(labels: TextSpan, { name, kinds }: NamedState, width: number): Spans {
  const lead = [labels, span(" → ", "faint")];
  return [...lead, span(fit(name, width - measure([...lead, ...kindSpans(kinds)]))), ...kindSpans(kinds)];
}

/** A state of Obs_att or S_Pa, and the arcs that leave it, each with the state that it leads to. */
type Neighbourhood = readonly [here: NamedState, arcs: readonly (AttackWord & NamedState)[]];

const observableEvents = ({ scenario: { events } }: Analysis): number[] =>
  range(events.names.length).filter((event) => events.observable[event]);

/** The states that the plant may be in after an observable event. */
function estimateAfter({ arena: { plant }, scenario }: Analysis, estimate: readonly number[], event: number): number[] {
  const after = (state: number, takes: (event: number) => boolean): number[] =>
    plant.arcs(state).flatMap((arc) => (takes(plant.event(arc)) ? plant.target(arc) : []));
  const states = new Set(estimate.flatMap((state) => after(state, (other) => other === event)));
  for (const state of states) for (const next of after(state, (e) => !scenario.events.observable[e])) states.add(next);
  return ascending(states);
}

function observerNeighbours(analysis: Analysis, place: number): Neighbourhood {
  const { arena, scenario } = analysis;
  const names = stateNames(analysis, place);
  const named = (states: readonly number[]): NamedState => ({
    name: names.estimate(states),
    kinds: states.some((state) => arena.plant.isUnsafe(state)) ? ["target"] : [],
  });
  const estimate = arena.estimate(place);
  const here = named(estimate);
  const steps = observableEvents(analysis).flatMap((event) => {
    const next = estimateAfter(analysis, estimate, event);
    return next.length === 0 ? [] : observerArcsOn(scenario.attacker, event).map((arc) => ({ ...arc, ...named(next) }));
  });
  const insertions = scenario.attacker.insert.map((event) => ({ event, action: "insert" as const, ...here }));
  return [here, [...steps, ...insertions]];
}

function supervisorNeighbours(analysis: Analysis, place: number): Neighbourhood {
  const { arena, scenario } = analysis;
  const names = stateNames(analysis, place);
  const named = (state: number): NamedState => ({
    name: names.supervisor(state),
    kinds: arena.supervisor.isAlarm(state) ? ["exposing"] : [],
  });
  const state = arena.supervisorState(place);
  const arcs = (arena.isExposing(place) ? [] : observableEvents(analysis))
    .flatMap((event) => supervisorArcsOn(scenario.attacker, arena.supervisor, state, event))
    .map(({ to, ...word }) => ({ ...word, ...named(to) }));
  return [named(state), arcs.sort((a, b) => a.kinds.length - b.kinds.length)];
}

/** The state, and a row for each of its neighbours. Those of the event that awaits a reply come first. */
function neighbourRows(analysis: Analysis, [here, arcs]: Neighbourhood, seen: number, width: number): Spans[] {
  const isSeen = ({ event, action }: AttackWord): boolean => event === seen && action !== "insert";
  const groups = groupedBy([...arcs.filter(isSeen), ...arcs.filter((arc) => !isSeen(arc))], ({ name }) => [name]);
  const rows = [...groups].map(([name, group]): Spans => {
    const { kinds } = group[0];
    const room = Math.max(Math.floor(width / 3), width - measure([span(` → ${name}`), ...kindSpans(kinds)]));
    const labels = fit(group.map((arc) => wordText(analysis, arc)).join(" "), room);
    return leadingTo(span(labels, group.some(isSeen) ? "strong" : "plain"), group[0], width);
  });
  return [currentState(here), ...rows];
}

/** The rows of A: the state and each arc, with what A^ss makes of it, and the reason beneath what it cuts. */
function attackRows(analysis: Analysis, { place, phase, event }: Moment, isInside: boolean, width: number): Spans[] {
  const { arena } = analysis;
  const names = stateNames(analysis, place);
  const named = (at: number): NamedState => ({ name: names.place(at), kinds: stateKinds(arena, at) });
  const row = (left: Spans, text: string, tone: Tone): Spans => [
    ...filled(left, width - STEALTHY_COLUMN - 1),
    span(` ${text}`, tone),
  ];
  const reason = (text: string | undefined | false): Spans[] =>
    text ? wrapped(text, width - 4).map((line) => [span(`    ${line}`, "warning")]) : [];
  const isSeen = (arc: number): boolean =>
    phase === "replying" && arena.event(arc) === event && arena.action(arc) !== INSERT;
  const arcs = arena.arcs(place).toSorted((a, b) => Number(isSeen(b)) - Number(isSeen(a)));
  const column = Math.min(width >> 2, Math.max(0, ...arcs.map((arc) => widthOf(arcText(analysis, arc)))));
  const explained = arcs.filter((arc) => isDoomed(arena, arena.target(arc))).slice(0, MOST_REASONS);
  const waiting = whyNotWait(analysis, place);
  return [
    row(currentState(named(place)), isInside ? "✓ in it" : "✗ left it", isInside ? "good" : "bad"),
    ...reason(waiting && `it cannot wait here: ${waiting}`),
    ...arcs.flatMap((arc) => {
      const next = arena.target(arc);
      const label = arcText(analysis, arc);
      const lead = span(padded(label, Math.max(column, widthOf(label))), isSeen(arc) ? "strong" : "plain");
      const left = leadingTo(lead, named(next), width - STEALTHY_COLUMN - 1);
      const isKept = arena.stealthy.allows(place, arc);
      const isSafe = arena.standing(next) !== WEAKLY_EXPOSING;
      const verdict = isInside ? (isKept ? "✓ kept" : "✗ cut") : isSafe ? "(safe)" : "";
      return [
        row(left, verdict, !isInside ? "faint" : isKept ? "good" : "bad"),
        ...reason(explained.includes(arc) && whyRisky(analysis, place, arc)),
      ];
    }),
    ...(arcs.length === 0 ? [[span("no arc leaves it", "faint")]] : []),
  ];
}

/** The run so far as an attack string, with its latest words if not all fit, and whether it is in A^ss. */
function stringOf({ analysis, frame, past }: Session, width: number): { line: Spans; isInside: boolean } {
  const arcs = past.flatMap(({ arc }) => (arc < 0 ? [] : arc));
  const path = { start: past[0].from, arcs };
  const hidden = stealthyLength(analysis.arena, path);
  const isInside = hidden === arcs.length;
  const lead = " Attack string  ";
  const { phase, event } = frame;
  const unanswered = phase === "replying" ? `${analysis.scenario.events.names[event]}? ` : "";
  const remark = unanswered + (isInside ? "" : `  left A^ss at ${arcText(analysis, arcs[hidden])}`);
  const words: TextSpan[] = [];
  let [room, at] = [width - widthOf(lead + remark) - 2, arcs.length - 1];
  for (; at >= 0; at--) {
    const text = `${arcText(analysis, arcs[at])} `;
    room -= widthOf(text);
    if (room < 0) break;
    words.unshift(span(text, at < hidden ? "strong" : "warning"));
  }
  const start = arcs.length === 0 ? "ε " : at >= 0 ? "… " : "";
  return { line: [span(lead, "faint"), span(start), ...words, span(remark, "faint")], isInside };
}

export function structureLines(session: Session, scroll: Scroll, { width, height }: Room): Spans[] {
  const { analysis, frame } = session;
  const { line, isInside } = stringOf(session, width);
  const seen = frame.phase === "replying" ? frame.event : -1;
  const widths = [width >> 1, width - (width >> 1)];
  const [observer, supervisor] = [observerNeighbours, supervisorNeighbours].map((neighbours, at) =>
    neighbourRows(analysis, neighbours(analysis, frame.place), seen, inside({ width: widths[at], height }).width),
  );
  const upper = Math.min(Math.max(4, observer.length, supervisor.length), (height >> 1) - BORDERS - 1);
  function box(rows: readonly Spans[], at: number, title: string, gloss: string, tone: Tone): Spans[] {
    const top = [caption(title, "strong", 0), caption(gloss, "faint", title.length + 2)];
    return boxed(capped(rows, upper), { width: widths[at], height: upper + BORDERS }, top, [], tone);
  }
  const room = { width, height: height - 1 - upper - BORDERS };
  const rows = attackRows(analysis, frame, isInside, inside(room).width);
  const [first, end] = scroll.window(rows.length, inside(room).height);
  const top = [
    caption("A", "strong", 0),
    caption("Obs_att ‖ S_Pa: every attack", "faint", 3),
    caption("A^ss", "strong", inside(room).width - STEALTHY_COLUMN),
  ];
  return [
    line,
    ...beside(
      box(observer, 0, "Obs_att", "where the plant may be", "attacker"),
      box(supervisor, 1, "S_Pa", "what the supervisor believes", "supervisor"),
    ),
    ...boxed(rows.slice(first, end), room, top, [scrollCaption(first, end, rows.length)]),
  ];
}
