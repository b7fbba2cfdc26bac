// The supervisor: S, the closed loop Y that it makes with no attack, and what it does with each reading.

import type { Budget } from "../../base/budget.js";
import { once } from "../../base/cached.js";
import { anywhere, type GuardedRelation, NO_RELATION } from "../../bdd/guarded-relations.js";
import { and, exists, not, orAll, restrict, support, without } from "../../bdd/logic.js";
import { ALL, type Bdd, BddManager, EMPTY } from "../../bdd/manager.js";
import { guardOf, type Relation } from "../../bdd/relations.js";
import { reachedFrom } from "../../bdd/saturation.js";
import type { Scenario } from "../../scenario/scenario.js";
import { type Dependence, dependenceOf } from "./divergence.js";
import { variableOrders } from "./order.js";
import type { Pairs } from "./pairs.js";
import { buildSymbolicPlant, encoded, type SymbolicPlant } from "./plant.js";
import { checkAdmissible, checkCommandsEnd, noSupervisor } from "./refusals.js";
import { delaying, goodStates, keepingTo } from "./synthesis.js";

/** What an event is to the supervisor as it runs. */
export interface Reading extends GuardedRelation {
  /** The guard of its relation. Within `from`, that is where the supervisor follows the event. */
  readonly expected: Bdd;
  /** Where S has no transition for it. */
  readonly unlisted: Bdd;
}

/** S, by its steps, and all that it can reach if that is known. */
interface Control {
  readonly relations: readonly Relation[];
  readonly initial: Bdd;
  readonly reached?: Bdd;
}

function controlOf(plant: SymbolicPlant): Control {
  const { scenario } = plant;
  const { supervisor } = scenario;
  const own = supervisor.system === scenario.plant ? plant : encoded(plant, supervisor.system);
  const { initial } = own;
  if (supervisor.kind !== "synthesized") return { initial, relations: own.steps.map(({ relation }) => relation) };
  const { good, blocking } = goodStates(plant, supervisor, own);
  if (good !== EMPTY) return { initial, relations: keepingTo(plant, supervisor, own, good), reached: good };
  if (supervisor.nonblocking || !supervisor.system.modules) throw noSupervisor(plant, supervisor, own, blocking);
  return { initial, relations: delaying(plant, supervisor, own) };
}

export class SymbolicLoop {
  readonly pairs: Pairs;
  /** The supervisor as it runs, which is Y or, with no monitor, S alone. */
  readonly variables: readonly number[];
  readonly events: readonly Reading[];
  readonly start: Bdd;
  readonly dependence: () => Dependence = once(() => dependenceOf(this));
  private readonly disabledSets: Bdd[] = [];
  private readonly beliefLevels: Uint8Array;
  private readonly forget: (set: Bdd) => Bdd;

  /** Refuses a supervisor that does not exist or is not admissible, and commands that never end. */
  constructor(readonly plant: SymbolicPlant) {
    const { scenario, manager, layout, steps } = plant;
    const { controllable, forced } = scenario.events;
    const { system, kind } = scenario.supervisor;
    const control = controlOf(plant);
    manager.stage = "the supervisor";
    const listed = control.relations.map((relation) => guardOf(manager, relation));
    const pending = orAll(
      manager,
      steps.map(({ guard }, event) => (forced[event] ? and(manager, guard, listed[event]) : EMPTY)),
    );
    const free = not(manager, pending);
    const unheld = (relation: Relation, event: number): GuardedRelation => ({
      relation,
      from: forced[event] ? ALL : free,
    });

    const pairSteps = control.relations.map((relation, event) =>
      unheld(kind === "synthesized" ? relation : and(manager, steps[event].relation, relation), event),
    );
    const start = and(manager, plant.initial, control.initial);
    this.pairs = {
      variables: [...new Set([...scenario.plant.variables, ...system.variables])],
      steps: pairSteps,
      start,
      states: (pending === EMPTY && control.reached) || reachedFrom(manager, start, pairSteps),
    };
    const unmet = steps.map(({ guard }, event) =>
      controllable[event] ? NO_RELATION : unheld(without(manager, guard, listed[event]), event),
    );
    checkAdmissible(plant, this.pairs, unmet);
    if (pending !== EMPTY) checkCommandsEnd(plant, this.pairs);

    const hasMonitor = scenario.monitor === "model";
    this.variables = hasMonitor ? this.pairs.variables : system.variables;
    this.start = hasMonitor ? start : control.initial;
    this.events = (hasMonitor ? pairSteps : control.relations.map(anywhere)).map((move, event) => ({
      ...move,
      expected: guardOf(manager, move.relation),
      unlisted: not(manager, listed[event]),
    }));
    const own = new Set(system.variables);
    this.beliefLevels = layout.flagged(scenario.plant.variables.filter((variable) => !own.has(variable)));
    this.forget = exists(manager, this.beliefLevels);
  }

  /** Where the supervisor disables an event. Under `unlisted: allowed`, the first call for each may pass over all of Y. */
  disabled(event: number): Bdd {
    this.disabledSets[event] ??= this.findDisabled(event);
    return this.disabledSets[event];
  }

  private findDisabled(event: number): Bdd {
    const { scenario, manager, steps } = this.plant;
    const { unlisted } = this.events[event];
    if (!scenario.events.controllable[event]) return EMPTY;
    if (scenario.unlisted === "disabled") return unlisted;
    const { guard } = steps[event];
    const blocked = and(manager, unlisted, guard);
    const isOwn = ![...support(manager, guard)].some((level) => this.beliefLevels[level]);
    if (isOwn) return blocked;
    return and(
      manager,
      unlisted,
      restrict(
        manager,
        this.forget(and(manager, this.pairs.states, blocked)),
        and(manager, this.forget(this.pairs.states), unlisted),
      ),
    );
  }
}

/** In nodes. Each order is tried within the first, then each within the second, and then the likeliest with no limit. */
const ALLOWANCES = [2_000_000, 16_000_000];

export function buildSymbolicLoop(scenario: Scenario, budget: Budget): SymbolicLoop {
  const orders = variableOrders(scenario);
  for (const allowance of ALLOWANCES) {
    for (const order of orders) {
      const manager = new BddManager(budget);
      const loop = manager.attempt(allowance, () => new SymbolicLoop(buildSymbolicPlant(scenario, manager, order)));
      if (loop) return loop;
    }
  }
  return new SymbolicLoop(buildSymbolicPlant(scenario, new BddManager(budget), orders[0]));
}
