// The board: one state of a run as a row for each component, with its true value and what the supervisor believes.

import { type Component, componentsOf, possibleValues } from "../analysis/values.js";
import type { LoopState } from "../analysis/witness-run.js";
import { cached } from "../base/cached.js";
import { abridged } from "../base/text.js";
import type { Analysis } from "../engine/analysis.js";
import { variablesOf } from "../model/expression.js";
import { type Valuation, valueName } from "../model/model.js";
import type { Scenario } from "../scenario/scenario.js";

export interface BoardRow extends Component {
  readonly truth: string;
  /** The component's true value before the move, if the move changed it. */
  readonly was?: string;
  /** The values that the supervisor thinks it may have. None on the alarm, and if it keeps no copy of the plant. */
  readonly believed: readonly string[];
  /** Whether the supervisor holds a belief that rules the truth out. */
  readonly differs: boolean;
  /** Whether the move changed its true value or the belief about it. */
  readonly changed: boolean;
  /** Whether a hazard reads it, or a requirement that is broken. */
  readonly isRead: boolean;
}

/** Whether to show the plant variable by variable. A plant of one automaton is shown by its state's name. */
export function hasComponents(scenario: Scenario): boolean {
  const components = componentsOf(scenario);
  return (
    scenario.program !== undefined ||
    components.length > 1 ||
    scenario.model.variables[components[0]?.variable]?.role !== "location"
  );
}

/** The variables that any hazard reads. */
export const readByHazards = cached(
  ({ hazards }: Scenario) => new Set(variablesOf(...hazards.map(({ holds }) => holds))),
);

/** A row for each component, in the model's order. `before` is the situation before the last move. */
export function boardOf({ scenario, arena }: Analysis, now: LoopState, before: LoopState = now): BoardRow[] {
  const [values, earlier] = [now, before].map(({ plantState }) => arena.plant.values(plantState));
  const [beliefs, earlierBeliefs] = [now, before].map((at) => arena.supervisor.beliefs(at.supervisorState));
  const read = readByHazards(scenario);
  return componentsOf(scenario).map(({ variable, name }) => {
    const nameOf = (value: number): string => valueName(scenario.model.variables[variable], value);
    const believed = possibleValues(beliefs, variable);
    const moved = earlier[variable] !== values[variable];
    return {
      variable,
      name,
      truth: nameOf(values[variable]),
      ...(moved && { was: nameOf(earlier[variable]) }),
      believed: believed.map(nameOf),
      differs: believed.length > 0 && !believed.includes(values[variable]),
      changed: moved || (believed.length > 0 && believed.join() !== possibleValues(earlierBeliefs, variable).join()),
      isRead: read.has(variable),
    };
  });
}

/** The rows in order of interest: those that differ, then those that just changed, then those that a hazard reads, then the rest. */
export function byRelevance(rows: readonly BoardRow[]): BoardRow[] {
  const weight = ({ differs, changed, isRead }: BoardRow): number =>
    4 * Number(differs) + 2 * Number(changed) + Number(isRead);
  return rows.toSorted((a, b) => weight(b) - weight(a));
}

/** A set of states or values as the paper writes it, cut short if it is large. */
export function setText(names: readonly string[], most = 6): string {
  return `{${abridged(names, most, ",")}}`;
}

/** The believed value: "closed", or "{closed,ajar}" where the supervisor cannot tell. */
export function believedText({ believed }: BoardRow): string {
  return believed.length > 1 ? setText(believed) : (believed[0] ?? "");
}

/** A text such as "gate.S: closed → ajar" for each component that the move changed in truth. */
export function changesIn(rows: readonly BoardRow[]): string[] {
  return rows.flatMap(({ name, was, truth }) => (was === undefined ? [] : [`${name}: ${was} → ${truth}`]));
}

/** The same texts for some components, from two valuations of the plant. */
export function valueChanges(
  { model }: Scenario,
  components: readonly Component[],
  before: Valuation,
  after: Valuation,
): string[] {
  return components.flatMap(({ variable, name }) => {
    if (before[variable] === after[variable]) return [];
    const [was, is] = [before, after].map((values) => valueName(model.variables[variable], values[variable]));
    return `${name}: ${was} → ${is}`;
  });
}

/** The changes between two states of the plant, without the cost of a board. */
export function changesBetween({ scenario, arena: { plant } }: Analysis, source: number, target: number): string[] {
  return valueChanges(scenario, componentsOf(scenario), plant.values(source), plant.values(target));
}

/** A text such as "gate.S is closed, not ajar" for each component about which the supervisor is wrong. */
export function mistakesIn(rows: readonly BoardRow[]): string[] {
  return rows.filter(({ differs }) => differs).map((row) => `${row.name} is ${believedText(row)}, not ${row.truth}`);
}
