// The verdict, and the objective that its witness follows.

import { once } from "../../base/cached.js";
import { anywhere, successorsOf } from "../../bdd/guarded-relations.js";
import { and, meets, restrict } from "../../bdd/logic.js";
import { ALL, type Bdd, EMPTY } from "../../bdd/manager.js";
import { leadingTo } from "../../bdd/saturation.js";
import type { Expression } from "../../model/expression.js";
import { unstoppableEvents } from "../../scenario/scenario.js";
import { INSERT, PASS } from "../actions.js";
import type { Verdict } from "../verdicts.js";
import type { Arcs, SymbolicStructure } from "./structure.js";
import { type Region, regionOf, usablyReached } from "./weakly-exposing.js";

/** The places that an attacker wants to reach, and the arcs that it lets itself take. The sets are right for the places of A. */
export interface AttackObjective {
  /** The places at which it wants to be. The set may test the level `alarm`. */
  readonly goal: Bdd;
  /** The places at which these arcs may be taken. */
  from(arcs: Pick<Arcs, "action" | "exposes">): Bdd;
  /** The places to which they may lead, among those before the alarm and those at it. */
  readonly into: { readonly hidden: Bdd; readonly exposed: Bdd };
}

export interface SymbolicJudgement {
  readonly verdict: Verdict;
  /** The objective that the witness follows. */
  objective(): AttackObjective;
}

/** A, with the parts of it that do not depend on what counts as damage. */
export interface Stealth {
  readonly structure: SymbolicStructure;
  region(): Region;
  /** The places of A^ss. */
  stealthy(): Bdd;
}

export function stealthOf(structure: SymbolicStructure): Stealth {
  const region = once(() => regionOf(structure));
  return { structure, region, stealthy: once(() => usablyReached(structure, region())) };
}

/** The objective that keeps to usable arcs. `exposed` holds the true states at which the alarm counts as safe. */
export function usableObjective(
  { manager, undetected }: SymbolicStructure,
  region: Region,
  goal: Bdd,
  exposed: Bdd = EMPTY,
): AttackObjective {
  const [safe, canWait] = [region.safe, region.canWait].map((set) =>
    set === EMPTY ? set : restrict(manager, set, undetected),
  );
  return {
    goal: exposed === EMPTY ? and(manager, goal, safe) : goal,
    from: ({ action, exposes }) => (exposes && exposed === EMPTY ? EMPTY : action === INSERT ? safe : canWait),
    into: { hidden: safe, exposed },
  };
}

const anyObjective = (goal: Bdd, takes: (action: number) => boolean = () => true): AttackObjective => ({
  goal,
  from: ({ action }) => (takes(action) ? ALL : EMPTY),
  into: { hidden: ALL, exposed: ALL },
});

/** The true states from which events that no supervisor can stop lead into a set of true states. */
export function unstoppablyTo({ manager, loop, attacker, truly }: SymbolicStructure, goal: Bdd): Bdd {
  const { scenario, steps } = loop.plant;
  const unstoppable = unstoppableEvents({ events: scenario.events, attacker });
  return leadingTo(
    manager,
    goal,
    steps.flatMap(({ relation }, event) => (unstoppable[event] ? anywhere(truly(relation)) : [])),
  );
}

/** The first verdict that holds. Each rung is computed only if those before it fail. */
export function judgeSymbolically({ structure, region, stealthy }: Stealth, unsafe: Expression): SymbolicJudgement {
  const { manager, loop, exposing, undetected } = structure;
  const { layout, encoder } = loop.plant;
  const targets = structure.where(unsafe);
  const stealthyObjective = (): AttackObjective => usableObjective(structure, region(), targets);

  // With no attack the supervisor's belief is the truth, so pass arcs alone are Y itself.
  if (meets(loop.plant.manager, loop.pairs.states, encoder.holds(unsafe)))
    return { verdict: "unsafe", objective: () => anyObjective(targets, (action) => action === PASS) };
  const isHit = meets(manager, undetected, targets);
  if (isHit && meets(manager, stealthy(), targets)) return { verdict: "stealthy", objective: stealthyObjective };
  if (isHit || meets(manager, structure.exposed(), targets)) {
    const untilDamage = regionOf(structure, targets);
    const reached = usablyReached(structure, untilDamage);
    return meets(manager, reached, targets) ||
      meets(manager, successorsOf(manager, exposing, and(manager, reached, untilDamage.canWait)), targets)
      ? { verdict: "covert", objective: () => usableObjective(structure, untilDamage, targets, targets) }
      : { verdict: "risky", objective: () => anyObjective(targets) };
  }
  if (structure.exposed() !== EMPTY) {
    const doomed = unstoppablyTo(structure, targets);
    if (meets(manager, structure.exposed(), doomed))
      return {
        verdict: "late-alarm",
        objective: () => anyObjective(and(manager, doomed, manager.node(layout.alarm, EMPTY, ALL))),
      };
  }
  return { verdict: "robust", objective: stealthyObjective };
}
