// A program's game as an Arena. A small game is listed, and its answers are exact. A large one grows as it is played: it
// offers the reactions that hold one forgery, and a guide tells what is safe and what leads to damage.

import { UNREACHED } from "../../../automata/digraph.js";
import { getOrCompute, memoized, once } from "../../../base/cached.js";
import { stateName } from "../../../model/system.js";
import { INSERT, PASS } from "../../actions.js";
import { type Arena, CAN_WAIT, listedStarts, PREEMPTING, type Route, WEAKLY_EXPOSING } from "../../arena.js";
import type { ProgramSurvey } from "../../program-view.js";
import type { Verdict } from "../../verdicts.js";
import { GameGraph } from "../listing/game.js";
import { distancesTo, objectiveIn, safePlaces, targetTest } from "../listing/listed-game.js";
import { HONEST } from "../machine.js";
import { CAUTIONS, type Caution, type Goal } from "../question.js";
import { endsOf, hold, type PlcReaction } from "../reactions.js";
import type { Guide, Lead } from "./guide.js";
import { programViewOf } from "./view.js";

/** The most forgeries that a large game offers at one place. */
const MOST_OFFERED = 24;
/** The count of places at which the graph of a large game is dropped and built anew, to bound its memory. */
const MANY_PLACES = 300_000;

/** All that an arena is made from, beside its graph. */
export interface Contest {
  readonly compromised: readonly number[];
  readonly damage: Goal;
  readonly verdict: Verdict;
  readonly survey: ProgramSurvey;
  guide(): Guide;
  lead(caution: Caution): Lead | undefined;
  /** Whether the game is to be listed whole. */
  isListed(): boolean;
}

/** The reactions, Safe and the routes of a game: exact if it is `listed`, and approximate if it is `guided`. */
interface Knowledge {
  reactions(place: number): readonly number[];
  isSafe(place: number): boolean;
  route(caution: Caution): Route;
}

function listed(game: GameGraph, { damage }: Contest): Knowledge {
  return {
    reactions(place) {
      game.list(Infinity);
      return game.arcs(place);
    },
    isSafe: (place) => safePlaces(game)[place] === 1,
    route(caution) {
      const question = { goal: damage, caution };
      const { allows } = objectiveIn(game, question);
      const distance = (place: number): number => distancesTo(game, question)[place];
      return { allows: (_, arc) => allows(arc), distance, isNearer: (place, bound) => distance(place) < bound };
    },
  };
}

function guided(game: GameGraph, contest: Contest): Knowledge {
  const { machine, classes } = game;
  const hasAlarm = machine.loop.alarm !== machine.loop.terms.false;
  const isSafe = memoized((place: number): boolean => {
    if (!hasAlarm) return true;
    if (!game.isSteady(place)) return reactions(place).some((arc) => isSafe(game.target(arc)));
    return !game.isAlarmed(place) && contest.guide().refuge()?.has(game.stateAt(place)) === true;
  });
  const reactions = memoized((place: number): number[] => {
    const start = game.stateAt(place);
    const forgeries = classes.offeredAt(start).slice(0, MOST_OFFERED);
    const held = forgeries.flatMap((forgery) => endsOf(hold(machine, start, forgery)));
    const arcs = game.arcsFor(place, held);
    if (game.isAlarmed(place) || arcs.some((arc) => isSafe(game.target(arc)))) return arcs;
    const retreat = contest.guide().refuge()?.reactionFrom(start);
    return retreat ? [...arcs, ...game.arcsFor(place, [retreat])] : arcs;
  });
  return {
    reactions,
    isSafe,
    route(caution) {
      const allows = (place: number, arc: number): boolean =>
        caution === "stealthy" ? isSafe(game.target(arc)) : caution === "none" || !game.isAlarmed(place);
      function distance(place: number): number {
        if (targetTest(game)(contest.damage)(place)) return 0;
        const by = (arc: number): number => (allows(place, arc) ? 1 + distance(game.target(arc)) : UNREACHED);
        if (game.isSteady(place)) return Math.min(UNREACHED, ...game.arcs(place).map(by));
        return Math.min(UNREACHED, 1 + 2 * (contest.lead(caution)?.steps(game.stateAt(place)) ?? UNREACHED));
      }
      return {
        allows,
        distance,
        isNearer: (place, bound) => distance(place) < bound,
        advice: memoized((place: number) => {
          const reaction = game.isSteady(place) ? undefined : contest.lead(caution)?.reactionFrom(game.stateAt(place));
          return reaction && game.arcsFor(place, [reaction]).find((arc) => allows(place, arc));
        }),
      };
    },
  };
}

export function programArena(first: GameGraph, contest: Contest): Arena {
  const { machine, classes } = first;
  const { scenario } = machine.loop;
  const { damage, verdict } = contest;
  let game = first;
  const knowing = () => once(() => (contest.isListed() ? listed : guided)(game, contest));
  let [knowledge, honestArcs, routes] = [knowing(), new Map<number, number>(), new Map<Caution, Route>()];

  const isTarget = (place: number): boolean => targetTest(game)(damage)(place);
  const isExposing = (place: number): boolean => game.isSteady(place) && game.isAlarmed(place);
  const valuesAt = (place: number): Int32Array => machine.plantOf(game.stateAt(place)).slice();
  const [event, target] = [(arc: number): number => game.event(arc), (arc: number): number => game.target(arc)];
  function honestArc(place: number): number {
    if (contest.isListed()) return knowledge().reactions(place)[0];
    const reactions = (): PlcReaction[] => endsOf(hold(machine, game.stateAt(place), HONEST));
    return getOrCompute(honestArcs, place, () => game.arcsFor(place, reactions())[0]);
  }
  function routeTo(caution: Caution): Route {
    const route = (): Route => getOrCompute(routes, caution, knowledge().route);
    return {
      allows: (place, arc) => route().allows(place, arc),
      distance: (place) => route().distance(place),
      isNearer: (place, bound) => route().isNearer(place, bound),
      get advice() {
        return route().advice;
      },
    };
  }
  function standing(place: number): number {
    if (game.isAlarmed(place) || !knowledge().isSafe(place)) return WEAKLY_EXPOSING;
    return game.isSteady(place) ? CAN_WAIT : PREEMPTING;
  }
  const stealthy = routeTo("stealthy");
  const byItself = (): Route => {
    const { allows, distance, isNearer } = routeTo("none");
    return { allows, distance, isNearer, advice: (place) => (game.isSteady(place) ? undefined : honestArc(place)) };
  };

  return {
    program: programViewOf(() => game, contest, honestArc),
    starts: listedStarts([{ place: 0, plantState: 0 }]),
    plant: {
      arcs: (place) => (game.isSteady(place) ? game.arcs(place) : []),
      event,
      target,
      weight: () => 1,
      isUnsafe: isTarget,
      values: valuesAt,
      name: (place) => stateName(scenario.model, scenario.plant, valuesAt(place)),
    },
    supervisor: {
      read() {
        throw new Error("a program reads signals, and no events");
      },
      isAlarm: isExposing,
      disables: () => false,
      controlInput: () => [],
      beliefs: () => [],
      beliefNames: () => [],
      ownState: () => "",
    },
    arcs: (place) => (game.isSteady(place) ? game.arcs(place) : knowledge().reactions(place)),
    event,
    action: (arc) => (game.scans(arc) ? INSERT : PASS),
    target,
    estimate: (place) => [place],
    supervisorState: (place) => place,
    remaining: () => ({}),
    isTarget,
    isExposing,
    standing,
    distanceToWaiting: (place) => (standing(place) === WEAKLY_EXPOSING ? UNREACHED : Number(!game.isSteady(place))),
    stealthy,
    direct: verdict === "unsafe" ? byItself() : verdict === "robust" ? stealthy : routeTo(CAUTIONS[verdict]),
    aftermath: () => undefined,
    tidy() {
      if (game.size < MANY_PLACES || contest.isListed()) return;
      game = new GameGraph(machine, classes);
      [knowledge, honestArcs, routes] = [knowing(), new Map(), new Map()];
    },
    fork: () => programArena(contest.isListed() ? game : new GameGraph(machine, classes), contest),
  };
}
