// Finds the string that shows why a scenario is refused.
import type { InputError } from "../../base/errors.js";
import { setOf } from "../../bdd/assignments.js";
import { cycleIn } from "../../bdd/cycles.js";
import { anywhere, type GuardedRelation, NO_RELATION, predecessorsBy, taken } from "../../bdd/guarded-relations.js";
import { type Bdd, EMPTY } from "../../bdd/manager.js";
import { forcedForEver, noNonblockingSupervisor, noSafeSupervisor, notAdmissible } from "../refusals.js";
import type { Pairs } from "./pairs.js";
import { pathTo } from "./paths.js";
import type { Encoded, EncodingContext } from "./plant.js";
import type { Demands } from "./synthesis.js";

/** Uncontrollable events reach `blocking` or, if that is empty, a bad state. */
export function noSupervisor(
  frame: EncodingContext,
  { system, bad }: Demands,
  { steps, initial }: Encoded,
  blocking: Bdd,
): InputError {
  const { scenario, layout, encoder } = frame;
  const moves = steps.map(({ relation }, event) =>
    scenario.events.controllable[event] ? NO_RELATION : anywhere(relation),
  );
  const { events, points } = pathTo(frame, initial, moves, blocking === EMPTY ? encoder.holds(bad) : blocking);
  const [after, before] = points
    .slice(-2)
    .reverse()
    .map((point) => layout.valuationAt(point, system.variables));
  return blocking === EMPTY
    ? noSafeSupervisor(scenario, events, before, after)
    : noNonblockingSupervisor(scenario, events, after);
}

/** `unmet` gives, by event, where it can happen although S has no transition for it and cannot disable it. */
export function checkAdmissible(
  frame: EncodingContext,
  { start, steps, states }: Pairs,
  unmet: readonly GuardedRelation[],
): void {
  const { scenario, manager, layout } = frame;
  const stuck = predecessorsBy(manager, unmet)(states);
  if (stuck === EMPTY) return;
  const { events, end } = pathTo(frame, start, steps, stuck, states);
  const event = unmet.findIndex((move) => taken(manager, move, end));
  throw notAdmissible(scenario, events, event, layout.valuationAt(end, scenario.supervisor.system.variables));
}

export function checkCommandsEnd(frame: EncodingContext, { variables, start, steps, states }: Pairs): void {
  const { scenario, manager, layout } = frame;
  const commands = steps.map((move, event) => (scenario.events.forced[event] ? move : NO_RELATION));
  const cycle = cycleIn(manager, states, commands, layout.words);
  if (!cycle) return;
  const { events } = pathTo(frame, start, steps, setOf(manager, cycle.start, layout.flagged(variables)), states);
  throw forcedForEver(scenario, events, cycle.moves);
}
