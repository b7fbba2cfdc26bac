// The most permissive supervisor that keeps H from bad states and, if asked, from blocking. Each round is two or three
// saturations, and there is one more for each time that removing blocking states makes others block.
import { Counter } from "../../bdd/counting.js";
import { anywhere, predecessorsBy } from "../../bdd/guarded-relations.js";
import { and, meets, not, or, restrict, without } from "../../bdd/logic.js";
import { ALL, type Bdd, EMPTY } from "../../bdd/manager.js";
import { preimage, type Relation } from "../../bdd/relations.js";
import { leadingTo, reachedFrom } from "../../bdd/saturation.js";
import type { Controller } from "../../scenario/scenario.js";
import type { Encoded, EncodingContext } from "./plant.js";

export type Demands = Extract<Controller, { kind: "synthesized" }>;

/** The states of H that the supervisor lets it reach. If there is no supervisor there are none, and `blocking` may say why. */
export function goodStates(
  { scenario, manager, encoder }: EncodingContext,
  { system, bad, nonblocking }: Demands,
  { steps, initial }: Encoded,
): { good: Bdd; blocking: Bdd } {
  manager.stage = "the synthesis";
  const isUncontrollable = (_: unknown, event: number): boolean => !scenario.events.controllable[event];
  const [badStates, marked] = [encoder.holds(bad), encoder.holds(system.marked)];
  const start = without(manager, initial, badStates);
  if (start === EMPTY) return { good: EMPTY, blocking: EMPTY };
  const sound = steps.map(({ unflagged, breaks }) => anywhere(without(manager, unflagged, breaks)));
  const uncontrollable = sound.filter(isUncontrollable);
  const breaking = steps.filter(isUncontrollable).map(({ guard, breaks }) => anywhere(and(manager, guard, breaks)));

  const intact = system.broken === undefined ? ALL : encoder.is(system.broken, 0);
  const floor = manager.size;
  let good = reachedFrom(manager, start, sound, restrict(manager, not(manager, badStates), intact));
  const canBreak = predecessorsBy(manager, breaking)(good);
  let lost = or(manager, canBreak, and(manager, good, predecessorsBy(manager, uncontrollable)(badStates)));
  for (let isBlocking = false; ; isBlocking = true) {
    if (lost !== EMPTY) {
      const doomed = leadingTo(manager, lost, uncontrollable, good);
      good = without(manager, good, doomed);
      if (!meets(manager, initial, good)) return { good: EMPTY, blocking: isBlocking ? lost : EMPTY };
      // No way to a marked state passes a blocking one, so if only those are gone, the rest is as it was.
      if (isBlocking && doomed === lost) return { good, blocking: EMPTY };
      good = reachedFrom(manager, and(manager, initial, good), sound, good);
    }
    lost = nonblocking ? without(manager, good, leadingTo(manager, and(manager, good, marked), sound, good)) : EMPTY;
    [good, lost] = manager.collect(floor, [good, lost]);
    if (lost === EMPTY) return { good, blocking: EMPTY };
  }
}

/**
 * S's relation for each event: the steps that stay within `good`, with `good` as the care set. Most events never leave
 * it, and keep their small relations. The others get a small extra guard.
 */
export function keepingTo(
  { scenario, manager, layout }: EncodingContext,
  { system }: Demands,
  { steps }: Encoded,
  good: Bdd,
): Relation[] {
  const { controllable } = scenario.events;
  const sound = steps.map(({ unflagged, breaks }, event) =>
    controllable[event] ? without(manager, unflagged, breaks) : EMPTY,
  );
  const counter = new Counter(manager, layout.flagged(system.variables));
  const leaving = counter.steps(good, sound.map(anywhere), not(manager, good));
  return steps.map(({ unflagged, guard, breaks }, event) => {
    if (!controllable[event]) return unflagged;
    if (leaving[event] === 0n) return sound[event];
    const care = and(manager, good, without(manager, guard, breaks));
    return and(manager, sound[event], restrict(manager, preimage(manager, good, unflagged), care));
  });
}

/**
 * S for a plain plant that cannot be kept safe from its start: it still disables the controllable events into losing
 * states.
 */
export function delaying(
  { scenario, manager, encoder }: EncodingContext,
  { bad }: Demands,
  { steps }: Encoded,
): Relation[] {
  const { controllable } = scenario.events;
  const relations = steps.map(({ relation }) => relation);
  const uncontrollable = relations.filter((_, event) => !controllable[event]).map(anywhere);
  const lost = leadingTo(manager, encoder.holds(bad), uncontrollable);
  return relations.map((relation, event) =>
    controllable[event] ? without(manager, relation, preimage(manager, lost, relation)) : relation,
  );
}
