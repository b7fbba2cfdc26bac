import { Option } from "commander";
import { ASCII_KEY } from "../../../analysis/attack-string.js";
import { InputError } from "../../../base/errors.js";
import { DEFAULT_SCENARIO } from "../../../scenario/load/bundled.js";
import { type ScenarioFlags, siblingCommand, watchCommand } from "../../../wording/command.js";
import { ROLES, type Settings } from "../../tui/settings.js";
import { readAnalysis, warnOfSearched } from "../from-flags.js";
import { FeintCommand, type RunFlags, SCENARIO_ARGUMENT, wholeNumber } from "../options.js";
import { clearProgress, isInteractive, print } from "../terminal.js";
import { catalogue } from "./list.js";

interface Flags extends ScenarioFlags, RunFlags, Pick<Settings, "role" | "witness" | "leadFrom" | "from"> {
  readonly paused?: boolean;
}

/** The flags that describe a seeded run, and so cannot go with `--witness`. */
const SEEDED_RUN = ["policy", "seed", "index", "leadFrom", "from"];

async function play(name: string | undefined, flags: Flags, command: FeintCommand): Promise<void> {
  const policy = command.getOptionValueSource("policy") === "default" ? undefined : flags.policy;
  if (flags.witness && flags.role === "plant")
    throw new InputError("with --witness the plant follows the witness, so it cannot be --role plant");
  if (flags.from !== undefined && name === undefined) throw new InputError("--from needs a scenario");
  const text = await import("../print/run.js");
  if (!isInteractive()) {
    if (flags.role !== "watch") throw new InputError(`--role ${flags.role} needs a terminal`);
    if (flags.leadFrom !== undefined) throw new InputError("--lead-from needs a terminal");
    return (flags.witness ? text.printWitnessRun : text.printRun)(name ?? DEFAULT_SCENARIO, { ...flags, policy });
  }
  // Ink and React read these as they load. Under CI, Ink would show only the last frame, even on a terminal.
  delete process.env.CI;
  delete process.env.CONTINUOUS_INTEGRATION;
  process.env.NODE_ENV = "production";
  const { launch } = await import("../../tui/launch.js");
  const [{ loadPolicy, policyLabel }, { checkRepeatable }] = await Promise.all([
    import("../../../simulation/loop/policy-module.js"),
    import("../../../simulation/montecarlo/walker.js"),
  ]);
  const loaded = policy === undefined ? undefined : await loadPolicy(policy);
  const replay = await launch({
    settings: { ...flags, policy: loaded },
    scenario: name,
    catalogue: name === undefined ? catalogue() : [],
    open(scenario) {
      const analysis = readAnalysis(scenario, flags);
      if (flags.witness && name !== undefined) text.requireWitness(analysis, scenario);
      // Stepping back, and restarting, play the run again.
      if (loaded) checkRepeatable(analysis, loaded, flags.seed ?? "");
      // These stay on the terminal when the UI has gone. The UI shows them too.
      warnOfSearched(analysis);
      clearProgress();
      return analysis;
    },
    replay: (scenario, run, verdict) =>
      (run.witness
        ? siblingCommand("play", scenario, flags, "--witness")
        : watchCommand(scenario, flags, { ...run, policy: policyLabel(run.policy) }, verdict)) +
      (run.leadFrom === undefined ? "" : ` --lead-from ${run.leadFrom}`) +
      (run.role === "watch" ? "" : ` --role ${run.role}`),
  });
  if (replay) print(`Replay: ${replay}`);
}

export const playCommand = new FeintCommand("play")
  .description("watch an attack step by step in the terminal, or take a side in it")
  .argument("[scenario]", `${SCENARIO_ARGUMENT}; left out, a menu offers those`)
  .addOption(new Option("--role <name>", "watch, or make the choices of one side").choices(ROLES).default("watch"))
  .addOption(new Option("--witness", "walk the verdict's witness instead of a seeded run").conflicts(SEEDED_RUN))
  .option("--from <string>", `begin with this attack string (${ASCII_KEY})`)
  .option("--lead-from <step>", "after this many steps, lead the plant toward the attack", wholeNumber(0))
  .option("--paused", "wait for a key before the first step")
  .runOptions("direct where the verdict is covert, risky or late-alarm; otherwise shortest")
  .scenarioOptions()
  .examples(
    "feint play water-tower",
    "feint play level-crossing --role attacker",
    'feint play paper-example --from "a g-"',
  )
  .action(play);
