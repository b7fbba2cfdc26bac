import { type CommonFlags, type RunFlags, scenarioCommand } from "../options.js";

export const runCommand = scenarioCommand("run")
  .description("make one run without the UI, and print each step")
  .runOptions()
  .jsonOption()
  .scenarioOptions()
  .examples("feint run water-tower --seed 7 --policy random --max-steps 50")
  .action(async (name: string, flags: CommonFlags & RunFlags) =>
    (await import("../print/run.js")).printRun(name, flags),
  );
