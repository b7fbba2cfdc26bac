// What the results mean, in the words that every view of them uses.

import { lostRace } from "../../analysis/race.js";
import { assumptionOf } from "../../analysis/warnings/assumptions.js";
import { abridged, counted, joined, magnitude } from "../../base/text.js";
import type { Analysis } from "../../engine/analysis.js";
import type { Verdict } from "../../engine/verdicts.js";
import { compromising } from "../../scenario/load/attacker.js";
import { POWERS, type Scenario, type Unlisted } from "../../scenario/scenario.js";

export const VERDICT_MEANINGS: Readonly<Record<Verdict, string>> = {
  unsafe: "The supervisor lets the plant reach an unsafe state with no attack at all.",
  stealthy: "An attacker can do damage and never raise the alarm.",
  covert: "An attacker can stay hidden until the plant may be unsafe, but not after.",
  risky: "An attacker can do damage, but only by risking the alarm first.",
  "late-alarm": "Every damaging attack raises the alarm, but too late to stop the damage.",
  robust: "No attack by this attacker can do damage.",
};

const UNLISTED_MEANINGS: Readonly<Record<Unlisted, string>> = {
  allowed: "the supervisor blocks only what it believes can happen",
  disabled: "the supervisor blocks any command that it does not list",
};

const MOST_COMMANDS = 4;

function eventsInWords({ events }: Scenario, list: readonly number[]): string {
  const names = list.map((event) => events.names[event]);
  return abridged(names, 12);
}

function supervisorInWords({ supervisor, model }: Scenario): string {
  if (supervisor.kind === "synthesized")
    return `the most permissive safe${supervisor.nonblocking ? " and nonblocking" : ""} one, by Feint`;
  if (supervisor.kind === "alone") return "the model's supervisor parts, which the requirements only watch";
  if (supervisor.system.modules) return "the one that the scenario gives";
  const hasRequirements = model.parts.some(({ kind }) => kind === "requirement");
  return hasRequirements ? "the whole model, with its requirements enforced" : "the model's supervisor parts";
}

/** What was judged: each as the key of a scenario, with its meaning. Forcing and no monitor leave `unlisted` no choice. */
export function settingsInWords(scenario: Scenario): string[] {
  const { supervisor, unlisted, monitor, events } = scenario;
  const forced = events.names.filter((_, event) => events.forced[event]);
  const commands = forced.length > MOST_COMMANDS ? counted(forced.length, "command") : forced.join(", ");
  return [
    `supervisor: ${supervisor.kind} (${supervisorInWords(scenario)})`,
    ...(monitor === "none" || forced.length > 0 ? [] : [`unlisted: ${unlisted} (${UNLISTED_MEANINGS[unlisted]})`]),
    ...(monitor === "none" ? ["monitor: none (the supervisor checks no reading, so there is no alarm)"] : []),
    ...(forced.length > 0 ? [`forced: ${commands} (issued before the plant moves on)`] : []),
  ];
}

/** What a verdict owes to the monitor, if the verdict with none is known. Otherwise, what `robust` assumes. */
export function monitorInWords({ scenario, verdict }: Analysis, unmonitored: Verdict | undefined): string | undefined {
  if (unmonitored === undefined) return verdict === "robust" ? assumptionOf(scenario) : undefined;
  const monitor =
    "which checks each reading against the plant's model, and on a mismatch disables every controllable event";
  if (unmonitored !== "robust")
    return `It is ${verdict} only thanks to the monitor, ${monitor}. Most controllers have none: with \`--monitor none\`, the verdict is ${unmonitored}.`;
  return verdict === "robust"
    ? "It does not rest on a monitor that checks the readings: with `--monitor none`, the verdict is robust too."
    : "With `--monitor none`, the verdict is robust: the alarm also stops the commands that keep the plant safe.";
}

/** For `unsafe`, the pointer to `forced`, where that may be what the model lacks. */
export function raceInWords(analysis: Analysis): string | undefined {
  const race = lostRace(analysis);
  if (!race) return undefined;
  const { names } = analysis.scenario.events;
  const commands = joined(
    race.commands.slice(0, 4).map((event) => `\`${names[event]}\``),
    "or",
  );
  return (
    `The supervisor allowed ${commands}, which would have prevented this, but \`${names[race.event]}\` came first. ` +
    "If the controller issues that command faster than the plant moves, list it under `forced` in `events`, or try `--forced`."
  );
}

/** What the attacker can do, in a sentence. A device over which it has every power goes by its own name. */
export function powersInWords(scenario: Scenario): string {
  const { attacker, events } = scenario;
  const held = POWERS.map((power) => new Set(attacker[power]));
  const taken = scenario.devices.filter((device) => {
    const all = compromising(events, device.events);
    return all.erase.length > 0 && POWERS.every((power, at) => all[power].every((event) => held[at].has(event)));
  });
  const told = new Set(taken.flatMap((device) => device.events));
  const clauses = POWERS.flatMap((power) => {
    const rest = attacker[power].filter((event) => !told.has(event));
    return rest.length > 0 ? `${power} ${eventsInWords(scenario, rest)}` : [];
  });
  const names = taken.map(({ name }) => name);
  const parts = [
    ...(taken.length > 0 ? [`has compromised ${abridged(names, 12)}`] : []),
    ...(clauses.length > 0 ? [`can ${clauses.join("; ")}`] : []),
  ];
  return parts.length === 0
    ? `The attacker can do nothing: give it events under "attacker".`
    : `The attacker ${parts.join(", and ")}.`;
}

export const SIZE_HEADINGS = ["", "States", "Arcs", "Of which"];

/** The terms of `sizeRows`, for a newcomer. */
export const SIZE_GLOSS =
  "A^ss is the part of A in which the attacker is sure to stay hidden. In a target the plant may be unsafe. " +
  "Exposing: the alarm is raised. Weakly exposing: it is, or the plant can force it. " +
  "Preempting: the attacker must insert an event before the plant moves.";

/** The sizes of Y, A and A^ss, as rows under SIZE_HEADINGS. The last cell of each lists its kinds of state. */
export function sizeRows(analysis: Analysis): [string, string, string, string[]][] {
  const { supervisor, attack, stealthy } = analysis.counts();
  const row = (
    title: string,
    { states, transitions }: typeof supervisor,
    ...parts: string[]
  ): [string, string, string, string[]] => [title, magnitude(states), magnitude(transitions), parts];
  return [
    row("Supervisor", supervisor),
    row(
      "All attacks, A",
      attack,
      counted(attack.targets, "target"),
      `${magnitude(attack.exposing)} exposing`,
      `${magnitude(attack.weaklyExposing)} weakly exposing`,
    ),
    row(
      "Stealthy, A^ss",
      stealthy,
      counted(stealthy.targets, "target"),
      `${magnitude(stealthy.preempting)} preempting`,
    ),
  ];
}
