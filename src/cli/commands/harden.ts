import type { Command } from "commander";
import { InputError } from "../../base/errors.js";
import { abridged, counted, grouped } from "../../base/text.js";
import type { Behaviour } from "../../defence/behaviour.js";
import { findProtections } from "../../defence/protections.js";
import { type Irreparable, type Repaired, repair } from "../../defence/repair.js";
import { OutputFile } from "../../files/output-file.js";
import type { Scenario } from "../../scenario/scenario.js";
import { ROBUST_ASSUMPTION, type Threshold } from "../../scenario/verdicts.js";
import { writeScenario } from "../../scenario/write.js";
import { adviceOf, protectionInWords } from "../../wording/protections.js";
import { EXIT } from "../failure.js";
import { heading, paragraph, table } from "../layout.js";
import {
  againstOption,
  eventNames,
  forceOption,
  type JsonFlag,
  jsonOption,
  type OutFlags,
  repeatable,
  SCENARIO_ARGUMENT,
  type ScenarioFlags,
  wholeNumber,
  withScenarioFlags,
} from "../options.js";
import { verdictBadge } from "../print/verdict.js";
import { readAnalysis } from "../stages.js";
import { print, printJson } from "../terminal.js";

interface Flags extends ScenarioFlags, JsonFlag, OutFlags {
  readonly against: Threshold;
  readonly limit?: number;
  readonly prefer?: readonly string[];
}

function repairedText({ states, before, after, lostEvents, newStates, standsStill }: Repaired, out: string): string[] {
  const row = (title: string, cell: (behaviour: Behaviour) => string): string[] => [title, cell(before), cell(after)];
  const rows = [
    ["With no attack, the closed loop", "before", "after"],
    row("reaches this many of the plant's states", ({ plantStates }) => grouped(plantStates)),
    row("can deadlock", ({ canDeadlock }) => (canDeadlock ? "yes" : "no")),
    row("can lose its way to a marked state", ({ canBlock }) =>
      canBlock === null ? "none marked" : canBlock ? "yes" : "no",
    ),
  ];
  const lead = `Wrote ${out}, with a supervisor of ${counted(states, "state")} that the analysis finds robust.`;
  const notes = [
    standsStill
      ? "This is no remedy: it never lets the plant move, and no robust supervisor can. Protect a device instead."
      : lostEvents.length > 0 && `With it, these events never occur: ${abridged(lostEvents, 20)}.`,
    newStates > 0 &&
      `It avoids only what is unsafe, and lets the plant into ${counted(newStates, "state")} that the old supervisor kept it out of.`,
    ROBUST_ASSUMPTION,
  ];
  return [...paragraph(lead), ...table(rows, [1, 2]), ...notes.flatMap((note) => (note ? paragraph(note) : []))];
}

function irreparableText({ unstoppable, actuators }: Irreparable, scenario: Scenario): string[] {
  const cause =
    unstoppable.length === 0
      ? "The plant starts in an unsafe state."
      : `No supervisor can stop this string: ${unstoppable.join(" ")}`;
  const advice = actuators
    ? `One exists once you ${protectionInWords(actuators, scenario)}.`
    : "Protecting actuators does not help: the plant can reach an unsafe state by uncontrollable events alone.";
  return ["No robust supervisor exists, so nothing was written.", cause, advice].flatMap((text) => paragraph(text));
}

function harden(name: string, flags: Flags): void {
  if (flags.prefer && flags.out === undefined)
    throw new InputError("--prefer shapes the supervisor that --out writes; add --out new.yaml");
  const file = flags.out === undefined ? undefined : new OutputFile(flags.out, flags.force ?? false);
  const analysis = readAnalysis(name, flags);
  const repaired = file && repair(analysis, eventNames(flags.prefer ?? []));
  if (file && repaired?.exists) file.commit(writeScenario(repaired.scenario, /\.json$/i.test(file.path)));
  if (repaired && !repaired.exists) process.exitCode = EXIT.failed;
  const protections = findProtections(analysis, flags.against, flags.limit);
  if (flags.json) {
    printJson({ ...protections, robustSupervisor: repaired && { ...repaired, scenario: undefined } });
    return;
  }

  const { lead, items, notes } = adviceOf(protections, analysis.scenario);
  print(heading(analysis.scenario.name), "", `Verdict: ${verdictBadge(analysis.verdict)}`, ...paragraph(lead));
  for (const [at, item] of items.entries()) print(...paragraph(`${at + 1}. ${item}`, "  "));
  for (const note of notes) print(...paragraph(note));
  if (file && repaired)
    print("", ...(repaired.exists ? repairedText(repaired, file.path) : irreparableText(repaired, analysis.scenario)));
}

export function addHarden(program: Command): void {
  const command = program
    .command("harden")
    .description("list the fewest devices to protect, or write a supervisor that needs no protection")
    .argument("<scenario>", SCENARIO_ARGUMENT)
    .addOption(againstOption("protect against this verdict and worse ones"))
    .option("--limit <count>", "list only this many protections, the smallest", wholeNumber(1))
    .option("--out <file>", "write the scenario with a robust supervisor")
    .option("--prefer <events>", "with --out, the events to keep allowed first", repeatable)
    .addOption(forceOption())
    .addOption(jsonOption())
    .action(harden);
  withScenarioFlags(command, "feint harden water-tower", "feint harden robot-cell --out robust.yaml");
}
