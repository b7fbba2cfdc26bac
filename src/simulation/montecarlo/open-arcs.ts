import { INSERT } from "../../engine/actions.js";
import { needsPermit, type Playable } from "../policies/moves.js";

/**
 * The arcs that the plant draws among while the attacker waits at a place and overrules the supervisor on some events. They are read off
 * A, which has already settled what is disabled or held back, so no control input has to be made.
 */
export function openArcs({
  arena,
  scenario,
}: Playable): (place: number, plantState: number, overruled: readonly number[]) => readonly number[] {
  if (arena.program) return (place) => arena.arcs(place);
  const { plant } = arena;
  const { observable } = scenario.events;
  /** An event is open if its entry is the number of the present call. */
  const openAt = new Float64Array(observable.length);
  let call = 0;
  return (place, plantState, overruled) => {
    call++;
    for (const arc of arena.arcs(place)) {
      const action = arena.action(arc);
      if (action === INSERT) break;
      if (!needsPermit(action)) openAt[arena.event(arc)] = call;
    }
    for (const event of overruled) openAt[event] = openAt[event] === call ? 0 : call;
    const open: number[] = [];
    for (const arc of plant.arcs(plantState)) {
      const event = plant.event(arc);
      if (openAt[event] === call || observable[event] === 0) open.push(arc);
    }
    return open;
  };
}
