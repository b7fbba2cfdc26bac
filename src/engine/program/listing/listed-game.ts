// The answers that a game gives once all of it is listed: Safe, distances and shortest attacks. Each costs time linear in
// the size of the game.
import { distancesFrom, reversed, UNREACHED } from "../../../automata/digraph.js";
import { IntList, range, remembered } from "../../../base/arrays.js";
import { cached } from "../../../base/cached.js";
import { ALARMED, QUIET } from "../machine.js";
import { type GameQuestion, type Goal, needsSafe, type ProgramAttack } from "../question.js";
import { forgedCount } from "../reactions.js";
import type { GameGraph } from "./game.js";

interface Objective {
  allows(arc: number): boolean;
  isGoal(place: number): boolean;
}

const kept = cached((_: GameGraph) => cached((_: object) => new Map<string, { size: number; value: unknown }>()));

/** A result about a game. It is computed again only if a player has added places of their own. */
function resultOn<T>(game: GameGraph, subject: object, key: string, compute: () => T): T {
  const results = kept(game)(subject);
  if (results.get(key)?.size !== game.size) {
    game.list(Infinity);
    results.set(key, { size: game.size, value: compute() });
  }
  return results.get(key)?.value as T;
}

/** Tells whether a place is the end of a reaction at which a goal holds. */
export const targetTest = cached((game: GameGraph) =>
  cached((goal: Goal) =>
    remembered((place) => game.isSteady(place) && goal.holds(game.machine, game.stateAt(place), QUIET)),
  ),
);

/**
 * Flags the places in Safe, and those with a reaction into it. The rest is the plant's attractor to the alarm. A place
 * at which `excuse` holds is safe whatever follows.
 */
export function safePlaces(game: GameGraph, excuse?: Goal): Uint8Array {
  return resultOn(game, excuse ?? game, "safe", () => {
    const all = game.digraph(() => true);
    const back = reversed(all);
    const left = all.offset.map((start, place) => (game.isSteady(place) ? 1 : all.offset[place + 1] - start));
    const [safe, fallen] = [new Uint8Array(all.size).fill(1), new IntList()];
    function fall(place: number): void {
      if (safe[place] === 0 || (excuse && targetTest(game)(excuse)(place))) return;
      safe[place] = 0;
      fallen.push(place);
    }
    for (let place = 0; place < all.size; place++) if (game.isSteady(place) && game.isAlarmed(place)) fall(place);
    while (fallen.length > 0) {
      const place = fallen.pop();
      for (const before of back.target.subarray(back.offset[place], back.offset[place + 1]))
        if (--left[before] === 0) fall(before);
    }
    return safe;
  });
}

export function objectiveIn(game: GameGraph, { goal, caution }: GameQuestion): Objective {
  const isGoal = targetTest(game)(goal);
  if (caution === "none") return { allows: () => true, isGoal };
  const goesOn = (arc: number): boolean => !game.isSteady(game.source(arc)) || !game.isAlarmed(game.source(arc));
  if (!needsSafe(caution)) return { allows: goesOn, isGoal };
  let safe: Uint8Array = new Uint8Array(0);
  function isSafe(place: number): boolean {
    if (place >= safe.length) safe = safePlaces(game, caution === "covert" ? goal : undefined);
    return safe[place] === 1;
  }
  return {
    allows: (arc) => isSafe(game.source(arc)) && isSafe(game.target(arc)) && goesOn(arc),
    isGoal: (place) => isGoal(place) && isSafe(place),
  };
}

/** For each place, the fewest arcs to where a question's goal is met, or UNREACHED. */
export function distancesTo(game: GameGraph, question: GameQuestion): Int32Array {
  return resultOn(game, question.goal, question.caution, () => {
    const { allows, isGoal } = objectiveIn(game, question);
    return distancesFrom(reversed(game.digraph(allows)), isGoal);
  });
}

/** Of the paths with the fewest steps of the plant, one that forges least. */
function shortestPath(game: GameGraph, question: GameQuestion): number[] {
  const [distances, { allows }] = [distancesTo(game, question), objectiveIn(game, question)];
  const paths = new Map([[0, { cost: 0, arc: -1 }]]);
  let end = 0;
  // A Map iterates in insertion order, so this is a breadth-first search.
  for (const [place, { cost }] of paths) {
    if (distances[place] === 0 && (distances[end] > 0 || cost < (paths.get(end)?.cost ?? 0))) end = place;
    for (const arc of game.arcs(place)) {
      const [target, scans] = [game.target(arc), game.scans(arc)];
      if (distances[target] !== distances[place] - 1 || !allows(arc)) continue;
      const total = cost + (scans ? forgedCount(scans) : 0);
      if (total < (paths.get(target)?.cost ?? Infinity)) paths.set(target, { cost: total, arc });
    }
  }
  const arcs: number[] = [];
  for (let path = paths.get(end); path && path.arc >= 0; path = paths.get(game.source(path.arc))) arcs.push(path.arc);
  return arcs.reverse();
}

/** The shortest attack among the listed arcs, if they have one. */
export function attackIn(game: GameGraph, question: GameQuestion): ProgramAttack | undefined {
  const { machine, scanGraph } = game;
  const { goal } = question;
  if (goal.when === "scan") {
    const isMet =
      range(game.size).some((place) => game.isAlarmed(place) && goal.holds(machine, game.stateAt(place), ALARMED)) ||
      [...scanGraph.scanned].some((state) => goal.holds(machine, game.states.stateOf(state), QUIET));
    return isMet ? { isShortest: false } : undefined;
  }
  if (distancesTo(game, question)[0] === UNREACHED) return undefined;
  return { run: game.runOf(shortestPath(game, question)), isShortest: scanGraph.isComplete };
}
