import type { Command } from "commander";
import { closeLoop } from "../../../analysis/engine-choice.js";
import { warningTexts } from "../../../base/warning.js";
import { checkMaxBudget, DEFAULT_MAX_BUDGET, effortOf } from "../../../defence/effort.js";
import {
  type JsonFlag,
  jsonOption,
  SCENARIO_ARGUMENT,
  type ScenarioFlags,
  wholeNumber,
  withScenarioFlags,
} from "../options.js";
import { effortText } from "../print/effort.js";
import { budgetOf, engineOf, scenarioFromFlags, siblingCommand } from "../stages.js";
import { print, printJson, warn } from "../terminal.js";

interface Flags extends ScenarioFlags, JsonFlag {
  readonly maxBudget: number;
}

function effortCommand(name: string, flags: Flags): void {
  if (flags.budget !== undefined) warn("--budget has no part in effort, which tries each budget up to --max-budget");
  const scenario = scenarioFromFlags(name, flags);
  checkMaxBudget(scenario, flags.maxBudget);
  const { effort, cheapest } = effortOf(closeLoop(scenario, budgetOf(flags), engineOf(flags)), flags.maxBudget);
  const told = warningTexts(scenario.warnings);
  for (const warning of effort.warnings) if (!told.includes(warning)) warn(warning);
  const play = (budget: number): string => siblingCommand("play", name, { ...flags, budget }, "--witness");
  if (flags.json) printJson(effort);
  else print(...effortText(scenario, effort, cheapest, play));
}

export function addEffort(program: Command): void {
  const command = program
    .command("effort")
    .description("find how often an attacker must interfere to do damage, and its cheapest attack")
    .argument("<scenario>", SCENARIO_ARGUMENT)
    .option("--max-budget <count>", "the largest budget to try", wholeNumber(0), DEFAULT_MAX_BUDGET)
    .addOption(jsonOption())
    .action(effortCommand);
  withScenarioFlags(command, "feint effort water-tower", "feint effort plant.yaml --compromised gauge --max-budget 40");
}
