import { InvalidArgumentError, type Option } from "commander";
import { grouped } from "../../../base/text.js";
import { DEFAULT_MAX_STEPS, DEFAULT_POLICY, DEFAULT_RUNS, POLICIES } from "../../../simulation/policies/vocabulary.js";
import type { MonteCarloFlags } from "../montecarlo-job.js";
import { attackerBound, POLICY_CHOICES, policyName, scenarioCommand, stepCount, wholeNumber } from "../options.js";
import { seriesOf } from "../series.js";

function policyList(text: string, earlier: readonly string[] = []): string[] {
  const names = text.split(",").flatMap((name) => (name.trim() === "all" ? POLICIES : policyName(name.trim())));
  return [...new Set([...earlier, ...names])];
}

function intervalWidth(text: string): number {
  const value = text.endsWith("%") ? Number(text.slice(0, -1)) / 100 : Number(text);
  if (value > 0 && value <= 1) return value;
  throw new InvalidArgumentError("It must be above 0 and at most 1, like 0.01 or 1%.");
}

export const monteCarloCommand = scenarioCommand("montecarlo")
  .description("make many seeded runs, and give the outcomes with 95% intervals")
  .option(
    "--runs <count>",
    `how many runs (default: ${grouped(DEFAULT_RUNS)}); with --precision, the most`,
    wholeNumber(1),
  )
  .option("--precision <width>", "run until the interval of the chance of damage is no wider than this", intervalWidth)
  .option(
    "--policy <names>",
    `one, several with commas, or all, of ${POLICY_CHOICES} (default: ${DEFAULT_POLICY}, with direct if no attack stays hidden)`,
    policyList,
  )
  .seedOption()
  .option(
    "--max-steps <counts>",
    "end a run after this many steps; a list (10,50) or a range (10..100:10) makes a study",
    seriesOf(stepCount),
    DEFAULT_MAX_STEPS,
  )
  .workersOption()
  .option("--redis <url>", "have the workers of this Redis server make the runs (see `feint worker`)")
  .option("--csv <file>", "write one row a run or, for a study, its table")
  .option("--plot <file>", "draw the chance of damage, with its intervals, as SVG")
  .forceOption()
  .jsonOption()
  .scenarioOptions()
  .examples(
    "feint montecarlo water-tower --runs 100000 --seed 7",
    "feint montecarlo breaker --policy random,optimal --precision 0.01",
    "feint montecarlo water-tower --budget 0..8,none --policy random,direct --plot budget.svg",
  )
  .action(async (name: string, flags: MonteCarloFlags) =>
    (await import("../montecarlo-job.js")).runMonteCarloJob(name, flags),
  );

// Unlike the other commands, this one takes several budgets.
const budget = monteCarloCommand.options.find(({ long }) => long === "--budget") as Option;
budget.argParser(seriesOf(attackerBound)).description += "; a list or a range makes a study";
