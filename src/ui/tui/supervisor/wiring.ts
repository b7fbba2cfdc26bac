// What the diagram shows of a plant, an attacker and a supervisor.
import { INSERT, isEnabling, isErasure } from "../../../engine/actions.js";
import type { DiagramContent, DiagramRooms, WireLabels } from "../drawing/diagram.js";
import { span } from "../drawing/spans.js";
import type { Session } from "../session.js";
import { attackerPanel } from "./attacker-panel.js";
import { controlCount, receivedLabel, sentLabel, wholeControl } from "./control.js";
import { supervisedPlantPanel } from "./plant-panel.js";
import { supervisorPanel } from "./supervisor-panel.js";

/** The least height at which the supervisor's panel lists the changes to a long control input. */
const LISTS_CONTROL = 6;

function readings({ analysis, frame }: Session): WireLabels {
  const { names, observable, internal } = analysis.scenario.events;
  if (frame.event < 0 || !observable[frame.event] || internal[frame.event]) return [undefined, undefined];
  const name = names[frame.event];
  if (frame.arc < 0) return [span(name, "plant"), undefined];
  const action = analysis.arena.action(frame.arc);
  if (action === INSERT) return [undefined, span(`+${name}`, "warning")];
  const real = span(name, "plant");
  const replacement = analysis.arena.replacement?.(frame.arc);
  if (replacement !== undefined) return [real, span(`→${names[replacement]}`, "warning")];
  return [real, isErasure(action) ? span("✗ erased", "bad") : isEnabling(action) ? span(`!${name}`, "attacker") : real];
}

/** What is left of the attacker's budget, if it has one. */
function budgetNote({ analysis, frame }: Session): string | undefined {
  const [whole, left] = [analysis.scenario.attacker.budget, frame.remaining.budget];
  if (left === undefined) return undefined;
  return whole !== undefined && whole < 10 ? `budget ${left}/${whole}` : `budget ${left}`;
}

export function supervisorWiring(session: Session, { side, middle, label }: DiagramRooms): DiagramContent {
  const { frame, analysis } = session;
  const isLong = !wholeControl(session, label);
  const listsControl = isLong && side.height >= LISTS_CONTROL;
  const supervisor = supervisorPanel(session, side, listsControl);
  const countsControl = isLong && !listsControl && !frame.alarm && supervisor.length < side.height;
  const inPanel = listsControl ? "changes" : countsControl ? "count" : "nothing";
  return {
    panels: [
      supervisedPlantPanel(session, side),
      { title: "Attacker", tone: "attacker", lines: attackerPanel(session, middle), note: budgetNote(session) },
      {
        title: "Supervisor",
        tone: frame.alarm ? "bad" : "supervisor",
        lines: countsControl ? [...supervisor, [span(controlCount(session))]] : supervisor,
        note: analysis.scenario.program ? undefined : analysis.scenario.supervisor.kind,
      },
    ],
    upper: readings(session),
    lower: [receivedLabel(session), sentLabel(session, label, inPanel)],
  };
}
