// The errors in a scenario that only an analysis can find, worded once for both engines. A `string` is events from the
// start.

import { InputError, located } from "../base/errors.js";
import { abridged, quote } from "../base/text.js";
import { type Breach, breachesAtStart, breachesOfStep } from "../model/breaches.js";
import { FALSE } from "../model/expression.js";
import type { Valuation } from "../model/model.js";
import { Stepper } from "../model/stepper.js";
import { type EdgeChoice, type System, stateName } from "../model/system.js";
import { namesOf, type SupervisedScenario } from "../scenario/scenario.js";

const MOST_EVENTS = 200;
const MOST_VARIABLES = 12;

/** A string of events in words, of which at most so many are named. */
export function spelled({ events }: SupervisedScenario, string: readonly number[], most = MOST_EVENTS): string {
  return abridged(namesOf(events, string), most, " ");
}

const when = (scenario: SupervisedScenario, string: readonly number[], kind = "string"): string =>
  string.length === 0 ? "at the start" : `after the ${kind} ${spelled(scenario, string)}`;

/** A state in words. Of a large one, only the variables that differ from their initial values are named. */
function described({ model }: SupervisedScenario, system: System, values: Valuation): string {
  if (system.variables.length <= MOST_VARIABLES) return `the state ${stateName(model, system, values)}`;
  const moved = system.variables.filter((variable, at) => {
    const initial = system.initial.values[at];
    return initial.length > 1 || initial[0] !== values[variable];
  });
  const names = moved.map((variable) => stateName(model, system, values, [variable]));
  return names.length === 0 ? "the initial state" : `a state with ${abridged(names, MOST_VARIABLES)}`;
}

const refusal = (scenario: SupervisedScenario, cause: string): InputError =>
  new InputError(cause, scenario.supervisorLocation());

const inBrackets = (breach: Breach | undefined): string =>
  breach ? ` (${located(breach.text, breach.location)})` : "";

/** A part of a model's supervisor S that blocks a step of the plant. */
function objection(
  { model, plant, supervisor }: SupervisedScenario,
  event: number,
  own: Valuation,
): Breach | undefined {
  const enforced = supervisor.system.enforcement?.enforced ?? [];
  const parts = model.parts.flatMap((part) =>
    part.kind !== "plant" && enforced.includes(part.kind) ? { ...part, kind: "requirement" as const } : [],
  );
  if (parts.length === 0) return undefined;
  return breachesOfStep({ ...model, parts }, own, event, new Stepper(plant).successor(own, event) ?? own)[0];
}

/** The refusal of an S that has no step at `own`, its valuation, on an uncontrollable `event` that can happen. */
export function notAdmissible(
  scenario: SupervisedScenario,
  string: readonly number[],
  event: number,
  own: Valuation,
): InputError {
  const { system } = scenario.supervisor;
  const where = system.modules ? quote(stateName(scenario.model, system, own)) : described(scenario, system, own);
  const fault = `the uncontrollable event ${quote(scenario.events.names[event])} can happen, but has no transition at ${where}`;
  const cause = inBrackets(objection(scenario, event, own));
  return refusal(scenario, `the supervisor is not admissible: ${when(scenario, string)}, ${fault}${cause}`);
}

const noSupervisor = (scenario: SupervisedScenario, reason: string): InputError =>
  refusal(scenario, `no supervisor meets the requirements: ${reason}`);

/** The refusal where uncontrollable events lead H to the bad state `after`, the last of them from `before`. */
export function noSafeSupervisor(
  scenario: SupervisedScenario,
  string: readonly number[],
  before: Valuation | undefined,
  after: Valuation,
): InputError {
  const { system } = scenario.supervisor;
  const { model } = scenario;
  const isBroken = system.broken !== undefined && after[system.broken] === 1;
  const [breach] = before
    ? breachesOfStep(model, before, string[string.length - 1], after)
    : breachesAtStart(model, after);
  const fault = isBroken
    ? `a requirement is broken${inBrackets(breach)}`
    : `the plant is unsafe, in ${described(scenario, system, after)}`;
  return noSupervisor(scenario, `${when(scenario, string, "uncontrollable string")}, ${fault}`);
}

/** The refusal where uncontrollable events lead H to `state`, from which no supervisor can let it reach a marked one. */
export function noNonblockingSupervisor(
  scenario: SupervisedScenario,
  string: readonly number[],
  state: Valuation,
): InputError {
  const where = described(scenario, scenario.supervisor.system, state);
  const fault = `the plant is in ${where}, which can reach no marked state by steps that a supervisor could allow`;
  const advice = "mark the states at which it may rest, or set nonblocking: false";
  return noSupervisor(scenario, `${when(scenario, string, "uncontrollable string")}, ${fault}; ${advice}`);
}

/** The refusal of a `cycle` of forced events that can go round for ever with no attack. */
export function forcedForEver(
  scenario: SupervisedScenario,
  string: readonly number[],
  cycle: readonly number[],
): InputError {
  const fault = `the cycle of forced events ${spelled(scenario, cycle)} can repeat for ever`;
  const advice = "let the supervisor issue a command only while it has an effect, or do not force it";
  const effect = "which freezes the plant, so that anything would pass";
  return refusal(scenario, `${when(scenario, string)}, ${fault}, ${effect}; ${advice}`);
}

/** The refusal of a forced `event` that is possible at `able` and not at `unable`, when the plant may be at either. */
export function unsureCommand(
  scenario: SupervisedScenario,
  event: number,
  able: Valuation,
  unable: Valuation,
): InputError {
  const [first, second] = [able, unable].map((values) => described(scenario, scenario.plant, values));
  const fault = `the forced event ${quote(scenario.events.names[event])} is possible in ${first} and not in ${second}`;
  const advice = "make it possible in both, or do not force it";
  return refusal(scenario, `${fault}, and no reading tells the two apart; ${advice}`);
}

/** The choices of edges that a system's requirement automata may have, each with its event. */
export function choicesIn({ events }: SupervisedScenario, system: System): { event: number; choice: EdgeChoice }[] {
  if (system.modules) return [];
  return events.names.flatMap((_, event) =>
    system
      .rules(event)
      .flatMap(({ choices = [] }) => choices.flatMap((choice) => (choice.when === FALSE ? [] : { event, choice }))),
  );
}

/** The refusal of a requirement automaton that has a choice of edges for `event` at `values`, a state of `system`. */
export function requirementWithChoice(
  scenario: SupervisedScenario,
  system: System,
  { automaton, location }: EdgeChoice,
  event: number,
  values: Valuation,
): InputError {
  const fault = `the requirement ${quote(automaton)} has a choice of edges for ${quote(scenario.events.names[event])}`;
  return new InputError(
    `${fault} in ${described(scenario, system, values)}; a requirement must be deterministic`,
    location ?? scenario.supervisorLocation(),
  );
}
