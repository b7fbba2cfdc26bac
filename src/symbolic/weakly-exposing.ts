// The weakly exposing region, by its complement: the greatest set of places from which insertions lead to one that can
// wait. Each round takes a few passes over the set. Where no insertion can help, a loss spreads by saturation.
import { and, or, orAll, without } from "../diagrams/logic.js";
import { type Move, predecessorsBy } from "../diagrams/moves.js";
import { preimage } from "../diagrams/relations.js";
import { leadingTo, reachedFrom } from "../diagrams/saturation.js";
import { type Diagram, EMPTY } from "../diagrams/store.js";
import { ERASE, INSERT, PASS } from "../scenario/actions.js";
import type { Arcs, Structure } from "./structure.js";

/** Both hold places before the alarm alone. */
export interface Region {
  readonly safe: Diagram;
  readonly canWait: Diagram;
}

/** The places where `pinned` holds, exposing or not, count as safe and able to wait. */
export function regionOf({ store, quiet, exposing, hidden }: Structure, pinned: Diagram = EMPTY): Region {
  store.stage = "the weakly exposing region";
  const only = (list: readonly Arcs[], wanted: number): Arcs[] => list.filter(({ action }) => action === wanted);
  const [erasures, insertions] = [only(quiet, ERASE), only(quiet, INSERT)];
  const erasable = new Set(erasures.map(({ event }) => event));
  const passes = only(quiet, PASS);
  /** Each as a move that stays where a pass arc would raise the alarm. */
  const alarms = only(exposing, PASS).map(({ event, from, guard, relation }) => ({
    event,
    from,
    relation: without(store, guard, preimage(store, pinned, relation)),
  }));
  const unerasable = (list: readonly (Move & { event: number })[]): Move[] =>
    list.filter(({ event }) => !erasable.has(event));
  const [beforePass, beforeInsertion] = [predecessorsBy(store, unerasable(passes)), predecessorsBy(store, insertions)];
  const contested = without(store, hidden, pinned);

  /** The places among some at which the plant can do an event to which every reply is lost. */
  function caught(lost: Diagram, among: Diagram): Diagram {
    let places = and(store, among, beforePass(lost));
    for (const erasure of erasures) {
      const doomed = and(store, among, preimage(store, lost, erasure.relation));
      if (doomed === EMPTY) continue;
      const of = ({ event }: { event: number }): boolean => event === erasure.event;
      const losses = [
        ...passes
          .filter(of)
          .map(({ from, relation }) => and(store, and(store, doomed, from), preimage(store, lost, relation))),
        ...alarms.filter(of).map(({ from, relation }) => and(store, and(store, doomed, from), relation)),
      ];
      places = or(store, places, orAll(store, losses));
    }
    return places;
  }

  let restless = predecessorsBy(store, unerasable(alarms))(contested);
  let lost: Diagram = EMPTY;
  for (const floor = store.size; ; ) {
    const canWait = without(store, hidden, restless);
    const safe = leadingTo(store, canWait, insertions, without(store, hidden, lost));
    const fallen = without(store, hidden, safe);
    if (fallen === lost) return { safe, canWait };
    const cornered = without(store, contested, beforeInsertion(safe));
    lost = leadingTo(store, fallen, unerasable(passes), or(store, cornered, fallen));
    restless = or(store, or(store, restless, lost), caught(lost, without(store, contested, restless)));
    [lost, restless] = store.collect(floor, [lost, restless]);
  }
}

/** What usable arcs reach from the start: the places of A^ss. */
export function usablyReached({ store, quiet, hidden, undisturbed }: Structure, { safe, canWait }: Region): Diagram {
  if (canWait === hidden) return hidden;
  store.stage = "the stealthy substructure";
  const usable = quiet.map(({ action, from, relation }) => ({
    relation,
    from: action === INSERT || safe === canWait ? from : and(store, from, canWait),
  }));
  // Doing nothing is stealthy, so all places that need no attack are among them.
  return reachedFrom(store, undisturbed, usable, safe);
}
