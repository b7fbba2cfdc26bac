// The boards of a program: each signal in the plant beside the same in the program, the timers, and the plant's components.
import { padded, widthOf } from "../../../base/width.js";
import type { TimerState } from "../../../engine/program-view.js";
import { valueName } from "../../../model/model.js";
import { compromisedSignals } from "../../../scenario/program/wired-program.js";
import { readByHazards } from "../../../wording/board.js";
import { ownComponents, signalText, timeText, valueText } from "../../../wording/program.js";
import { boxed, caption, type Inlays, inside, scrollCaption } from "../drawing/box.js";
import type { Scroll } from "../drawing/scroll.js";
import { beside, maxWidth, type Room, type Spans, span } from "../drawing/spans.js";
import type { ProgramFrame } from "./frame.js";

/** A row of a board. Where not all fit, those of the most weight are shown. */
interface WeighedRow {
  readonly line: Spans;
  readonly weight: number;
}

const [FORGED, CHANGED, WATCHED, SIGNAL] = [8, 4, 2, 1];
const SIGNAL_KINDS = { input: "in", setting: "set", output: "out" };
const [KIND_COLUMN, LEAST_VALUE, ARROW, BAR] = [6, 7, 3, 7];

function timerSpans({ elapsed, preset, isRunning, output }: TimerState): Spans {
  if (preset === Infinity)
    return [isRunning ? span(`active for ${timeText(elapsed)}`, "plain") : span("not active", "faint")];
  const done = preset > 0 ? Math.min(BAR, Math.round((BAR * elapsed) / preset)) : 0;
  return [
    span("█".repeat(done) + "░".repeat(BAR - done), isRunning ? "warning" : "faint"),
    span(` ${timeText(elapsed)} of ${timeText(preset)}`, isRunning ? "plain" : "faint"),
    span(output ? "  Q" : "", "warning"),
  ];
}

/** The rows of the signals, the timers and the other variables, and the columns at which the two values start. */
function programRowsOf({ analysis, move, forgedValues }: ProgramFrame, width: number): [WeighedRow[], number, number] {
  const { scenario } = analysis;
  const { before, after } = move;
  const { signals } = scenario.program;
  const owned = compromisedSignals(scenario.program, scenario.attacker);
  const labels = signals.flatMap((signal) => signal.labels ?? []);
  const value = maxWidth(labels, LEAST_VALUE);
  const names = [...signals, ...after.timers, ...after.variables].map(({ name }) => name);
  const name = Math.min(maxWidth(names, 4), Math.max(width >> 2, width - KIND_COLUMN - 2 * value - ARROW - 4));
  const row = (kind: string, title: string, weight: number, rest: Spans): WeighedRow => ({
    weight,
    line: [
      span(kind.padEnd(KIND_COLUMN), "faint"),
      span(`${padded(title, name)}  `, weight >= FORGED ? "warning" : weight >= CHANGED ? "strong" : "plain"),
      ...rest,
    ],
  });
  const ofSignals = signals.map((signal, index) => {
    const [{ sent, received }, was] = [after.signals[index], before.signals[index]];
    const [isInput, isForged] = [signal.direction !== "output", forgedValues.has(index)];
    const differs = isForged && sent !== received;
    const [inPlant, inProgram] = (isInput ? [sent, received] : [received, sent]).map((one) => signalText(signal, one));
    const hasChanged = was.sent !== sent || was.received !== received;
    const weight =
      SIGNAL + (isForged ? FORGED : 0) + (hasChanged ? CHANGED : 0) + (owned.includes(index) ? WATCHED : 0);
    const forged = move.scans.at(-1)?.stored.includes(index) ? "stored" : "forged";
    const note = isForged ? forged : sent !== received ? "not yet read" : "";
    return row(SIGNAL_KINDS[signal.direction], signal.name, weight, [
      { text: inPlant.padEnd(value), tone: "plant", inverse: differs },
      differs ? span(" ≠ ", "bad") : span(isInput ? " → " : " ← ", "faint"),
      { text: inProgram.padEnd(value), tone: "supervisor", inverse: differs },
      span(note && ` ${note}`, isForged ? "attacker" : "faint"),
    ]);
  });
  const ofTimers = after.timers.map((timer, index) => {
    const hasChanged = timer.isRunning !== before.timers[index].isRunning;
    const weight = SIGNAL + (hasChanged ? CHANGED : 0) + (timer.isRunning ? WATCHED : 0);
    return row("timer", timer.name, weight, timerSpans(timer));
  });
  const ofVariables = after.variables.map((variable, index) =>
    row("var", variable.name, variable.value === before.variables[index].value ? 0 : CHANGED, [
      span(" ".repeat(value + ARROW) + valueText(variable.value), "supervisor"),
    ]),
  );
  const first = KIND_COLUMN + name + 2;
  return [[...ofSignals, ...ofTimers, ...ofVariables], first, first + value + ARROW];
}

function plantRowsOf({ analysis: { scenario }, move }: ProgramFrame, width: number): WeighedRow[] {
  const components = ownComponents(scenario);
  const column = Math.min(maxWidth(components.map(({ name }) => name)), width - 8);
  return components.map(({ name, variable }) => {
    const [was, is] = [move.before, move.after].map(({ plant }) =>
      valueName(scenario.model.variables[variable], plant[variable]),
    );
    const isRead = readByHazards(scenario).has(variable);
    const note = was === is || column + 4 + widthOf(`${is}  was ${was}`) > width ? "" : `  was ${was}`;
    return {
      weight: (was === is ? 0 : CHANGED) + (isRead ? WATCHED : 0),
      line: [
        span(isRead ? "◆ " : "  ", "warning"),
        span(`${padded(name, column)}  `, was === is ? "plain" : "strong"),
        span(is, "plant"),
        span(note, "faint"),
      ],
    };
  });
}

/** The most rows that the boards can fill. */
export const boardRows = ({ analysis, move: { after } }: ProgramFrame): number =>
  Math.max(
    after.signals.length + after.timers.length + after.variables.length,
    ownComponents(analysis.scenario).length,
  );

/** The two boards side by side. They scroll together. */
export function programBoards(frame: ProgramFrame, scroll: Scroll, room: Room): Spans[] {
  const right = { ...room, width: Math.floor(room.width * 0.38) };
  const left = { ...room, width: room.width - right.width };
  const { height } = inside(room);
  const [scrolled] = scroll.window(boardRows(frame), height);
  const box = (rows: readonly WeighedRow[], where: Room, top: Inlays): Spans[] => {
    // The rows of most weight make the first page. They keep their order, so that none jumps from frame to frame.
    const weightiest = new Set(rows.toSorted((a, b) => b.weight - a.weight).slice(0, height));
    const ordered = rows.toSorted((a, b) => Number(weightiest.has(b)) - Number(weightiest.has(a)));
    const first = Math.max(0, Math.min(scrolled, rows.length - height));
    const lines = ordered.slice(first, first + height).map(({ line }) => line);
    return boxed(lines, where, top, [scrollCaption(first, first + height, rows.length)]);
  };
  const [rows, inPlant, inProgram] = programRowsOf(frame, inside(left).width);
  return beside(
    box(rows, left, [
      caption("Signal", "strong", 0),
      caption("plant", "plant", inPlant),
      caption("program", "supervisor", inProgram),
    ]),
    box(plantRowsOf(frame, inside(right).width), right, [caption("Component", "strong", 2)]),
  );
}
