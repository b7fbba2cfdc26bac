// The weakly exposing region, by its complement: the greatest set of places from which insertions lead to one that can
// wait. Each round takes a few passes over the set. Where no insertion can help, a loss spreads by saturation.
import { and, or, without } from "../diagrams/logic.js";
import { anyStep, image, preimage, type Relation } from "../diagrams/relations.js";
import { saturate } from "../diagrams/saturation.js";
import { type Diagram, EMPTY } from "../diagrams/store.js";
import { ERASE, INSERT, PASS } from "../scenario/actions.js";
import type { Arcs, Structure } from "./structure.js";

/** Both hold places before the alarm alone. */
export interface Region {
  readonly safe: Diagram;
  readonly canWait: Diagram;
}

/** The places where `pinned` holds, exposing or not, count as safe and able to wait. */
export function regionOf({ store, arcs, hidden }: Structure, pinned: Diagram = EMPTY): Region {
  store.stage = "the weakly exposing region";
  const erasures = new Map(arcs.flatMap((one) => (one.action === ERASE ? [[one.event, one] as const] : [])));
  const passes = arcs.filter(({ action }) => action === PASS);
  const insertions = arcs.filter(({ action }) => action === INSERT);
  const quiet = (list: readonly Arcs[]): Relation[] =>
    list.flatMap(({ exposes, relation }) => (exposes ? [] : relation));
  const alarming = ({ guard, relation }: Arcs): Diagram => without(store, guard, preimage(store, pinned, relation));
  const unerasable = passes.filter(({ event }) => !erasures.has(event));
  const [beforePass, beforeInsertion] = [unerasable, insertions].map((list) => anyStep(store, quiet(list), preimage));
  const contested = without(store, hidden, pinned);

  /** The places among some at which the plant can do an event to which every reply is lost. */
  function caught(lost: Diagram, among: Diagram): Diagram {
    let places = and(store, among, beforePass(lost));
    for (const pass of passes) {
      const erasure = erasures.get(pass.event);
      if (!erasure) continue;
      const doomed = and(store, among, preimage(store, lost, erasure.relation));
      places = or(
        store,
        places,
        and(store, doomed, pass.exposes ? alarming(pass) : preimage(store, lost, pass.relation)),
      );
    }
    return places;
  }

  const alarms = unerasable.filter(({ exposes }) => exposes).map(alarming);
  let restless = anyStep(store, alarms, preimage)(contested);
  let lost: Diagram = EMPTY;
  for (const floor = store.size; ; ) {
    const canWait = without(store, hidden, restless);
    const safe = saturate(store, canWait, quiet(insertions), preimage, without(store, hidden, lost));
    const cornered = without(store, contested, beforeInsertion(safe));
    const fallen = without(store, hidden, safe);
    if (fallen === lost) return { safe, canWait };
    lost = saturate(store, fallen, quiet(unerasable), preimage, or(store, cornered, fallen));
    restless = or(store, or(store, restless, lost), caught(lost, without(store, contested, restless)));
    [lost, restless] = store.collect(floor, [lost, restless]);
  }
}

/** What usable arcs reach from the start: the places of A^ss. */
export function usablyReached({ store, arcs, hidden, start }: Structure, { safe, canWait }: Region): Diagram {
  if (canWait === hidden) return hidden;
  store.stage = "the stealthy substructure";
  const quiet = arcs.filter(({ exposes }) => !exposes);
  const all = quiet.map(({ relation }) => relation);
  const insertions = quiet.flatMap(({ action, relation }) => (action === INSERT ? relation : []));
  const after = anyStep(store, all, image);
  let waiting = start;
  for (const floor = store.size; ; ) {
    waiting = saturate(store, waiting, all, image, canWait);
    if (safe === canWait) return waiting;
    const reached = saturate(store, or(store, waiting, and(store, after(waiting), safe)), insertions, image, safe);
    if (and(store, reached, canWait) === waiting) return reached;
    [waiting] = store.collect(floor, [and(store, reached, canWait)]);
  }
}
