// What a larger terminal adds to the view of a program: the log of its steps, and the code that last did something.
import { basename } from "node:path";
import { cached } from "../../../base/cached.js";
import { padded, widthOf } from "../../../base/width.js";
import type { VariableChange } from "../../../engine/program-view.js";
import { sourcesOf, type WiredProgram } from "../../../scenario/program/wired-program.js";
import { plantChanges, segmentsOf, shortCitation, valueText } from "../../../wording/program.js";
import { boxed, caption, inside, logBox, logCells, STEP_COLUMN } from "../drawing/box.js";
import { type Room, type Spans, span, type Tone, windowOf } from "../drawing/spans.js";
import { moveAt, type ProgramFrame } from "./frame.js";

export function programLog({ session: { frames, cursor }, analysis }: ProgramFrame, room: Room): Spans[] {
  const { width, height } = inside(room);
  const { events, program } = analysis.scenario;
  const column = Math.min(width >> 2, Math.max(7, ...events.names.slice(0, program.plantEvents).map(widthOf)));
  const lines: Spans[] = [];
  for (let at = cursor; at > 0 && lines.length < height; at--) {
    const move = moveAt(analysis, frames, at);
    const toned = (texts: readonly string[], tone: Tone): Spans =>
      texts.filter(Boolean).map((text) => span(text, tone));
    const entries = [
      ...toned([plantChanges(analysis, move).join(", ")], "plant"),
      ...segmentsOf(analysis, move, shortCitation(program)).flatMap(({ forgeries, effects }) => [
        ...toned(forgeries, "attacker"),
        ...toned(effects, "supervisor"),
      ]),
    ];
    const [step, event] = move.event === undefined ? ["", ""] : [String(frames[at].steps), events.names[move.event]];
    const rows = (entries.length > 0 ? entries : [span("")]).map((entry, row) => [
      ...logCells(row === 0 ? step : "", row === 0 ? event : "", column, at === cursor),
      entry,
    ]);
    lines.unshift(...rows);
  }
  return logBox(lines.slice(-height), room, [caption("what followed", "plain", STEP_COLUMN + column + 2)]);
}

/** The lines of each of a program's files. */
const linesOf = cached(
  (program: WiredProgram) => new Map(sourcesOf(program).map(({ file, text }) => [file, text.trimEnd().split("\n")])),
);

/** The code around the line that last changed a variable. The lines that did so in this frame say what they set. */
export function sourceBox({ session: { frames, cursor }, analysis, move }: ProgramFrame, room: Room): Spans[] {
  const { program } = analysis.scenario;
  const changesAt = (at: number): VariableChange[] => frames[at].scans?.flatMap(({ changes }) => changes) ?? [];
  let latest = cursor;
  while (latest > 0 && changesAt(latest).length === 0) latest--;
  const { file, line = 1 } = changesAt(latest).at(-1)?.location ?? { file: sourcesOf(program)[0].file };
  const source = linesOf(program).get(file) ?? [];
  const changes = move.scans.flatMap((scan) => scan.changes).filter(({ location }) => location.file === file);
  const { width, height } = inside(room);
  const [first, end] = windowOf(source.length, line - 1, height);
  const digits = String(source.length).length;
  const lines = source.slice(first, end).map((code, at): Spans => {
    const set = new Map(
      changes.filter(({ location }) => location.line === first + at + 1).map(({ name, to }) => [name, to]),
    );
    const note = [...set].map(([name, to]) => `  ◂ ${name} = ${valueText(to)}`).join("");
    const text = code
      .replace(/<!\[CDATA\[|\]\]>/g, "")
      .replaceAll("\t", "  ")
      .trimEnd();
    const columns = Math.min(widthOf(text), Math.max(width >> 1, width - digits - 1 - widthOf(note)));
    return [
      span(`${String(first + at + 1).padStart(digits)} `, note ? "warning" : "faint"),
      span(padded(text, columns), note ? "strong" : "plain"),
      span(note, "warning"),
    ];
  });
  return boxed(lines, room, [caption(basename(file), "strong")]);
}
