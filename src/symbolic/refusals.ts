// Finds the string that shows why a scenario is refused.
import type { InputError } from "../base/errors.js";
import { cycleIn } from "../diagrams/cycles.js";
import { anywhere, type Move, NO_MOVE, predecessorsBy, taken } from "../diagrams/moves.js";
import { setOf } from "../diagrams/points.js";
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
  const moves = steps.map(({ relation }, event) =>
    scenario.events.controllable[event] ? NO_MOVE : anywhere(relation),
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
export function checkAdmissible(frame: Frame, { start, steps, states }: Pairs, unmet: readonly Move[]): void {
  const { scenario, store, layout } = frame;
  const stuck = predecessorsBy(store, unmet)(states);
  if (stuck === EMPTY) return;
  const { events, end } = pathTo(frame, start, steps, stuck, states);
  const event = unmet.findIndex((move) => taken(store, move, end));
  throw notAdmissible(scenario, events, event, layout.valuationAt(end, scenario.supervisor.system.variables));
}

export function checkCommandsEnd(frame: Frame, { variables, start, steps, states }: Pairs): void {
  const { scenario, store, layout } = frame;
  const commands = steps.map((move, event) => (scenario.events.forced[event] ? move : NO_MOVE));
  const cycle = cycleIn(store, states, commands, layout.words);
  if (!cycle) return;
  const { events } = pathTo(frame, start, steps, setOf(store, cycle.start, layout.flagged(variables)), states);
  throw forcedForEver(scenario, events, cycle.moves);
}
