// From the command line to a scenario and its analysis, and back to a command line that repeats it.

import { analyzeScenario } from "../../analysis/engine-choice.js";
import { Budget } from "../../base/budget.js";
import { InputError } from "../../base/errors.js";
import { grouped } from "../../base/text.js";
import type { Analysis } from "../../engine/analysis.js";
import type { Verdict } from "../../engine/verdicts.js";
import { readScenario } from "../../scenario/load/load.js";
import type { LoadOptions } from "../../scenario/load/options.js";
import type { Scenario } from "../../scenario/scenario.js";
import { DEFAULT_MAX_STEPS, policyToShow } from "../../simulation/policies/vocabulary.js";
import { engineOf, siblingCommand, VALUE_FLAGS } from "../wording/command.js";
import { eventNames, LIST_FLAGS, type ListFlag, type RunFlags, type ScenarioFlags } from "./options.js";
import { showProgress, warn } from "./terminal.js";

function overrideOf(flags: ScenarioFlags, flag: ListFlag): readonly string[] | "all" | undefined {
  const values = flags[flag];
  if (values === undefined) return undefined;
  if (values.length === 1 && (values[0] === "all" || values[0] === "none")) return values[0] === "all" ? "all" : [];
  const word = eventNames(values.filter((value) => !value.startsWith("="))).find(
    (name) => name === "all" || name === "none",
  );
  if (word)
    throw new InputError(`--${flag}: "${word}" stands alone; for an event of that name, write --${flag} =${word}`);
  // An empty shell variable must not disarm the attacker unnoticed.
  if (eventNames(values).length === 0) throw new InputError(`--${flag} names no event; for none, write --${flag} none`);
  return eventNames(values);
}

function loadOptionsOf(flags: ScenarioFlags): LoadOptions {
  const { unsafe, maxStates, maxFileSize } = flags;
  const lists = Object.fromEntries(LIST_FLAGS.map((flag) => [flag, overrideOf(flags, flag)]));
  const values = Object.fromEntries(VALUE_FLAGS.map((flag) => [flag, flags[flag]]));
  return { ...lists, ...values, unsafe, maxStates, maxFileSize };
}

export function scenarioFromFlags(name: string, flags: ScenarioFlags, onWarning = warn): Scenario {
  const scenario = readScenario(name, loadOptionsOf(flags));
  for (const warning of scenario.warnings) onWarning(warning);
  return scenario;
}

/** The limits that the flags set, with a line of progress that `lead` starts. */
export function budgetOf({ maxStates, maxMemory }: ScenarioFlags, lead = () => "Working"): Budget {
  return new Budget({
    maxStates,
    maxMemory,
    onProgress: ({ stage, count }) => showProgress(() => `${lead()}: ${stage}, ${grouped(count)} so far`),
  });
}

export function readAnalysis(name: string, flags: ScenarioFlags): Analysis {
  return analyzeScenario(scenarioFromFlags(name, flags), budgetOf(flags), engineOf(flags));
}

export { engineOf, siblingCommand };

/** The command that shows one run again. Which policy goes without saying depends on the verdict. */
export function replayCommand(name: string, flags: ScenarioFlags, run: Required<RunFlags>, verdict: Verdict): string {
  const unless = <T extends string | number>(flag: string, value: T, usual: T): (string | T)[] =>
    value === usual ? [] : [flag, value];
  const rest = [
    ...unless("--index", run.index, 0),
    ...unless("--policy", run.policy, policyToShow(verdict)),
    ...unless("--max-steps", run.maxSteps, DEFAULT_MAX_STEPS),
  ];
  return siblingCommand("play", name, flags, "--seed", run.seed, ...rest);
}
