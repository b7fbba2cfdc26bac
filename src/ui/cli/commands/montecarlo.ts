import { type Command, InvalidArgumentError } from "commander";
import { grouped, joined } from "../../../base/text.js";
import { DEFAULT_POLICY, DEFAULT_RUNS, POLICIES, type PolicyName } from "../../../simulation/policies/vocabulary.js";
import type { MonteCarloFlags } from "../montecarlo-job.js";
import {
  forceOption,
  jsonOption,
  maxStepsOption,
  scenarioCommand,
  seedOption,
  wholeNumber,
  withScenarioFlags,
  workersOption,
} from "../options.js";

function policyList(text: string, earlier: readonly PolicyName[] = []): PolicyName[] {
  const names =
    text === "all" ? POLICIES : text.split(",").map((name) => POLICIES.find((policy) => policy === name.trim()));
  if (names.every((name) => name !== undefined)) return [...new Set([...earlier, ...names])];
  throw new InvalidArgumentError(`The policies are ${joined(POLICIES)}.`);
}

function width(text: string): number {
  const value = text.endsWith("%") ? Number(text.slice(0, -1)) / 100 : Number(text);
  if (value > 0 && value <= 1) return value;
  throw new InvalidArgumentError("It must be above 0 and at most 1, like 0.01 or 1%.");
}

export function addMonteCarlo(program: Command): void {
  const command = scenarioCommand(program, "montecarlo")
    .description("make many seeded runs, and give the outcomes with 95% intervals")
    .option(
      "--runs <count>",
      `how many runs (default: ${grouped(DEFAULT_RUNS)}); with --precision, the most`,
      wholeNumber(1),
    )
    .option("--precision <width>", "run until the interval of the chance of damage is no wider than this", width)
    .option(
      "--policy <names>",
      `one, several with commas, or all, of ${POLICIES.join(", ")} (default: ${DEFAULT_POLICY}; the text adds direct if no attack stays hidden)`,
      policyList,
    )
    .addOption(seedOption())
    .addOption(maxStepsOption())
    .addOption(workersOption())
    .option("--redis <url>", "have the workers of this Redis server make the runs (see `feint worker`)")
    .option("--csv <file>", "write one row a run")
    .addOption(forceOption())
    .addOption(jsonOption())
    .action(async (name: string, flags: MonteCarloFlags) =>
      (await import("../montecarlo-job.js")).runMonteCarloJob(name, flags),
    );
  withScenarioFlags(
    command,
    "feint montecarlo water-tower --runs 100000 --seed 7",
    "feint montecarlo breaker --policy random,optimal --precision 0.01",
  );
}
