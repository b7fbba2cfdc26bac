// Runs `feint montecarlo`: each of its budgets, horizons and policies, its files, and Ctrl-C.

import { extname, resolve } from "node:path";
import { searchedWarnings } from "../../analysis/warnings/warnings.js";
import { present } from "../../base/arrays.js";
import { InputError, LimitError } from "../../base/errors.js";
import { printable } from "../../base/text.js";
import { warningText } from "../../base/warning.js";
import type { Analysis, ClosedLoop } from "../../engine/analysis.js";
import { MOST_PANELS, plotStudy } from "../../export/plot.js";
import { OutputFile } from "../../files/output-file.js";
import { freshSeed } from "../../simulation/loop/dice.js";
import { loadPolicy, type NamedPolicy, policyLabel } from "../../simulation/loop/policy-module.js";
import { countsLateAlarms } from "../../simulation/montecarlo/arena-rules.js";
import type { Batch, RunRange } from "../../simulation/montecarlo/kernel.js";
import { prepareJob } from "../../simulation/montecarlo/montecarlo.js";
import { ROW_LENGTH } from "../../simulation/montecarlo/tally.js";
import { checkRepeatable } from "../../simulation/montecarlo/walker.js";
import { DEFAULT_POLICY, OUTCOMES, policyToShow } from "../../simulation/policies/vocabulary.js";
import { bareCell } from "../../wording/csv.js";
import { standingOf } from "../../wording/passes.js";
import { falseAlarmCaveat, horizonCaveat, zeroCaveat } from "../../wording/runs.js";
import { type StudyRow, studyCsv } from "../../wording/study.js";
import { EXIT, interruptible } from "./exit.js";
import { loopOf, scenarioFromFlags } from "./from-flags.js";
import { jobProgress } from "./job-progress.js";
import type { JsonFlag } from "./options.js";
import { printResults, printStudy, type StudyFlags } from "./print/montecarlo.js";
import type { FlagValues } from "./series.js";
import { printJson, showProgress, tell, warn } from "./terminal.js";

export interface MonteCarloFlags extends StudyFlags, JsonFlag {
  readonly seed?: string;
  readonly policy?: readonly string[];
  readonly workers?: number;
  readonly redis?: string;
  readonly csv?: string;
  readonly plot?: string;
  readonly force?: boolean;
}

const RUN_COLUMNS = "policy,index,outcome,steps,erasures,insertions,enablings,replacements,lateAlarm\n";

/** A line of CSV for each run. The last cell is empty where late alarms are not counted. */
function runLines(policy: string, countsLate: boolean, { rows }: Batch, { from }: RunRange): string {
  const name = bareCell(policy);
  let text = "";
  for (let at = 0; at < rows.length; at += ROW_LENGTH) {
    const [counts, late] = [rows.slice(at + 1, at + ROW_LENGTH - 1), countsLate ? rows[at + ROW_LENGTH - 1] : ""];
    text += `${name},${from + at / ROW_LENGTH},${OUTCOMES[rows[at]]},${counts},${late}\n`;
  }
  return text;
}

const valuesOf = <T>(flag: T | FlagValues): readonly (T | number)[] =>
  typeof flag === "object" ? (flag as FlagValues).values : [flag];

/** The runs of a command, budget by budget. */
class Job {
  readonly rows: StudyRow[] = [];
  private readonly seed: string;
  private readonly warned = new Set<string>();
  private readonly progressOf = jobProgress({ show: showProgress, tell });

  /** `policies` are those that the user named, and `runsFile` gets a line of CSV for each run. */
  constructor(
    private readonly flags: MonteCarloFlags,
    private readonly policies: readonly NamedPolicy[] | undefined,
    private readonly runsFile: OutputFile | undefined,
  ) {
    this.seed = flags.seed ?? freshSeed();
  }

  /** Does the work that cannot be interrupted. The function that it returns makes the runs, and gives false if stopped. */
  prepare(analysis: Analysis, isComparing: boolean): (signal: AbortSignal) => Promise<boolean> {
    const { flags, seed, runsFile } = this;
    for (const warning of searchedWarnings(analysis)) {
      if (!this.warned.has(warningText(warning))) warn(warning);
      this.warned.add(warningText(warning));
    }
    // Under some verdicts only `direct` does damage, so it is added. Among several budgets, any may have such a verdict.
    const addsDirect = isComparing || policyToShow(analysis.verdict) === "direct";
    const policies: readonly NamedPolicy[] =
      this.policies ?? (addsDirect ? [DEFAULT_POLICY, "direct"] : [DEFAULT_POLICY]);
    for (const policy of policies) checkRepeatable(analysis, policy, seed);
    const start = (policy: NamedPolicy, maxSteps: number) =>
      prepareJob(analysis, { ...flags, policy, seed, maxSteps, withRows: runsFile !== undefined });
    const horizons = valuesOf(flags.maxSteps);
    const first = policies.map((policy) => start(policy, horizons[0]));
    return async (signal) => {
      for (const maxSteps of horizons) {
        for (const [at, policy] of policies.entries()) {
          const prepared = maxSteps === horizons[0] ? first[at] : start(policy, maxSteps);
          const row = await this.run(analysis, policy, prepared, signal);
          this.rows.push(row);
          if (row.partial) return false;
        }
      }
      return true;
    };
  }

  private async run(
    analysis: Analysis,
    policy: NamedPolicy,
    start: ReturnType<typeof prepareJob<NamedPolicy>>,
    signal: AbortSignal,
  ): Promise<StudyRow> {
    const { verdict, scenario } = analysis;
    const label = policyLabel(policy);
    const progress = this.progressOf(printable(label));
    const onBatch = (batch: Batch, range: RunRange, expected: number): void => {
      this.runsFile?.append(runLines(label, countsLateAlarms(verdict, policy), batch, range));
      progress(range.to, expected);
    };
    const result = { ...(await start({ signal, onBatch, onNotice: (text) => tell(printable(text)) })), policy: label };
    const zero = result.outcomes.damage === 0 && zeroCaveat(analysis);
    const notes = present([falseAlarmCaveat(analysis), zero, horizonCaveat(verdict, result)]);
    return { ...result, budget: scenario.attacker.budget ?? null, verdict, ...standingOf(analysis), notes };
  }
}

function withBudget(loop: ClosedLoop, budget: number | undefined): Analysis {
  return loop.attack({ ...loop.scenario.attacker, budget: Number.isFinite(budget) ? budget : undefined });
}

/** The file for the plot. What would make it fail is refused now, before the runs. */
function plotFile({ plot, csv, force, budget, maxSteps }: MonteCarloFlags): OutputFile | undefined {
  if (plot === undefined) return undefined;
  if (!["", ".svg"].includes(extname(plot).toLowerCase()))
    throw new InputError("--plot writes SVG, so give it a name that ends in .svg", { file: plot });
  if (csv !== undefined && resolve(csv) === resolve(plot))
    throw new InputError("--csv names the same file", { file: plot });
  if (Math.min(valuesOf(budget).length, valuesOf(maxSteps).length) > MOST_PANELS)
    throw new InputError(
      `--plot draws at most ${MOST_PANELS} panels, so --budget or --max-steps must have no more values than that`,
    );
  return new OutputFile(plot, force);
}

export async function runMonteCarloJob(name: string, flags: MonteCarloFlags): Promise<void> {
  const isStudy = typeof flags.budget === "object" || typeof flags.maxSteps === "object";
  const [csv, plot] = [flags.csv === undefined ? undefined : new OutputFile(flags.csv, flags.force), plotFile(flags)];
  const [firstBudget, ...laterBudgets] = valuesOf(flags.budget);
  const scenarioFlags = { ...flags, budget: firstBudget };
  const scenario = scenarioFromFlags(name, scenarioFlags);
  const policies = flags.policy && (await Promise.all(flags.policy.map(loadPolicy)));
  const job = new Job(flags, policies, isStudy ? undefined : csv);
  const loop = loopOf(scenario, scenarioFlags);
  const analysis = loop.attack(scenario.attacker);
  // The first budget is prepared while Ctrl-C still ends the process, since there is nothing to lose yet.
  const first = job.prepare(analysis, laterBudgets.length > 0);

  let limit: LimitError | undefined;
  if (csv) process.once("exit", () => csv.discard());
  await interruptible(async (signal) => {
    if (!isStudy) csv?.append(RUN_COLUMNS);
    let goesOn = await first(signal);
    for (const budget of laterBudgets) {
      try {
        goesOn &&= await job.prepare(withBudget(loop, budget), true)(signal);
      } catch (error) {
        if (!(error instanceof LimitError)) throw error;
        limit = new LimitError(
          `the table ends at --budget ${Number.isFinite(budget) ? budget : "none"}: ${error.message}`,
        );
        return;
      }
    }
    if (!goesOn) process.exitCode = EXIT.interrupted;
  });

  const { rows } = job;
  csv?.commit(isStudy ? studyCsv(rows) : "");
  if (rows.some(({ runs }) => runs > 0)) plot?.commit(plotStudy(rows, scenario.name));
  const isList = isStudy || (policies?.length ?? 1) > 1;
  // A single result holds that of `direct`, if that policy was added.
  if (flags.json) printJson(isList ? rows : { ...rows[0], ...(rows.length > 1 && { direct: rows[1] }) });
  else if (isStudy) printStudy(analysis, rows, name, flags);
  // The policy that was added shows the danger, so it comes first.
  else printResults(analysis, policies ? rows : rows.toReversed(), name, scenarioFlags);
  if (limit) throw limit;
}
