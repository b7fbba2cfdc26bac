// What a pass takes for granted. None of it is a slip, so none of it is a warning.
import { abridged, quote } from "../../base/text.js";
import type { ClosedLoop } from "../../engine/analysis.js";
import { ROBUST_ASSUMPTION } from "../../engine/verdicts.js";
import type { Scenario } from "../../scenario/scenario.js";

const UNMONITORED_ASSUMPTION =
  "With no monitor, a robust verdict holds for a controller that follows its automaton, and stays as it is on a reading " +
  "that it has no transition for.";

/** Whatever gives the verdict `robust`, or advice that rests on it, gives this with it. */
export function assumptionOf({ monitor }: Pick<Scenario, "monitor">): string {
  return monitor === "none" ? UNMONITORED_ASSUMPTION : ROBUST_ASSUMPTION;
}

export function assumptionNotes({ model, supervisor, damage }: Scenario): string[] {
  const hasRequirements = model.parts.some(({ kind }) => kind === "requirement");
  const inputs = model.variables.filter(({ role }) => role === "input").map(({ name }) => name);
  return [
    supervisor.kind === "synthesized" &&
      "Feint synthesized the scenario's supervisor. A controller written by other means may not pass.",
    supervisor.kind === "given" &&
      hasRequirements &&
      supervisor.system.modules === undefined &&
      "`supervisor: given` takes the requirements to be enforced. To hold the supervisor parts against them, write `supervisor: alone`.",
    damage === "hazards" &&
      hasRequirements &&
      "Only the unsafe states that the scenario names count as damage. Broken requirements did not count.",
    inputs.length > 0 &&
      `Each input starts at the first value that the initial conditions allow, and no other start was tried: ${abridged(inputs, 4)}.`,
  ].filter((premise) => premise !== false);
}

/** The safest supervisor forbids everything, so a pass may be owed to a plant that never does its work. */
export function idleCommands(loop: ClosedLoop): string[] {
  const { names, controllable } = loop.scenario.events;
  const idle = names.filter(
    (_, event) => controllable[event] && !loop.occurs(event) && loop.openLoop().canOccur(event) !== false,
  );
  if (idle.length === 0) return [];
  const list = abridged(idle.map(quote), 6);
  return [`With no attack, the supervisor never lets ${list} happen. One that does may not pass.`];
}
