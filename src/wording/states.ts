// The states and arcs of the paper's structures, written as the paper writes them: ({2},{1}) and g₋.
import type { AttackWord } from "../analysis/attacked-arcs.js";
import { moveOf } from "../analysis/summary.js";
import { componentsOf, possibleValues } from "../analysis/values.js";
import { abridged } from "../base/text.js";
import { notation } from "../engine/actions.js";
import type { Analysis } from "../engine/analysis.js";
import { type Arena, PREEMPTING, WEAKLY_EXPOSING } from "../engine/arena.js";
import { type Valuation, valueName } from "../model/model.js";
import { hasComponents, setText } from "./board.js";

const MOST_DIFFERENCES = 3;

/** A word in the paper's notation. */
export function wordText({ scenario: { events } }: Analysis, { event, action, replacement }: AttackWord): string {
  return notation(events.names[event], action, replacement === undefined ? "" : events.names[replacement]);
}

/** An arc of A in the paper's notation. */
export function arcText(analysis: Analysis, arc: number): string {
  const move = moveOf(analysis, arc);
  return notation(move.event, move.action, move.with);
}

/** A set of states of a plant with many components, by those that differ from `base`: "{… tide=low}". */
function differences({ scenario }: Analysis, states: readonly Valuation[], base: readonly Valuation[]): string {
  const differing = componentsOf(scenario).flatMap(({ variable, name }) => {
    const values = possibleValues(states, variable);
    if (values.length === 0 || values.join() === possibleValues(base, variable).join()) return [];
    return `${name}=${values.map((value) => valueName(scenario.model.variables[variable], value)).join("/")}`;
  });
  return differing.length === 0 ? "{…}" : `{… ${abridged(differing, MOST_DIFFERENCES, " ")}}`;
}

/** Names states. With many components a full name is too long, so it lists only the differences from a nearby state. */
export interface StateNames {
  /** A state of Obs_att. */
  estimate(states: readonly number[]): string;
  /** A state of S_Pa. */
  supervisor(state: number): string;
  /** A state of A. */
  place(place: number): string;
}

/** Names for the states around a place of A. "…" stands for the components that are as in its estimate. */
export function stateNames(analysis: Analysis, around: number): StateNames {
  const { arena, scenario } = analysis;
  const valuesOf = (states: readonly number[]): Valuation[] => states.map((state) => arena.plant.values(state));
  const base = hasComponents(scenario) ? valuesOf(arena.estimate(around)) : undefined;
  const estimate = (states: readonly number[]): string =>
    base ? differences(analysis, valuesOf(states), base) : setText(states.map((state) => arena.plant.name(state)));
  function supervisor(state: number): string {
    if (arena.supervisor.isAlarm(state)) return "y∅";
    const [own, believed] = [arena.supervisor.ownState(state), arena.supervisor.beliefNames(state)];
    if (believed.length === 0) return own;
    const belief = base ? differences(analysis, arena.supervisor.beliefs(state), base) : setText(believed);
    return belief + (own && `|${own}`);
  }
  function place(at: number): string {
    const left = Object.entries(arena.remaining(at)).map(([bound, count]) => `${bound}=${count}`);
    return `(${[estimate(arena.estimate(at)), supervisor(arena.supervisorState(at)), ...left].join(",")})`;
  }
  return { estimate, supervisor, place };
}

export type StateKind = "target" | "exposing" | "weakly exposing" | "preempting";

/** What a state of A is, in the paper's words. One that is exposing is weakly exposing too, which goes without saying. */
export function stateKinds(arena: Arena, place: number): StateKind[] {
  const target: StateKind[] = arena.isTarget(place) ? ["target"] : [];
  if (arena.isExposing(place)) return [...target, "exposing"];
  const standing = arena.standing(place);
  if (standing === WEAKLY_EXPOSING) return [...target, "weakly exposing"];
  return standing === PREEMPTING ? [...target, "preempting"] : target;
}
