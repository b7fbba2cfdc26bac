// The order of the variables, from those that each event uses together.
import { type Hyperedge, orderOf } from "../../bdd/order.js";
import { variablesOfRule } from "../../model/system.js";
import type { Scenario } from "../../scenario/scenario.js";

/** Orders to try, the likeliest first. One can cost a hundred times as much as the next, and only trying tells. */
export function variableOrders({ model, events, plant, supervisor }: Scenario): number[][] {
  const systems = [...new Set([plant, supervisor.system])];
  const flags = new Set(systems.flatMap(({ broken }) => broken ?? []));
  const variables = [...new Set(systems.flatMap((system) => system.variables))]
    .filter((variable) => !flags.has(variable) && model.variables[variable].max > model.variables[variable].min)
    .sort((a, b) => a - b);
  const positions = new Map(variables.map((variable, position) => [variable, position]));
  const edges = events.names.flatMap((_, event): Hyperedge[] => {
    const used = new Set(systems.flatMap((system) => system.rules(event).flatMap(variablesOfRule)));
    const members = [...used].flatMap((variable) => positions.get(variable) ?? []);
    return members.length > 1 ? [{ members, weight: 1 / (members.length - 1) }] : [];
  });
  const pulled = orderOf(variables.length, edges).map((position) => variables[position]);
  // Whether a step sets the flag can depend on any variable. A relation that leaves it out elsewhere needs it last.
  return [pulled, pulled.toReversed(), variables].map((order) => [...order, ...flags]);
}
