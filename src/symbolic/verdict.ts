// The verdict, and the moves and goals by which its witness is found.
import { once } from "../base/cached.js";
import { type Quest, questOf } from "../diagrams/layers.js";
import { and, meets, not, or, simplified } from "../diagrams/logic.js";
import { anywhere, NO_MOVE, successorsOf } from "../diagrams/moves.js";
import { leadingTo } from "../diagrams/saturation.js";
import { ALL, type Diagram, EMPTY } from "../diagrams/store.js";
import type { Expression } from "../model/expression.js";
import { INSERT, PASS } from "../scenario/actions.js";
import { unstoppableEvents } from "../scenario/scenario.js";
import type { Verdict } from "../scenario/verdicts.js";
import { AFTER } from "./layout.js";
import type { Arcs, Structure } from "./structure.js";
import { type Region, regionOf, usablyReached } from "./weakly-exposing.js";

/** Where an attacker wants to be, and the arcs that it lets itself take. The sets are right for the places of A. */
export interface Course {
  /** It may test the level `alarm`. */
  readonly goal: Diagram;
  /** The places at which these arcs may be taken. */
  from(arcs: Pick<Arcs, "action" | "exposes">): Diagram;
  /** The places to which they may lead, among those before the alarm and those at it. */
  readonly into: { readonly hidden: Diagram; readonly exposed: Diagram };
}

export interface Judgement {
  readonly verdict: Verdict;
  /** To where the witness ends. */
  course(): Course;
}

/** A, with the parts of it that do not depend on what counts as damage. */
export interface Stealth {
  readonly structure: Structure;
  region(): Region;
  /** The places of A^ss. */
  stealthy(): Diagram;
}

export function stealthOf(structure: Structure): Stealth {
  const region = once(() => regionOf(structure));
  return { structure, region, stealthy: once(() => usablyReached(structure, region())) };
}

/** By usable arcs. `exposed` holds the true states at which the alarm counts as safe. */
export function usableCourse(
  { store, hidden }: Structure,
  region: Region,
  goal: Diagram,
  exposed: Diagram = EMPTY,
): Course {
  const [safe, canWait] = [region.safe, region.canWait].map((set) =>
    set === EMPTY ? set : simplified(store, set, hidden),
  );
  return {
    goal: exposed === EMPTY ? and(store, goal, safe) : goal,
    from: ({ action, exposes }) => (exposes && exposed === EMPTY ? EMPTY : action === INSERT ? safe : canWait),
    into: { hidden: safe, exposed },
  };
}

const anyCourse = (goal: Diagram, takes: (action: number) => boolean = () => true): Course => ({
  goal,
  from: ({ action }) => (takes(action) ? ALL : EMPTY),
  into: { hidden: ALL, exposed: ALL },
});

/** The first verdict that holds. Each rung is computed only if those before it fail. */
export function judge({ structure, region, stealthy }: Stealth, unsafe: Expression): Judgement {
  const { store, loop, exposing, hidden, attacker } = structure;
  const { scenario, layout, encoder, steps } = loop.plant;
  const targets = structure.where(unsafe);
  const stealthyCourse = (): Course => usableCourse(structure, region(), targets);

  // With no attack the supervisor's belief is the truth, so pass arcs alone are Y itself.
  if (meets(loop.plant.store, loop.pairs.states, encoder.holds(unsafe)))
    return { verdict: "unsafe", course: () => anyCourse(targets, (action) => action === PASS) };
  const isHit = meets(store, hidden, targets);
  if (isHit && meets(store, stealthy(), targets)) return { verdict: "stealthy", course: stealthyCourse };
  if (isHit || meets(store, structure.exposed(), targets)) {
    const untilDamage = regionOf(structure, targets);
    const reached = usablyReached(structure, untilDamage);
    return meets(store, reached, targets) ||
      meets(store, successorsOf(store, exposing, and(store, reached, untilDamage.canWait)), targets)
      ? { verdict: "covert", course: () => usableCourse(structure, untilDamage, targets, targets) }
      : { verdict: "risky", course: () => anyCourse(targets) };
  }
  if (structure.exposed() !== EMPTY) {
    const unstoppable = unstoppableEvents({ events: scenario.events, attacker });
    const moves = steps.flatMap(({ relation }, event) =>
      unstoppable[event] ? anywhere(structure.truly(relation)) : [],
    );
    const doomed = leadingTo(store, targets, moves);
    if (meets(store, structure.exposed(), doomed))
      return {
        verdict: "late-alarm",
        course: () => anyCourse(and(store, doomed, store.node(layout.alarm, EMPTY, ALL))),
      };
  }
  return { verdict: "robust", course: stealthyCourse };
}

/** Its moves are the structure's arcs, by position. */
export function questAlong(structure: Structure, { goal, from }: Course): Quest {
  const { store, arcs, loop, hidden } = structure;
  const { alarm, variableAt } = loop.plant.layout;
  const canExpose = arcs.some((one) => one.exposes && from(one) !== EMPTY);
  const [alarmed, raises] = [alarm, alarm + AFTER].map((level) => store.node(level, EMPTY, ALL));
  const calm = canExpose ? not(store, alarmed) : ALL;
  const moves = arcs.map((one) => {
    if (from(one) === EMPTY) return NO_MOVE;
    return {
      relation: one.exposes ? and(store, one.relation, raises) : one.relation,
      from: and(store, and(store, from(one), one.from), calm),
    };
  });
  const states = or(store, and(store, hidden, calm), canExpose ? and(store, structure.exposed(), alarmed) : EMPTY);
  return questOf(store, moves, goal, states, variableAt);
}
