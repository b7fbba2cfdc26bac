import type { Command } from "commander";
import {
  type JsonFlag,
  jsonOption,
  type RunFlags,
  SCENARIO_ARGUMENT,
  type ScenarioFlags,
  withRunFlags,
  withScenarioFlags,
} from "../options.js";

export function addRun(program: Command): void {
  const command = program
    .command("run")
    .description("make one run without the UI, and print each step")
    .argument("<scenario>", SCENARIO_ARGUMENT)
    .action(async (name: string, flags: ScenarioFlags & RunFlags & JsonFlag) =>
      (await import("../print/run.js")).printRun(name, flags),
    );
  withRunFlags(command).addOption(jsonOption());
  withScenarioFlags(command, "feint run water-tower --seed 7 --policy random --max-steps 50");
}
