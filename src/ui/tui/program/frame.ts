// A frame of a run of a program, as the parts of its view need it.

import type { ProgramAnalysis } from "../../../engine/analysis.js";
import type { ForgedValues } from "../../../engine/program-view.js";
import type { Moment } from "../../../simulation/loop/loop.js";
import { NOTHING_FORGED, type PlcStep } from "../../../wording/program.js";
import type { Session } from "../session.js";

export interface ProgramFrame {
  readonly session: Session;
  readonly analysis: ProgramAnalysis;
  /** What happened in the frame. */
  readonly move: PlcStep;
  /** What the attacker forged in the latest scan. */
  readonly forgedValues: ForgedValues;
}

/** What happened in the frame with this number. */
export function moveAt({ scenario, arena }: ProgramAnalysis, frames: readonly Moment[], at: number): PlcStep {
  const [frame, before] = [frames[at], frames[Math.max(0, at - 1)]];
  return {
    event: frame.event < 0 || frame.event === scenario.program.cycleEvent ? undefined : frame.event,
    before: before.plc ?? arena.program.state(before.place),
    held: before.scans?.at(-1)?.forgedValues ?? NOTHING_FORGED,
    scans: frame.scans ?? [],
    after: frame.plc ?? arena.program.state(frame.place),
    place: frame.place,
    arc: frame.scans?.length && frame.arc >= 0 ? frame.arc : undefined,
  };
}

export function programFrame(session: Session, analysis: ProgramAnalysis): ProgramFrame {
  const move = moveAt(analysis, session.frames, session.cursor);
  return { session, analysis, move, forgedValues: move.scans.at(-1)?.forgedValues ?? move.held };
}
