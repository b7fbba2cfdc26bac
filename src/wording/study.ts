// The results of Monte Carlo over several budgets, horizons and policies, as one table.
import { present } from "../base/arrays.js";
import { grouped, joined } from "../base/text.js";
import type { Verdict } from "../engine/verdicts.js";
import type { MonteCarloResult } from "../simulation/montecarlo/statistics.js";
import { OUTCOMES } from "../simulation/policies/vocabulary.js";
import { bareCell } from "./csv.js";
import { intervalInWords, shareInWords, tidy } from "./figures.js";
import { qualifierOf, type Standing } from "./passes.js";

/** The runs of one policy, with one budget and one horizon. */
export interface StudyRow extends MonteCarloResult<string>, Standing {
  /** The attacker's budget; `null` if it has none. */
  readonly budget: number | null;
  /** The verdict with that budget. */
  readonly verdict: Verdict;
  readonly notes: readonly string[];
}

type Column = readonly [heading: string, cell: (row: StudyRow) => string];

/** The headings of some columns, and then the cells of each row. */
function cellsOf(columns: readonly Column[], rows: readonly StudyRow[]): string[][] {
  return [columns.map(([heading]) => heading), ...rows.map((row) => columns.map(([, cell]) => cell(row)))];
}

/** Whether the rows differ in something. */
export const varies = (rows: readonly StudyRow[], key: "budget" | "maxSteps" | "runs"): boolean =>
  rows.some((row) => row[key] !== rows[0][key]);

/** The table for a terminal, headings first. What all rows have in common is left out, as is an outcome that no run had. */
export function studyTable(rows: readonly StudyRow[]): string[][] {
  const rare = OUTCOMES.filter((outcome) => outcome !== "damage" && rows.some(({ outcomes }) => outcomes[outcome] > 0));
  const hasLate = rows.some(({ lateAlarm }) => lateAlarm);
  const columns: (Column | false)[] = [
    varies(rows, "budget") && ["budget", ({ budget }) => (budget === null ? "none" : grouped(budget))],
    varies(rows, "budget") && ["verdict", (row) => row.verdict + qualifierOf(row.verdict, row)],
    varies(rows, "maxSteps") && ["steps", ({ maxSteps }) => grouped(maxSteps)],
    ["policy", ({ policy }) => policy],
    varies(rows, "runs") && ["runs", ({ runs }) => grouped(runs)],
    [
      "damage",
      ({ damage, runs, withNoHorizon }) => (withNoHorizon === undefined ? "" : "* ") + shareInWords(damage, runs),
    ],
    ["95% interval", ({ damage }) => intervalInWords(damage)],
    hasLate && ["too late", ({ lateAlarm, runs }) => shareInWords(lateAlarm, runs)],
    hasLate && ["95% interval", ({ lateAlarm }) => intervalInWords(lateAlarm)],
    ...rare.map((outcome): Column => [outcome, (row) => shareInWords(row[outcome], row.runs)]),
  ];
  return cellsOf(present(columns), rows);
}

/** What the table's mark and its zeros mean. Each is said once, for all the rows that it bears on. */
export function studyNotes(rows: readonly StudyRow[]): string[] {
  const heldDown = [
    ...new Set(rows.flatMap(({ policy, withNoHorizon }) => (withNoHorizon === undefined ? [] : policy))),
  ];
  const zeros = rows.filter(({ outcomes, verdict, runs }) => runs > 0 && outcomes.damage === 0 && verdict !== "robust");
  const verdicts = new Set(zeros.map(({ verdict }) => verdict));
  const isCutOff = zeros.some(
    ({ outcomes, verdict }) => outcomes.horizon > 0 && (verdict === "stealthy" || verdict === "unsafe"),
  );
  const causes = present([
    isCutOff && "the horizon may end a run before the damage",
    (verdicts.has("covert") || verdicts.has("risky")) &&
      "under covert and risky a stealthy policy has no target, since it must stay hidden after the damage too",
    verdicts.has("late-alarm") && "under late-alarm the damage comes after the alarm, at which runs stop",
  ]);
  return present([
    heldDown.length > 0 &&
      `* The horizon is the cause of this low figure. ${joined(heldDown)} ${heldDown.length > 1 ? "play" : "plays"} for the long run, with no heed of a limit on steps. \`feint odds --max-steps\` gives the highest chance within one.`,
    causes.length > 0 && `0% does not mean safe unless the verdict is robust: ${causes.join("; ")}.`,
  ]);
}

const withInterval = (name: (typeof OUTCOMES)[number] | "lateAlarm"): Column[] => [
  [name, (row) => String(row[name]?.estimate ?? "")],
  [`${name}Low`, (row) => String(row[name]?.interval[0] ?? "")],
  [`${name}High`, (row) => String(row[name]?.interval[1] ?? "")],
];

const CSV_COLUMNS: readonly Column[] = [
  ["budget", ({ budget }) => String(budget ?? "")],
  ["maxSteps", ({ maxSteps }) => String(maxSteps)],
  ["policy", ({ policy }) => bareCell(policy)],
  ["verdict", (row) => row.verdict + qualifierOf(row.verdict, row)],
  ["seed", ({ seed }) => bareCell(seed)],
  ["runs", ({ runs }) => String(runs)],
  ...[...OUTCOMES, "lateAlarm" as const].flatMap(withInterval),
  ["meanStepsToDamage", ({ stepsToDamage }) => (stepsToDamage ? tidy(stepsToDamage.mean) : "")],
  ["withNoHorizon", ({ withNoHorizon }) => String(withNoHorizon ?? "")],
  ["partial", ({ partial }) => String(partial)],
];

/** The table as CSV. Its columns are always the same, and shares run from 0 to 1. */
export function studyCsv(rows: readonly StudyRow[]): string {
  const lines = cellsOf(CSV_COLUMNS, rows);
  return lines.map((cells) => `${cells.join(",")}\n`).join("");
}
