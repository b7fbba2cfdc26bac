// What the warnings about a program ask of its game. A search that runs out of its allowance leaves the answer open.
import { type Expression, FALSE, isIn, not } from "../../model/expression.js";
import type { ProgramSurvey } from "../program-view.js";
import { type GameGraph, gameOf, SMALL_WORK } from "./graph.js";
import { searchByNovelty } from "./novelty-search.js";
import type { ProgramSolver } from "./solver.js";

/** The most outputs that get a search of their own, in a game that is too large to list. */
const MOST_SEARCHES = 3;

export function programSurveyOf(solver: ProgramSolver, graph: GameGraph, hazard: Expression): ProgramSurvey {
  const { scenario, plant, cone } = graph.loop;
  return {
    isHonestlyLoud: () => cone.alarm !== undefined && solver.quickAnswer(gameOf(solver.whole, []), "alarm", FALSE),
    longestReaction() {
      const proofs = graph.isExplored ? [] : (solver.answer(graph, "late-alarm", hazard).proofs ?? []);
      return Math.max(...[graph, ...proofs].map(({ reactions }) => reactions.mostCycles));
    },
    steadyOutputs() {
      const outputs = scenario.program.signals.filter((signal) => signal.direction === "output");
      /** The outputs that have had just one value so far, with that value. */
      const steady = new Map(outputs.map((output): [typeof output, number | undefined] => [output, undefined]));
      function note(place: number): boolean {
        if (!graph.isSettled(place)) return false;
        const values = plant.values(graph.plantState(place));
        for (const [output, value] of steady) {
          if (value === undefined) steady.set(output, values[output.driven[0]]);
          else if (value !== values[output.driven[0]]) steady.delete(output);
        }
        return steady.size === 0;
      }
      let isComplete = graph.isExplored || graph.isSmall();
      if (isComplete) for (let place = 0; place < graph.size && !note(place); ) place++;
      else if (!graph.reactions.hasTooManyPicks)
        isComplete = searchByNovelty(graph, { allows: () => true, isGoal: note }, SMALL_WORK) !== "unknown";
      return [...steady].flatMap(([output, value = 0], at) => {
        const isSought = !isComplete && at < MOST_SEARCHES;
        const varies = isSought
          ? solver.quickAnswer(graph, "late-alarm", not(isIn(output.driven[0], [value])))
          : undefined;
        return varies ? [] : { output, value, isCertain: isComplete || varies === false };
      });
    },
  };
}
