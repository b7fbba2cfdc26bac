// A frame of a run of a PLC program.

import { wrapped } from "../../../base/width.js";
import type { ProgramAnalysis } from "../../../engine/analysis.js";
import { plantChanges, segmentsOf, shortCitation, timeText } from "../../../wording/program.js";
import { BORDERS } from "../drawing/box.js";
import { field } from "../drawing/fields.js";
import type { Scroll } from "../drawing/scroll.js";
import { beside, prose, type Room, type Spans, type Tone } from "../drawing/spans.js";
import { hazardSection } from "../hazards.js";
import type { Session } from "../session.js";
import type { Claim, FrameView } from "../view.js";
import { boardRows, programBoards } from "./boards.js";
import { type ProgramFrame, programFrame } from "./frame.js";
import { programLog, sourceBox } from "./history.js";
import { programWiring } from "./wiring.js";

const [LEAST_HISTORY, ACTOR_COLUMN] = [6, 11];
/** The most rows that what happened may take from the boards. */
const MOST_NARRATION = 7;
/** From this width on, the code stands beside the log. */
const WIDE = 120;

function claimsOf(frame: ProgramFrame, { width, height: rows }: Room, banner: number): Claim[] {
  const hazards = Math.min(3, frame.analysis.scenario.hazards.length);
  const boards = (most: number, named = 1): Claim => ["details", named + BORDERS + Math.min(most, boardRows(frame))];
  const isAsked = frame.session.settings.role !== "watch";
  const foot = (watching: number, asked: number): Claim => ["foot", isAsked ? asked : watching];
  return [
    foot(2, 4),
    ["panels", 2],
    boards(3),
    ["foot", banner],
    ["narration", 3],
    ["narration", Math.max(4, narrationOf(frame, { width, height: MOST_NARRATION }).length)],
    boards(5),
    foot(2, 5),
    boards(7, hazards),
    foot(4, 6),
    ["panels", 3],
    ["narration", 5],
    boards(12, hazards),
    ["details", 18],
    foot(4, 9),
    ["details", 24],
    ["panels", 5],
    ["details", rows],
  ];
}

/** A line each for the plant, the attacker and the program. Spare rows go to the longer texts, the last first. */
function narrationOf({ session, analysis, move }: ProgramFrame, { width, height }: Room): Spans[] {
  if (session.cursor === 0) return prose("The run begins. The PLC has yet to run its first scan.", width, height);
  const { events, program } = analysis.scenario;
  const time =
    program.tick && program.tick.event === move.event ? [`${timeText(program.tick.milliseconds)} passes`] : [];
  const changes = [...time, ...plantChanges(analysis, move)].join(", ");
  const segments = segmentsOf(analysis, move, shortCitation(program));
  const told = (texts: readonly string[], otherwise: string): string =>
    segments.length === 0 ? "…" : texts.join(", ") || otherwise;
  const step = move.event === undefined ? "stands still" : events.names[move.event] + (changes && ` (${changes})`);
  const forged = segments.flatMap(({ forgeries, holds }) => [...forgeries, ...holds]);
  const effects = segments.flatMap((segment) => segment.effects);
  const entries: [string, string, Tone][] = [
    ["Plant", step, "plant"],
    ["Attacker", told(forged, "forges nothing"), "attacker"],
    ["Program", told(effects, "changes nothing"), "supervisor"],
  ];
  let spare = Math.max(0, height - entries.length);
  const rows: Spans[] = [];
  for (const [actor, text, tone] of entries.toReversed()) {
    const lines = wrapped(text, width - ACTOR_COLUMN - 1, 1 + spare);
    spare -= lines.length - 1;
    rows.unshift(...field(` ${actor}`, lines, tone, ACTOR_COLUMN));
  }
  return rows;
}

function detailsOf(frame: ProgramFrame, room: Room, scroll: Scroll): Spans[] {
  const { width, height } = room;
  const whole = boardRows(frame) + BORDERS;
  const named = hazardSection(frame.session, { width, height: Math.min(3, Math.max(1, height - Math.min(whole, 7))) });
  const rest = height - named.length;
  const history = rest - Math.min(whole, Math.max(9, rest >> 1));
  if (history < LEAST_HISTORY)
    return [...programBoards(frame, scroll, { width, height: Math.min(whole, rest) }), ...named];
  const half = { width: width >> 1, height: history };
  return [
    ...programBoards(frame, scroll, { width, height: rest - history }),
    ...named,
    ...(width < WIDE
      ? programLog(frame, { width, height: history })
      : beside(sourceBox(frame, half), programLog(frame, { ...half, width: width - half.width }))),
  ];
}

export function viewOfProgram(session: Session, analysis: ProgramAnalysis): FrameView {
  const frame = programFrame(session, analysis);
  return {
    board: "large",
    claims: (room, foot) => claimsOf(frame, room, foot),
    wiring: (rooms) => programWiring(frame, rooms),
    narration: (room) => narrationOf(frame, room),
    details: (room, scroll) => detailsOf(frame, room, scroll),
  };
}
