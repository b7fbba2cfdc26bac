import { Option } from "commander";
import { LimitError } from "../../../base/errors.js";
import { counted, grouped } from "../../../base/text.js";
import { DEFAULT_MAX_BUDGET } from "../../../defence/effort.js";
import type { SweepRow } from "../../../defence/sweep.js";
import { ATTACKER_LISTS } from "../../../scenario/scenario.js";
import { budgetOf, loopOf, scenarioFromFlags } from "../from-flags.js";
import { type CommonFlags, scenarioCommand, wholeNumber } from "../options.js";
import { print, printJson, showProgress, tell, warn } from "../terminal.js";

interface Flags extends CommonFlags {
  readonly pairs?: boolean;
  readonly csv?: boolean;
  readonly workers?: number;
  readonly effort?: boolean;
  readonly maxBudget?: number;
}

const POWER_FLAGS = [...ATTACKER_LISTS, "replace"] as const;
/** The time after which a sweep shows its rows as they come. */
const PATIENT_MILLISECONDS = 1000;

async function sweep(name: string, flags: Flags): Promise<void> {
  for (const flag of POWER_FLAGS)
    if (flags[flag]) warn(`--${flag} has no part in a sweep, which gives the attacker one device at a time`);
  const [{ sweepDevices }, { playFinding, rowLine, sweepCsv, sweepText }] = await Promise.all([
    import("../../../defence/sweep.js"),
    import("../print/sweep.js"),
  ]);
  const otherFlags = { ...flags, ...Object.fromEntries(POWER_FLAGS.map((flag) => [flag, undefined])) };
  const scenario = scenarioFromFlags(name, { ...otherFlags, compromised: ["none"] }, () => {});
  let lead = "Working";
  const budget = budgetOf(flags, () => lead);
  const loop = loopOf(scenario, flags, budget);
  const limits: string[] = [];
  const [start, waiting] = [performance.now(), [] as SweepRow[]];
  const maxBudget = flags.maxBudget ?? (flags.effort ? DEFAULT_MAX_BUDGET : undefined);
  const result = await sweepDevices(loop, {
    maxBudget,
    onRow(row) {
      if (flags.json || flags.csv || row.verdict === "robust") return;
      waiting.push(row);
      if (performance.now() - start > PATIENT_MILLISECONDS) for (const one of waiting.splice(0)) tell(rowLine(one));
    },
    onLimit: (message) => limits.push(message),
    pairs: flags.pairs,
    workers: flags.workers,
    onProgress(done, total) {
      lead = `Sweeping, ${grouped(done)} of ${grouped(total)} attackers tried`;
      showProgress(() => lead);
    },
  });
  for (const warning of result.warnings) if (!result.accepted.includes(warning)) warn(warning);
  const results = result.results.map((row) => ({ ...row, play: playFinding(name, otherFlags, scenario, row) }));
  if (flags.json) printJson({ ...result, results });
  else if (flags.csv) print(...sweepCsv(results));
  else print(...sweepText(loop, { ...result, results }, flags.pairs ?? false, maxBudget, limits[0]));
  const unjudged = results.filter(({ verdict }) => verdict === null).length;
  const gap = `the sweep leaves ${counted(unjudged, "row")} with no verdict`;
  if (limits.length > 0) throw new LimitError(`${gap}: ${limits[0]}`);
  if (unjudged > 0) warn(gap);
}

export const sweepCommand = scenarioCommand("sweep")
  .description("find which single device is enough for an attacker, hazard by hazard")
  .option("--pairs", "add the pairs of devices that are worse than either alone")
  .option("--effort", "add the least budget for each verdict, and rank the devices by it")
  .option("--max-budget <count>", `as --effort, up to this budget (default: ${DEFAULT_MAX_BUDGET})`, wholeNumber(0))
  .workersOption()
  .jsonOption()
  .addOption(new Option("--csv", "print every row as CSV and nothing else").conflicts("json"))
  .scenarioOptions()
  .examples("feint sweep water-tower", "feint sweep plant.cif --pairs --csv > sweep.csv")
  .action(sweep);
