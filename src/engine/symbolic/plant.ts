// The plant as BDD relations. This engine needs it deterministic and fully observable, so that each estimate is one
// state.

import { groupedBy } from "../../base/arrays.js";
import { quote } from "../../base/text.js";
import { firstOf, setOf } from "../../bdd/assignments.js";
import { anywhere, type GuardedRelation } from "../../bdd/guarded-relations.js";
import { and, meets, without } from "../../bdd/logic.js";
import { type Bdd, type BddManager, EMPTY } from "../../bdd/manager.js";
import { reachedFrom } from "../../bdd/saturation.js";
import { type EdgeChoice, type System, writtenBy } from "../../model/system.js";
import type { SupervisedScenario } from "../../scenario/scenario.js";
import { choicesIn } from "../refusals.js";
import { Encoder } from "./encoding.js";
import { BitLayout } from "./layout.js";
import { Obstacle } from "./obstacle.js";
import { initialOf, type StepRelation, stepOf, whereAny } from "./steps.js";

/** The states at which an event is possible, and a requirement automaton has a choice of edges for it. */
export interface EncodedChoice {
  readonly event: number;
  readonly choice: EdgeChoice;
  readonly where: Bdd;
}

/** A system as BDDs. */
export interface Encoded {
  /** The steps of each event. */
  readonly steps: readonly StepRelation[];
  /** The initial states. There is just one, unless the initial state is seen. */
  readonly initial: Bdd;
  readonly choices: readonly EncodedChoice[];
}

export interface EncodingContext {
  readonly scenario: SupervisedScenario;
  readonly manager: BddManager;
  readonly layout: BitLayout;
  readonly encoder: Encoder;
}

export interface SymbolicPlant extends EncodingContext, Encoded {}

/** The closed loop Y. S's copy of a plant variable always agrees with the belief in Y, so the two share their levels. */
export interface Pairs {
  readonly variables: readonly number[];
  /** The expected steps of each event. */
  readonly steps: readonly GuardedRelation[];
  readonly start: Bdd;
  readonly states: Bdd;
}

function checkOneStart({ scenario, manager, layout, encoder }: EncodingContext, system: System, initial: Bdd): void {
  const first = firstOf(manager, initial, layout.words);
  if (setOf(manager, first, layout.flagged(system.variables)) === initial) return;
  const open = system.variables.find(
    (variable) => and(manager, initial, encoder.is(variable, layout.valueAt(first, variable))) !== initial,
  );
  throw new Obstacle(
    open === undefined
      ? "there is no initial state"
      : `${quote(scenario.model.variables[open].name)} can start in several ways (with \`initial: seen\` the supervisor and the attacker see which)`,
  );
}

/**
 * Throws an Obstacle if a reachable state has two successors on one event. Nondeterministic requirements are checked
 * elsewhere.
 */
function checkNoFork({ scenario, manager }: EncodingContext, { steps, initial, choices }: Encoded): void {
  const choicesOn = groupedBy(choices, ({ event }) => [event]);
  const forks = steps.map((step, event) => without(manager, step.forks, whereAny(manager, choicesOn.get(event))));
  if (forks.every((set) => set === EMPTY)) return;
  const moves = steps.map(({ unflagged }) => anywhere(unflagged));
  const reached = reachedFrom(manager, initial, moves);
  forks.forEach((set, event) => {
    const forking = and(manager, reached, set);
    if (forking === EMPTY) return;
    const name = quote(scenario.events.names[event]);
    const [location] = [...steps[event].overlaps].find(([, where]) => meets(manager, forking, where)) ?? [];
    throw new Obstacle(
      location === undefined
        ? `the channel ${name} has a choice of senders or receivers`
        : `${quote(scenario.model.variables[location].name)} has a choice of edges on ${name}`,
    );
  });
}

/** A system's relations. Where it has no step, it takes that of `believing`, if given. */
export function encoded(context: EncodingContext, system: System, believing?: System): Encoded {
  const { scenario, manager, encoder } = context;
  const initial = initialOf(system, encoder);
  if (scenario.initial !== "seen") checkOneStart(context, system, initial);
  const own = new Set(system.variables);
  const steps = scenario.events.names.map((_, event) => {
    if (!believing || !scenario.events.observable[event]) return stepOf(system, event, encoder);
    const alsoWritten = writtenBy(scenario.plant.rules(event)).filter((one) => own.has(one));
    return stepOf(system, event, encoder, believing, alsoWritten);
  });
  const choices = choicesIn(scenario, system).flatMap(({ event, choice }) => {
    const { guard } = believing ? stepOf(system, event, encoder) : steps[event];
    const where = and(manager, guard, encoder.holds(choice.when));
    return where === EMPTY ? [] : { event, choice, where };
  });
  checkNoFork(context, { steps, initial, choices });
  return { steps, initial, choices };
}

export function buildSymbolicPlant(
  scenario: SupervisedScenario,
  manager: BddManager,
  order: readonly number[],
): SymbolicPlant {
  const { plant, events, model } = scenario;

  manager.stage = "the plant";
  const layout = new BitLayout(scenario, order);
  const context = { scenario, manager, layout, encoder: new Encoder(manager, layout, model.variables) };
  events.names.forEach((name, event) => {
    if (events.observable[event]) return;
    const { guard, forks } = stepOf(plant, event, context.encoder);
    if (guard !== EMPTY || forks !== EMPTY) throw new Obstacle(`the event ${quote(name)} is unobservable`);
  });
  // Whatever cannot be encoded must show now, while the other engine can still take over.
  for (const condition of [scenario.unsafe, plant.marked]) context.encoder.holds(condition);
  return { ...context, ...encoded(context, plant) };
}
