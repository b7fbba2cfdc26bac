import { assumptionOf } from "../../../analysis/warnings/assumptions.js";
import { between, present } from "../../../base/arrays.js";
import { counted, grouped } from "../../../base/text.js";
import type { Analysis } from "../../../engine/analysis.js";
import type { Scenario } from "../../../scenario/scenario.js";
import { policyToShow } from "../../../simulation/policies/vocabulary.js";
import { settingsInWords } from "../../../wording/analysis.js";
import { type ScenarioFlags, siblingCommand, watchCommand } from "../../../wording/command.js";
import { binInWords, figureRows } from "../../../wording/figures.js";
import { qualifierOf } from "../../../wording/passes.js";
import { dangerOfRuns, falseAlarmCaveat } from "../../../wording/runs.js";
import { type StudyRow, studyNotes, studyTable, varies } from "../../../wording/study.js";
import { heading, paragraph, table } from "../layout.js";
import type { FlagValues } from "../series.js";
import { print, styled } from "../terminal.js";

const BAR = 40;

/** The flags that say which runs a study makes. */
export interface StudyFlags extends Omit<ScenarioFlags, "budget"> {
  readonly budget?: number | FlagValues;
  readonly maxSteps: number | FlagValues;
  readonly runs?: number;
  readonly precision?: number;
}

function histogram({ policy, stepsToDamage }: StudyRow): string[] {
  if (!stepsToDamage) return [];
  const most = Math.max(...stepsToDamage.histogram.map(({ runs }) => runs));
  const bar = (runs: number): string => "█".repeat(Math.round((BAR * runs) / most)) || (runs > 0 ? "▏" : "");
  const rows = stepsToDamage.histogram.map((bin) => [binInWords(bin), grouped(bin.runs), bar(bin.runs)]);
  return ["", heading(`Steps to damage: ${policy}`), ...table([["steps", "runs", ""], ...rows], [0, 1])];
}

/** The commands that repeat a job: one if all policies made as many runs, and otherwise one each. */
function repeatCommands(results: readonly StudyRow[], name: string, flags: ScenarioFlags): string[] {
  return [...new Set(results.map(({ runs }) => runs))]
    .filter((runs) => runs > 0)
    .map((runs) => {
      const policies = results.filter((result) => result.runs === runs).map(({ policy }) => policy);
      const [{ seed, maxSteps }] = results;
      const rest = ["--policy", policies.join(), "--runs", runs, "--seed", seed, "--max-steps", maxSteps];
      return siblingCommand("montecarlo", name, flags, ...rest);
    });
}

/** The lines above the table of a job. */
function headLines(scenario: Scenario, rows: readonly StudyRow[], settings: string): string[] {
  const warning = "PARTIAL: stopped early. These figures are for the runs that were finished.";
  const partial = rows.some(({ partial }) => partial) ? [styled(warning, "yellow")] : [];
  return [heading(`${scenario.name}: ${settings}`), ...paragraph(settingsInWords(scenario)[0]), ...partial, ""];
}

/** Prints a study. `analysis` is that of its first budget. */
export function printStudy(analysis: Analysis, rows: readonly StudyRow[], name: string, flags: StudyFlags): void {
  const { scenario } = analysis;
  const [{ seed, runs, maxSteps, budget, verdict }] = rows;
  const shared = [
    `seed ${seed}`,
    !varies(rows, "runs") && `${counted(runs, "run")} a row`,
    !varies(rows, "maxSteps") && `at most ${counted(maxSteps, "step")} a run`,
    !varies(rows, "budget") && budget !== null && `budget ${grouped(budget)}`,
    !varies(rows, "budget") && `verdict ${verdict}${qualifierOf(verdict, rows[0])}`,
  ];
  const cells = studyTable(rows);
  const isRobust = rows.some((row) => row.verdict === "robust");
  const notes = present([...studyNotes(rows), falseAlarmCaveat(analysis), isRobust && assumptionOf(scenario)]);
  const rest = [
    ...["--policy", [...new Set(rows.map(({ policy }) => policy))].join(), "--seed", seed],
    ...(flags.runs === undefined ? [] : ["--runs", flags.runs]),
    ...(flags.precision === undefined ? [] : ["--precision", flags.precision]),
    ...["--max-steps", typeof flags.maxSteps === "object" ? flags.maxSteps.text : flags.maxSteps],
    ...(typeof flags.budget === "object" ? ["--budget", flags.budget.text] : []),
  ];
  const others = { ...flags, budget: typeof flags.budget === "object" ? undefined : flags.budget };
  const numeric = cells[0].flatMap((title, column) => (title === "policy" || title === "verdict" ? [] : column));
  print(
    ...headLines(scenario, rows, shared.filter(Boolean).join(", ")),
    ...table(cells, numeric),
    ...notes.flatMap((note) => ["", ...paragraph(note)]),
    "",
    `Repeat: ${siblingCommand("montecarlo", name, others, ...rest)}`,
  );
}

export function printResults(
  { scenario, verdict }: Analysis,
  results: readonly StudyRow[],
  name: string,
  flags: ScenarioFlags,
): void {
  const [{ seed, maxSteps }] = results;
  const notes = [...new Set(results.flatMap((result) => result.notes))];
  const direct = results.find(({ policy, runs }) => policy === "direct" && runs > 0);
  const damaging = results.find(({ firstDamage }) => firstDamage !== null);
  const replay = damaging && watchCommand(name, flags, { ...damaging, index: damaging.firstDamage ?? 0 }, verdict);
  print(
    ...headLines(scenario, results, `seed ${seed}, at most ${counted(maxSteps, "step")} a run`),
    ...(direct && policyToShow(verdict) === "direct" ? [...paragraph(dangerOfRuns(verdict, direct)), ""] : []),
    ...table(figureRows(results, scenario), between(1, results.length + 1)),
    ...results.flatMap(histogram),
    ...notes.flatMap((note) => ["", ...paragraph(note)]),
    "",
    ...repeatCommands(results, name, flags).map((command) => `Repeat: ${command}`),
    ...(verdict === "late-alarm" ? [`Watch a late alarm: ${siblingCommand("play", name, flags, "--witness")}`] : []),
    ...(replay ? [`Watch a damaging run: ${replay}`] : []),
  );
}
