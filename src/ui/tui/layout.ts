// How the rows of the screen are shared out. Only a long banner makes that change in the course of a run.
import { componentsOf } from "../../analysis/values.js";
import { hasComponents } from "../wording/board.js";
import { showsHazards } from "./hazards.js";
import type { Session } from "./session.js";
import { LEAST_AUTOMATON, USUAL_BOARD } from "./supervisor/details.js";

type Section = "panels" | "narration" | "details" | "foot";
export type ScreenLayout = Record<Section, number>;

/** A section's wish to grow to a height. The earlier a claim, the sooner it is met. */
type Claim = readonly [Section, number];

const [TIMELINE, LEGEND, BORDERS] = [2, 1, 2];
/** With fewer rows than this to share, a lone automaton has its timeline and nothing more. */
const ROOMY = 21;

function claimsOf({ analysis: { scenario }, settings }: Session, rows: number, banner: number): Claim[] {
  const { insert, enable } = scenario.attacker;
  const choices = { watch: 0, attacker: 2 + insert.length + enable.length, plant: scenario.events.names.length }[
    settings.role
  ];
  const foot = (least: number, most: number): Claim => ["foot", Math.max(least, Math.min(most, 1 + choices))];
  const hazard = showsHazards(scenario) ? 1 : 0;
  if (!hasComponents(scenario)) {
    const first: Claim[] = [
      ["foot", 4],
      ["panels", 6],
      ["foot", banner],
      ["narration", 2],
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
    ["narration", 2],
    foot(4, 6),
    ["details", board(USUAL_BOARD)],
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

export function layoutOf(session: Session, rows: number, banner: number): ScreenLayout {
  const layout = { panels: 0, narration: 0, details: 0, foot: 0 };
  let left = rows;
  for (const [section, height] of claimsOf(session, rows, banner)) {
    const more = Math.max(0, Math.min(left, height - layout[section]));
    layout[section] += more;
    left -= more;
  }
  return layout;
}
