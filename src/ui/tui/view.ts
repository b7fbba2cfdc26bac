// What the run's screen needs of a view, and how its rows are shared out. There is a view of a supervisor and one of a program.
import { percent } from "../../base/text.js";
import type { DiagramContent, DiagramRooms, Panel } from "./drawing/diagram.js";
import { field } from "./drawing/fields.js";
import type { Scroll } from "./drawing/scroll.js";
import type { Room, Spans } from "./drawing/spans.js";
import type { Session } from "./session.js";

type Section = "panels" | "narration" | "details" | "foot";

/** A request that a section grow to a height. Earlier requests are met first. */
export type Claim = readonly [Section, number];

/** One frame of a run, section by section. */
export interface FrameView {
  /** A board can use any rows that the foot leaves empty. On a small terminal, notices give way to a large one. */
  readonly board: "none" | "small" | "large";
  /** The rows that each section asks for. They stay the same in a run, unless the narration or the `foot` would be cut. */
  claims(room: Room, foot: number): Claim[];
  wiring(rooms: DiagramRooms): DiagramContent;
  /** What happened in the frame, in words. */
  narration(room: Room): Spans[];
  details(room: Room, scroll: Scroll): Spans[];
}

/** The height of each section. */
export function shareRows(claims: readonly Claim[], rows: number): Record<Section, number> {
  const heights = { panels: 0, narration: 0, details: 0, foot: 0 };
  let left = rows;
  for (const [section, height] of claims) {
    const more = Math.max(0, Math.min(left, height - heights[section]));
    heights[section] += more;
    left -= more;
  }
  return heights;
}

/** The plant's panel: its status, its `state`, the chance of damage, and in the rows that are left, what it can do `next`. */
export function plantPanel(session: Session, room: Room, state: Spans[], next: (room: Room) => Spans[]): Panel {
  const { analysis, frame, chance } = session;
  const isUnsafe = analysis.arena.plant.isUnsafe(frame.plantState);
  const head = [
    ...field("status", [isUnsafe ? "UNSAFE" : "safe"], isUnsafe ? "bad" : "good"),
    ...state,
    // It follows from the true state, which the attacker may not know.
    ...(chance === undefined ? [] : field("damage", [`${percent(chance)} likely`], "warning")),
  ];
  const lines = [...head, ...next({ ...room, height: room.height - head.length })];
  return { title: "Plant", tone: isUnsafe ? "bad" : "plant", lines };
}
