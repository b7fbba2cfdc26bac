// What happened in a frame and why, in words.

import { moveOf } from "../../../analysis/summary.js";
import { widthOf } from "../../../base/width.js";
import { ACTIONS, type Action, INSERT, isErasure, PASS } from "../../../engine/actions.js";
import { PREEMPTING, readingOf } from "../../../engine/arena.js";
import { replyArcs, riskOf } from "../../../simulation/policies/moves.js";
import { believedText, hasComponents } from "../../../wording/board.js";
import { objectionInWords, whyDropped } from "../../../wording/readings.js";
import { beliefText } from "../../../wording/witness.js";
import type { Session } from "../session.js";
import { eventList } from "./control.js";
import { isRealChoice } from "./questions.js";

/** Each action as a verb that goes before the plant's event. What is stalled is the command, and not that event. */
const VERBS: Readonly<Record<Action, string>> = {
  pass: "pass",
  erase: "erase",
  enable: "enable",
  "enable-erase": "enable & erase",
  insert: "insert",
  stall: "stall for",
  "stall-erase": "stall, erase",
  replace: "replace",
};

/** What the attacker last did. The wire above has the event's name, so that is left out where it does not fit. */
export function lastMoveOf({ analysis: { scenario, arena }, frame }: Session, width: number): string {
  if ((frame.arc < 0 && frame.phase !== "replying") || scenario.events.internal[frame.event]) return "nothing";
  const verb = frame.arc < 0 ? "see" : VERBS[ACTIONS[arena.action(frame.arc)]];
  const whole = `${verb} ${scenario.events.names[frame.event]}`;
  return widthOf(whole) <= width ? whole : `${verb} it`;
}

export function reasonOf({ analysis, frame, settings, isTyped }: Session): string {
  const { arena } = analysis;
  const { arc, from, place, event } = frame;
  if (arc < 0)
    return event < 0 ? "nothing has happened" : frame.phase === "replying" ? "it has yet to reply" : "it saw no event";
  const [action, risk] = [arena.action(arc), riskOf(analysis, from, arc)];
  const replies = action === INSERT ? [] : replyArcs(analysis, from, event);
  if (analysis.scenario.events.internal[event]) return "that is on no wire";
  if (action === PASS && replies.length === 1)
    return arena.remaining(from).budget === 0 ? "its budget is spent" : "it cannot erase that";
  if (isTyped) return "it follows your string";
  if (settings.role === "attacker") {
    const phase = action === INSERT ? "inserting" : "replying";
    return isRealChoice(analysis, { phase, place: from, event }) ? "your choice" : "no other move helps";
  }
  if (risk === "exposes" && analysis.verdict === "late-alarm" && arena.aftermath(place)) return "the alarm is too late";
  if (risk !== "stealthy") return arena.isTarget(place) ? "damage outweighs cover" : "it gambles on its cover";
  if (action === INSERT && arena.standing(from) === PREEMPTING) return "preempting: cannot wait";
  const otherRisks = replies.map((other) => riskOf(analysis, from, other));
  if (otherRisks[0] === "exposes") return "passing would expose it";
  if (otherRisks[0] === "risks-exposure") return "passing risks the alarm";
  if (otherRisks.length > 1 && otherRisks.slice(1).every((other) => other !== "stealthy"))
    return `${isErasure(arena.action(replies[1])) ? "erasing" : "replacing"} risks the alarm`;
  if (settings.witness) return "it follows the witness";
  if (typeof settings.policy !== "string") return "your policy chose it";
  if (settings.policy === "random") return "a random stealthy move";
  if (action === PASS) return "no need to interfere";
  if (settings.policy !== "shortest" && settings.policy !== "direct") return "it keeps the best odds";
  const route = settings.policy === "direct" ? arena.direct : arena.stealthy;
  return route.isNearer(place, route.distance(from)) ? "to get nearer a target" : "to stay near a target";
}

function reactionOf({ analysis, frame, before, board }: Session): string {
  const { scenario, arena } = analysis;
  const reading = readingOf(arena, frame.arc);
  if (frame.alarm) {
    const objection = objectionInWords(analysis, before.supervisorState, reading ?? frame.event);
    return `The supervisor raises the alarm${objection ? `: ${objection}` : ""}.`;
  }
  const dropped = reading !== undefined && whyDropped(analysis, before.supervisorState, reading);
  if (dropped) return `The supervisor drops it: ${dropped}.`;
  const isMoved = frame.supervisorState !== before.supervisorState;
  if (board.every(({ believed }) => believed.length === 0))
    return `The supervisor ${isMoved ? "goes to" : "stays in"} ${arena.supervisor.ownState(frame.supervisorState)}.`;
  if (!hasComponents(scenario))
    return `The supervisor ${isMoved ? "now" : "still"} believes ${beliefText(arena, frame.supervisorState)}.`;
  const wrong = board.filter(({ differs }) => differs);
  const row = wrong.find(({ changed }) => changed) ?? wrong[0];
  if (!row) return "The supervisor's belief is correct.";
  const isNew = isMoved && row.changed;
  return `The supervisor ${isNew ? "now" : "still"} believes that ${row.name} is ${believedText(row)}.`;
}

function happeningOf(session: Session): string {
  const { analysis, frame, before } = session;
  if (frame.event < 0) return "The run begins. The attacker sits on both channels.";
  const event = analysis.scenario.events.names[frame.event];
  if (analysis.scenario.events.internal[frame.event] && (frame.arc >= 0 || frame.phase === "replying"))
    return `${event} happens inside the controller, where no attacker can touch it.${frame.arc < 0 ? "" : ` ${reactionOf(session)}`}`;
  const does = `The plant ${before.pending.includes(frame.event) ? "obeys the command" : "does"} ${event}`;
  if (frame.arc < 0)
    return does + (frame.phase === "replying" ? ". The attacker holds the reading." : ", which no sensor sees.");
  const stalls = `The attacker stalls ${eventList(session, before.pending)}`;
  const sentences: Record<Action, string> = {
    pass: `${does}, and the attacker lets the reading through.`,
    erase: `${does}, but the attacker erases the reading.`,
    enable: `${does}, which was disabled until the attacker enabled it.`,
    "enable-erase": `${does}, which was disabled: the attacker enabled it, and erases the reading.`,
    insert: `The attacker inserts ${event}, which never happened.`,
    stall: `${stalls}, so the plant does ${event} first.`,
    "stall-erase": `${stalls}, so the plant does ${event} first, and it erases the reading.`,
    replace: `${does}, but the attacker replaces the reading with ${moveOf(analysis, frame.arc).with}.`,
  };
  return `${sentences[ACTIONS[analysis.arena.action(frame.arc)]]} ${reactionOf(session)}`;
}

export function sentenceOf(session: Session): string {
  const { held } = session.frame;
  return happeningOf(session) + (held.length > 0 ? ` The attacker holds back ${eventList(session, held)}.` : "");
}
