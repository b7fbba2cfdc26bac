// What the warnings about a program ask of its game. A search that runs out of its allowance leaves the answer open.
import { distancesFrom, reversed, UNREACHED } from "../../automata/digraph.js";
import { cached, once } from "../../base/cached.js";
import { FALSE, TRUE } from "../../model/expression.js";
import type { ProgramSurvey } from "../program-view.js";
import { HeldSearch } from "./held-search.js";
import type { GameGraph } from "./listing/game.js";
import { HONEST } from "./machine.js";
import { checkPulses } from "./pulses.js";
import { alarmGoal, changeGoal, damageGoal, type GameAnswer, type Goal, stepGoal } from "./question.js";
import type { Side } from "./side.js";
import type { ProgramSolver } from "./solver.js";

/** The work of the runs in which an overdue reaction is looked for: where a number feeds itself, and where none does. */
const [WITH_COUNTER, WITHOUT_COUNTER] = [400_000, 20_000];

const isMet = (answer: GameAnswer): boolean | undefined => answer && true;

const tickless = cached(
  ({ loop }: ProgramSolver): Goal => stepGoal(loop, TRUE, loop.scenario.program.tick?.event ?? 0, false),
);

/** Whether a listed game has a place from which no tick can be reached. */
function stopsTime(game: GameGraph): boolean {
  const tick = game.machine.loop.scenario.program.tick?.event;
  const ticks = (place: number): boolean => game.arcs(place).some((arc) => game.event(arc) === tick);
  return distancesFrom(reversed(game.digraph(() => true)), ticks).includes(UNREACHED);
}

export function programSurveyOf(solver: ProgramSolver, side: Side): ProgramSurvey {
  const { loop, honest } = solver;
  const limit = solver.limit / 8;
  return {
    hasFalseAlarm: () =>
      loop.alarm !== loop.terms.false &&
      isMet(solver.ask(honest, { goal: alarmGoal(loop), caution: "none" }, limit / 3)),
    isEverOverdue: once(() => {
      if (side.game().isListed) return side.game().scanGraph.hasOverdue;
      const nothing = { goal: damageGoal(loop)(FALSE), caution: "none" } as const;
      const search = new HeldSearch(side, nothing);
      search.advance(loop.latches.some(loop.feedsItself) ? WITH_COUNTER : WITHOUT_COUNTER, () => true);
      return search.hasMetOverdue;
    }),
    canStopTime: once(() => {
      if (!loop.isTimed || solver.ask(side, { goal: tickless(solver), caution: "none" }, limit) === false) return false;
      return side.game().list(limit) ? stopsTime(side.game()) : undefined;
    }),
    isConstant({ slot }) {
      const latch = loop.latchOfSlot.get(slot);
      if (!latch) return false;
      const first = honest.machine.scan(honest.machine.initial, HONEST)[latch.index];
      const changes = isMet(solver.ask(honest, { goal: changeGoal(loop, latch.index, first), caution: "none" }, limit));
      return changes === undefined ? undefined : !changes;
    },
    undecidedPulses: () => checkPulses(solver)(side),
  };
}
