import { type Summary, summarize } from "../analysis/summary.js";
import type { BudgetOptions } from "../base/budget.js";
import type { Counts, Analysis as Full } from "../engine/analysis.js";
import { attackerOf } from "../scenario/load/attacker.js";
import type { AttackerOverrides } from "../scenario/load/options.js";
import type { ScenarioOptions } from "../wording/command.js";
import { Handles } from "./handles.js";
import { ENGINE_OPTIONS, type EngineOptions, type SharedLoop, sharedLoop } from "./loops.js";
import { checkOptions, FUNCTION, OBJECT, refuseOptions } from "./options.js";
import { ATTACKER_OPTIONS, type Scenario, scenarios } from "./scenario.js";

/** What `feint analyze --json` prints. It is also what the other functions take, so A is built only once. */
export type Analysis = Summary;

export interface AnalyzeOptions extends EngineOptions, Pick<BudgetOptions, "onProgress"> {
  /** An attacker that replaces the scenario's whole attacker: a list that is left out is empty, and a bound is lifted. */
  readonly attacker?: AttackerOverrides;
}

interface Analyzed extends Pick<SharedLoop, "progress">, Pick<BudgetOptions, "onProgress"> {
  readonly full: Full;
  /** The scenario and the options that would give the same analysis on the command line. */
  readonly name: string;
  readonly options: ScenarioOptions;
}

/** The options that take every power and bound from the scenario's attacker. */
const NO_ATTACKER = {
  ...{ insert: [], erase: [], enable: [], compromised: [], disable: [], replace: {} },
  ...{ budget: Number.POSITIVE_INFINITY, burst: Number.POSITIVE_INFINITY, interruptible: false },
};

const analyses = new Handles<Analysis, Analyzed>("the result of analyze(scenario)");

/** The engine's objects behind a public analysis. */
export function resume(analysis: Analysis): Analyzed {
  const analyzed = analyses.open(analysis);
  analyzed.progress.listener = analyzed.onProgress;
  return analyzed;
}

/** Builds A and A^ss, and gives the verdict. The options also govern all later work on the result. */
export function analyze(scenario: Scenario, options: AnalyzeOptions = {}, ...surplus: never[]): Analysis {
  checkOptions("analyze", options, { ...ENGINE_OPTIONS, onProgress: FUNCTION, attacker: OBJECT }, surplus);
  const loaded = scenarios.open(scenario);
  const { attacker: lists, onProgress, engine, maxMemory, maxStates = loaded.options.maxStates } = options;
  if (lists) checkOptions("attacker", lists, ATTACKER_OPTIONS);
  const attacker = lists ? attackerOf(loaded.checked, lists) : loaded.checked.attacker;
  const { loop, progress } = sharedLoop(loaded, options, onProgress);
  const full = loop.attack(attacker);
  const stated = Object.entries(lists ?? {}).filter(([, value]) => value !== undefined);
  const given = {
    ...loaded.options,
    // A program refuses every option but `compromised`, even one that takes a power away.
    ...(lists && (loaded.checked.program ? { compromised: [] } : NO_ATTACKER)),
    ...structuredClone(Object.fromEntries(stated)),
    engine,
    maxStates,
    maxMemory,
  };
  return analyses.issue(summarize(full), { full, progress, onProgress, name: loaded.name, options: given });
}

/** The counts of an analysis as exact integers. In the analysis itself, one past 2^53 is the nearest `number`. */
export function exactCounts(analysis: Analysis): Counts;
export function exactCounts(analysis: Analysis, ...surplus: unknown[]): Counts {
  refuseOptions("exactCounts", surplus);
  return structuredClone(resume(analysis).full.counts());
}
