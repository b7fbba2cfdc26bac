// A verdict with its standing, and what a pass assumes, in the few words that go beside it.

import { programAssumptionsInBrief } from "../analysis/warnings/program-notes.js";
import { warningsOf } from "../analysis/warnings/warnings.js";
import { present } from "../base/arrays.js";
import { cached } from "../base/cached.js";
import { counted, grouped } from "../base/text.js";
import { isOpen } from "../base/warning.js";
import { type Analysis, type ClosedLoop, isSupervised, type SupervisedLoop } from "../engine/analysis.js";
import type { Verdict } from "../engine/verdicts.js";
import { hasRequirements } from "../model/lower.js";
import type { Attacker, SupervisedScenario } from "../scenario/scenario.js";

/** How far a verdict can be trusted. A row of a sweep, and the result of a command, each have these keys. */
export interface Standing {
  readonly inDoubt?: boolean;
  readonly exact?: boolean;
}

/** What must follow a verdict wherever it is shown: " (in doubt)", " (or worse)", or nothing. */
export function qualifierOf(verdict: Verdict | null | undefined, { inDoubt, exact }: Standing): string {
  if (verdict === "robust") return inDoubt ? " (in doubt)" : "";
  return verdict && exact === false ? " (or worse)" : "";
}

/** The standing of an analysis. Only for `robust` does it take a search for warnings. */
export const standingOf = cached(
  (analysis: Analysis): Standing => ({
    inDoubt: analysis.verdict === "robust" && warningsOf(analysis).some(isOpen),
    exact: analysis.isExact,
  }),
);

/** The verdict of an analysis as it is shown. */
export const verdictLabel = (analysis: Analysis): string =>
  analysis.verdict + qualifierOf(analysis.verdict, standingOf(analysis));

export const INEXACT_MEANING = "This attack is real. A worse verdict could not be ruled out within the limits.";

function conductInBrief({ monitor }: SupervisedScenario, unmonitored: Verdict | undefined): string | false {
  if (monitor === "none") return false;
  if (unmonitored === "robust") return "It needs no monitor: with --monitor none it is robust too.";
  const conduct = monitor === "model" ? "a monitor that checks the readings" : "that impossible readings are dropped";
  return `Assumes ${conduct}; ${unmonitored ? `with --monitor none it is ${unmonitored}` : "--monitor none judges a controller that believes them"}.`;
}

function supervisorAssumptionsInBrief(loop: SupervisedLoop, attacker: Attacker, unmonitored?: Verdict): string[] {
  const { scenario, droppedStarts = 0n } = loop;
  const { supervisor, model, damage } = scenario;
  const conduct = conductInBrief(scenario, unmonitored);
  const others = present([
    attacker.budget !== undefined && `a budget of ${grouped(attacker.budget)}`,
    attacker.burst !== undefined && `a burst of ${grouped(attacker.burst)}`,
    attacker.interruptible === true && "an interruptible attacker",
    supervisor.kind === "synthesized" && "the supervisor that Feint synthesized",
    supervisor.kind === "given" &&
      !supervisor.system.modules &&
      hasRequirements(model) &&
      "that the requirements are enforced",
    damage === "hazards" && hasRequirements(model) && "that only the hazards are damage",
    droppedStarts > 0n && `no start in ${counted(droppedStarts, "state")} that synthesis dropped`,
  ]);
  const lead = conduct && unmonitored !== "robust" ? "Also assumes" : "Assumes";
  return present([conduct, others.length > 0 && `${lead} ${others.join("; ")}.`]);
}

/** What a pass against an attacker assumes, in at most two lines. `unmonitored` is the verdict with no monitor, if known. */
export function assumptionsInBrief(loop: ClosedLoop, attacker: Attacker, unmonitored?: Verdict): string[] {
  if (isSupervised(loop)) return supervisorAssumptionsInBrief(loop, attacker, unmonitored);
  const { program } = loop.scenario;
  return program ? programAssumptionsInBrief(program, attacker) : [];
}
