// A frame of a run of a program, as the parts of its view need it.
import type { ProgramAnalysis } from "../../../engine/analysis.js";
import type { ForgedValues } from "../../../engine/program-view.js";
import type { Moment } from "../../../simulation/loop/loop.js";
import { type PlcStep, plcStepOf } from "../../../wording/program.js";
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
export function moveAt(analysis: ProgramAnalysis, frames: readonly Moment[], at: number): PlcStep {
  const { scans, arc } = frames[at];
  const move = plcStepOf(analysis, [frames[at]], frames[Math.max(0, at - 1)]);
  return scans?.length && arc >= 0 ? { ...move, arc } : move;
}

export function programFrame(session: Session, analysis: ProgramAnalysis): ProgramFrame {
  const move = moveAt(analysis, session.frames, session.cursor);
  return { session, analysis, move, forgedValues: move.scans.at(-1)?.forgedValues ?? move.held };
}
