// The foot of the screen: the question that is open, the closing banner, or what there is to know about the scenario.
import { assumptionOf } from "../attack/premises.js";
import { counted, printable } from "../base/text.js";
import { folded, padded, widthOf } from "../base/width.js";
import type { Outcome } from "../policies/vocabulary.js";
import { VERDICT_MEANINGS } from "../wording/analysis.js";
import { hasComponents } from "../wording/board.js";
import { arrivalOf, damageInWords } from "../wording/hazards.js";
import { outcomeInWords } from "../wording/runs.js";
import type { Choice } from "./choice.js";
import { eventList } from "./control.js";
import { RISK_LOOKS, riskWith } from "./questions.js";
import type { Session } from "./session.js";
import { prose, type Room, type Spans, span, type Tone, windowOf } from "./spans.js";

/** The columns beside an option's label: the cursor, and at least the risk. */
const BESIDE_LABEL = 22;

export function questionLines(choice: Choice, { width, height }: Room): Spans[] {
  const { question, options, selected, enabled, filter } = choice;
  const labels = options.map(({ label, toggles }) =>
    printable(toggles === undefined ? label : `[${enabled.includes(toggles) ? "x" : " "}] ${label}`),
  );
  const column = Math.min(width - BESIDE_LABEL, Math.max(0, ...labels.map(widthOf)));
  const [first, end] = windowOf(options.length, selected, height - 1);
  const rows = options.slice(first, end).map((option, at): Spans => {
    const risk = riskWith(question, option, enabled);
    const look = risk && RISK_LOOKS[risk];
    const isSelected = first + at === selected;
    return [
      span(isSelected ? " ▸ " : "   ", "strong"),
      { text: padded(labels[first + at], column), inverse: isSelected },
      ...(look ? [span(`  ${look.symbol} ${look.words}`, look.tone)] : []),
      span(option.doesDamage ? "  damage" : "", "bad"),
      span(option.effect ? `  ${option.effect}` : "", "faint"),
    ];
  });
  const place = `${Math.min(selected + 1, options.length)} of ${options.length}`;
  const head =
    filter === ""
      ? [span(` ${question.prompt}`, "strong"), span(`  ${place}`, "faint")]
      : [
          span(" Filter: ", "strong"),
          span(`${filter}▏`, "warning"),
          span(options.length > 0 ? ` ${place}, out of ${question.options.length}` : "", "faint"),
        ];
  return [head, ...(rows.length > 0 ? rows : [[span("   Nothing matches.", "faint")]])];
}

/** Why there is nothing stealthy to watch, and what to try instead. */
function noStealthNotice({ analysis: { verdict }, settings }: Session): string | undefined {
  if (verdict === "stealthy" || verdict === "unsafe") return undefined;
  const next = verdict === "robust" || settings.witness ? "" : " Press w to see how.";
  return `No stealthy attack exists. ${VERDICT_MEANINGS[verdict]}${next}`;
}

function remarkOn(session: Session, outcome: Outcome): string | undefined {
  const { analysis, aftermath } = session;
  if (aftermath) {
    const [events, damage] = [eventList(session, aftermath.events), damageInWords(analysis, aftermath.arrival)];
    return `${aftermath.isCertain ? "Too late" : "It may be too late"}: nothing can stop ${events}, and then ${damage}.`;
  }
  if (analysis.verdict === "robust") return assumptionOf(analysis.scenario);
  return outcome === "damage" ? undefined : noStealthNotice(session);
}

const OUTCOME_TONES: Readonly<Record<Outcome, Tone>> = {
  damage: "bad",
  detected: "good",
  deadlock: "warning",
  horizon: "warning",
};

/** In as many lines as it takes. */
export function bannerLines(session: Session, outcome: Outcome, replay: string, width: number): Spans[] {
  const { analysis, frame, frames, settings } = session;
  const whole = (text: string): string[] => folded(text, width - 2, Number.POSITIVE_INFINITY).map((line) => ` ${line}`);
  const damage = outcome === "damage" ? damageInWords(analysis, arrivalOf(analysis, frames)) : undefined;
  const headline = `${outcome.toUpperCase()} after ${counted(frame.steps, "step")}: ${outcomeInWords(outcome, frame.alarm, damage)}`;
  const remark = remarkOn(session, outcome);
  return [
    ...whole(headline).map((line) => [{ text: padded(line, width), tone: OUTCOME_TONES[outcome], inverse: true }]),
    ...(remark ? whole(remark).map((line) => [span(line, "warning")]) : []),
    ...whole(`${settings.role === "watch" ? "Replay" : "Try again"}: ${replay}`).map((line) => [span(line)]),
  ];
}

export function backgroundLines(session: Session, { width, height }: Room): Spans[] {
  const { analysis } = session;
  const { scenario, verdict } = analysis;
  const alerts = [
    ...scenario.warnings.slice(0, 1).map((warning) => `Warning: ${warning}`),
    verdict === "robust" ? `${VERDICT_MEANINGS.robust} ${assumptionOf(scenario)}` : (noStealthNotice(session) ?? ""),
  ]
    .join(" ")
    .trim();
  const story =
    scenario.description || (alerts && verdict !== "stealthy" && verdict !== "unsafe" ? "" : VERDICT_MEANINGS[verdict]);
  const size = hasComponents(scenario)
    ? `The closed loop has ${counted(analysis.counts().supervisor.states, "state")}.`
    : "";
  const { role, witness } = session.settings;
  const hint =
    role !== "attacker"
      ? ""
      : `You are asked when you have a real choice: f skips ahead${witness || verdict === "robust" ? "" : ", and w makes the plant follow the witness, which gives you an opening"}.`;
  const lines = alerts ? prose(alerts, width, height, "warning") : [];
  for (const text of [hint, story, size].filter(Boolean)) {
    const more = prose(text, width, height, "faint");
    if (lines.length + more.length <= height) lines.push(...more);
  }
  return lines;
}
