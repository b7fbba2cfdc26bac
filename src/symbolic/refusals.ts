// Finds the string that shows why a scenario is refused.
import type { InputError } from "../base/errors.js";
import { cycleIn } from "../diagrams/cycles.js";
import { and, orAll } from "../diagrams/logic.js";
import { holds, setOf } from "../diagrams/points.js";
import { anyStep, preimage } from "../diagrams/relations.js";
import { type Diagram, EMPTY } from "../diagrams/store.js";
import { forcedForEver, noNonblockingSupervisor, noSafeSupervisor, notAdmissible } from "../scenario/refusals.js";
import type { Pairs } from "./pairs.js";
import { pathTo } from "./paths.js";
import type { Encoded, Frame } from "./plant.js";
import type { Demands } from "./synthesis.js";

/** Uncontrollable events reach `blocking` or, if that is empty, a bad state. */
export function noSupervisor(
  frame: Frame,
  { system, bad }: Demands,
  { steps, initial }: Encoded,
  blocking: Diagram,
): InputError {
  const { scenario, layout, encoder } = frame;
  const relations = steps.map(({ relation }, event) => (scenario.events.controllable[event] ? EMPTY : relation));
  const { events, points } = pathTo(frame, initial, relations, blocking === EMPTY ? encoder.holds(bad) : blocking);
  const [after, before] = points
    .slice(-2)
    .reverse()
    .map((point) => layout.valuationAt(point, system.variables));
  return blocking === EMPTY
    ? noSafeSupervisor(scenario, events, before, after)
    : noNonblockingSupervisor(scenario, events, after);
}

/** `unmet` gives, by event, where it can happen although S has no transition for it and cannot disable it. */
export function checkAdmissible(frame: Frame, { start, steps, states }: Pairs, unmet: readonly Diagram[]): void {
  const { scenario, store, layout } = frame;
  if (anyStep(store, unmet, preimage)(states) === EMPTY) return;
  const { events, end } = pathTo(frame, start, steps, and(store, states, orAll(store, unmet)), states);
  const event = unmet.findIndex((set) => holds(store, set, end));
  throw notAdmissible(scenario, events, event, layout.valuationAt(end, scenario.supervisor.system.variables));
}

export function checkCommandsEnd(frame: Frame, { variables, start, steps, states }: Pairs): void {
  const { scenario, store, layout } = frame;
  const commands = steps.map((relation, event) => (scenario.events.forced[event] ? relation : EMPTY));
  const cycle = cycleIn(store, states, commands, layout.words);
  if (!cycle) return;
  const { events } = pathTo(frame, start, steps, setOf(store, cycle.start, layout.flagged(variables)), states);
  throw forcedForEver(scenario, events, cycle.moves);
}
