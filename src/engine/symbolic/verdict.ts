// The verdict, and the objective that its witness follows.

import { cached, once } from "../../base/cached.js";
import { successorsOf } from "../../bdd/guarded-relations.js";
import { and, meets, restrict } from "../../bdd/logic.js";
import { ALL, type Bdd, EMPTY } from "../../bdd/manager.js";
import { preimage } from "../../bdd/relations.js";
import { leadingTo } from "../../bdd/saturation.js";
import type { Expression } from "../../model/expression.js";
import { INSERT, PASS } from "../actions.js";
import type { ArcKind } from "../arena.js";
import { climb, type Verdict } from "../verdicts.js";
import type { PlaceGraph, SymbolicStructure } from "./structure.js";
import type { SymbolicLoop } from "./supervisor.js";
import { type Region, regionOf, usablyReached } from "./weakly-exposing.js";

/**
 * A reachability objective in A: a goal, and the arcs that may be taken. Outside A's reachable places the sets are
 * arbitrary.
 */
export interface AttackObjective {
  /** The places at which it wants to be. The set may test the level `alarm`. */
  readonly goal: Bdd;
  /** The places at which these arcs may be taken. */
  from(arcs: ArcKind): Bdd;
  /** The places to which they may lead, among those before the alarm and those at it. */
  readonly into: { readonly undetected: Bdd; readonly exposed: Bdd };
  /** Whether the events that nobody can stop go on after the alarm. */
  readonly outlastsAlarm?: boolean;
}

export interface SymbolicJudgement {
  readonly verdict: Verdict;
  /** The objective that the witness follows. */
  objective(): AttackObjective;
}

/** A, with the parts of it that do not depend on what counts as damage. */
export interface Stealth<Graph extends PlaceGraph = SymbolicStructure> {
  readonly structure: Graph;
  region(): Region;
  /** The places of A^ss. */
  stealthy(): Bdd;
}

export function stealthOf<Graph extends PlaceGraph>(structure: Graph): Stealth<Graph> {
  const region = once(() => regionOf(structure));
  return { structure, region, stealthy: once(() => usablyReached(structure, region())) };
}

/**
 * The objective that keeps to a region's usable arcs. Its sets are simplified, with `places` as the care set. With
 * `untilDamage`, the goal counts as safe, also at the alarm.
 */
export function usableObjective(
  { manager }: PlaceGraph,
  region: Region,
  places: Bdd,
  goal: Bdd,
  untilDamage = false,
): AttackObjective {
  const [safe, canWait] = [region.safe, region.canWait].map((set) => restrict(manager, set, places));
  return {
    goal: untilDamage ? goal : and(manager, goal, safe),
    from: ({ action, exposes }) => (exposes && !untilDamage ? EMPTY : action === INSERT ? safe : canWait),
    into: { undetected: safe, exposed: untilDamage ? goal : EMPTY },
  };
}

/** The objective that takes, anywhere, the arcs that pass a test. */
export const byArcs = (goal: Bdd, takes: (arcs: ArcKind) => boolean = () => true): AttackObjective => ({
  goal,
  from: (arcs) => (takes(arcs) ? ALL : EMPTY),
  into: { undetected: ALL, exposed: ALL },
});

/** Whether the verdict is `unsafe`. With no attack the belief is the truth, so pass arcs alone are Y itself. */
export const isUnsafeUnattacked = (loop: SymbolicLoop, unsafe: Expression): boolean => meetsInLoop(loop)(unsafe);

/** Whether Y has a state that meets a condition. It is memoized, since a sweep asks the same for each attacker. */
const meetsInLoop = cached(({ plant, pairs }: SymbolicLoop) =>
  cached((condition: Expression) => meets(plant.manager, pairs.states, plant.encoder.holds(condition))),
);

/** Whether the first interference can do the damage. Until then the attacker has had nothing to hide. */
function isOneStepAway({ manager, arcs, undisturbed }: PlaceGraph, targets: Bdd): boolean {
  return arcs.some(
    ({ action, from, relation }) =>
      action !== PASS &&
      action !== INSERT &&
      meets(manager, undisturbed(), and(manager, from, preimage(manager, targets, relation))),
  );
}

/** The verdict from all of A. */
export function judgeSymbolically(
  { structure, region, stealthy }: Stealth<PlaceGraph>,
  unsafe: Expression,
): SymbolicJudgement {
  const { manager, loop, exposing } = structure;
  const undetected = structure.undetected();
  const targets = structure.where(unsafe);
  const stealthyObjective = (): AttackObjective => usableObjective(structure, region(), undetected, targets);

  const isHit = once(() => meets(manager, undetected, targets));
  const isEverHit = once(() => isHit() || meets(manager, structure.exposed(), targets));

  const { verdict, evidence } = climb<() => AttackObjective>({
    unsafe: () => isUnsafeUnattacked(loop, unsafe) && (() => byArcs(targets, ({ action }) => action === PASS)),
    stealthy: () =>
      isHit() && meets(manager, region().safe, targets) && meets(manager, stealthy(), targets) && stealthyObjective,
    covert() {
      if (!isEverHit()) return false;
      const untilDamage = once(() => regionOf(structure, targets));
      const objective = (): AttackObjective => usableObjective(structure, untilDamage(), undetected, targets, true);
      if (isOneStepAway(structure, targets)) return objective;
      const reached = usablyReached(structure, untilDamage());
      const isMet =
        meets(manager, reached, targets) ||
        meets(manager, successorsOf(manager, exposing, and(manager, reached, untilDamage().canWait)), targets);
      return isMet && objective;
    },
    risky: () => isEverHit() && (() => byArcs(targets)),
    "late-alarm"() {
      if (structure.exposed() === EMPTY) return false;
      const doomed = leadingTo(manager, targets, structure.unstoppableMoves());
      const objective = (): AttackObjective =>
        byArcs(and(manager, doomed, manager.literal(loop.plant.layout.alarm, 1)));
      return meets(manager, structure.exposed(), doomed) && objective;
    },
  });
  return { verdict, objective: evidence ?? stealthyObjective };
}
