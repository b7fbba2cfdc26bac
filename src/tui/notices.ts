// The foot of the screen: the question that is open, the closing banner, or what there is to know about the scenario.

import { counted } from "../base/text.js";
import { padded, widthOf, wrapped } from "../base/width.js";
import type { Outcome } from "../policies/vocabulary.js";
import { VERDICT_MEANINGS } from "../wording/analysis.js";
import { outcomeInWords } from "../wording/runs.js";
import { type Spans, span, type Tone } from "./line.js";
import { eventList, RISK_LOOKS, type Room } from "./panels.js";
import { type Question, riskWith } from "./questions.js";
import type { Session } from "./session.js";

export function prose(text: string, width: number, most: number, tone?: Tone): Spans[] {
  return most < 1 ? [] : wrapped(text, width - 2, most).map((line) => [span(` ${line}`, tone)]);
}

/** The part of a list that keeps the selected item in view. */
export function windowOf(count: number, selected: number, height: number): [number, number] {
  const first = Math.max(0, Math.min(selected - (height >> 1), count - height));
  return [first, Math.min(count, first + height)];
}

export function questionLines(
  question: Question,
  selected: number,
  enabled: readonly number[],
  { width, height }: Room,
): Spans[] {
  const { prompt, options } = question;
  const labels = options.map(({ label, toggles }) =>
    toggles === undefined ? label : `[${enabled.includes(toggles) ? "x" : " "}] ${label}`,
  );
  const column = Math.min(width - 24, Math.max(...labels.map(widthOf)));
  const [first, end] = windowOf(options.length, selected, height - 1);
  const rows = options.slice(first, end).map((option, at): Spans => {
    const risk = riskWith(question, option, enabled);
    const look = risk && RISK_LOOKS[risk];
    const isSelected = first + at === selected;
    const label = { text: padded(labels[first + at], column), inverse: isSelected };
    return [
      span(isSelected ? " ▸ " : "   ", "strong"),
      label,
      ...(look ? [span(`  ${look.symbol} ${look.words}`, look.tone)] : []),
    ];
  });
  return [[span(` ${prompt}`, "strong"), span(`  ↑↓ Enter (${selected + 1} of ${options.length})`, "faint")], ...rows];
}

/** Why there is nothing stealthy to watch, and what to try instead. */
function noStealthNotice({ analysis: { verdict }, settings }: Session): string | undefined {
  if (verdict === "stealthy" || verdict === "unsafe") return undefined;
  const next =
    verdict === "robust"
      ? "This assumes that the supervisor checks each reading against the model, and on the alarm disables every controllable event."
      : settings.witness
        ? ""
        : "Press w to see how.";
  return `No stealthy attack exists. ${VERDICT_MEANINGS[verdict]} ${next}`;
}

const OUTCOME_TONES: Readonly<Record<Outcome, Tone>> = {
  damage: "bad",
  detected: "good",
  deadlock: "warning",
  horizon: "warning",
};

export function bannerLines(session: Session, outcome: Outcome, replay: string, { width, height }: Room): Spans[] {
  const { frame, settings } = session;
  const headline = ` ${outcome.toUpperCase()} after ${counted(frame.steps, "step")}: ${outcomeInWords(outcome, frame.alarm)}`;
  const rest = session.afterAlarm();
  const remark =
    rest.length > 0
      ? `Too late: nothing can stop ${eventList(session, rest)}, and then the plant is unsafe.`
      : outcome === "damage"
        ? undefined
        : noStealthNotice(session);
  const command = prose(
    `${settings.role === "watch" ? "Replay" : "Try again"}: ${replay}`,
    width,
    height - (remark ? 2 : 1),
  );
  return [
    [{ text: padded(headline, width), tone: OUTCOME_TONES[outcome], inverse: true }],
    ...(remark ? prose(remark, width, height - 1 - command.length, "warning") : []),
    ...command,
  ];
}

export function backgroundLines(session: Session, { width, height }: Room): Spans[] {
  const { warnings, description } = session.analysis.scenario;
  const alerts = [...warnings.slice(0, 1).map((warning) => `Warning: ${warning}`), noStealthNotice(session) ?? ""]
    .join(" ")
    .trim();
  const lines = alerts ? prose(alerts, width, height, "warning") : [];
  const story = prose(description || VERDICT_MEANINGS[session.analysis.verdict], width, height, "faint");
  return lines.length + story.length <= height ? [...lines, ...story] : lines;
}
