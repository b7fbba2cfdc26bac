// An attack on a PLC program: its timeline, and each move with the lines of the program that answer it.
import { counted, grouped } from "../../base/text.js";
import type { PlcState } from "../../engine/program-view.js";
import { variablesOf } from "../../model/expression.js";
import { valueName } from "../../model/model.js";
import { readByDamage } from "../wording/hazards.js";
import {
  ownComponents,
  type PlcStep,
  PROGRAM_HEADINGS,
  type ProgramAnalysis,
  programWitnessRows,
  signalText,
  spellsOf,
} from "../wording/program.js";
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

/** The lanes of the signals, the components and the timers that take part, with those of forged signals first. */
function lanesOf(analysis: ProgramAnalysis, moves: readonly PlcStep[]): Lane[] {
  const { scenario, arena } = analysis;
  const track = (label: string, bar: (state: PlcState) => Bar): Track => ({
    label,
    bars: moves.map(({ after }) => bar(after)),
  });
  const signals = scenario.program.signals.map((signal, at) => {
    const isForged = moves.some(({ cycles }) => cycles.some(({ picks }) => picks.has(at)));
    const [sender, receiver] = signal.direction === "input" ? ["is", "read"] : ["set", "obeyed"];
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
    .map(({ variable, name }) => ({
      name,
      tracks: [
        track("is", ({ plant }) => ({
          text: valueName(scenario.model.variables[variable], plant[variable]),
          look: "true",
        })),
      ],
      isNeeded: read.has(variable),
    }));
  const timers = moves[0].after.timers.map(({ name }, at) => ({
    name,
    tracks: [
      track("timer", ({ timers }) => {
        const { isRunning, output, elapsed, preset } = timers[at];
        return { text: isRunning && elapsed < preset ? "runs" : output ? "on" : "off", look: "believed" };
      }),
    ],
    isNeeded: false,
  }));
  const all = [...signals, ...components, ...timers];
  const moving = all.filter(
    ({ tracks: [{ bars }], isNeeded }) => !isNeeded && bars.some((bar) => !areAlike(bars[0], bar)),
  );
  const moments = moves.map(({ place }) => ({ isUnsafe: arena.isTarget(place), isAlarm: arena.program.isLoud(place) }));
  return [
    outcomeLane(moments, scenario.program.alarm === undefined ? undefined : "alarm"),
    ...all.filter(({ isNeeded }) => isNeeded),
    ...moving,
  ];
}

function timeline(analysis: ProgramAnalysis, moves: readonly PlcStep[]): Html {
  const lanes = lanesOf(analysis, moves);
  const deeds = moves.map((move) => spellsOf(analysis, move).flatMap(({ forgeries }) => forgeries));
  // Steps on one event that change nothing in sight, as a timer's ticks do, share a column.
  const repeats = (at: number): boolean =>
    moves[at].event === moves[at - 1]?.event &&
    deeds[at].length + deeds[at - 1].length === 0 &&
    lanes.every(({ tracks }) => tracks.every(({ bars }) => areAlike(bars[at - 1], bars[at])));
  const firsts = [...moves.keys()].filter((at) => at === 0 || !repeats(at));
  const shown = bothEnds(firsts.map((first, at) => [first, (firsts[at + 1] ?? moves.length) - 1]));
  const columns = shown.map(
    ([first, last]): Column => ({
      title: first === 0 ? "start" : first === last ? grouped(first) : `${grouped(first)}–${grouped(last)}`,
      event: analysis.scenario.events.names[moves[first].event ?? -1],
      deeds: deeds[first].map((text) => ({ text: text.replace(/ \(.*\)$/, "") })),
    }),
  );
  const cut = lanes.slice(0, MOST_LANES + 1).map(({ name, tracks }) => ({
    name,
    tracks: tracks.map(({ label, bars }) => ({ label, bars: shown.map(([first]) => bars[first]) })),
  }));
  const isForged = deeds.some(({ length }) => length > 0);
  return html`${timelineFigure(columns, cut)}
<p class="keys">${keyHtml("span true", "what is, once the program has reacted")}${isForged && [keyHtml("span mistaken", "a forged value"), keyHtml("deed", "what the attacker does")]}</p>
${shown.length < firsts.length && note("The moves in the middle are left out.")}
${cut.length < lanes.length && note(`${counted(lanes.length - cut.length, "more value")} changed too, with no lane here.`)}`;
}

function moveTable(analysis: ProgramAnalysis): Html {
  const all = programWitnessRows(analysis);
  const lines = (cell: readonly string[]): Html | false =>
    cell.length > 0 && html`<span>${cell.map((line) => html`<span class="line">${breakable(line)}</span>`)}</span>`;
  const rows = bothEnds(all).map(
    ([event, ...cells]) =>
      html`<tr><th scope="row">${lines(event)}</th>${cells.map((cell, at) => html`<td data-label="${PROGRAM_HEADINGS[at + 1]}">${lines(cell)}</td>`)}</tr>`,
  );
  return html`<h3>Move by move, with the lines of the program</h3>${scrolling(
    "The moves",
    html`<table class="wordy stacked"><thead><tr>${PROGRAM_HEADINGS.map((heading) => html`<th scope="col">${heading}</th>`)}</tr></thead><tbody>${rows}</tbody></table>`,
  )}${rows.length < all.length && note(`The ${grouped(all.length - rows.length)} rows in the middle are left out.`)}`;
}

export const programAttack = (analysis: ProgramAnalysis, moves: readonly PlcStep[]): Html =>
  html`${timeline(analysis, moves)}${moveTable(analysis)}`;
