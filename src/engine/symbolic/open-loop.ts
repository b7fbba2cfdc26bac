// What the plant can do with no supervisor, and where it comes to a halt with one.

import { once } from "../../base/cached.js";
import { holds } from "../../bdd/assignments.js";
import { Counter } from "../../bdd/counting.js";
import { anywhere, predecessorsBy } from "../../bdd/guarded-relations.js";
import { and, meets, or, without } from "../../bdd/logic.js";
import { type Bdd, EMPTY } from "../../bdd/manager.js";
import { reachedFrom } from "../../bdd/saturation.js";
import { type Expression, TRUE } from "../../model/expression.js";
import { supervisorEnds } from "../../scenario/scenario.js";
import type { Deadlock } from "../analysis.js";
import { pathTo } from "./paths.js";
import { type SymbolicPlant, whereChosen } from "./plant.js";
import type { SymbolicLoop } from "./supervisor.js";

/** In nodes. The search only looks for slips, so it must not cost much more than the analysis does. */
const ALLOWANCE = 10_000;

/** The values that each variable has in some state of a set. It visits each node once. */
function valuesIn(
  { manager, layout, scenario }: SymbolicPlant,
  variables: readonly number[],
  set: Bdd,
): Map<number, Set<number>> {
  const found = new Map<number, Set<number>>();
  const ordered = variables.toSorted((a, b) => (layout.levels[a][0] ?? 0) - (layout.levels[b][0] ?? 0));
  let cut = new Set([set]);
  for (const variable of ordered) {
    const [values, below] = [new Set<number>(), new Set<Bdd>()];
    const levels = layout.levels[variable];
    const walk = (node: Bdd, bit: number, code: number): void => {
      if (node === EMPTY) return;
      if (bit === levels.length) {
        values.add(scenario.model.variables[variable].min + code);
        below.add(node);
        return;
      }
      walk(manager.low(node, levels[bit]), bit + 1, 2 * code);
      walk(manager.high(node, levels[bit]), bit + 1, 2 * code + 1);
    };
    for (const node of cut) walk(node, 0, 0);
    found.set(variable, values);
    cut = below;
  }
  return found;
}

/** What some state of a set shows. */
export interface Census {
  reaches(condition: Expression): boolean;
  canOccur(event: number): boolean;
}

export function censusOf(plant: SymbolicPlant, variables: readonly number[], set: Bdd): Census {
  const { manager, layout, encoder, steps } = plant;
  const values = once(() => valuesIn(plant, variables, set));
  const occurring = once(() =>
    new Counter(manager, layout.flagged(variables)).steps(
      set,
      steps.map(({ guard }) => anywhere(guard)),
    ),
  );
  return {
    reaches: (condition) =>
      condition.op === "in"
        ? condition.values.some((value) => values().get(condition.variable)?.has(value))
        : meets(manager, set, encoder.holds(condition)),
    canOccur: (event) => occurring()[event] > 0n,
  };
}

/** Of all that the plant reaches with no supervisor, unless that is dear to find. */
export function openLoopOf(plant: SymbolicPlant): Census | undefined {
  const { scenario, manager, steps, initial } = plant;
  manager.stage = "the plant with no supervisor";
  const moves = steps.map(({ relation }) => anywhere(relation));
  const reached = manager.attempt(ALLOWANCE + manager.work / 4, () => reachedFrom(manager, initial, moves));
  // Past a requirement's choice of edges, the relations follow only the first.
  return reached === undefined || meets(manager, reached, whereChosen(manager, plant.choices))
    ? undefined
    : censusOf(plant, scenario.plant.variables, reached);
}

export function deadlockOf({ plant, pairs: { start, steps, states } }: SymbolicLoop): Deadlock | undefined {
  const { scenario, manager, encoder } = plant;
  const { marked } = scenario.plant;
  const halted = without(manager, states, predecessorsBy(manager, steps)(states));
  if (halted === EMPTY) return undefined;
  const held = plant.steps.reduce((set, { guard }) => or(manager, set, and(manager, halted, guard)), EMPTY);
  const unmarked = marked === TRUE ? halted : without(manager, halted, encoder.holds(marked));
  const stuck = or(manager, unmarked, without(manager, held, encoder.holds(supervisorEnds(scenario))));
  if (stuck === EMPTY) return undefined;
  const { events, end } = pathTo(plant, start, steps, stuck, states);
  return {
    string: events,
    disabled: plant.steps.flatMap(({ guard }, event) => (holds(manager, guard, end) ? event : [])),
  };
}
