import { LimitError } from "../../../base/errors.js";
import { quote } from "../../../base/text.js";
import { programEffortOf } from "../../../defence/bias.js";
import { DEFAULT_MAX_BUDGET, effortOf } from "../../../defence/effort.js";
import type { ClosedLoop } from "../../../engine/analysis.js";
import { siblingCommand } from "../../../wording/command.js";
import { loopOf, scenarioFromFlags, warnOfFurther } from "../from-flags.js";
import { type CommonFlags, scenarioCommand, wholeNumber } from "../options.js";
import { biasText, effortText } from "../print/effort.js";
import { print, printJson, warn } from "../terminal.js";

interface Flags extends CommonFlags {
  readonly maxBudget: number;
}

function showBiases(loop: ClosedLoop, flags: Flags): void {
  const effort = programEffortOf(loop);
  warnOfFurther(loop.scenario, effort);
  if (flags.json) printJson(effort);
  else print(...biasText(loop, effort));
  const unjudged = effort.biases.find(({ error }) => error !== undefined);
  if (unjudged) throw new LimitError(`no verdict for ${quote(unjudged.signal)}: ${unjudged.error}`);
}

function showBudgets(loop: ClosedLoop, name: string, flags: Flags): void {
  const { effort, cheapest } = effortOf(loop, flags.maxBudget);
  warnOfFurther(loop.scenario, effort);
  const play = (budget: number): string => siblingCommand("play", name, { ...flags, budget }, "--witness");
  if (flags.json) printJson(effort);
  else print(...effortText(loop, effort, cheapest, play));
}

function showEffort(name: string, flags: Flags): void {
  if (flags.budget !== undefined) warn("--budget has no part in effort, which tries each budget up to --max-budget");
  const loop = loopOf(scenarioFromFlags(name, flags), flags);
  if (loop.scenario.program) showBiases(loop, flags);
  else showBudgets(loop, name, flags);
}

export const effortCommand = scenarioCommand("effort")
  .description("find how often an attacker must interfere to do damage or, for a program, how large a lie it takes")
  .option("--max-budget <count>", "the largest budget to try", wholeNumber(0), DEFAULT_MAX_BUDGET)
  .jsonOption()
  .scenarioOptions()
  .examples("feint effort water-tower", "feint effort plant.yaml --compromised gauge --max-budget 40")
  .action(showEffort);
