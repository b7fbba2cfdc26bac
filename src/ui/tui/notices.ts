// The foot of the screen: the closing banner, or what there is to know about the scenario.

import { componentsOf } from "../../analysis/values.js";
import { assumptionOf } from "../../analysis/warnings/assumptions.js";
import { counted } from "../../base/text.js";
import { warningText } from "../../base/warning.js";
import { folded, padded, wrapped } from "../../base/width.js";
import type { Scenario } from "../../scenario/scenario.js";
import type { Outcome } from "../../simulation/policies/vocabulary.js";
import { VERDICT_MEANINGS } from "../wording/analysis.js";
import { hasComponents } from "../wording/board.js";
import { arrivalOf, damageInWords } from "../wording/hazards.js";
import { outcomeInWords } from "../wording/runs.js";
import { eventList } from "./control.js";
import type { Session } from "./session.js";
import { prose, type Room, type Spans, span, type Tone } from "./spans.js";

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
  if (outcome === "damage") return undefined;
  const missed = session.settings.witness
    ? undefined
    : "Damage is possible, but this run missed it. Press w to see how.";
  return noStealthNotice(session) ?? missed;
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
  const tone = session.aftermath ? "bad" : OUTCOME_TONES[outcome];
  return [
    ...whole(headline).map((line) => [{ text: padded(line, width), tone, inverse: true }]),
    ...(remark ? whole(remark).map((line) => [span(line, "warning")]) : []),
    ...whole(`${settings.role === "watch" ? "Replay" : "Try again"}: ${replay}`).map((line) => [span(line)]),
  ];
}

/** In full, and then for where there is less room. */
function passNotices(scenario: Scenario): string[] {
  const proviso =
    scenario.monitor === "none"
      ? "ignores the readings that it has no transition for"
      : "checks each reading against the plant's model, and on a mismatch disables every controllable event. `monitor: none` judges one that does not";
  return [
    `${VERDICT_MEANINGS.robust} ${assumptionOf(scenario)}`,
    `This attacker can do no damage, if the supervisor ${proviso}.`,
  ];
}

/** Among this many components, chance seldom brings about what an attack needs. */
const MANY_COMPONENTS = 12;

function hintFor({ analysis: { scenario, verdict }, settings: { role, witness } }: Session): string {
  const offersWitness = !witness && verdict !== "robust";
  if (role === "attacker")
    return `You are asked when you have a real choice: f skips ahead${offersWitness ? ", and w makes the plant follow the witness, which gives you an opening" : ""}.`;
  const isSlow = role === "watch" && offersWitness && componentsOf(scenario).length >= MANY_COMPONENTS;
  return isSlow ? "The plant moves by chance, so an opening may take long. w shows the attack." : "";
}

export function backgroundLines(session: Session, { width, height }: Room): Spans[] {
  const { analysis } = session;
  const { scenario, verdict } = analysis;
  const warning = scenario.warnings.slice(0, 1).map((first) => `Warning: ${warningText(first)}`);
  const notices = verdict === "robust" ? passNotices(scenario) : [noStealthNotice(session) ?? ""];
  const wordings = notices.map((notice) => [...warning, notice].join(" ").trim());
  const alerts = wordings.find((text) => wrapped(text, width - 2).length <= height) ?? wordings[wordings.length - 1];
  const story =
    scenario.description || (alerts && verdict !== "stealthy" && verdict !== "unsafe" ? "" : VERDICT_MEANINGS[verdict]);
  const size = hasComponents(scenario)
    ? `The closed loop has ${counted(analysis.counts().supervisor.states, "state")}.`
    : "";
  const lines = alerts ? prose(alerts, width, height, "warning") : [];
  for (const text of [hintFor(session), story, size].filter(Boolean)) {
    const more = prose(text, width, height, "faint");
    if (lines.length + more.length <= height) lines.push(...more);
  }
  return lines;
}
