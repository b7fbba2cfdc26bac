import { InputError } from "../../../base/errors.js";
import type { Threshold } from "../../../engine/verdicts.js";
import { OutputFile } from "../../../files/output-file.js";
import { EXIT } from "../exit.js";
import { loopOf, scenarioFromFlags, warnOfFurther } from "../from-flags.js";
import { type CommonFlags, eventNames, type OutFlags, repeatable, scenarioCommand, wholeNumber } from "../options.js";
import { print, printJson, warn } from "../terminal.js";

interface Flags extends CommonFlags, OutFlags {
  readonly against: Threshold;
  readonly limit?: number;
  readonly prefer?: readonly string[];
}

async function harden(name: string, flags: Flags): Promise<void> {
  if (flags.prefer && flags.out === undefined)
    throw new InputError("--prefer shapes the supervisor that --out writes; add --out new.yaml");
  const file = flags.out === undefined ? undefined : new OutputFile(flags.out, flags.force);
  const [{ minimalProtections }, { checkRepairable, repair }, { hardeningText }] = await Promise.all([
    import("../../../defence/protections.js"),
    import("../../../defence/repair.js"),
    import("../print/hardening.js"),
  ]);
  const scenario = scenarioFromFlags(name, flags);
  if (file) checkRepairable(scenario);
  const analysis = loopOf(scenario, flags).attack(scenario.attacker);
  const repaired =
    file && repair(analysis, eventNames(flags.prefer ?? []), { file: file.path, asJson: /\.json$/i.test(file.path) });
  if (file && repaired?.exists) file.commit(repaired.text);
  if (repaired && !repaired.exists) process.exitCode = EXIT.failed;
  const protections = minimalProtections(analysis, flags.against, flags.limit);
  warnOfFurther(scenario, protections);
  if (repaired?.exists) for (const warning of repaired.warnings) warn(warning);
  if (flags.json) printJson({ ...protections, robustSupervisor: repaired && { ...repaired, text: undefined } });
  else print(...hardeningText(analysis, protections, file && repaired && { repaired, out: file.path }));
}

export const hardenCommand = scenarioCommand("harden")
  .description("list the fewest devices to protect, or write a supervisor that needs no protection")
  .againstOption("protect against this verdict and worse ones")
  .option("--limit <count>", "list only this many protections, the smallest", wholeNumber(1))
  .option("--out <file>", "write the scenario with a robust supervisor")
  .option("--prefer <events>", "with --out, the events to keep allowed first", repeatable)
  .forceOption()
  .jsonOption()
  .scenarioOptions()
  .examples("feint harden water-tower", "feint harden robot-cell --out robust.yaml")
  .action(harden);
