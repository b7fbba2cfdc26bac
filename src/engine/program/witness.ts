// The witness of a program's verdict: the fewest steps of the plant, and no more forged values than those need.
import type { Expression } from "../../model/expression.js";
import type { Witness } from "../analysis.js";
import type { Threshold } from "../verdicts.js";
import { type GameGraph, gameOf, SMALL_WORK } from "./graph.js";
import { needsSafe, objectiveIn } from "./objectives.js";
import { shortestWay } from "./shortest-way.js";
import type { ProgramSolver } from "./solver.js";

/** The work that a shortest witness may take, where another is known. */
const ALLOWANCE = 2 * SMALL_WORK;

export function programWitness(solver: ProgramSolver, own: GameGraph, verdict: Threshold, hazard: Expression): Witness {
  const graph = verdict === "unsafe" ? gameOf(solver.whole, []) : own;
  const aim = verdict === "unsafe" || solver.whole.cone.alarm === undefined ? "late-alarm" : verdict;
  const { found } = solver.answer(graph, aim, hazard);
  const isExact = !found || (!graph.reactions.hasTooManyPicks && (!needsSafe(aim, graph) || graph.explore(ALLOWANCE)));
  const allowance = found && !graph.isExplored ? ALLOWANCE : undefined;
  const shortest = isExact ? shortestWay(graph, objectiveIn(graph, aim, hazard), allowance) : undefined;
  if (shortest) return { start: 0, arcs: own.adopt(graph, shortest), isShortest: true };
  if (!found) throw new Error(`the verdict is ${verdict}, and no way shows it`);

  // The shortest way by whole reactions, or else the way that was found with as few forged values as it can have.
  const { objective, graph: game } = found;
  const isStep = (arc: number): boolean => game.cycles(arc) === 0;
  const holding = {
    ...objective,
    allows: (arc: number): boolean => (isStep(arc) || game.isSettled(game.target(arc))) && objective.allows(arc),
  };
  const steps = found.arcs.filter(isStep).map((arc) => game.event(arc));
  const held = shortestWay(game, holding, ALLOWANCE / 4);
  const arcs =
    (held && held.filter(isStep).length <= steps.length ? held : undefined) ??
    shortestWay(game, objective, ALLOWANCE / 2, steps) ??
    found.arcs;
  return { start: 0, arcs: own.adopt(game, arcs), isShortest: !arcs.some(isStep) };
}
