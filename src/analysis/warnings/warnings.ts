// Everything that speaks against trusting a verdict.

import { cached } from "../../base/cached.js";
import type { Warning } from "../../base/warning.js";
import { type Analysis, hasProgram, isSupervised, type SupervisedAnalysis } from "../../engine/analysis.js";
import { isAsBadAs, type Threshold } from "../../engine/verdicts.js";
import { reviewed } from "../../scenario/load/accept.js";
import { withAttacker } from "../../scenario/load/attacker.js";
import { assumptionNotes, droppedStartNotes, idleCommandNotes } from "./assumptions.js";
import {
  deadlockWarnings,
  droppedReadingWarnings,
  forcingWarnings,
  neededEventWarnings,
  rangeWarnings,
  untriedReplacementWarnings,
} from "./attack.js";
import { cutShortWarnings, plantFindings } from "./plant.js";
import { isAnsweredByProof, programPassWarnings, programWarnings } from "./program.js";
import { programNotes } from "./program-notes.js";
import { unstatedWarnings } from "./unstated.js";

const always = cached((analysis: Analysis) => [
  ...plantFindings(analysis.loop).warnings,
  ...rangeWarnings(analysis),
  ...(hasProgram(analysis) ? programWarnings(analysis) : []),
  ...cutShortWarnings(analysis),
]);
const supervisorPassWarnings = (analysis: SupervisedAnalysis): Warning[] => [
  ...deadlockWarnings(analysis),
  ...neededEventWarnings(analysis.loop),
  ...forcingWarnings(analysis),
  ...untriedReplacementWarnings(analysis),
  ...droppedReadingWarnings(analysis.scenario),
];
const onPass = cached((analysis: Analysis) => [
  ...analysis.scenario.warningsOnPass,
  ...(isSupervised(analysis) ? supervisorPassWarnings(analysis) : []),
  ...(hasProgram(analysis) ? programPassWarnings(analysis) : []),
]);

/** The warnings of an analysis that take a search, less those of what the scenario leaves unstated. */
export function analysisWarnings(analysis: Analysis, passes: boolean): Warning[] {
  const ofPass = passes ? onPass(analysis).filter((warning) => !isAnsweredByProof(warning, analysis)) : [];
  return reviewed(analysis.scenario.accept, [...always(analysis), ...ofPass]);
}

/** The warnings that only a search gives. The verdict passes if it is better than `against`. */
export function searchedWarnings(analysis: Analysis, against: Threshold = "late-alarm"): Warning[] {
  const { scenario, loop, verdict } = analysis;
  const passes = !isAsBadAs(verdict, against);
  const unstated = unstatedWarnings(loop, passes ? [scenario] : [], against);
  return [...analysisWarnings(analysis, passes), ...reviewed(scenario.accept, unstated)];
}

/** The warnings from loading the scenario, without those about its own attacker if the analysis is of another. */
export function readingWarnings({ loop, scenario }: Analysis): readonly Warning[] {
  return (scenario.attacker === loop.scenario.attacker ? scenario : withAttacker(scenario, scenario.attacker)).warnings;
}

/** All warnings: those from loading the scenario, and then those that take a search. */
export function warningsOf(analysis: Analysis, against?: Threshold): Warning[] {
  return [...readingWarnings(analysis), ...searchedWarnings(analysis, against)];
}

/** What a verdict does not cover. None of it is a mistake. `attacker` has all the powers that were tried. */
export function notesOf(
  analysis: Analysis,
  passes = analysis.verdict === "robust",
  attacker = analysis.scenario.attacker,
): string[] {
  const { program, notes } = analysis.scenario;
  if (isSupervised(analysis)) {
    const { scenario, loop } = analysis;
    const ofPass = passes ? [...assumptionNotes(scenario), ...idleCommandNotes(loop)] : [];
    return [...notes, ...droppedStartNotes(loop), ...ofPass];
  }
  return [...notes, ...(program && passes ? programNotes(program, attacker) : [])];
}
