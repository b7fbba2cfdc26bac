// Everything that speaks against trusting a verdict. `passes` is whether the verdict is taken as good enough.

import { cached } from "../../base/cached.js";
import { abridged } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import type { Analysis } from "../../engine/analysis.js";
import { withAttacker } from "../../scenario/what-if.js";
import { assumptionNotes, idleCommands } from "./assumptions.js";
import { deadlockWarnings, forcingWarnings, rangeWarnings } from "./attack.js";
import { plantFindings } from "./plant.js";

const always = cached((analysis: Analysis) => [...plantFindings(analysis.loop).warnings, ...rangeWarnings(analysis)]);
const onPass = cached((analysis: Analysis) => [
  ...analysis.scenario.warningsOnPass,
  ...deadlockWarnings(analysis),
  ...forcingWarnings(analysis),
]);

/** The warnings that only a search gives. */
export function searchedWarnings(analysis: Analysis, passes = analysis.verdict === "robust"): Warning[] {
  return [...always(analysis), ...(passes ? onPass(analysis) : [])];
}

/** What reading the scenario showed, and then what only a search shows. */
export function warningsOf(analysis: Analysis, passes?: boolean): Warning[] {
  const { loop, scenario } = analysis;
  // What was said of the attacker in the file does not hold of another that is tried on the same loop.
  const read = scenario.attacker === loop.scenario.attacker ? scenario : withAttacker(scenario, scenario.attacker);
  return [...read.warnings, ...searchedWarnings(analysis, passes)];
}

/** A search that was cut short is no warning, since a large scenario with no slip could never be rid of it. */
function cutShort({ loop, verdict, scenario }: Analysis): string[] {
  const { conditions, openConditions, hasOpenNames } = plantFindings(loop);
  const isShownByWitness = verdict !== "robust" && conditions === 1;
  const open = [
    ...(openConditions.length > 0 && !isShownByWitness ? [`can reach ${abridged(openConditions, 3)}`] : []),
    ...(hasOpenNames ? ["uses every state and event"] : []),
  ];
  const unknown = [
    ...(open.length > 0 ? [`the plant ${open.join(", or whether it ")}`] : []),
    ...(scenario.unsearched.length > 0 ? [`a name is misspelt among ${abridged(scenario.unsearched, 3)}`] : []),
  ];
  if (unknown.length === 0) return [];
  return [`The search for slips was cut short, so it is not known whether ${unknown.join(", or whether ")}.`];
}

/** What a pass does not cover, and what the search for slips left open. */
export function notesOf(analysis: Analysis, passes = analysis.verdict === "robust"): string[] {
  return [
    ...(passes ? [...assumptionNotes(analysis.scenario), ...idleCommands(analysis.loop)] : []),
    ...cutShort(analysis),
  ];
}
