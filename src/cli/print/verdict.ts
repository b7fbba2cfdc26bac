// The verdict and its witness, as `analyze` and `verify` print them.
import type { Analysis } from "../../attack/analysis.js";
import { summarize } from "../../attack/summary.js";
import { grouped } from "../../base/text.js";
import type { Verdict } from "../../scenario/verdicts.js";
import { attackString, STORY_HEADINGS, sceneRow, storyOf } from "../../wording/witness.js";
import { paragraph, table } from "../layout.js";
import { styled } from "../terminal.js";

const MOST_SHOWN = 60;

export function verdictBadge(verdict: Verdict): string {
  return styled(
    verdict,
    "bold",
    verdict === "robust" ? "green" : verdict === "risky" || verdict === "late-alarm" ? "yellow" : "red",
  );
}

/** A long list keeps its two ends. */
function withoutMiddle<T>(items: readonly T[], gap: (count: string) => T): readonly T[] {
  if (items.length <= MOST_SHOWN) return items;
  const kept = MOST_SHOWN / 3;
  return [...items.slice(0, kept), gap(grouped(items.length - 2 * kept)), ...items.slice(-kept)];
}

export function witnessTable(analysis: Analysis): string[] {
  const rows = storyOf(analysis).map((scene) => sceneRow(analysis, scene));
  return table([STORY_HEADINGS, ...withoutMiddle(rows, (count) => [`… ${count} more`, "", "", "", ""])]);
}

export function witnessString(analysis: Analysis): string[] {
  const { afterAlarm } = summarize(analysis);
  const text = (words: readonly string[]): string =>
    withoutMiddle(words, (count) => `… (${count} more; --json has all) …`).join(" ");
  const string = text(attackString(analysis)) || "ε (the plant may be unsafe before any observable event)";
  return [
    ...paragraph(`Attack string: ${string}`, "  "),
    ...(afterAlarm ? paragraph(`After the alarm: ${text(afterAlarm)}`, "  ") : []),
  ];
}
