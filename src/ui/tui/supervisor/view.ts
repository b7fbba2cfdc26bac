// A frame of a run against a supervisor.
import { componentsOf } from "../../../analysis/values.js";
import { hasComponents } from "../../../wording/board.js";
import { BORDERS } from "../drawing/box.js";
import type { Scroll } from "../drawing/scroll.js";
import { beside, block, filled, keyLine, prose, type Room, type Spans } from "../drawing/spans.js";
import { hazardSection, showsHazards } from "../hazards.js";
import type { Session } from "../session.js";
import type { Claim, FrameView } from "../view.js";
import { automatonBox } from "./automaton.js";
import { boardBox } from "./board.js";
import { supervisorLog } from "./log.js";
import { sentenceOf } from "./narration.js";
import { legendOf, timelineRows } from "./timeline.js";
import { supervisorWiring } from "./wiring.js";

/** From this width on, there are two columns. */
const WIDE = 120;
/** The heights of the log and of the automaton, with their borders. */
const [LEAST_LOG, LEAST_AUTOMATON, USUAL_AUTOMATON] = [6, 7, 11];
/** The rows that the board gets before anything else gets more than its least. */
const USUAL_BOARD = 5;
const [TIMELINE, LEGEND] = [2, 1];
/** With fewer rows than this to share, a lone automaton has its timeline and nothing more. */
const ROOMY = 21;

function claimsOf(session: Session, { width, height: rows }: Room, banner: number): Claim[] {
  const { analysis, settings } = session;
  const { scenario } = analysis;
  const narration: Claim = ["narration", Math.max(2, prose(sentenceOf(session), width, rows).length)];
  const { insert, enable, disable = [], replace = [] } = scenario.attacker;
  const choices = {
    watch: 0,
    attacker: 2 + insert.length + enable.length + disable.length + replace.length,
    plant: scenario.events.names.length,
  }[settings.role];
  const foot = (least: number, most: number): Claim => ["foot", Math.max(least, Math.min(most, 1 + choices))];
  const hazard = showsHazards(scenario) ? 1 : 0;
  if (!hasComponents(scenario)) {
    const first: Claim[] = [
      ["foot", 4],
      ["panels", 5],
      ["foot", banner],
      narration,
      ["panels", 6],
      ["details", hazard + TIMELINE + LEGEND],
      ["panels", 8],
    ];
    if (rows < ROOMY) return [...first, ["foot", rows]];
    return [
      ...first,
      ["details", hazard + LEAST_AUTOMATON + 2],
      foot(5, 7),
      ["details", 15],
      ["panels", 10],
      ["details", rows],
    ];
  }
  const board = (most: number): number => hazard + BORDERS + Math.min(most, componentsOf(scenario).length);
  return [
    ["foot", 4],
    ["panels", 2],
    ["details", board(3)],
    ["foot", banner],
    narration,
    ["details", board(USUAL_BOARD)],
    foot(4, 6),
    ["panels", 3],
    ["details", board(USUAL_BOARD) + Math.min(2, scenario.hazards.length - 1)],
    ["panels", 4],
    ["details", board(USUAL_BOARD) + Math.min(2, scenario.hazards.length - 1) + TIMELINE],
    ["panels", 6],
    ["details", 16],
    foot(4, 8),
    ["panels", 8],
    ["details", 21],
    foot(4, 11),
    ["details", rows],
  ];
}

const withHeight = ({ width }: Room, height: number): Room => ({ width, height });

/** The steps so far, with the automaton above or beside them if there is room. */
function history(session: Session, room: Room, withAutomaton: boolean): Spans[] {
  const { width, height } = room;
  const { scenario } = session.analysis;
  const hint = !hasComponents(scenario) && !scenario.events.forced.includes(1) && "Tab role";
  if (height < LEAST_LOG)
    return height < 2 ? [] : [...timelineRows(session, width), [...legendOf(session), ...keyLine([hint], width)]];
  const isBeside = width >= WIDE && height >= LEAST_AUTOMATON;
  const part = isBeside ? { width: width >> 1, height } : withHeight(room, Math.min(USUAL_AUTOMATON + 2, height >> 1));
  const automaton = withAutomaton && part.height >= LEAST_AUTOMATON && automatonBox(session, part);
  if (!automaton) return supervisorLog(session, room);
  return isBeside
    ? beside(automaton, supervisorLog(session, { width: width - part.width, height }))
    : [...automaton, ...supervisorLog(session, withHeight(room, height - part.height))];
}

/** The middle of the screen. The more room it has, the more it shows: board, hazards, history, automaton. */
function detailLines(session: Session, scroll: Scroll, room: Room): Spans[] {
  const { scenario } = session.analysis;
  if (!hasComponents(scenario)) {
    const named = hazardSection(session, withHeight(room, room.height >> 2));
    return [...named, ...history(session, withHeight(room, room.height - named.length), true)];
  }
  const count = componentsOf(scenario).length;
  const isWide = room.width >= WIDE && room.height >= LEAST_LOG;
  const left = { ...room, width: isWide ? room.width >> 1 : room.width };
  const least = Math.min(count, USUAL_BOARD) + BORDERS;
  const named = hazardSection(session, withHeight(left, Math.min(room.height - least, Math.max(3, room.height >> 1))));
  const rest = room.height - named.length;
  const board = (height: number): Spans[] => [...boardBox(session, scroll, withHeight(left, height)), ...named];
  if (!isWide) {
    const logged = rest - least >= LEAST_LOG ? Math.max(LEAST_LOG, Math.floor((2 * (rest - least)) / 3)) : 0;
    const height = Math.min(count + BORDERS, rest - logged);
    return [...board(height), ...history(session, withHeight(room, rest - height), true)];
  }
  const spare = rest - count - BORDERS;
  const automaton = spare >= LEAST_AUTOMATON ? automatonBox(session, withHeight(left, spare)) : undefined;
  const column = automaton ? [...board(count + BORDERS), ...automaton] : board(rest);
  return beside(
    block(column, room.height).map((line) => filled(line, left.width)),
    history(session, { ...room, width: room.width - left.width }, !automaton),
  );
}

export function viewOfSupervisor(session: Session): FrameView {
  const { scenario } = session.analysis;
  const size = componentsOf(scenario).length > USUAL_BOARD ? "large" : "small";
  return {
    board: hasComponents(scenario) ? size : "none",
    claims: (room, foot) => claimsOf(session, room, foot),
    wiring: (rooms) => supervisorWiring(session, rooms),
    narration: ({ width, height }) => prose(sentenceOf(session), width, height),
    details: (room, scroll) => detailLines(session, scroll, room),
  };
}
