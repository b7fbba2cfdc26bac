// The attacker's panel: what it knows, what it did and why, and what it can do.

import { UNREACHED } from "../../../automata/digraph.js";
import { counted } from "../../../base/text.js";
import { wrapped } from "../../../base/width.js";
import { replyArcs } from "../../../simulation/policies/moves.js";
import { hasComponents, setText } from "../../../wording/board.js";
import { field, LABEL, longField } from "../drawing/fields.js";
import { capped, type Room, type Spans, span, type Tone } from "../drawing/spans.js";
import { RISK_LOOKS } from "../question.js";
import type { Session } from "../session.js";
import { lastMoveOf, reasonOf } from "./narration.js";
import { attackerOptions } from "./questions.js";

const movesAway = (moves: number): string => (moves === 0 ? "past stopping" : `${counted(moves, "move")} away`);

/** How far a target is. Unless all places are listed, that can take seconds to compute, so then only a witness tells it. */
function targetText({ analysis, settings, frame, past, estimate, isScripted }: Session): string[] {
  const { arena, verdict } = analysis;
  if (estimate.some((state) => arena.plant.isUnsafe(state)))
    return [arena.plant.isUnsafe(frame.plantState) ? "reached" : "may be reached"];
  if (isScripted) {
    const taken = past.filter(({ arc }) => arc >= 0).length;
    return [movesAway(Math.max(0, (analysis.findWitness()?.arcs.length ?? 0) - taken))];
  }
  if (!analysis.loop.enumerates) return [];
  const isStealthy = settings.role === "attacker" || settings.policy !== "direct" || verdict === "stealthy";
  const route = isStealthy ? arena.stealthy : arena.direct;
  // Once the plant has moved, only the replies to its event are left.
  const moves =
    frame.phase === "replying"
      ? 1 + Math.min(...replyArcs(analysis, frame.place, frame.event).map((arc) => route.distance(arena.target(arc))))
      : route.distance(frame.place);
  if (moves >= UNREACHED) return [isStealthy ? "none by stealth" : "out of reach"];
  return [movesAway(moves)];
}

export function attackerPanel(session: Session, room: Room): Spans[] {
  const { analysis, frame, question, settings, estimate } = session;
  const { arena, scenario } = analysis;
  const isModular = hasComponents(scenario);
  // Beside a board the panel is small, so its values follow a colon and are not aligned in a column.
  const labelled = (label: string, values: readonly string[], tone?: Tone): Spans[] =>
    isModular ? field(`${label}:`, values, tone, label.length + 2) : field(label, values, tone, LABEL + 2);
  const move = [
    ...field("did:", [lastMoveOf(session, room.width - 5)], "attacker", 5),
    ...field("why:", wrapped(reasonOf(session), room.width - 5, room.height > 8 ? 2 : 1), "plain", 5),
  ];
  const nameOf = (state: number): string => arena.plant.name(state);
  const estimateRoom = { ...room, height: room.height - 5 };
  const facts = [
    ...labelled("phase", [frame.phase], "strong"),
    ...(isModular
      ? labelled("estimate", estimate.length > 1 ? [counted(estimate.length, "state")] : [])
      : longField("estimate", setText(estimate.map(nameOf), 20), "plain", estimateRoom, LABEL + 2)),
    ...labelled("burst", frame.remaining.burst === undefined ? [] : [`${frame.remaining.burst} left`]),
    ...labelled("target", targetText(session)),
  ];
  const head = [...facts.slice(Math.max(0, facts.length + move.length - room.height)), ...move];
  const spare = room.height - head.length;
  if (frame.outcome || spare < 1 || (question && settings.role === "attacker")) return head;
  const options = attackerOptions(analysis, frame).map(({ label, risk = "stealthy" }, row): Spans => {
    const { symbol, tone } = RISK_LOOKS[risk];
    return [span(row === 0 ? "can: " : "     ", "faint"), span(`${symbol} `, tone), span(label)];
  });
  return spare === 1 && options.length > 1 ? head : [...head, ...capped(options, spare)];
}
