// What the results mean, in the words that every view of them uses.

import { basename } from "node:path";
import { lostRace } from "../analysis/race.js";
import { assumptionOf } from "../analysis/warnings/assumptions.js";
import { present } from "../base/arrays.js";
import { abridged, counted, joined, magnitude } from "../base/text.js";
import type { Analysis } from "../engine/analysis.js";
import type { Verdict } from "../engine/verdicts.js";
import { compromising } from "../scenario/load/attacker.js";
import { sourcesOf, type WiredProgram } from "../scenario/program/wired-program.js";
import {
  aboutOf,
  namesOf,
  POWERS,
  type Scenario,
  type SupervisedScenario,
  type Unlisted,
} from "../scenario/scenario.js";
import { timeText } from "./program.js";

export const VERDICT_MEANINGS: Readonly<Record<Verdict, string>> = {
  unsafe: "The supervisor lets the plant reach an unsafe state with no attack at all.",
  stealthy: "An attacker can do damage and never raise the alarm.",
  covert: "An attacker can stay hidden until the plant may be unsafe, but not after.",
  risky: "An attacker can do damage, but only by risking the alarm first.",
  "late-alarm": "Every damaging attack raises the alarm, but too late to stop the damage.",
  robust: "No attack by this attacker can do damage.",
};

/** What a verdict means for this scenario, which may have a program, and may have no alarm. */
export function verdictInWords({ program }: Scenario, verdict: Verdict): string {
  if (program && verdict === "unsafe") return "The program lets the plant reach a hazard with no attack at all.";
  if (program && verdict === "stealthy" && program.alarm === undefined)
    return "An attacker can do damage. The scenario names no `alarm`, so nothing can give it away.";
  if (program && verdict === "covert") return "An attacker can stay hidden until the damage is done, but not after.";
  return VERDICT_MEANINGS[verdict];
}

const UNLISTED_MEANINGS: Readonly<Record<Unlisted, string>> = {
  allowed: "the supervisor blocks only what it believes can happen",
  disabled: "the supervisor blocks any command that it does not list",
};

const MOST_COMMANDS = 4;

function supervisorInWords({ supervisor, model }: SupervisedScenario): string {
  if (supervisor.kind === "synthesized")
    return `the most permissive safe${supervisor.nonblocking ? " and nonblocking" : ""} one, by Feint`;
  if (supervisor.kind === "alone") return "the model's supervisor parts, which the requirements only watch";
  if (supervisor.system.modules) return "the one that the scenario gives";
  const hasRequirements = model.parts.some(({ kind }) => kind === "requirement");
  return hasRequirements ? "the whole model, with its requirements enforced" : "the model's supervisor parts";
}

/** Whether `monitor: none` differs from `ignore`. It does only for a supervisor that is part of a model. */
const canBelieve = ({ supervisor }: SupervisedScenario): boolean =>
  supervisor.kind !== "synthesized" && !supervisor.system.modules;

/** What a supervisor with no alarm does with a reading. */
const unmonitoredInWords = (scenario: SupervisedScenario): string =>
  scenario.monitor === "none" && canBelieve(scenario)
    ? "believes a reading even where the plant could not give it"
    : "drops a reading that it has no transition for";

function programInWords(program: WiredProgram): string[] {
  const { name, alarm, tick } = program;
  const files = sourcesOf(program).map(({ file }) => basename(file));
  const pace = tick?.isInModel ? "the model says when time passes" : "time can always pass";
  return [
    `program: ${name} (${files.join(", ")})`,
    alarm === undefined ? "alarm: none" : `alarm: ${alarm}`,
    ...(tick ? [`tick: ${timeText(tick.milliseconds)} (${pace})`] : []),
  ];
}

/** The settings that were judged, each as its key with its meaning. `unlisted` is fixed by forcing, or with no monitor. */
export function settingsInWords(scenario: Scenario): string[] {
  if (scenario.program) return programInWords(scenario.program);
  const { supervisor, unlisted, monitor, events } = scenario;
  const internal = events.names.filter((_, event) => events.internal[event]);
  const forced = events.names.filter((_, event) => events.forced[event]);
  const commands = forced.length > MOST_COMMANDS ? counted(forced.length, "command") : forced.join(", ");
  return present([
    `supervisor: ${supervisor.kind} (${supervisorInWords(scenario)})`,
    monitor === "model" && forced.length === 0 && `unlisted: ${unlisted} (${UNLISTED_MEANINGS[unlisted]})`,
    monitor !== "model" && `monitor: ${monitor} (no alarm: the supervisor ${unmonitoredInWords(scenario)})`,
    scenario.initial === "seen" && "initial: seen (both sides see in which state the plant starts)",
    internal.length > 0 && `internal: ${abridged(internal, MOST_COMMANDS)} (on no wire, so out of reach)`,
    forced.length > 0 && `forced: ${commands} (issued before the plant moves on)`,
  ]);
}

/** Says how the verdict would change with no monitor, if that is known; otherwise, what `robust` assumes. */
export function monitorInWords({ scenario, verdict }: Analysis, unmonitored: Verdict | undefined): string | undefined {
  if (unmonitored === undefined || scenario.program || (scenario.monitor === "ignore" && !canBelieve(scenario)))
    return verdict === "robust" ? assumptionOf(scenario) : undefined;
  if (scenario.monitor === "ignore")
    return unmonitored === verdict
      ? `It does not rest on dropped readings: with \`--monitor none\`, the verdict is ${verdict} too.`
      : `It is ${verdict} only because the supervisor drops readings that the plant could not give. Most controllers believe them: with \`--monitor none\`, the verdict is ${unmonitored}.`;
  const monitor =
    "which checks each reading against the plant's model, and on a mismatch disables every controllable event";
  if (unmonitored !== "robust")
    return `It is ${verdict} only thanks to the monitor, ${monitor}. Most controllers have none: with \`--monitor none\`, the verdict is ${unmonitored}.`;
  const proviso = canBelieve(scenario)
    ? ""
    : " That takes the supervisor to drop each reading that it has no transition for.";
  return verdict === "robust"
    ? `It does not rest on a monitor that checks the readings: with \`--monitor none\`, the verdict is robust too.${proviso}`
    : "With `--monitor none`, the verdict is robust: the alarm also stops the commands that keep the plant safe.";
}

/** Suggests `forced`, if the verdict is `unsafe` because the plant moved before a command that would have saved it. */
export function raceInWords(analysis: Analysis): string | undefined {
  const race = lostRace(analysis);
  if (!race) return undefined;
  const { names } = analysis.scenario.events;
  const commands = race.commands.slice(0, MOST_COMMANDS).map((event) => `\`${names[event]}\``);
  return (
    `The supervisor allowed ${joined(commands, "or")}, which would have prevented this, but \`${names[race.event]}\` came first. ` +
    "If the controller issues that command faster than the plant moves, list it under `forced` in `events`, or try `--forced`."
  );
}

/** What the attacker can do, in a sentence. A device over which it has every power goes by its own name. */
export function powersInWords(scenario: Scenario): string {
  const { attacker, events } = scenario;
  const listed = (list: readonly number[]): string => abridged(namesOf(events, list), 12);
  const held = POWERS.map((power) => new Set(attacker[power]));
  const taken = scenario.devices.filter((device) => {
    const all = compromising(events, device.events);
    return all.erase.length > 0 && POWERS.every((power, at) => all[power].every((event) => held[at].has(event)));
  });
  const covered = new Set(taken.flatMap((device) => device.events));
  const clauses = POWERS.flatMap((power) => {
    const rest = attacker[power].filter((event) => !covered.has(event));
    return rest.length > 0 ? `${power} ${listed(rest)}` : [];
  });
  const pairs = attacker.replace?.map(({ event, reading }) => `${events.names[event]} with ${events.names[reading]}`);
  if (pairs) clauses.push(`replace ${abridged(pairs, 6)}`);
  if (attacker.disable) clauses.push(`hold back ${listed(attacker.disable)}`);
  const names = taken.map(({ name }) => {
    const { label } = aboutOf(scenario, "devices", name);
    return label ? `${name} (${label})` : name;
  });
  const parts = present([
    taken.length > 0 && `has compromised ${abridged(names, 12)}`,
    clauses.length > 0 && `can ${clauses.join("; ")}`,
  ]);
  if (parts.length === 0)
    return `The attacker can do nothing: give it ${scenario.program ? "signals" : "events"} under "attacker".`;
  const bounds = present([
    attacker.budget !== undefined && `interferes at most ${counted(attacker.budget, "time")} in all`,
    attacker.burst !== undefined && `inserts at most ${counted(attacker.burst, "event")} in a row`,
    attacker.interruptible === true && "cannot count on inserting before the plant moves",
  ]);
  return `The attacker ${parts.join(", and ")}.${bounds.length > 0 ? ` It ${joined(bounds)}.` : ""}`;
}

export const SIZE_HEADINGS = ["", "States", "Arcs", "Of which"];

/** The terms of `sizeRows`, for a newcomer. */
export const STRUCTURE_TERMS =
  "A^ss is the part of A in which the attacker is sure to stay hidden. In a target the plant may be unsafe. " +
  "Exposing: the alarm is raised. Weakly exposing: it is, or the plant can force it. " +
  "Preempting: the attacker must insert an event before the plant moves.";

type SizeRow = [title: string, states: string, arcs: string, kindsOfState: string[]];

/** The sizes of Y, A and A^ss, as rows under SIZE_HEADINGS. */
export function sizeRows(analysis: Analysis): SizeRow[] {
  const { supervisor, attack, stealthy } = analysis.counts();
  const row = (title: string, { states, transitions }: typeof supervisor, ...kinds: string[]): SizeRow => [
    title,
    magnitude(states),
    magnitude(transitions),
    kinds,
  ];
  return [
    row("Supervisor", supervisor),
    row(
      "All attacks, A",
      attack,
      counted(attack.targets, "target"),
      `${magnitude(attack.weaklyExposing)} weakly exposing`,
      `${magnitude(attack.exposing)} of them exposing`,
    ),
    row(
      "Stealthy, A^ss",
      stealthy,
      counted(stealthy.targets, "target"),
      `${magnitude(stealthy.preempting)} preempting`,
    ),
  ];
}
