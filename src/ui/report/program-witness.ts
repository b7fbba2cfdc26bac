// An attack on a PLC program: its timeline, and each move with the lines of the program that answer it.
import { counted, grouped } from "../../base/text.js";
import type { ProgramAnalysis } from "../../engine/analysis.js";
import type { PlcState } from "../../engine/program-view.js";
import { variablesOf } from "../../model/expression.js";
import { valueName } from "../../model/model.js";
import { readByDamage } from "../../wording/hazards.js";
import { ownComponents, type PlcStep, PROGRAM_HEADINGS, segmentsOf, signalText } from "../../wording/program.js";
import { forgingInWords, programWitnessRows } from "../../wording/program-witness.js";
import { forgedSignals, witnessStretches } from "../../wording/stretches.js";
import { breakable, type Html, html, note, scrolling } from "./html.js";
import {
  areAlike,
  type Bar,
  bothEnds,
  type Column,
  keyHtml,
  type Lane,
  MOST_LANES,
  outcomeLane,
  type Track,
  timelineFigure,
} from "./timeline.js";
import { trendFigure } from "./trend.js";

/** The scans of one move that have the same forgeries. Each has a column, so that a forgery of one scan can be seen. */
interface Segment {
  /** The number of its move, which is 0 for the start. */
  readonly number: number;
  /** The plant's event, if this is the move's first segment. */
  readonly event?: number;
  /** What the attacker does anew. */
  readonly deeds: readonly string[];
  /** The state after its last scan. */
  readonly after: PlcState;
  readonly isUnsafe: boolean;
  readonly isAlarm: boolean;
}

function segmentsIn(analysis: ProgramAnalysis, move: PlcStep, number: number): Segment[] {
  const { arena } = analysis;
  const { place } = move;
  const words = segmentsOf(analysis, move);
  const ends = words.slice(0, -1).map(({ last }) => last);
  return [...ends, move.after].map((after, at) => ({
    number,
    event: at === 0 ? move.event : undefined,
    // The lanes show the true value, which the words give in brackets.
    deeds: (words[at]?.forgeries ?? []).map((text) => text.replace(/ \(.*\)$/, "")),
    after,
    isUnsafe: at === ends.length && arena.isTarget(place),
    isAlarm: at === ends.length ? arena.program.isAlarmed(place) : after.alarm,
  }));
}

/** What the attacker does anew in each segment in which it forges, with the number of the move. */
export const programDeeds = (analysis: ProgramAnalysis, moves: readonly PlcStep[]): [deed: Html, move: number][] =>
  moves
    .flatMap((move, number) => segmentsIn(analysis, move, number))
    .filter(({ after }) => after.signals.some(({ sent, received }) => sent !== received))
    .flatMap(({ deeds, number }) => deeds.map((deed): [Html, number] => [html`${deed}`, number]));

/** The lanes of the signals, the components and the timers that take part, with those of forged signals first. */
function lanesOf(analysis: ProgramAnalysis, moves: readonly PlcStep[], segments: readonly Segment[]): Lane[] {
  const { scenario } = analysis;
  const states = segments.map(({ after }) => after);
  const track = (label: string, bar: (state: PlcState) => Bar): Track => ({ label, bars: states.map(bar) });
  const forged = forgedSignals(moves);
  const signals = scenario.program.signals.map((signal, at) => {
    const isForged = forged.includes(at);
    const [sender, receiver] = signal.direction === "output" ? ["set", "obeyed"] : ["is", "read"];
    const sent = track(sender, ({ signals }) => ({ text: signalText(signal, signals[at].sent), look: "true" }));
    const received = track(receiver, ({ signals }) => ({
      text: signalText(signal, signals[at].received),
      look: signals[at].received === signals[at].sent ? "believed" : "mistaken",
    }));
    return { name: signal.name, tracks: isForged ? [sent, received] : [sent], isNeeded: isForged };
  });
  const read = readByDamage(analysis, { plantState: moves[moves.length - 1].place });
  // A free input is a variable of the plant as well, and needs one lane only.
  const free = scenario.program.signals.flatMap((one) =>
    one.direction === "input" && one.isFree ? variablesOf(one.wire) : [],
  );
  const components = ownComponents(scenario)
    .filter(({ variable }) => !free.includes(variable))
    .map(({ variable, name }) => {
      const declared = scenario.model.variables[variable];
      const truth = track("is", ({ plant }) => ({ text: valueName(declared, plant[variable]), look: "true" }));
      return { name, tracks: [truth], isNeeded: read.has(variable) };
    });
  const timers = moves[0].after.timers.map(({ name }, at) => {
    const phase = track("timer", ({ timers }) => {
      const { isRunning, output, elapsed, preset } = timers[at];
      return { text: isRunning && elapsed < preset ? "runs" : output ? "on" : "off", look: "believed" };
    });
    return { name, tracks: [phase], isNeeded: false };
  });
  const all = [...signals, ...components, ...timers];
  const moving = all.filter(
    ({ tracks: [{ bars }], isNeeded }) => !isNeeded && bars.some((bar) => !areAlike(bars[0], bar)),
  );
  return [
    outcomeLane(segments, scenario.program.alarm === undefined ? undefined : "alarm"),
    ...all.filter(({ isNeeded }) => isNeeded),
    ...moving,
  ];
}

function timeline(analysis: ProgramAnalysis, moves: readonly PlcStep[]): Html {
  const segments = moves.flatMap((move, number) => segmentsIn(analysis, move, number));
  const lanes = lanesOf(analysis, moves, segments);
  // Consecutive steps on one event share a column if they change no lane, as the ticks of a running timer do.
  const repeats = (at: number): boolean =>
    segments[at].event === segments[at - 1].event &&
    segments[at].deeds.length + segments[at - 1].deeds.length === 0 &&
    lanes.every(({ tracks }) => tracks.every(({ bars }) => areAlike(bars[at - 1], bars[at])));
  const firsts = [...segments.keys()].filter((at) => at === 0 || !repeats(at));
  const shown = bothEnds(firsts.map((first, at) => [first, (firsts[at + 1] ?? segments.length) - 1]));
  const columns = shown.map(([first, last]): Column => {
    const [{ number, event, deeds }, end] = [segments[first], segments[last].number];
    return {
      title: number === 0 ? "start" : number === end ? grouped(number) : `${grouped(number)}–${grouped(end)}`,
      event: analysis.scenario.events.names[event ?? -1],
      remark: number === segments[first - 1]?.number ? "(waits)" : undefined,
      deeds: deeds.map((text) => ({ text })),
    };
  });
  const cut = lanes.slice(0, MOST_LANES + 1).map(({ name, tracks }) => ({
    name,
    tracks: tracks.map(({ label, bars }) => ({ label, bars: shown.map(([first]) => bars[first]) })),
  }));
  const isForged = segments.some(({ deeds }) => deeds.length > 0);
  return html`${timelineFigure(columns, cut)}
<p class="keys">${keyHtml("span true", "what is, after the scans of the program")}${isForged && [keyHtml("span mistaken", "a forged value"), keyHtml("deed", "what the attacker does")]}</p>
${shown.length < firsts.length && note("The moves in the middle are left out.")}
${cut.length < lanes.length && note(`${counted(lanes.length - cut.length, "more value")} changed too, with no lane here.`)}`;
}

function moveTable(analysis: ProgramAnalysis): Html {
  const lines = (cell: readonly string[]): Html | false =>
    cell.length > 0 && html`<span>${cell.map((line) => html`<span class="line">${breakable(line)}</span>`)}</span>`;
  const rows = programWitnessRows(analysis).map(
    ([event, ...cells]) =>
      html`<tr><th scope="row">${lines(event)}</th>${cells.map((cell, at) => html`<td data-label="${PROGRAM_HEADINGS[at + 1]}">${lines(cell)}</td>`)}</tr>`,
  );
  return html`<h3>${witnessStretches(analysis).isExact ? "Move by move" : "Stretch by stretch"}, with the lines of the program</h3>${scrolling(
    "The moves",
    html`<table class="wordy stacked moves"><thead><tr>${PROGRAM_HEADINGS.map((heading) => html`<th scope="col">${heading}</th>`)}</tr></thead><tbody>${rows}</tbody></table>`,
  )}`;
}

/** From this many moves on, an attack is drawn as a trend. */
const LONG_ATTACK = 30;

export function programAttack(analysis: ProgramAnalysis, moves: readonly PlcStep[]): Html {
  const isLong = moves.length >= LONG_ATTACK;
  const hasTimeline = !isLong || witnessStretches(analysis).isExact;
  return html`${isLong && trendFigure(analysis, moves)}${hasTimeline && timeline(analysis, moves)}${moveTable(analysis)}`;
}

/** What the attacker of a long attack does, in the stretch in which it forges longest. */
export function mainDeeds(analysis: ProgramAnalysis): string[] {
  const stretches = witnessStretches(analysis).stretches.toSorted((a, b) => b.length - a.length);
  return stretches.map((moves) => forgingInWords(analysis, moves)).find(({ length }) => length > 0) ?? [];
}
