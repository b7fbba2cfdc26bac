// What the results mean, in the words that every view of them uses.

import type { Analysis } from "../attack/analysis.js";
import { abridged, counted, magnitude } from "../base/text.js";
import { POWERS, type Scenario, type Unlisted } from "../scenario/scenario.js";
import type { Verdict } from "../scenario/verdicts.js";

export const VERDICT_MEANINGS: Readonly<Record<Verdict, string>> = {
  unsafe: "The supervisor lets the plant reach an unsafe state with no attack at all.",
  stealthy: "An attacker can do damage and never raise the alarm.",
  covert: "An attacker can stay hidden until the plant may be unsafe, but not after.",
  risky: "An attacker can do damage, but only by risking the alarm first.",
  "late-alarm": "Every damaging attack raises the alarm, but too late to stop the damage.",
  robust: "No attack by this attacker can do damage.",
};

export const UNLISTED_MEANINGS: Readonly<Record<Unlisted, string>> = {
  allowed: "the supervisor blocks only the events that it believes can happen",
  disabled: "the supervisor blocks every controllable event that it does not list",
};

export function powersInWords({ attacker, events }: Scenario): string {
  const clauses = POWERS.filter((power) => attacker[power].length > 0).map(
    (power) =>
      `${power} ${abridged(
        attacker[power].map((event) => events.names[event]),
        12,
      )}`,
  );
  return clauses.length === 0
    ? `The attacker can do nothing: give it events under "attacker".`
    : `The attacker can ${clauses.join("; ")}.`;
}

export const SIZE_HEADINGS = ["", "States", "Arcs", "Of which"];

export function sizeRows(analysis: Analysis): string[][] {
  const { supervisor, attack, stealthy } = analysis.counts();
  const row = (title: string, { states, transitions }: typeof supervisor, ...parts: string[]): string[] => [
    title,
    magnitude(states),
    magnitude(transitions),
    parts.join(", "),
  ];
  return [
    row("Supervisor", supervisor, analysis.scenario.supervisor.kind !== "synthesized" ? "" : "(synthesized)"),
    row(
      "All attacks, A",
      attack,
      counted(attack.targets, "target"),
      `${magnitude(attack.exposing)} exposing, ${magnitude(attack.weaklyExposing)} weakly exposing`,
    ),
    row(
      "Stealthy, A^ss",
      stealthy,
      counted(stealthy.targets, "target"),
      `${magnitude(stealthy.preempting)} preempting`,
    ),
  ];
}
