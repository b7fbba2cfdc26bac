// The plant's panel: whether it is safe, and what it can do next.

import { present } from "../../../base/arrays.js";
import { counted } from "../../../base/text.js";
import { fit, widthOf } from "../../../base/width.js";
import { namesOf } from "../../../scenario/scenario.js";
import { permittedArcs } from "../../../simulation/loop/control.js";
import { hasComponents } from "../../../wording/board.js";
import type { Panel } from "../drawing/diagram.js";
import { LEAST_LIST, list, longField } from "../drawing/fields.js";
import { type Room, type Spans, span } from "../drawing/spans.js";
import type { Session } from "../session.js";
import { plantPanel } from "../view.js";

/** Whether an event can occur, and if not, why: from possible to most firmly blocked. */
const PROSPECTS = {
  enabled: ["!", "attacker"],
  overtakes: ["!", "attacker"],
  pending: ["»", "supervisor"],
  free: ["→", "plain"],
  unseen: ["→", "plain"],
  jammed: ["‖", "attacker"],
  "held back": ["‖", "faint"],
  blocked: ["✗", "faint"],
} as const;
type Prospect = keyof typeof PROSPECTS;

function prospectsOf({ analysis, frame }: Session): [event: number, Prospect][] {
  const { plant } = analysis.arena;
  const { sent, enabled, held, pending, plantState } = frame;
  const eventsOf = (arcs: readonly number[]): Set<number> => new Set(arcs.map((arc) => plant.event(arc)));
  const permitted = eventsOf(permittedArcs(analysis, plantState, sent));
  const prospectOf = (event: number): Prospect => {
    if (sent.disabled.includes(event)) return enabled.includes(event) ? "enabled" : "blocked";
    if (held.includes(event)) return "jammed";
    if (!permitted.has(event)) return enabled.includes(event) ? "overtakes" : "held back";
    return pending.includes(event) ? "pending" : analysis.scenario.events.observable[event] ? "free" : "unseen";
  };
  const { controllable } = analysis.scenario.events;
  const order = Object.keys(PROSPECTS);
  return [...eventsOf(plant.arcs(plantState))]
    .map((event): [number, Prospect] => [event, prospectOf(event)])
    .sort(([one, a], [other, b]) => order.indexOf(a) - order.indexOf(b) || controllable[other] - controllable[one]);
}

function nextLines(session: Session, { width, height }: Room): Spans[] {
  const { analysis, question, settings } = session;
  // The question to the plant already lists the possible events, so then only the blocked ones are listed here.
  const isAsked = question !== undefined && settings.role === "plant";
  const all = prospectsOf(session);
  const stopped = all.filter(([, prospect]) => ["jammed", "held back", "blocked"].includes(prospect));
  const shown = isAsked ? stopped : all;
  if (isAsked && stopped.length === 0) return [];
  if (height < Math.min(LEAST_LIST, 1 + Math.max(1, shown.length))) {
    const commands = namesOf(analysis.scenario.events, session.frame.pending);
    const [first, more] = [commands[0], commands.length > 1 ? ` (+${commands.length - 1})` : ""];
    const pending = [span("command pending", "faint")];
    if (commands.length > 0 && isAsked) return [pending];
    if (commands.length > 0)
      return [pending, [span(`» ${fit(first, width - 2 - more.length)}${more}`, "supervisor")]].slice(-height);
    const possible = [span(`→ ${counted(all.length - stopped.length, "event")} possible`)];
    if (stopped.length === 0) return [possible];
    return present([all.length > stopped.length && possible, [span(`✗ ${stopped.length} blocked`, "faint")]]);
  }
  const items = shown.map(([event, prospect]): Spans => {
    const [[symbol, tone], name] = [PROSPECTS[prospect], analysis.scenario.events.names[event]];
    const hasNote = prospect !== "free" && (prospect === "unseen" || widthOf(name) + 3 + prospect.length <= width);
    const note = hasNote ? ` ${prospect}` : "";
    return [span(`${symbol} ${fit(name, width - 2 - note.length)}`, tone), span(note, "faint")];
  });
  if (isAsked || stopped.length === all.length)
    return list(all.length > 0 ? "cannot do now" : "can do next", items, height);
  // What cannot happen comes last, and is not counted among what can.
  return list("can do next", items, height, (first) => {
    const [possible, blocked] = [all.length - stopped.length - first, Math.min(stopped.length, all.length - first)];
    const counts = (word: string): string =>
      present([possible > 0 && `${possible} more`, blocked > 0 && `${blocked} ${word}`]).join(", ");
    return counts(counts("blocked").length + 2 <= width ? "blocked" : "✗");
  });
}

export function supervisedPlantPanel(session: Session, room: Room): Panel {
  const { scenario, arena } = session.analysis;
  const state = hasComponents(scenario)
    ? []
    : longField("state", arena.plant.name(session.frame.plantState), "strong", { ...room, height: room.height - 5 });
  return plantPanel(session, room, state, (rest) => nextLines(session, rest));
}
