// The most permissive supervisor that keeps H from bad states and, if asked, from blocking. Each round is two or three
// saturations, and there is one more for each time that removing blocking states makes others block.
import { Counter } from "../diagrams/counting.js";
import { and, meets, not, or, simplified, without } from "../diagrams/logic.js";
import { anywhere, predecessorsBy } from "../diagrams/moves.js";
import { preimage, type Relation } from "../diagrams/relations.js";
import { leadingTo, reachedFrom } from "../diagrams/saturation.js";
import { ALL, type Diagram, EMPTY } from "../diagrams/store.js";
import type { Controller } from "../scenario/scenario.js";
import type { Encoded, Frame } from "./plant.js";

export type Demands = Extract<Controller, { kind: "synthesized" }>;

/** The states of H that the supervisor lets it reach. If there is no supervisor there are none, and `blocking` may say why. */
export function goodStates(
  { scenario, store, encoder }: Frame,
  { system, bad, nonblocking }: Demands,
  { steps, initial }: Encoded,
): { good: Diagram; blocking: Diagram } {
  store.stage = "the synthesis";
  const isUncontrollable = (_: unknown, event: number): boolean => !scenario.events.controllable[event];
  const [badStates, marked] = [encoder.holds(bad), encoder.holds(system.marked)];
  if (meets(store, initial, badStates)) return { good: EMPTY, blocking: EMPTY };
  const sound = steps.map(({ unflagged, breaks }) => anywhere(without(store, unflagged, breaks)));
  const uncontrollable = sound.filter(isUncontrollable);
  const breaking = steps.filter(isUncontrollable).map(({ guard, breaks }) => anywhere(and(store, guard, breaks)));

  const intact = system.broken === undefined ? ALL : encoder.is(system.broken, 0);
  const floor = store.size;
  let good = reachedFrom(store, initial, sound, simplified(store, not(store, badStates), intact));
  let lost = or(
    store,
    predecessorsBy(store, breaking)(good),
    and(store, good, predecessorsBy(store, uncontrollable)(badStates)),
  );
  for (let isBlocking = false; ; isBlocking = true) {
    if (lost !== EMPTY) {
      good = without(store, good, leadingTo(store, lost, uncontrollable, good));
      if (!meets(store, initial, good)) return { good: EMPTY, blocking: isBlocking ? lost : EMPTY };
      good = reachedFrom(store, initial, sound, good);
    }
    lost = nonblocking ? without(store, good, leadingTo(store, and(store, good, marked), sound, good)) : EMPTY;
    [good, lost] = store.collect(floor, [good, lost]);
    if (lost === EMPTY) return { good, blocking: EMPTY };
  }
}

/**
 * S, by event: the steps that stay within `good`, right for the states of `good`. Most events never leave it, and keep
 * their small relations. The others get the least extra guard that is easy to find.
 */
export function keepingTo(
  { scenario, store, layout }: Frame,
  { system }: Demands,
  { steps }: Encoded,
  good: Diagram,
): Relation[] {
  const { controllable } = scenario.events;
  const sound = steps.map(({ unflagged, breaks }, event) =>
    controllable[event] ? without(store, unflagged, breaks) : EMPTY,
  );
  const leaving = new Counter(store, layout.flagged(system.variables)).steps(
    good,
    sound.map(anywhere),
    not(store, good),
  );
  return steps.map(({ unflagged, guard, breaks }, event) => {
    if (!controllable[event]) return unflagged;
    if (leaving[event] === 0n) return sound[event];
    const care = and(store, good, without(store, guard, breaks));
    return and(store, sound[event], simplified(store, preimage(store, good, unflagged), care));
  });
}

/** S for a plain plant that starts lost: it still blocks only the controllable events that lead to a lost state. */
export function delaying({ scenario, store, encoder }: Frame, { bad }: Demands, { steps }: Encoded): Relation[] {
  const { controllable } = scenario.events;
  const relations = steps.map(({ relation }) => relation);
  const lost = leadingTo(store, encoder.holds(bad), relations.filter((_, event) => !controllable[event]).map(anywhere));
  return relations.map((relation, event) =>
    controllable[event] ? without(store, relation, preimage(store, lost, relation)) : relation,
  );
}
