// The plant as relations, and what keeps a plant from this engine: an estimate must always be a single state.

import { quote } from "../base/text.js";
import { and, meets } from "../diagrams/logic.js";
import { anywhere } from "../diagrams/moves.js";
import { firstOf, setOf } from "../diagrams/points.js";
import { reachedFrom } from "../diagrams/saturation.js";
import { type Diagram, EMPTY, type Store } from "../diagrams/store.js";
import type { System } from "../model/system.js";
import { requirementWithChoice } from "../scenario/refusals.js";
import type { Scenario } from "../scenario/scenario.js";
import { Encoder } from "./encoding.js";
import { Layout } from "./layout.js";
import { Obstacle } from "./obstacle.js";
import { initialOf, type Step, stepOf } from "./steps.js";

export interface Encoded {
  /** By event. */
  readonly steps: readonly Step[];
  /** One state. */
  readonly initial: Diagram;
}

export interface Frame {
  readonly scenario: Scenario;
  readonly store: Store;
  readonly layout: Layout;
  readonly encoder: Encoder;
}

export interface SymbolicPlant extends Frame, Encoded {}

function checkOneStart({ scenario, store, layout, encoder }: Frame, system: System, initial: Diagram): void {
  const first = firstOf(store, initial, layout.words);
  if (setOf(store, first, layout.flagged(system.variables)) === initial) return;
  const open = system.variables.find(
    (variable) => and(store, initial, encoder.is(variable, layout.valueAt(first, variable))) !== initial,
  );
  throw new Obstacle(
    open === undefined
      ? "there is no initial state"
      : `${quote(scenario.model.variables[open].name)} can start in several ways`,
  );
}

function checkNoChoice({ scenario, store, layout, encoder }: Frame, system: System, { steps, initial }: Encoded): void {
  if (steps.every(({ choices }) => choices.length === 0)) return;
  const reached = reachedFrom(
    store,
    initial,
    steps.map(({ unflagged }) => anywhere(unflagged)),
  );
  steps.forEach(({ guard }, event) => {
    for (const choice of system.rule(event).choices ?? []) {
      const where = and(store, reached, and(store, guard, encoder.holds(choice.when)));
      if (where === EMPTY) continue;
      const values = layout.valuationAt(firstOf(store, where, layout.words), system.variables);
      throw requirementWithChoice(scenario, system, choice, event, values);
    }
  });
  steps.forEach(({ choices, guard }, event) => {
    const choice = choices.find(({ where }) => meets(store, reached, and(store, guard, where)));
    if (choice)
      throw new Obstacle(
        `${quote(scenario.model.variables[choice.location].name)} has a choice of edges on ${quote(scenario.events.names[event])}`,
      );
  });
}

export function encoded(frame: Frame, system: System): Encoded {
  const initial = initialOf(system, frame.encoder);
  checkOneStart(frame, system, initial);
  const steps = frame.scenario.events.names.map((_, event) => stepOf(system, event, frame.encoder));
  checkNoChoice(frame, system, { steps, initial });
  return { steps, initial };
}

export function buildPlant(scenario: Scenario, store: Store, order: readonly number[]): SymbolicPlant {
  const { plant, events, model } = scenario;

  store.stage = "the plant";
  const layout = new Layout(scenario, order);
  const frame = { scenario, store, layout, encoder: new Encoder(store, layout, model.variables) };
  events.names.forEach((name, event) => {
    if (!events.observable[event] && stepOf(plant, event, frame.encoder).guard !== EMPTY)
      throw new Obstacle(`the event ${quote(name)} is unobservable`);
  });
  // Whatever cannot be encoded must show now, while the other engine can still take over.
  for (const condition of [scenario.unsafe, plant.marked]) frame.encoder.holds(condition);
  return { ...frame, ...encoded(frame, plant) };
}
