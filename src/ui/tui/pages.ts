// The pages of text that cover the screen: the help, and all there is to know about a scenario.

import { assumptionOf } from "../../analysis/warnings/assumptions.js";
import { notesOf, warningsOf } from "../../analysis/warnings/warnings.js";
import { cached } from "../../base/cached.js";
import { printable } from "../../base/text.js";
import { warningTexts } from "../../base/warning.js";
import { folded, padded, widthOf } from "../../base/width.js";
import type { Analysis } from "../../engine/analysis.js";
import type { About } from "../../scenario/scenario.js";
import { powersInWords, settingsInWords, verdictInWords } from "../../wording/analysis.js";
import { verdictLabel } from "../../wording/passes.js";
import type { Scroll } from "./drawing/scroll.js";
import { block, type Room, type Spans, span } from "./drawing/spans.js";

/** A term in the margin, and its text. */
export type Entry = readonly [term: string, text: string];

export interface Page {
  readonly title: string;
  readonly entries: readonly Entry[];
}

const TERMS = {
  Keys: "a: where the run is in Obs_att, S_Pa, A and A^ss. s: A^ss, state by state. f: skip to the next attack. l: lead the plant to it. w: the witness. i: about the scenario, with its warnings. Tab: your role. o: the policy. r: restart. n: new seed. + and -: the pace. PgUp and PgDn: scroll. /: filter a list. m: back to the menu.",
  Plant: "the system under control. It must never reach an unsafe state.",
  Supervisor:
    "reads events and disables others. Its belief is where it thinks the plant is. An impossible reading is its alarm.",
  Attacker: "sits in between. At its target, the plant may be unsafe.",
  "✗ erase": "hide a reading from the supervisor.",
  "+ insert": "show the supervisor an event that never happened.",
  "! enable": "let the plant do what the supervisor disabled.",
  "! stall": "let the plant move before it obeys a pending command (»).",
  "! hold back": "keep the plant from an event that the supervisor allows.",
  Budget: "how many more times the attacker may interfere.",
  PLC: "runs a program in place of a supervisor. The attacker forges its inputs, settings and outputs, for one scan or until it is steady. t: type any value. h: hold the forgery until something changes.",
  "✓ stealthy": "whatever the plant does, the attacker can stay hidden.",
  "? risks": "the plant could now force the alarm; ✗ exposes raises it.",
  Preempting: "the attacker must insert before the plant moves.",
  "A, A^ss":
    "A holds every attack. Each state pairs the attacker's estimate (Obs_att) with the supervisor's state (S_Pa). A^ss is the part in which the attacker is sure to stay hidden.",
  Exposing: "the alarm, y∅, is raised. Weakly exposing: the plant can force it.",
  Board: "≠ the belief is wrong. ◆ a hazard reads it. ■ a term holds.",
  Verdicts:
    "from worst to best: unsafe, stealthy, covert, risky, late-alarm, robust. A witness is an attack that shows one.",
};

export const HELP: Page = { title: "Keys and terms", entries: Object.entries(TERMS) };

const described = (list: readonly About[]): string[] =>
  list.map(({ name, label, severity, description }) => {
    const remarks = [label, severity].filter(Boolean).join(", ");
    return `${name}${remarks && ` (${remarks})`}${description ? `: ${description}` : ""}`;
  });

export const aboutPage = cached((analysis: Analysis): Page => {
  const { scenario, verdict } = analysis;
  const under = (term: string, texts: readonly string[]): Entry[] =>
    texts.filter(Boolean).map((text, at) => [at === 0 ? term : "", text]);
  return {
    title: "About this scenario",
    entries: [
      ...under("Scenario", [scenario.name, scenario.description]),
      ...under("Verdict", [`${verdictLabel(analysis)}. ${verdictInWords(scenario, verdict)}`]),
      ...warningTexts(warningsOf(analysis)).map((text): Entry => ["Warning", text]),
      ...under("Assumes", [verdict === "robust" ? assumptionOf(scenario) : "", ...notesOf(analysis)]),
      ...under("Attacker", [powersInWords(scenario)]),
      ...under("Hazards", described(scenario.about.hazards)),
      ...under("Devices", described(scenario.about.devices)),
      ...under("Settings", settingsInWords(scenario)),
    ],
  };
});

const LEAST_MARGIN = 13;

export function pageLines({ title, entries }: Page, scroll: Scroll, { width, height }: Room): Spans[] {
  const terms = entries.map(([term]) => widthOf(printable(term)) + 2);
  const margin = Math.max(LEAST_MARGIN, ...terms.filter((columns) => columns <= width >> 2));
  const lines = entries.flatMap(([term, text], at): Spans[] => {
    const tone = term === "Warning" ? "warning" : "strong";
    // A term that is too wide for the margin has lines of its own.
    const above = terms[at] > margin ? folded(term, width - 2, Number.POSITIVE_INFINITY) : [];
    return [
      ...above.map((line) => [span(` ${line}`, tone)]),
      ...folded(text, width - margin - 1, Number.POSITIVE_INFINITY).map((line, row) => [
        span(padded(row + above.length === 0 ? ` ${term}` : "", margin), tone),
        span(line),
      ]),
    ];
  });
  const [first, end] = scroll.window(lines.length, height - 1);
  const keys = end - first < lines.length ? `↑↓ scroll (${lines.length - end} more), any other key` : "any key";
  return [
    [{ text: ` ${title} `, inverse: true }, span(`  ${keys} goes back`, "faint")],
    ...block(lines.slice(first, end), height - 1),
  ];
}
