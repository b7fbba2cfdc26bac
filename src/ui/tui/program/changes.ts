// Where a skip through a program's run stops.
import type { ProgramAnalysis } from "../../../engine/analysis.js";
import { changeDetector, forgedSignals, switches, witnessStretches } from "../../../wording/stretches.js";
import type { Session } from "../session.js";
import { moveAt } from "./frame.js";

/** How many earlier frames show the attacker's pattern of forging, against which a change is judged. */
const LOOK_BACK = 8;

/**
 * Makes a test of whether the frame on screen is a change, to ask after each move forward from here. While the person
 * `isHolding` a forgery, only what the program does is one.
 */
export function changeTest(session: Session, analysis: ProgramAnalysis, isHolding: boolean): () => boolean {
  if (isHolding) return () => switches(analysis, moveAt(analysis, session.frames, session.cursor));
  const story = session.isScripted ? witnessStretches(analysis) : undefined;
  if (story && !story.isExact) {
    // A long witness stops where each row of its table begins.
    let step = 0;
    for (const { length } of story.stretches) if (step <= session.frame.steps) step += length;
    return () => session.frame.steps >= step;
  }
  const isChange = changeDetector(analysis);
  for (let at = Math.max(0, session.cursor - LOOK_BACK); at <= session.cursor; at++)
    isChange(moveAt(analysis, session.frames, at));
  return () => {
    const move = moveAt(analysis, session.frames, session.cursor);
    // The outputs take their first values at the start, which is no change.
    return isChange(move) && (session.frame.steps > 0 || forgedSignals([move]).length > 0);
  };
}
