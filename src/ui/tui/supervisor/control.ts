// The control input, on its way from the supervisor to the plant.

import { present } from "../../../base/arrays.js";
import { counted } from "../../../base/text.js";
import { widthOf } from "../../../base/width.js";
import { namesOf } from "../../../scenario/scenario.js";
import { span, type TextSpan } from "../drawing/spans.js";
import type { Session } from "../session.js";

export function eventList({ analysis }: Session, events: readonly number[]): string {
  return namesOf(analysis.scenario.events, events).join(", ") || "nothing";
}

/** Whether the plant has the supervisor's latest control input. The attacker holds it until it waits. */
function isDelivered({ frame: { sent, received, enabled, held } }: Session): boolean {
  const untouched = (event: number): boolean => !enabled.includes(event) && !held.includes(event);
  return sent.disabled.filter(untouched).join() === received.disabled.filter(untouched).join();
}

/** The label of the wire to the plant: what the attacker makes of the control input. */
export function receivedLabel(session: Session): TextSpan | undefined {
  const { enabled, held, received, outcome } = session.frame;
  if (!isDelivered(session)) return outcome ? undefined : span("(on its way)", "faint");
  const freed = enabled.filter((event) => session.frame.sent.disabled.includes(event));
  const moves = present([
    freed.length > 0 && `enables ${eventList(session, freed)}`,
    held.length > 0 && `holds back ${eventList(session, held)}`,
    received.overtaking.length > 0 && enabled.length > 0 && `stalls ${eventList(session, session.frame.pending)}`,
  ]);
  return moves.length > 0 ? span(`!${moves.join("; ")}`, "attacker") : span("as sent", "faint");
}

/** The whole control input, if it fits. */
export function wholeControl(session: Session, width: number): string | undefined {
  const text = `disables ${eventList(session, session.frame.sent.disabled)}`;
  return widthOf(text) <= width ? text : undefined;
}

/** How the control input differs from the last frame's. What is newly allowed comes first, since only that can make the plant move. */
export function controlChanges({ analysis, frame, before }: Session): { verb: string; event: string }[] {
  const { names } = analysis.scenario.events;
  const only = (verb: string, these: readonly number[], others: ReadonlySet<number>) =>
    these.filter((event) => !others.has(event)).map((event) => ({ verb, event: names[event] }));
  const [now, earlier] = [frame.sent.disabled, before.sent.disabled];
  return [...only("allows", earlier, new Set(now)), ...only("disables", now, new Set(earlier))];
}

export const controlCount = ({ frame }: Session): string => `disables ${counted(frame.sent.disabled.length, "event")}`;

/**
 * The label of the wire from the supervisor. A long control input is shown by its change or by its size, whichever the
 * panel does not show.
 */
export function sentLabel(session: Session, width: number, inPanel: "changes" | "count" | "nothing"): TextSpan {
  const whole = wholeControl(session, width);
  if (whole) return span(whole, "faint");
  if (session.frame.alarm) return span("disables all it can", "faint");
  const [first, ...rest] = controlChanges(session);
  if (!first && inPanel === "count") return span(session.cursor > 0 ? "no change" : "control input", "faint");
  if (!first || inPanel === "changes") return span(controlCount(session), "faint");
  const [{ verb, event }, more] = [first, rest.length > 0 ? ` +${rest.length}` : ""];
  const alike = 1 + rest.filter((other) => other.verb === verb).length;
  const others = 1 + rest.length - alike;
  // Without "now", a change that disables would read as the whole control input.
  const texts = [
    `now ${verb} ${event}${more && `, and ${rest.length} more`}`,
    `now ${verb} ${event}${more}`,
    ...(verb === "allows" ? [`allows ${event}${more}`] : []),
    others > 0 ? `now allows ${alike}, disables ${others}` : `now ${verb} ${alike} more`,
  ];
  return span(texts.find((text) => widthOf(text) <= width) ?? counted(alike + others, "change"), "supervisor");
}
