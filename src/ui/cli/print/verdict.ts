// The verdict and its witness, as `analyze` and `verify` print them.
import { arrivalOf } from "../../../analysis/damage.js";
import { unmonitoredVerdict } from "../../../analysis/second-opinion.js";
import { aftermath } from "../../../analysis/witness.js";
import { type WitnessStep, witnessRun } from "../../../analysis/witness-run.js";
import { grouped, printable } from "../../../base/text.js";
import { type Analysis, hasProgram } from "../../../engine/analysis.js";
import type { Verdict } from "../../../engine/verdicts.js";
import { hasComponents } from "../../../wording/board.js";
import { damageSentence } from "../../../wording/hazards.js";
import { assumptionsInBrief, qualifierOf, type Standing } from "../../../wording/passes.js";
import { programWitnessRows, timeToDamageInWords } from "../../../wording/program-witness.js";
import { actionText, attackString, eventText, stepRow } from "../../../wording/witness.js";
import { paragraph, paragraphs, type Row, table } from "../layout.js";
import { styled } from "../terminal.js";
import { changeRow, layoutFor, stepsWidth } from "./changes.js";

const MOST_SHOWN = 60;

/** A verdict in its colour, with what qualifies it. */
export function verdictBadge(verdict: Verdict, standing: Standing = {}): string {
  const qualifier = qualifierOf(verdict, standing);
  const isMild = verdict === "risky" || verdict === "late-alarm" || verdict === "robust";
  return styled(verdict + qualifier, "bold", verdict === "robust" && !qualifier ? "green" : isMild ? "yellow" : "red");
}

/** What a pass of this analysis assumes, in at most two lines. */
export function assumptionLines(analysis: Analysis, indent = ""): string[] {
  const lines = assumptionsInBrief(analysis.loop, analysis.scenario.attacker, unmonitoredVerdict(analysis));
  return lines.map((line) => indent + printable(line));
}

/** A list cut down to its two ends, if it is long. */
function withoutMiddle<T>(items: readonly T[], gap: (count: string) => T): readonly T[] {
  if (items.length <= MOST_SHOWN) return items;
  const kept = MOST_SHOWN / 3;
  return [...items.slice(0, kept), gap(grouped(items.length - 2 * kept)), ...items.slice(-kept)];
}

function witnessRows(analysis: Analysis, steps: readonly WitnessStep[]): readonly Row[] {
  if (hasProgram(analysis)) return programWitnessRows(analysis);
  const isModular = hasComponents(analysis.scenario);
  return withoutMiddle<number | string>([...steps.keys()], (count) => `… ${count} more`).map((at): Row => {
    if (typeof at === "string") return isModular ? [at, [], [], []] : [at, [], [], [], []];
    if (!isModular) return stepRow(analysis, steps[at]);
    const move = actionText(analysis, steps[at]);
    return changeRow(analysis, eventText(analysis, steps[at]), move ? [move] : [], steps[at], steps[at - 1]);
  });
}

/** The witness move by move, and then the damage that it comes to. */
export function witnessTable(analysis: Analysis): string[] {
  const steps = witnessRun(analysis);
  const damage = damageSentence(analysis, arrivalOf(analysis, steps));
  const rows = witnessRows(analysis, steps);
  const { headings, arrange } = layoutFor(analysis, rows, "  ");
  const lines = table([headings, ...rows.map(arrange)], [], "  ", stepsWidth());
  const time = hasProgram(analysis) && timeToDamageInWords(analysis);
  return damage ? [...lines, "", ...paragraphs([damage, time], "  ")] : lines;
}

/** The witness in the paper's notation, which has no word for a forged value. */
export function witnessString(analysis: Analysis): string[] {
  if (analysis.scenario.program) return [];
  const { scenario, arena } = analysis;
  const afterAlarm = aftermath(analysis).arcs.map((arc) => scenario.events.names[arena.plant.event(arc)]);
  const text = (words: readonly string[]): string =>
    withoutMiddle(words, (count) => `… (${count} more; --json has all) …`).join(" ");
  const string = text(attackString(analysis)) || "ε (the plant may be unsafe before any observable event)";
  return [
    ...paragraph(`Attack string: ${string}`, "  "),
    ...(afterAlarm.length > 0 ? paragraph(`After the alarm: ${text(afterAlarm)}`, "  ") : []),
  ];
}
