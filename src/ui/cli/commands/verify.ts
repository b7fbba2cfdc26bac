import { unmonitoredVerdict } from "../../../analysis/second-opinion.js";
import { present } from "../../../base/arrays.js";
import { counted, printable } from "../../../base/text.js";
import { type Grounds, groundsOf } from "../../../defence/grounds.js";
import { type Verification, verification, withQuickWitness } from "../../../defence/verify.js";
import type { Analysis } from "../../../engine/analysis.js";
import { isAsBadAs, type Threshold } from "../../../engine/verdicts.js";
import { fileLimits } from "../../../files/limits.js";
import { scenariosAt } from "../../../scenario/load/find.js";
import { monitorInWords, raceInWords, verdictInWords } from "../../../wording/analysis.js";
import { INEXACT_MEANING } from "../../../wording/passes.js";
import { groundsInWords } from "../../../wording/protections.js";
import { EXIT, failureOf } from "../exit.js";
import { readAnalysis, warnOfFurther } from "../from-flags.js";
import { paragraphs } from "../layout.js";
import { type CommonFlags, FeintCommand } from "../options.js";
import { assumptionLines, verdictBadge, witnessString, witnessTable } from "../print/verdict.js";
import { print, printJson, styled, tell, warn } from "../terminal.js";

interface Flags extends CommonFlags {
  readonly against: Threshold;
  readonly strict?: boolean;
  readonly why?: boolean;
}

type Entry = { readonly scenario: string } & (
  | (Verification & Partial<Grounds>)
  | { verdict: null; passed: false; witness: null; error: string }
);

/** The line that says whether a scenario passed. */
function resultLine(name: string, { scenario }: Analysis, result: Verification): string {
  const { passed, verdict, warnings, accepted, supervisorKind } = result;
  const open = warnings.length - accepted.length;
  const remarks = present([
    scenario.program ? "a program" : `supervisor: ${supervisorKind}`,
    open > 0 && counted(open, "warning"),
    accepted.length > 0 && counted(accepted.length, "accepted warning"),
  ]);
  const outcome = passed ? styled("pass ", "green") : styled("FAIL ", "red");
  return `${outcome} ${printable(name)}: ${verdictBadge(verdict, result)} (${remarks.join(", ")})`;
}

function attackLines(analysis: Analysis, { verdict, exact, notes, witnessShortest }: Verification): string[] {
  const sentences = [
    verdictInWords(analysis.scenario, verdict),
    !exact && INEXACT_MEANING,
    monitorInWords(analysis, unmonitoredVerdict(analysis)),
    raceInWords(analysis),
    ...notes,
    !witnessShortest && "A shorter witness may exist.",
  ];
  return [...paragraphs(sentences, "  "), ...witnessTable(analysis), ...witnessString(analysis), ""];
}

/** What follows a verdict that is good enough. With `grounds`, that is all that the pass assumes and rests on. */
function passLines(analysis: Analysis, { passed, inDoubt, exact, notes }: Verification, grounds?: Grounds): string[] {
  const reason = inDoubt
    ? "The verdict would pass, but a warning is open. Mend its cause, or list it under `accept`."
    : "The verdict would pass, but --strict allows no warning, not even an accepted one.";
  const failure = paragraphs([!passed && (exact ? reason : INEXACT_MEANING)], "  ");
  if (!grounds) return passed ? assumptionLines(analysis, "  ") : failure;
  const monitor = monitorInWords(analysis, unmonitoredVerdict(analysis));
  const { sentences, rules } = groundsInWords(grounds, analysis.scenario);
  return [...failure, ...paragraphs([monitor, ...notes, ...sentences], "  "), ...paragraphs(rules, "    ")];
}

function verifyOne(scenario: string, flags: Flags): Entry {
  const analysis = withQuickWitness(readAnalysis(scenario, flags));
  const result = verification(analysis, flags.against, flags.strict);
  const isBetter = !isAsBadAs(analysis.verdict, flags.against);
  warnOfFurther(analysis.scenario, result);
  if (flags.strict) for (const warning of result.accepted) warn(warning);
  const grounds = flags.why && isBetter ? groundsOf(analysis, flags.against) : undefined;
  if (!flags.json) {
    const details = isBetter ? passLines(analysis, result, grounds) : attackLines(analysis, result);
    print(resultLine(scenario, analysis, result), ...details);
  }
  return { scenario, ...result, ...grounds };
}

function verifyAll(names: readonly string[], flags: Flags): void {
  const entries: Entry[] = [];
  const statuses = new Set<number>();
  function attempt(scenario: string, work: () => void): void {
    try {
      work();
    } catch (error) {
      const failure = failureOf(error);
      if (!failure) throw error;
      statuses.add(failure.status);
      entries.push({ scenario, verdict: null, passed: false, witness: null, error: failure.message });
      const kind = failure.status === EXIT.limit ? "past a limit" : "bad input";
      if (!flags.json) print(`${styled("ERROR", "red")} ${printable(scenario)}: ${kind}`);
      tell(`feint: ${failure.message}`);
    }
  }
  const skip = (path: string): void =>
    warn(`${printable(path)} is passed over, since it has no "plant", "model" or "attacker"`);
  for (const name of names) {
    attempt(name, () => {
      for (const path of scenariosAt(name, fileLimits(flags), skip))
        attempt(path, () => entries.push(verifyOne(path, flags)));
    });
  }

  const passed = entries.filter((entry) => entry.passed).length;
  const unchecked = entries.filter(({ verdict }) => verdict === null).length;
  process.exitCode =
    [EXIT.badInput, EXIT.limit].find((status) => statuses.has(status)) ?? (passed < entries.length ? EXIT.failed : 0);
  const counts = `${passed} passed, ${entries.length - passed - unchecked} failed${unchecked > 0 ? `, ${unchecked} not checked` : ""}`;
  if (flags.json) printJson(entries);
  else print(`Against ${flags.against} or worse: ${counts}.`);
}

export const verifyCommand = new FeintCommand("verify")
  .description("a gate for a build: exit 1 if a scenario is not safe against its attacker, or is in doubt")
  .argument("<scenarios...>", "scenario files, folders of them, or names of bundled ones")
  .againstOption("fail on this verdict or a worse one")
  .option("--strict", "fail a scenario even for a warning that it accepts")
  .option("--why", "say all that a pass assumes, and which components and rules it rests on")
  .jsonOption()
  .scenarioOptions()
  .examples("feint verify airlock water-tower", "feint verify models/ --against stealthy --strict")
  .action(verifyAll);
