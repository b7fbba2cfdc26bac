// What happened in a frame and why, in words.

import { moveOf } from "../attack/summary.js";
import { actionOf, TARGET } from "../explicit/structure.js";
import { replyArcs, riskOf } from "../policies/moves.js";
import { ENABLE, ENABLE_ERASE, ERASE, INSERT, PASS } from "../scenario/actions.js";
import { PREEMPTING } from "../scenario/standings.js";
import { beliefText } from "../wording/witness.js";
import type { Session } from "./session.js";

export function deedOf({ analysis, frame }: Session): string {
  if (frame.arc < 0)
    return frame.phase === "replying" ? `see ${analysis.scenario.events.names[frame.event]}` : "nothing";
  const { action, event } = moveOf(analysis, frame.arc);
  return `${action.replace("-", " & ")} ${event}`;
}

export function reasonOf({ analysis, frame, settings }: Session): string {
  const { structure, standing } = analysis;
  const { arc, from, place, event } = frame;
  if (arc < 0)
    return event < 0
      ? "the run has just begun"
      : frame.phase === "replying"
        ? "it has yet to reply"
        : "it saw no event";
  const [action, risk] = [actionOf(structure, arc), riskOf(analysis, from, arc)];
  const replies = action === INSERT ? [] : replyArcs(analysis, from, event);
  if (replies.length === 1) return "it cannot erase that";
  if (settings.role === "attacker") return "your choice";
  if (risk !== "stealthy") return structure.kind[place] & TARGET ? "damage outweighs cover" : "it gambles on its cover";
  if (action === INSERT && standing[from] === PREEMPTING) return "preempting: cannot wait";
  const otherRisks = replies.map((other) => riskOf(analysis, from, other));
  if (otherRisks.includes("exposes")) return "passing would expose it";
  if (otherRisks.includes("risks-exposure")) return `${action === PASS ? "erasing" : "passing"} risks the alarm`;
  if (settings.witness) return "it follows the witness";
  if (settings.policy === "random") return "a random stealthy move";
  if (action !== PASS && settings.policy !== "shortest") return "it keeps the best odds";
  const { stealthy } = analysis.arena;
  return action !== PASS && stealthy.isNearer(place, stealthy.distance(from))
    ? "to get nearer a target"
    : action === PASS
      ? "no need to interfere"
      : "to stay near a target";
}

export function sentenceOf({ analysis, frame }: Session): string {
  const { scenario, structure } = analysis;
  if (frame.event < 0) return "The run begins. The attacker sits on both channels.";
  const event = scenario.events.names[frame.event];
  if (frame.arc < 0)
    return `The plant does ${event}${frame.phase === "replying" ? ". The attacker holds the reading." : ", which no sensor sees."}`;
  const belief = beliefText(analysis.arena, frame.supervisorState);
  const reaction = frame.alarm ? "The supervisor raises the alarm." : `The supervisor now believes ${belief}.`;
  const sentences: Record<number, string> = {
    [PASS]: `The plant does ${event}, and the attacker lets the reading through. ${reaction}`,
    [ERASE]: `The plant does ${event}, but the attacker erases the reading. The supervisor still believes ${belief}.`,
    [ENABLE]: `The plant does ${event}, which was disabled until the attacker enabled it. ${reaction}`,
    [ENABLE_ERASE]: `The plant does ${event}, which was disabled: the attacker enabled it, and erases the reading. The supervisor still believes ${belief}.`,
    [INSERT]: `Nothing happens in the plant, but the attacker inserts ${event}. ${reaction}`,
  };
  return sentences[actionOf(structure, frame.arc)];
}
