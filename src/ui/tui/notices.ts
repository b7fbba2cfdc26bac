// The foot of the screen: the closing banner, or what there is to know about the scenario.

import { arrivalOf, type Moves } from "../../analysis/damage.js";
import { componentsOf } from "../../analysis/values.js";
import { warningsOf } from "../../analysis/warnings/warnings.js";
import { witnessRun } from "../../analysis/witness-run.js";
import { cached } from "../../base/cached.js";
import { abridged, counted } from "../../base/text.js";
import { isOpen } from "../../base/warning.js";
import { fit, folded, padded } from "../../base/width.js";
import { type Analysis, hasProgram } from "../../engine/analysis.js";
import { PREEMPTING } from "../../engine/arena.js";
import { type Monitor, namesOf } from "../../scenario/scenario.js";
import { insertArcs } from "../../simulation/policies/moves.js";
import type { Outcome } from "../../simulation/policies/vocabulary.js";
import { verdictInWords } from "../../wording/analysis.js";
import { whyNotWait } from "../../wording/exposure.js";
import { damageInWords } from "../../wording/hazards.js";
import { standingOf } from "../../wording/passes.js";
import { witnessMoves } from "../../wording/program.js";
import { whyDropped } from "../../wording/readings.js";
import { outcomeInWords } from "../../wording/runs.js";
import { prose, type Room, type Spans, span, type Tone } from "./drawing/spans.js";
import type { Session } from "./session.js";

/** What `robust` assumes, in two lines. The page about the scenario has it in full. */
const PASS_NOTICES: Readonly<Record<Monitor, string>> = {
  model:
    "Robust only if the supervisor checks each reading against its model, and on a mismatch stops all it can. `monitor: none` judges one that does not.",
  ignore:
    "Robust only if the supervisor drops each reading that it has no transition for. `monitor: none` judges one that believes it.",
  none: "This attacker can do no damage, although the supervisor has no alarm. Press i for what that assumes.",
};

function passNotice(analysis: Analysis): string {
  const { scenario } = analysis;
  if (standingOf(analysis).inDoubt) return "No attack was found, but that is in doubt. Press i for the warnings.";
  return scenario.program
    ? "This attacker can do no damage. Press i for what that assumes."
    : PASS_NOTICES[scenario.monitor];
}

/** Why there is nothing stealthy to watch, and what to try instead. */
function noStealthNotice({ analysis: { scenario, verdict }, settings }: Session): string | undefined {
  if (verdict === "stealthy" || verdict === "unsafe") return undefined;
  const next = settings.witness ? "" : " Press w to see how.";
  return `No stealthy attack exists. ${verdictInWords(scenario, verdict)}${next}`;
}

const MOST_EVENTS = 6;

/** What still does the damage, if the run has ended at an alarm that came too late. */
function lateAlarmRemark({ analysis, frame, remaining }: Session): string | undefined {
  const { arena, scenario, verdict } = analysis;
  function told(lead: string, events: readonly number[], steps: Moves): string {
    const names = abridged(namesOf(scenario.events, events), MOST_EVENTS);
    const damage = damageInWords(analysis, arrivalOf(analysis, steps));
    if (scenario.program) return `Too late: the program runs on, and after ${names}, ${damage}.`;
    return `${lead}: nothing can stop ${names}, and then ${damage}.`;
  }
  if (remaining().length > 0) {
    if (!hasProgram(analysis)) return told("Too late", remaining(), witnessRun(analysis));
    const moves = witnessMoves(analysis);
    return told("Too late", remaining(), [{ plantState: moves[moves.length - 1].place }]);
  }
  const path = verdict === "late-alarm" ? arena.aftermath(frame.place) : undefined;
  if (!path) return undefined;
  const events = path.arcs.map((arc) => arena.plant.event(arc));
  const steps = path.arcs.map((arc, at) => ({ plantState: arena.plant.target(arc), event: events[at] }));
  // The path may start from another state of the estimate than the true one.
  const lead = path.source === frame.plantState ? "Too late" : "It may be too late";
  return told(lead, events, [{ plantState: path.source }, ...steps]);
}

function remarkOn(session: Session, outcome: Outcome): string | undefined {
  const { analysis } = session;
  if (analysis.verdict === "robust") return passNotice(analysis);
  if (outcome === "damage") return undefined;
  if (session.settings.witness) return noStealthNotice(session);
  return noStealthNotice(session) ?? "Damage is possible, but this run missed it. Press w to see how.";
}

const OUTCOME_TONES: Readonly<Record<Outcome, Tone>> = {
  damage: "bad",
  detected: "good",
  deadlock: "warning",
  horizon: "warning",
};

/** The banner that closes a run, in as many lines as it takes. */
export function bannerLines(session: Session, outcome: Outcome, replay: string, width: number): Spans[] {
  const { analysis, frame, frames, settings } = session;
  const whole = (text: string): string[] => folded(text, width - 2, Number.POSITIVE_INFINITY).map((line) => ` ${line}`);
  const damage = outcome === "damage" ? damageInWords(analysis, arrivalOf(analysis, frames)) : undefined;
  const headline = `${outcome.toUpperCase()} after ${counted(frame.steps, "step")}: ${outcomeInWords(outcome, frame.alarm, damage, analysis.scenario.program ? "program" : "supervisor")}`;
  const late = outcome === "detected" ? lateAlarmRemark(session) : undefined;
  const remark = late ?? remarkOn(session, outcome);
  const tone = late ? "bad" : OUTCOME_TONES[outcome];
  return [
    ...whole(headline).map((line) => [{ text: padded(line, width), tone, inverse: true }]),
    ...(remark ? whole(remark).map((line) => [span(line, "warning")]) : []),
    ...whole(`${settings.role === "watch" ? "Replay" : "Try again"}: ${replay}`).map((line) => [span(line)]),
  ];
}

/** Among this many components, chance seldom brings about what an attack needs. */
const MANY_COMPONENTS = 12;

/** Why an attacker whose insertions would all be dropped is not asked for one. */
function droppedNotice({ analysis, frame }: Session): string | undefined {
  if (analysis.scenario.program || frame.phase !== "waiting") return undefined;
  const events = insertArcs(analysis, frame.place).map((arc) => analysis.arena.event(arc));
  const reasons = events.map((event) => whyDropped(analysis, frame.supervisorState, event));
  if (events.length === 0 || reasons.includes(undefined)) return undefined;
  return `The supervisor would drop a forged ${analysis.scenario.events.names[events[0]]}: ${reasons[0]}.`;
}

function hintFor(session: Session): string | undefined {
  const { scenario, verdict } = session.analysis;
  const { role, witness, leadFrom } = session.settings;
  const canLead = !witness && leadFrom === undefined && verdict !== "robust";
  if (role === "attacker")
    return (
      droppedNotice(session) ??
      `You are asked at each real choice. f skips to it${canLead ? ", and l leads the plant" : ""}.`
    );
  const isSlow = canLead && componentsOf(scenario).length >= MANY_COMPONENTS;
  return isSlow ? "Chance may take long. l leads the plant to the attack, and w shows it all." : undefined;
}

/** Why the attacker cannot wait where it is. */
const standingNotice = ({ analysis, frame }: Session): string | undefined => {
  const reason = whyNotWait(analysis, frame.place);
  if (!reason) return undefined;
  const isPreempting = analysis.arena.standing(frame.place) === PREEMPTING;
  return `${isPreempting ? "Preempting, so it must insert now" : "Weakly exposing"}: ${reason}.`;
};

const openWarnings = cached((analysis: Analysis) => warningsOf(analysis).filter(isOpen));

/** The rows that notices may take when the board does not fit. */
const CRAMPED_PROSE = 2;

/** The first warning and the caveats, and then as much of the rest as there is room for. */
export function backgroundLines(session: Session, { width, height }: Room, isCramped: boolean): Spans[] {
  const { analysis, settings } = session;
  const { scenario, verdict } = analysis;
  const standing = standingNotice(session);
  const caveat = verdict === "robust" ? passNotice(analysis) : standing ? undefined : noStealthNotice(session);
  const warnings = openWarnings(analysis);
  const warning = warnings.length > 0 && ` ${counted(warnings.length, "warning")} (press i): ${warnings[0].cause}`;
  const lines: Spans[] = warning ? [[span(fit(warning, width - 1), "warning")]] : [];
  if (standing) lines.push(...prose(standing, width, height - lines.length, "warning"));
  if (caveat) lines.push(...prose(caveat, width, height - lines.length, "warning"));
  // The rows of a question are kept free in any case.
  const most = isCramped && settings.role === "watch" ? CRAMPED_PROSE : height;
  for (const text of [hintFor(session), scenario.description || (!caveat && verdictInWords(scenario, verdict))]) {
    const more = text ? prose(text, width, Number.POSITIVE_INFINITY, "faint") : [];
    if (lines.length + more.length <= most) lines.push(...more);
  }
  return lines;
}
