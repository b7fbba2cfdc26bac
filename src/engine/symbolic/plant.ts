// The plant as relations, and what keeps a plant from this engine: an estimate must always be a single state.

import { quote } from "../../base/text.js";
import { firstOf, setOf } from "../../bdd/assignments.js";
import { anywhere } from "../../bdd/guarded-relations.js";
import { and, meets } from "../../bdd/logic.js";
import { type Bdd, type BddManager, EMPTY } from "../../bdd/manager.js";
import { reachedFrom } from "../../bdd/saturation.js";
import type { System } from "../../model/system.js";
import type { Scenario } from "../../scenario/scenario.js";
import { requirementWithChoice } from "../refusals.js";
import { Encoder } from "./encoding.js";
import { BitLayout } from "./layout.js";
import { Obstacle } from "./obstacle.js";
import { initialOf, type StepRelation, stepOf } from "./steps.js";

export interface Encoded {
  /** By event. */
  readonly steps: readonly StepRelation[];
  /** One state. */
  readonly initial: Bdd;
}

export interface EncodingContext {
  readonly scenario: Scenario;
  readonly manager: BddManager;
  readonly layout: BitLayout;
  readonly encoder: Encoder;
}

export interface SymbolicPlant extends EncodingContext, Encoded {}

function checkOneStart({ scenario, manager, layout, encoder }: EncodingContext, system: System, initial: Bdd): void {
  const first = firstOf(manager, initial, layout.words);
  if (setOf(manager, first, layout.flagged(system.variables)) === initial) return;
  const open = system.variables.find(
    (variable) => and(manager, initial, encoder.is(variable, layout.valueAt(first, variable))) !== initial,
  );
  throw new Obstacle(
    open === undefined
      ? "there is no initial state"
      : `${quote(scenario.model.variables[open].name)} can start in several ways`,
  );
}

function checkNoChoice(
  { scenario, manager, layout, encoder }: EncodingContext,
  system: System,
  { steps, initial }: Encoded,
): void {
  if (steps.every(({ choices }) => choices.length === 0)) return;
  const reached = reachedFrom(
    manager,
    initial,
    steps.map(({ unflagged }) => anywhere(unflagged)),
  );
  steps.forEach(({ guard }, event) => {
    for (const choice of system.rule(event).choices ?? []) {
      const where = and(manager, reached, and(manager, guard, encoder.holds(choice.when)));
      if (where === EMPTY) continue;
      const values = layout.valuationAt(firstOf(manager, where, layout.words), system.variables);
      throw requirementWithChoice(scenario, system, choice, event, values);
    }
  });
  steps.forEach(({ choices, guard }, event) => {
    const choice = choices.find(({ where }) => meets(manager, reached, and(manager, guard, where)));
    if (choice)
      throw new Obstacle(
        `${quote(scenario.model.variables[choice.location].name)} has a choice of edges on ${quote(scenario.events.names[event])}`,
      );
  });
}

export function encoded(frame: EncodingContext, system: System): Encoded {
  const initial = initialOf(system, frame.encoder);
  checkOneStart(frame, system, initial);
  const steps = frame.scenario.events.names.map((_, event) => stepOf(system, event, frame.encoder));
  checkNoChoice(frame, system, { steps, initial });
  return { steps, initial };
}

export function buildSymbolicPlant(scenario: Scenario, manager: BddManager, order: readonly number[]): SymbolicPlant {
  const { plant, events, model } = scenario;

  manager.stage = "the plant";
  const layout = new BitLayout(scenario, order);
  const frame = { scenario, manager, layout, encoder: new Encoder(manager, layout, model.variables) };
  events.names.forEach((name, event) => {
    if (!events.observable[event] && stepOf(plant, event, frame.encoder).guard !== EMPTY)
      throw new Obstacle(`the event ${quote(name)} is unobservable`);
  });
  // Whatever cannot be encoded must show now, while the other engine can still take over.
  for (const condition of [scenario.unsafe, plant.marked]) frame.encoder.holds(condition);
  return { ...frame, ...encoded(frame, plant) };
}
