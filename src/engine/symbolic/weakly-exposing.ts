// The weakly exposing region, by its complement: the greatest set of places from which insertions lead to one that can
// wait. Each round takes a few passes over the set. Where no insertion can help, a loss spreads by saturation.

import { groupedBy } from "../../base/arrays.js";
import { type GuardedRelation, predecessorsBy } from "../../bdd/guarded-relations.js";
import { and, not, or, orAll, without } from "../../bdd/logic.js";
import { type Bdd, EMPTY } from "../../bdd/manager.js";
import { preimage } from "../../bdd/relations.js";
import { leadingTo, reachedFrom } from "../../bdd/saturation.js";
import { ERASE, INSERT, PASS, REPLACE } from "../actions.js";
import { holdableEvents } from "../powers.js";
import { type Arcs, type PlaceGraph, withAnyArc } from "./structure.js";

/** The places that are not weakly exposing, and those among them at which the attacker need not insert at once. */
export interface Region {
  readonly safe: Bdd;
  readonly canWait: Bdd;
}

/**
 * The region within `places`, which may be any set that is closed under quiet arcs. The places of `pinned`, exposing or
 * not, count as safe and able to wait.
 */
export function regionOf(structure: PlaceGraph, pinned: Bdd = EMPTY, places = structure.undetected()): Region {
  const { manager, quiet, exposing, attacker, counters, loop } = structure;
  manager.stage = "the weakly exposing region";
  const holdable = holdableEvents({ events: loop.plant.scenario.events, attacker });
  const unavoidable = (list: readonly Arcs[], wanted: number): Arcs[] =>
    list.filter(({ action, event }) => action === wanted && holdable[event] === 0);
  const passes = unavoidable(quiet, PASS);
  /** The other quiet replies to each event. A replacement that raises the alarm is never better than passing. */
  const evasions = groupedBy([...unavoidable(quiet, ERASE), ...unavoidable(quiet, REPLACE)], ({ event }) => [event]);
  const insertions = attacker.interruptible ? [] : quiet.filter(({ action }) => action === INSERT);
  /** The pass arcs that would raise the alarm, each as a move that stays where it is. */
  const alarms = unavoidable(exposing, PASS).map(({ event, from, guard, relation }) => ({
    event,
    from,
    relation: without(manager, guard, preimage(manager, pinned, relation)),
  }));
  /** Among the places at which an event can be passed, those at which it has no other quiet reply. */
  function withoutEvasion(event: number): Bdd {
    const replies = evasions.get(event) ?? [];
    if (replies.some(({ action }) => action === ERASE)) return counters.exhausted;
    return not(manager, withAnyArc(manager, replies));
  }
  const inescapable = (list: readonly (GuardedRelation & { event: number })[]): GuardedRelation[] =>
    list.flatMap(({ event, from, relation }) => {
      const cornered = and(manager, from, withoutEvasion(event));
      return cornered === EMPTY ? [] : { relation, from: cornered };
    });
  const beforePass = predecessorsBy(manager, inescapable(passes));
  const beforeInsertion = predecessorsBy(manager, insertions);
  const contested = without(manager, places, pinned);

  /** The places of `among` at which the plant can do an event whose every reply leads into `lost` or raises the alarm. */
  function caught(lost: Bdd, among: Bdd): Bdd {
    let found = and(manager, among, beforePass(lost));
    for (const [event, replies] of evasions) {
      const losing = replies.map(({ relation }) => preimage(manager, lost, relation));
      let doomed = and(manager, among, orAll(manager, losing));
      for (const [at, { from, guard }] of replies.entries()) {
        const escaping = without(manager, and(manager, doomed, guard), losing[at]);
        doomed = without(manager, doomed, and(manager, escaping, from));
      }
      if (doomed === EMPTY) continue;
      const of = (arcs: { event: number }): boolean => arcs.event === event;
      const losses = [
        ...passes
          .filter(of)
          .map(({ from, relation }) => and(manager, and(manager, doomed, from), preimage(manager, lost, relation))),
        ...alarms.filter(of).map(({ from, relation }) => and(manager, and(manager, doomed, from), relation)),
      ];
      found = or(manager, found, orAll(manager, losses));
    }
    return found;
  }

  let cannotWait = predecessorsBy(manager, inescapable(alarms))(contested);
  let lost: Bdd = EMPTY;
  for (const floor = manager.size; ; ) {
    const canWait = without(manager, places, cannotWait);
    const safe = leadingTo(manager, canWait, insertions, without(manager, places, lost));
    const fallen = without(manager, places, safe);
    if (fallen === lost) return { safe, canWait };
    const cornered = without(manager, contested, beforeInsertion(safe));
    lost = leadingTo(manager, fallen, inescapable(passes), or(manager, cornered, fallen));
    cannotWait = or(manager, or(manager, cannotWait, lost), caught(lost, without(manager, contested, cannotWait)));
    [lost, cannotWait] = manager.collect(floor, [lost, cannotWait]);
  }
}

/** What usable arcs reach from the start: the places of A^ss. */
export function usablyReached(structure: PlaceGraph, { safe, canWait }: Region): Bdd {
  const { manager, quiet } = structure;
  if (canWait === structure.undetected()) return canWait;
  manager.stage = "the stealthy substructure";
  const usable = quiet.map(({ action, from, relation }) => ({
    relation,
    from: action === INSERT || safe === canWait ? from : and(manager, from, canWait),
  }));
  // Doing nothing is stealthy, so all places that need no attack are among them.
  return reachedFrom(manager, structure.undisturbed(), usable, safe);
}
