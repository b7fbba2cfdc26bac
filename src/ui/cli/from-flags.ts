// From the command line to a scenario, its analysis, and the place for the result.
import { closeLoop } from "../../analysis/engine-choice.js";
import { searchedWarnings } from "../../analysis/warnings/warnings.js";
import { groupedBy } from "../../base/arrays.js";
import { Budget } from "../../base/budget.js";
import { InputError } from "../../base/errors.js";
import { grouped, printable, quote } from "../../base/text.js";
import { type Doubts, warningTexts } from "../../base/warning.js";
import type { Analysis, ClosedLoop } from "../../engine/analysis.js";
import { OutputFile } from "../../files/output-file.js";
import { readScenario } from "../../scenario/load/load.js";
import type { ReplacementMap } from "../../scenario/load/options.js";
import type { Scenario } from "../../scenario/scenario.js";
import { engineOf, LIST_FLAGS, type ListFlag, type ScenarioFlags } from "../../wording/command.js";
import { eventNames, type OutFlags } from "./options.js";
import { printRaw, showProgress, tell, warn } from "./terminal.js";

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

const REPLACE_USAGE = `write e:f to give the supervisor f when e occurs, or none. For names with ":" or ",", write {"e": ["f"]}`;

/** The pairs of one value of `--replace`: `e:f,g:h`, or a map in JSON. */
function replacementPairs(value: string): string[][] {
  if (!value.startsWith("{")) return value.split(",").map((pair) => pair.split(":").map((name) => name.trim()));
  try {
    const map: Record<string, string> = JSON.parse(value);
    return Object.entries(map).flatMap(([event, readings]) => [readings].flat().map((one) => [event, one]));
  } catch {
    return [];
  }
}

function replacementsOf({ replace: values }: ScenarioFlags): ReplacementMap | undefined {
  if (values === undefined || values.join() === "none") return values && {};
  const isPair = (names: readonly string[]): boolean =>
    names.length === 2 && names.every((name) => typeof name === "string" && name !== "");
  const pairs = values.flatMap((value) => {
    const own = replacementPairs(value);
    if (own.length > 0 && own.every(isPair)) return own;
    throw new InputError(`--replace cannot read ${quote(value)}: ${REPLACE_USAGE}`);
  });
  const byEvent = groupedBy(pairs, ([event]) => [event]);
  return Object.fromEntries([...byEvent].map(([event, some]) => [event, some.map(([, reading]) => reading)]));
}

export function scenarioFromFlags(name: string, flags: ScenarioFlags, onWarning = warn): Scenario {
  const lists = Object.fromEntries(LIST_FLAGS.map((flag) => [flag, overrideOf(flags, flag)]));
  const scenario = readScenario(name, { ...flags, ...lists, replace: replacementsOf(flags) });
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

export function loopOf(scenario: Scenario, flags: ScenarioFlags, budget = budgetOf(flags)): ClosedLoop {
  return closeLoop(scenario, budget, engineOf(flags));
}

export function readAnalysis(name: string, flags: ScenarioFlags): Analysis {
  const scenario = scenarioFromFlags(name, flags);
  return loopOf(scenario, flags).attack(scenario.attacker);
}

/** Prints the warnings that only the analysis finds. */
export function warnOfSearched(analysis: Analysis): void {
  for (const warning of searchedWarnings(analysis)) warn(warning);
}

/** Prints the warnings that are not accepted, and that reading the scenario has not already printed. */
export function warnOfFurther(scenario: Scenario, { warnings, accepted }: Omit<Doubts, "inDoubt">): void {
  const told = [...warningTexts(scenario.warnings), ...accepted];
  for (const warning of warnings) if (!told.includes(warning)) warn(warning);
}

/** A function that writes a command's one result to the `--out` file, checked now, or standard output. */
export function destinationOf({ out, force }: OutFlags): (content: string | Uint8Array) => void {
  if (out === undefined) return printRaw;
  const file = new OutputFile(out, force);
  return (content) => {
    file.commit(content);
    tell(`Wrote ${printable(out)}`);
  };
}
