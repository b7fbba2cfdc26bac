// The engine for a scenario with PLC programs. It says `robust` only with a proof. Where it has found an attack and
// cannot rule out a worse verdict, it gives the worst that it has shown, marked as not exact.

import type { Budget } from "../../base/budget.js";
import { cached, memoized, once } from "../../base/cached.js";
import { LimitError } from "../../base/errors.js";
import { abridged, quote } from "../../base/text.js";
import { alternativesOf, plcLoopOf } from "../../circuit/plc-loop.js";
import type { Expression } from "../../model/expression.js";
import { compromisedSignals } from "../../scenario/program/wired-program.js";
import type { Attacker, ProgramScenario } from "../../scenario/scenario.js";
import type { Analysis, ClosedLoop, EngineChoice, OpenLoop } from "../analysis.js";
import { climb, type Threshold, type Verdict } from "../verdicts.js";
import { burdensOf, shortestAttack } from "./hazards.js";
import { gameCounts } from "./listing/counts.js";
import { GameGraph } from "./listing/game.js";
import { type Contest, programArena } from "./play/arena.js";
import { Guide } from "./play/guide.js";
import { protectingLinesOf } from "./protecting-lines.js";
import { checkPulses } from "./pulses.js";
import { CAUTIONS, type Caution, damageGoal, stepGoal } from "./question.js";
import type { Run } from "./reactions.js";
import type { Side } from "./side.js";
import { ProgramSolver } from "./solver.js";
import { programSurveyOf } from "./survey.js";

/** A game is small if listing it takes at most this much work, which is a few tenths of a second. */
const SMALL = 2_000_000;

/** The message for a game with neither an attack nor a proof. It names what the proof needed and could not afford. */
function undecided(solver: ProgramSolver, side: Side, hazard: Expression, isFaultless: boolean): LimitError {
  const { loop } = solver;
  const names = burdensOf(solver, side, hazard).map(quote);
  const cause = !isFaultless
    ? "it is not shown that no scan can fail, by a division by zero, an index out of bounds or a loop without end"
    : names.length > 0
      ? `a proof has to follow ${abridged(names, 6)}`
      : "a proof has to follow too much of the program";
  const hasNumbers = side.plc.forger.signals.some((at) => loop.scenario.program.signals[at].type !== "bool");
  const advice = `raise the limit with --max-states${hasNumbers ? `, or narrow what can be forged with "limits"` : ""}`;
  return new LimitError(`there is neither an attack nor a proof within the limit on work: ${cause}; ${advice}`);
}

function judged(solver: ProgramSolver, side: Side, hazard: Expression): { verdict: Verdict; isExact: boolean } {
  const isFaultless = solver.checkFaults(side);
  const damage = solver.attackOn(side, hazard, "none");
  if (damage === undefined || (!damage && !isFaultless)) throw undecided(solver, side, hazard, isFaultless);
  if (!damage) {
    checkPulses(solver)(side);
    return { verdict: "robust", isExact: true };
  }
  let isExact = isFaultless;
  // An attack is known, so ranking it gets less work, and less again once the verdict cannot be exact.
  const asking = (verdict: Threshold) => () => {
    const attacker = verdict === "unsafe" ? solver.honest : side;
    const answer = solver.attackOn(attacker, hazard, CAUTIONS[verdict], solver.limit / (isExact ? 3 : 20));
    isExact &&= answer !== undefined;
    return answer ?? false;
  };
  const { verdict } = climb({
    unsafe: asking("unsafe"),
    stealthy: asking("stealthy"),
    covert: asking("covert"),
    risky: asking("risky"),
    "late-alarm": () => damage,
  });
  return { verdict, isExact };
}

export function closeProgram(scenario: ProgramScenario, budget: Budget, engine: EngineChoice): ClosedLoop {
  const plcLoop = plcLoopOf(scenario);
  const solver = new ProgramSolver(plcLoop, budget, engine);
  const surveyOf = cached((side: Side) => programSurveyOf(solver, side));
  /**
   * The graph for the arena. It is not the solver's, whose numbering of places depends on the questions asked so far.
   */
  const gameOf = cached(({ machine, classes }: Side) => new GameGraph(machine, classes));
  const isSmall = cached(
    (side: Side): boolean => (side === solver.honest || isSmall(solver.honest)) && gameOf(side).list(SMALL),
  );

  function attack(attacker: Attacker, unsafe = scenario.unsafe): Analysis {
    const compromised = compromisedSignals(scenario.program, attacker);
    const side = solver.sideOf(compromised);
    const { verdict, isExact } = judged(solver, side, unsafe);
    const guide = once(() => new Guide(plcLoop, compromised, unsafe, verdict === "stealthy"));
    const contest: Contest = {
      compromised,
      damage: damageGoal(plcLoop)(unsafe),
      verdict,
      survey: surveyOf(side),
      guide,
      lead: memoized((caution: Caution) => {
        const isHopeless = verdict === "robust" || (caution === "stealthy" && verdict !== "stealthy");
        return isHopeless ? undefined : guide().leadTo(caution);
      }),
      isListed: () => isSmall(side),
    };
    const arena = once(() => programArena(gameOf(side), contest));
    function listWhole(purpose: string, instead: string): void {
      if ([solver.honest, side].every((one) => gameOf(one).list(budget.maxStates / 5))) return;
      const cause = "the program's game has too many to list; raise the limit with --max-states";
      throw new LimitError(`${purpose} needs every state, so ${instead}: ${cause}`);
    }
    const analysis: Analysis = {
      loop,
      scenario: { ...scenario, attacker, unsafe },
      budget,
      verdict,
      isExact,
      get arena() {
        return arena();
      },
      counts: once(() => {
        listWhole("counting", "use `feint verify`");
        return gameCounts(gameOf(side), gameOf(solver.honest), contest.damage);
      }),
      findWitness: once(() => {
        if (verdict === "robust") return undefined;
        const attacker = verdict === "unsafe" ? solver.honest : side;
        const { run, isShortest } = shortestAttack(solver, attacker, unsafe, CAUTIONS[verdict]);
        return { start: 0, arcs: gameOf(side).arcsOf(run as Run), isShortest };
      }),
      verdictFor: (hazard) => judged(solver, side, hazard).verdict,
      reachesStep: (event, condition) =>
        solver.ask(side, { goal: stepGoal(plcLoop, condition, event, true), caution: "none" }, solver.limit / 8) !==
        false,
      protectingLines: once(() => protectingLinesOf(solver, compromised, verdict, unsafe)),
      enumerated: (purpose, instead) => {
        listWhole(purpose, instead);
        return enumerated();
      },
    };
    const enumerated = once(() => ({
      ...analysis,
      arena: isSmall(side) ? arena() : programArena(gameOf(side), { ...contest, isListed: () => true }),
      placeCount: gameOf(side).size,
      lacksMoves: !gameOf(side).scanGraph.isComplete,
    }));
    return analysis;
  }

  const loop: ClosedLoop = {
    scenario,
    budget,
    engine: engine === "explicit" ? engine : "symbolic",
    enumerates: false,
    attack,
    openLoop: once((): OpenLoop => {
      const signals = scenario.program.signals.flatMap(({ direction }, at) => (direction === "output" ? at : []));
      const free = once(() => solver.relentless({ signals }));
      return {
        reaches(condition) {
          if (alternativesOf(condition).some((one) => solver.wasReached(damageGoal(plcLoop)(one)))) return true;
          const answer = solver.attackOn(free(), condition, "none", solver.limit / 4);
          return answer && true;
        },
        canOccur: () => undefined,
      };
    }),
  };
  return loop;
}
