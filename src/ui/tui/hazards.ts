// Each hazard by name, with which of its terms hold now.
import { arrivalOf, breachesOf } from "../../analysis/damage.js";
import { counted, grouped } from "../../base/text.js";
import type { Scenario } from "../../scenario/scenario.js";
import { hasComponents } from "../../wording/board.js";
import { type HazardStatus, hazardsAt } from "../../wording/hazards.js";
import { BORDERS, boxed, caption, inside } from "./drawing/box.js";
import { measure, type Room, type Spans, span, type TextSpan } from "./drawing/spans.js";
import type { Session } from "./session.js";

/** Whether the hazards get lines of their own. They get none if they are just a single automaton's unsafe states. */
export function showsHazards(scenario: Scenario): boolean {
  return (
    hasComponents(scenario) || scenario.damage === "requirements" || scenario.hazards.some(({ name }) => name !== null)
  );
}

const met = ({ terms }: HazardStatus): number => terms.filter(({ holds }) => holds).length;

function titleOf({ title, holds }: Pick<HazardStatus, "title" | "holds">): TextSpan[] {
  return [
    span("◆ ", "warning"),
    { text: title ?? "unsafe", tone: holds ? "bad" : "strong", inverse: holds },
    span(":"),
  ];
}

/** A hazard's name and then its terms, in as many lines as they take. */
function flowed(hazard: HazardStatus, width: number): Spans[] {
  const lines = [titleOf(hazard)];
  for (const [at, { text, holds }] of hazard.terms.entries()) {
    const term = [
      span(at > 0 ? ` ${hazard.joint}` : "", "faint"),
      span(` ${holds ? "■" : "□"} ${text}`, holds ? "warning" : "faint"),
    ];
    if (measure(lines[lines.length - 1]) + measure(term) > width) lines.push([span(" ")]);
    lines[lines.length - 1].push(...term);
  }
  return lines;
}

/** A hazard on one line. If its terms do not fit, it has a mark for each. */
function brief(hazard: HazardStatus, width: number): Spans {
  const [whole, ...rest] = flowed(hazard, width);
  if (rest.length === 0) return whole;
  const { terms, joint } = hazard;
  if (terms.length === 1) return [...whole, ...rest[0].slice(1)];
  const marks = terms.slice(0, 12).map(({ holds }) => span(holds ? "■" : "□", holds ? "warning" : "faint"));
  return [
    ...titleOf(hazard),
    span(" "),
    ...marks,
    span(` ${met(hazard)} of ${terms.length} terms hold${joint === "or" ? "; one is enough" : ""}`, "faint"),
  ];
}

function requirementsLine({ analysis, frame, frames }: Session): Spans {
  const count = analysis.scenario.model.parts.filter(({ kind }) => kind === "requirement").length;
  const holds = analysis.arena.plant.isUnsafe(frame.plantState);
  const broken = holds ? breachesOf(analysis, arrivalOf(analysis, frames)).length : 0;
  const words = holds ? ` ${broken} broken` : count === 1 ? " the only one is met" : ` all ${grouped(count)} are met`;
  return [...titleOf({ title: "requirements", holds }), span(words, holds ? "warning" : "faint")];
}

/** The lines of the hazards: in the scenario's order if all fit, and otherwise the nearest first. */
function hazardLines(session: Session, { width, height }: Room): Spans[] {
  const { analysis, frame } = session;
  if (analysis.scenario.damage === "requirements") return [requirementsLine(session)];
  const hazards = hazardsAt(analysis, frame.plantState);
  const whole = hazards.flatMap((hazard) => flowed(hazard, width));
  if (whole.length <= height) return whole;
  if (hazards.length <= height) return hazards.map((hazard) => brief(hazard, width));
  const nearness = (hazard: HazardStatus): number => (hazard.holds ? 2 : met(hazard) / hazard.terms.length);
  const more = span(`  (+${counted(hazards.length - height, "hazard")})`, "faint");
  return hazards
    .toSorted((a, b) => nearness(b) - nearness(a))
    .slice(0, height)
    .map((hazard, row) =>
      row + 1 < height ? brief(hazard, width) : [...brief(hazard, width - more.text.length), more],
    );
}

/** The hazards, in as few rows as they need, and in a box if there are rows to spare. */
export function hazardSection(session: Session, room: Room): Spans[] {
  if (!showsHazards(session.analysis.scenario)) return [];
  const whole = hazardLines(session, { ...inside(room), height: Number.POSITIVE_INFINITY });
  if (whole.length + 4 <= room.height) {
    const legend = !hasComponents(session.analysis.scenario) && caption("■ holds  □ does not", "faint", 2);
    return boxed(whole, { ...room, height: whole.length + BORDERS }, [caption("Damage", "strong", 2)], [legend]);
  }
  const lines = hazardLines(session, { width: room.width - 2, height: Math.max(1, room.height) });
  return lines.map((line) => [span("  "), ...line]);
}
