import { unmonitoredVerdict } from "../../../analysis/second-opinion.js";
import { summarize } from "../../../analysis/summary.js";
import { notesOf } from "../../../analysis/warnings/warnings.js";
import { notationKey } from "../../../engine/actions.js";
import type { Analysis } from "../../../engine/analysis.js";
import {
  monitorInWords,
  powersInWords,
  raceInWords,
  SIZE_HEADINGS,
  STRUCTURE_TERMS,
  settingsInWords,
  sizeRows,
  verdictInWords,
} from "../../../wording/analysis.js";
import { siblingCommand } from "../../../wording/command.js";
import { INEXACT_MEANING, standingOf } from "../../../wording/passes.js";
import { readAnalysis, warnOfSearched } from "../from-flags.js";
import { fitsUnfolded, heading, paragraph, paragraphs, proseWidth, table } from "../layout.js";
import { type CommonFlags, scenarioCommand } from "../options.js";
import { assumptionLines, verdictBadge, witnessString, witnessTable } from "../print/verdict.js";
import { print, printJson, styled } from "../terminal.js";

function printWitness(analysis: Analysis, watch: string): void {
  const witness = analysis.findWitness();
  if (!witness) return;
  const string = witnessString(analysis);
  print(
    "",
    heading(witness.isShortest ? "Shortest witness" : "A witness (a shorter one may exist)"),
    ...witnessTable(analysis),
    ...(string.length > 0 ? ["", ...string, styled(`  (${notationKey(analysis.scenario.attacker)})`, "dim")] : []),
    "",
    `Watch it: ${watch}`,
  );
}

/** The sizes of Y, A and A^ss, with the terms that they use. */
function sizeTable(analysis: Analysis): string[] {
  const tall = sizeRows(analysis);
  const wide = tall.map(([title, states, arcs, kinds]) => [title, states, arcs, kinds.join(", ")]);
  const rows = fitsUnfolded([SIZE_HEADINGS, ...wide], "  ", proseWidth()) ? wide : tall;
  return [
    ...table([SIZE_HEADINGS, ...rows], [1, 2]),
    ...paragraph(STRUCTURE_TERMS, "  ").map((line) => styled(line, "dim")),
  ];
}

/** Each part is printed as soon as it is known. The counts can take far the longest, so they come last. */
function printAnalysis(analysis: Analysis, watch: string): void {
  const { scenario, verdict } = analysis;
  print(
    heading(scenario.name),
    "",
    `Verdict: ${verdictBadge(verdict, standingOf(analysis))}`,
    ...paragraphs([verdictInWords(scenario, verdict), !analysis.isExact && INEXACT_MEANING], "  "),
  );
  warnOfSearched(analysis);
  print(
    ...(verdict === "robust"
      ? assumptionLines(analysis, "  ")
      : paragraphs(
          [monitorInWords(analysis, unmonitoredVerdict(analysis)), raceInWords(analysis), ...notesOf(analysis)],
          "  ",
        )),
    "",
    ...paragraphs([powersInWords(scenario), ...settingsInWords(scenario)]),
  );
  printWitness(analysis, watch);
  if (!scenario.program) print("", ...sizeTable(analysis));
}

export const analyzeCommand = scenarioCommand("analyze")
  .description("weigh every attack, and give the verdict with its shortest witness")
  .jsonOption()
  .scenarioOptions()
  .examples("feint analyze paper-example", "feint analyze my-plant.yaml --insert all --erase all")
  .action((name: string, flags: CommonFlags) => {
    const analysis = readAnalysis(name, flags);
    if (!flags.json) return printAnalysis(analysis, siblingCommand("play", name, flags, "--witness"));
    warnOfSearched(analysis);
    // The summary has counts as numbers, which are quicker to print, and exact unless those of A pass 2^53.
    const summary = summarize(analysis);
    const isRounded = summary.attack.states + summary.attack.transitions > Number.MAX_SAFE_INTEGER;
    printJson(isRounded ? { ...summary, ...analysis.counts() } : summary);
  });
