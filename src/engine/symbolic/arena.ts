// The arena of the symbolic engine. It numbers places on demand, and evaluates the BDDs at each.
import { UNREACHED } from "../../automata/digraph.js";
import { once } from "../../base/cached.js";
import { type Assignment, bitOf, holds, setBit, setOf } from "../../bdd/assignments.js";
import { anywhere, NO_RELATION } from "../../bdd/guarded-relations.js";
import { WatchedConditions } from "../../bdd/watched-conditions.js";
import { type Scenario, unstoppableEvents } from "../../scenario/scenario.js";
import type { Analysis, Witness } from "../analysis.js";
import { type ArcKind, type Arena, CAN_WAIT, PREEMPTING, type Route, WEAKLY_EXPOSING } from "../arena.js";
import { symbolicFastForward } from "./fast-forward.js";
import { TRUTH } from "./layout.js";
import type { PathSearch, PathSearches } from "./path-searches.js";
import { pathTo } from "./paths.js";
import type { SymbolicStructure } from "./structure.js";
import type { Stealth } from "./verdict.js";
import { ALARM, AssignmentTable, isWeighted, symbolicPlantView, symbolicSupervisorView } from "./views.js";

/** The mask of the believed bits in a word: every fourth level, from 0. */
const BELIEVED_BITS = 0x11111111;
/** How many places and states may be numbered before `tidy` drops them. */
const MOST_NUMBERED = 1 << 16;

function maskOf(levels: Uint8Array, words: number): Assignment {
  const mask = new Int32Array(words);
  for (const [level, flag] of levels.entries()) setBit(mask, level, flag);
  return mask;
}

/** A string of A, by what happens on each arc. */
export interface AttackString {
  /** The initial place at which it starts. */
  readonly start: Assignment;
  readonly arcs: readonly Omit<ArcKind, "exposes">[];
  readonly isShortest: boolean;
}

export interface SymbolicArena extends Arena {
  /** A string as a witness, in the numbers of this arena. */
  witnessOf(string: AttackString): Witness;
}

/** The arena of a structure. An arc is its place times the count of the kinds of arc, plus the position of its kind. */
export function symbolicArena(stealth: Stealth, searches: PathSearches, scenario: Scenario): SymbolicArena {
  const { manager, loop, arcs: kinds, counters, trueLevels, believedLevels } = stealth.structure;
  const { alarm, words } = loop.plant.layout;
  const [plant, supervisor] = [symbolicPlantView(loop, scenario.unsafe), symbolicSupervisorView(loop)];
  const places = new AssignmentTable([stealth.structure.placeOf(loop.starts().at(0n))]);
  const [truth, belief] = [maskOf(trueLevels, words), maskOf(believedLevels, words)];
  const conditions = kinds.map(({ guard, from }) => [guard, from]);
  const possible = once(() => new WatchedConditions(manager, conditions, words));
  const [count, targets] = [kinds.length, stealth.structure.where(scenario.unsafe)];
  const isExposing = (place: number): boolean => bitOf(places.at(place), alarm) === 1;

  function arcsAt(place: number): number[] {
    if (isExposing(place)) return [];
    possible().moveTo(places.at(place));
    return possible().list(place * count);
  }

  function target(arc: number): number {
    const { relation, exposes } = kinds[arc % count];
    const { next } = places;
    places.follow(manager, Math.floor(arc / count), relation);
    if (exposes) {
      for (let word = 0; word < words; word++) next[word] &= truth[word];
      setBit(next, alarm, 1);
    }
    return places.numberOf(next);
  }

  function trueState(place: number): number {
    const [assignment, { next }] = [places.at(place), plant.states];
    for (let word = 0; word < words; word++) {
      const bits = assignment[word] & truth[word];
      next[word] = (bits | (bits >>> TRUTH)) & BELIEVED_BITS;
    }
    return plant.states.numberOf(next);
  }

  function witnessOf(string: AttackString): Witness {
    const start = places.numberOf(string.start);
    let place = start;
    const arcs = string.arcs.map(({ event, action, replacement }) => {
      const fits = (kind: ArcKind) =>
        kind.event === event && kind.action === action && kind.replacement === replacement;
      const arc = arcsAt(place).find((one) => fits(kinds[one % count])) as number;
      place = target(arc);
      return arc;
    });
    return { ...string, start, arcs };
  }

  function routeOf(search: () => PathSearch): Route {
    const admits = (place: number): boolean => {
      const { undetected, exposed } = search().objective.into;
      return holds(manager, isExposing(place) ? exposed : undetected, places.at(place));
    };
    const isOpen = (place: number): boolean => !isExposing(place) && admits(place);
    function distance(place: number): number {
      if (isOpen(place)) return search().distances().of(places.at(place));
      return admits(place) && holds(manager, search().objective.goal, places.at(place)) ? 0 : UNREACHED;
    }
    return {
      allows: (place, arc) =>
        holds(manager, search().objective.from(kinds[arc % count]), places.at(place)) && admits(target(arc)),
      distance,
      isNearer: (place, bound) =>
        isOpen(place) ? search().distances().isBelow(places.at(place), bound) : distance(place) < bound,
    };
  }

  return {
    plant,
    supervisor,
    starts: {
      count: loop.starts().count,
      at(index) {
        const place = index === 0n ? 0 : places.numberOf(stealth.structure.placeOf(loop.starts().at(index)));
        return { place, plantState: trueState(place) };
      },
    },
    witnessOf,
    remaining: (place) => (isExposing(place) ? {} : counters.remainingAt(places.at(place))),
    arcs: arcsAt,
    event: (arc) => kinds[arc % count].event,
    action: (arc) => kinds[arc % count].action,
    replacement: (arc) => kinds[arc % count].replacement,
    target,
    estimate: (place) => [trueState(place)],
    supervisorState(place) {
      if (isExposing(place)) return ALARM;
      const [assignment, { next }] = [places.at(place), supervisor.states];
      for (let word = 0; word < words; word++) next[word] = assignment[word] & belief[word];
      return supervisor.states.numberOf(next);
    },
    isTarget: (place) => holds(manager, targets, places.at(place)),
    isExposing,
    standing(place) {
      const { safe, canWait } = stealth.region();
      if (isExposing(place)) return WEAKLY_EXPOSING;
      if (holds(manager, canWait, places.at(place))) return CAN_WAIT;
      return holds(manager, safe, places.at(place)) ? PREEMPTING : WEAKLY_EXPOSING;
    },
    distanceToWaiting: routeOf(searches.toWaiting).distance,
    stealthy: routeOf(searches.stealthy),
    direct: routeOf(searches.direct),
    aftermath(place) {
      const { manager: own, layout, steps, encoder } = loop.plant;
      const [source, unstoppable] = [trueState(place), unstoppableEvents(scenario)];
      const moves = steps.map(({ relation }, event) => (unstoppable[event] ? anywhere(relation) : NO_RELATION));
      const from = setOf(own, plant.states.at(source), layout.flagged(scenario.plant.variables));
      const { events, visited } = pathTo(loop.plant, from, moves, encoder.holds(scenario.unsafe));
      const states = visited.map((assignment) => plant.states.numberOf(assignment));
      const arcs = events.map((event, at) => states[at] * steps.length + event);
      return plant.isUnsafe(states[events.length]) ? { source, arcs } : undefined;
    },
    tidy() {
      if (places.size + plant.states.size > MOST_NUMBERED)
        for (const table of [places, plant.states, supervisor.states]) table.clear();
    },
    fastForward: (isChoice) =>
      isWeighted(loop) ? undefined : symbolicFastForward(stealth.structure, places, targets, isChoice),
    fork: () => symbolicArena(stealth, searches, scenario),
  };
}

/** The witness of another analysis of the same A, as a string of `structure`. */
export function witnessStringOf(other: Analysis, structure: SymbolicStructure): AttackString | undefined {
  const { arena } = other;
  const witness = other.findWitness();
  if (!witness) return undefined;
  let index = 0n;
  while (arena.starts.at(index).place !== witness.start) index++;
  const arcs = witness.arcs.map((arc) => ({
    event: arena.event(arc),
    action: arena.action(arc),
    replacement: arena.replacement?.(arc),
  }));
  return { ...witness, start: structure.placeOf(structure.loop.starts().at(index)), arcs };
}
