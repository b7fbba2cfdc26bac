// A witness is a string of A, in which the plant's state is only an estimate. This gives it a true run of the plant.
import { INSERT } from "../engine/actions.js";
import type { Analysis } from "../engine/analysis.js";

/** The plant's state at a late alarm, and the arcs that do the damage from there. Other verdicts have no arcs. */
export function aftermath({ arena, verdict, findWitness }: Analysis): { source: number; arcs: readonly number[] } {
  const { start = 0, arcs = [] } = findWitness() ?? {};
  const last = arcs.length === 0 ? start : arena.target(arcs[arcs.length - 1]);
  return (verdict === "late-alarm" && arena.aftermath(last)) || { source: arena.estimate(last)[0], arcs: [] };
}

/** One move of the witness: an arc of A, an arc of the plant, or both. */
export interface WitnessMove {
  /** The arc of A, or -1 for an unobservable move, and for those that follow the alarm. */
  readonly attackArc: number;
  /** The plant's arc, or -1 for an insertion. */
  readonly plantArc: number;
}

interface Trail {
  readonly state: number;
  readonly move?: WitnessMove;
  readonly before?: Trail;
}

/** A run that shows the witness and ends in an unsafe state. The cost is the sum of the sizes of its estimates. */
export function realize(analysis: Analysis): { start: number; initial: number; moves: WitnessMove[] } {
  const { arena, scenario } = analysis;
  const { plant } = arena;
  const extend = (
    before: Trail,
    into: Map<number, Trail>,
    attackArc: number,
    takes: (event: number) => boolean,
  ): void => {
    for (const plantArc of plant.arcs(before.state)) {
      if (!takes(plant.event(plantArc))) continue;
      const state = plant.target(plantArc);
      if (!into.has(state)) into.set(state, { state, move: { attackArc, plantArc }, before });
    }
  };
  const close = (layer: Map<number, Trail>): void => {
    for (const trail of layer.values()) extend(trail, layer, -1, (event) => !scenario.events.observable[event]);
  };

  // Unobservable moves come just before the next observable one, since the plant cannot interrupt insertions.
  const { start = 0, arcs = [] } = analysis.findWitness() ?? {};
  const initial = arena.initialStates?.(start) ?? arena.estimate(start);
  let layer = new Map(initial.map((state): [number, Trail] => [state, { state }]));
  for (const attackArc of arcs) {
    const next = new Map<number, Trail>();
    if (arena.action(attackArc) === INSERT) {
      for (const [state, before] of layer) next.set(state, { state, move: { attackArc, plantArc: -1 }, before });
    } else {
      close(layer);
      for (const trail of layer.values()) extend(trail, next, attackArc, (event) => event === arena.event(attackArc));
    }
    layer = next;
  }
  close(layer);

  const ending = aftermath(analysis);
  const nearest = ending.arcs.length === 0 ? [...layer.keys()].find((state) => plant.isUnsafe(state)) : undefined;
  const moves: WitnessMove[] = [];
  let trail = layer.get(nearest ?? ending.source) as Trail;
  for (; trail.before && trail.move; trail = trail.before) moves.push(trail.move);
  return {
    start,
    initial: trail.state,
    moves: [...moves.reverse(), ...ending.arcs.map((plantArc) => ({ attackArc: -1, plantArc }))],
  };
}
