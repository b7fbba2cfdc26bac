// The witness of a program's verdict: the fewest steps of the plant, and no more forged values than those need.
import type { Expression } from "../../model/expression.js";
import type { Witness } from "../analysis.js";
import type { Threshold } from "../verdicts.js";
import { type GameGraph, SMALL_WORK } from "./graph.js";
import { needsSafe, objectiveIn } from "./objectives.js";
import { shortestWay } from "./shortest-way.js";
import type { ProgramSolver } from "./solver.js";

/** The work that a shortest witness may take, where another is known. */
const ALLOWANCE = 2 * SMALL_WORK;

export function programWitness(solver: ProgramSolver, own: GameGraph, verdict: Threshold, hazard: Expression): Witness {
  const graph = verdict === "unsafe" ? solver.whole.graph([]) : own;
  const aim = verdict === "unsafe" || solver.whole.cone.alarm === undefined ? "late-alarm" : verdict;
  const { found } = solver.answer(graph, aim, hazard);
  const isExact = !found || (!graph.reactions.hasTooManyPicks && (!needsSafe(aim, graph) || graph.explore(ALLOWANCE)));
  const allowance = found && !graph.isExplored ? ALLOWANCE : undefined;
  const shortest = isExact ? shortestWay(graph, objectiveIn(graph, aim, hazard), allowance) : undefined;
  if (shortest) return { start: 0, arcs: own.adopt(graph, shortest), isShortest: true };
  if (!found) throw new Error(`the verdict is ${verdict}, and no way shows it`);

  const events = found.arcs.filter((arc) => found.graph.cycles(arc) === 0).map((arc) => found.graph.event(arc));
  const arcs =
    (isExact && found.graph === graph ? undefined : shortestWay(found.graph, found.objective, ALLOWANCE / 4)) ??
    shortestWay(found.graph, found.objective, ALLOWANCE, events) ??
    found.arcs;
  return { start: 0, arcs: own.adopt(found.graph, arcs), isShortest: arcs.every((arc) => found.graph.cycles(arc) > 0) };
}
