// The verdict, and the moves and goals by which its witness is found.

import { once } from "../../base/cached.js";
import { type Assignment, firstOf, successor } from "../../bdd/assignments.js";
import { anywhere, NO_RELATION, successorsOf } from "../../bdd/guarded-relations.js";
import { problemOf, type ReachabilityProblem, type Start } from "../../bdd/layers.js";
import { and, meets, not, or, restrict, without } from "../../bdd/logic.js";
import { ALL, type Bdd, EMPTY } from "../../bdd/manager.js";
import { findPath } from "../../bdd/path.js";
import { leadingTo } from "../../bdd/saturation.js";
import type { Expression } from "../../model/expression.js";
import { unstoppableEvents } from "../../scenario/scenario.js";
import { ERASE, INSERT, PASS } from "../actions.js";
import type { Verdict } from "../verdicts.js";
import { endlessIn, walkWithin } from "./cycles.js";
import { AFTER, TRUTH } from "./layout.js";
import { leastIn } from "./starts.js";
import type { Arcs, SymbolicStructure } from "./structure.js";
import { type Region, regionOf, usablyReached } from "./weakly-exposing.js";

/** Where an attacker wants to be, and the arcs that it lets itself take. The sets are right for the places of A. */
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

/** By usable arcs. `exposed` holds the true states at which the alarm counts as safe. */
export function usableObjective(
  { manager, undetected: hidden }: SymbolicStructure,
  region: Region,
  goal: Bdd,
  exposed: Bdd = EMPTY,
): AttackObjective {
  const [safe, canWait] = [region.safe, region.canWait].map((set) =>
    set === EMPTY ? set : restrict(manager, set, hidden),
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
  const { manager, loop, exposing, undetected: hidden } = structure;
  const { layout, encoder } = loop.plant;
  const targets = structure.where(unsafe);
  const stealthyObjective = (): AttackObjective => usableObjective(structure, region(), targets);

  // With no attack the supervisor's belief is the truth, so pass arcs alone are Y itself.
  if (meets(loop.plant.manager, loop.pairs.states, encoder.holds(unsafe)))
    return { verdict: "unsafe", objective: () => anyObjective(targets, (action) => action === PASS) };
  const isHit = meets(manager, hidden, targets);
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

/** Its moves are the structure's arcs, by position. */
export function problemAlong(structure: SymbolicStructure, { goal, from }: AttackObjective): ReachabilityProblem {
  const { manager, arcs, loop, placeLevels, undetected: hidden } = structure;
  const { alarm, variableAt, levels, words } = loop.plant.layout;
  const canExpose = arcs.some((one) => one.exposes && from(one) !== EMPTY);
  const [alarmed, raises] = [alarm, alarm + AFTER].map((level) => manager.node(level, EMPTY, ALL));
  const calm = canExpose ? not(manager, alarmed) : ALL;
  const moves = arcs.map((one) => {
    if (from(one) === EMPTY) return NO_RELATION;
    return {
      relation: one.exposes ? and(manager, one.relation, raises) : one.relation,
      from: and(manager, and(manager, from(one), one.from), calm),
    };
  });
  const states = or(
    manager,
    and(manager, hidden, calm),
    canExpose ? and(manager, structure.exposed(), alarmed) : EMPTY,
  );
  const ranked = levels.flat().map((level) => (placeLevels[level] ? level : level + TRUTH));
  const problem = {
    ...problemOf(manager, moves, goal, states, variableAt),
    firstIn: (set: Bdd) => leastIn(manager, set, ranked, words),
  };
  return problem;
}

/** Where a path through A may start. One initial place is given as itself, which is quicker to search from. */
export function originOf({ manager, loop, start }: SymbolicStructure): Start {
  const { layout } = loop.plant;
  return loop.starts().count === 1n
    ? firstOf(manager, start, layout.words)
    : without(manager, start, manager.node(layout.alarm, EMPTY, ALL));
}

/** The events of the cycle of commands nearest to the start. Only arcs that pass or erase one count. */
export function forcedCycleIn(structure: SymbolicStructure): number[] | undefined {
  const { manager, arcs, loop } = structure;
  const { forced } = loop.plant.scenario.events;
  const commands = structure.quiet.filter(
    ({ event, action }) => forced[event] && (action === PASS || action === ERASE),
  );
  const endless = commands.length === 0 ? EMPTY : endlessIn(manager, structure.undetected, commands);
  if (endless === EMPTY) return undefined;
  const objective = { ...anyObjective(endless), from: ({ exposes }: Pick<Arcs, "exposes">) => (exposes ? EMPTY : ALL) };
  const { start, moves = [] } = findPath(problemAlong(structure, objective), originOf(structure));
  const nearest = moves.reduce(
    (place, move) => successor(manager, arcs[move].relation, place) as Assignment,
    start as Assignment,
  );
  return walkWithin(manager, endless, commands, nearest).cycle.map((move) => commands[move].event);
}
