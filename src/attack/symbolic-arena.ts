// The arena that numbers places as they are met, and asks the diagrams about them.
import { UNREACHED } from "../automata/digraph.js";

import { NO_PATH } from "../diagrams/layers.js";
import { anywhere, NO_MOVE } from "../diagrams/moves.js";
import { bitOf, firstOf, holds, type Point, setBit, setOf } from "../diagrams/points.js";

import { type Scenario, unstoppableEvents } from "../scenario/scenario.js";
import { CAN_WAIT, PREEMPTING, WEAKLY_EXPOSING } from "../scenario/standings.js";
import { TRUTH } from "../symbolic/layout.js";
import { pathTo } from "../symbolic/paths.js";
import type { Stealth } from "../symbolic/verdict.js";
import type { Way, Ways } from "../symbolic/ways.js";
import type { Arena, Route } from "./arena.js";
import { ALARM, PointTable, plantView, supervisorView } from "./symbolic-views.js";

/** Every fourth level, from 0. */
const BELIEVED_BITS = 0x11111111;
const MOST_POINTS = 1 << 16;

function maskOf(levels: Uint8Array, words: number): Point {
  const mask = new Int32Array(words);
  for (const [level, flag] of levels.entries()) setBit(mask, level, flag);
  return mask;
}

/** An arc is its place times the count of the structure's kinds of arc, plus the position of its kind. */
export function symbolicArena(stealth: Stealth, ways: Ways, scenario: Scenario): Arena {
  const { store, loop, arcs: kinds, start, trueLevels, believedLevels } = stealth.structure;
  const { alarm, words } = loop.plant.layout;
  const [plant, supervisor] = [plantView(loop, scenario.unsafe), supervisorView(loop)];
  const places = new PointTable([firstOf(store, start, words)]);
  const [truth, belief] = [maskOf(trueLevels, words), maskOf(believedLevels, words)];
  const guards = Int32Array.from(kinds, ({ guard }) => guard);
  const [count, targets] = [kinds.length, stealth.structure.where(scenario.unsafe)];
  const isExposing = (place: number): boolean => bitOf(places.at(place), alarm) === 1;

  function target(arc: number): number {
    const { relation, exposes } = kinds[arc % count];
    const { next } = places;
    places.follow(store, Math.floor(arc / count), relation);
    if (exposes) {
      for (let word = 0; word < words; word++) next[word] &= truth[word];
      setBit(next, alarm, 1);
    }
    return places.numberOf(next);
  }

  function trueState(place: number): number {
    const [point, { next }] = [places.at(place), plant.states];
    for (let word = 0; word < words; word++) {
      const bits = point[word] & truth[word];
      next[word] = (bits | (bits >>> TRUTH)) & BELIEVED_BITS;
    }
    return plant.states.numberOf(next);
  }

  function routeOf(way: () => Way): Route {
    const admits = (place: number): boolean => {
      const { hidden, exposed } = way().course.into;
      return holds(store, isExposing(place) ? exposed : hidden, places.at(place));
    };
    const isOpen = (place: number): boolean => !isExposing(place) && admits(place);
    function distance(place: number): number {
      if (!isOpen(place)) return admits(place) && holds(store, way().course.goal, places.at(place)) ? 0 : UNREACHED;
      const moves = way().distances().of(places.at(place));
      return moves === NO_PATH ? UNREACHED : moves;
    }
    return {
      allows: (place, arc) =>
        holds(store, way().course.from(kinds[arc % count]), places.at(place)) && admits(target(arc)),
      distance,
      isNearer: (place, bound) =>
        isOpen(place) ? way().distances().isBelow(places.at(place), bound) : distance(place) < bound,
    };
  }

  return {
    plant,
    supervisor,
    arcs(place) {
      const arcs: number[] = [];
      if (isExposing(place)) return arcs;
      const point = places.at(place);
      for (let kind = 0; kind < count; kind++)
        if (holds(store, guards[kind], point) && holds(store, kinds[kind].from, point)) arcs.push(place * count + kind);
      return arcs;
    },
    event: (arc) => kinds[arc % count].event,
    action: (arc) => kinds[arc % count].action,
    target,
    estimate: (place) => [trueState(place)],
    supervisorState(place) {
      if (isExposing(place)) return ALARM;
      const [point, { next }] = [places.at(place), supervisor.states];
      for (let word = 0; word < words; word++) next[word] = point[word] & belief[word];
      return supervisor.states.numberOf(next);
    },
    isTarget: (place) => holds(store, targets, places.at(place)),
    isExposing,
    standing(place) {
      const { safe, canWait } = stealth.region();
      if (isExposing(place)) return WEAKLY_EXPOSING;
      return holds(store, canWait, places.at(place))
        ? CAN_WAIT
        : holds(store, safe, places.at(place))
          ? PREEMPTING
          : WEAKLY_EXPOSING;
    },
    distanceToWaiting: routeOf(ways.toWaiting).distance,
    stealthy: routeOf(ways.stealthy),
    direct: routeOf(ways.direct),
    aftermath(place) {
      const { store: own, layout, steps, encoder } = loop.plant;
      const [source, unstoppable] = [trueState(place), unstoppableEvents(scenario)];
      const moves = steps.map(({ relation }, event) => (unstoppable[event] ? anywhere(relation) : NO_MOVE));
      const from = setOf(own, plant.states.at(source), layout.flagged(scenario.plant.variables));
      const { events, points } = pathTo(loop.plant, from, moves, encoder.holds(scenario.unsafe));
      const states = points.map((point) => plant.states.numberOf(point));
      const arcs = events.map((event, at) => states[at] * steps.length + event);
      return plant.isUnsafe(states[events.length]) ? { source, arcs } : undefined;
    },
    tidy() {
      if (places.size + plant.states.size > MOST_POINTS)
        for (const table of [places, plant.states, supervisor.states]) table.clear();
    },
    fork: () => symbolicArena(stealth, ways, scenario),
  };
}
