// The symbolic engine behind the interfaces that both engines share.

import { Budget } from "../../base/budget.js";
import { once } from "../../base/cached.js";
import { LimitError, resultOrError } from "../../base/errors.js";
import { magnitude } from "../../base/text.js";
import { and } from "../../bdd/logic.js";
import type { Expression } from "../../model/expression.js";
import type { Attacker, SupervisedScenario } from "../../scenario/scenario.js";
import { INSERT, isErasure } from "../actions.js";
import type { EnumeratedAnalysis, SupervisedAnalysis, SupervisedLoop, Witness } from "../analysis.js";
import { closeExplicitly } from "../explicit/engine.js";
import { symbolicArena, witnessStringOf } from "./arena.js";
import { attackSizes, loopSize } from "./counts.js";
import { DoubtfulChoice } from "./obstacle.js";
import { deadlockOf, openLoopOf } from "./open-loop.js";
import { pathSearchesOf } from "./path-searches.js";
import { FEW_PLACES, quickJudgeOf } from "./quick/judge.js";
import { variablesOfProof } from "./quick/proof.js";
import { arcTestOf, findForcedCycle } from "./quick/reach.js";
import { checkReach } from "./reach-check.js";
import { SymbolicStructure } from "./structure.js";
import { buildSymbolicLoop, type SymbolicLoop } from "./supervisor.js";
import { judgeSymbolically, stealthOf } from "./verdict.js";

/** The states of a model with variables that the explicit engine builds in about a second. */
const FEW_STATES = 200_000;

/**
 * Closes the loop. If synthesis meets a nondeterministic requirement, the explicit engine, which follows every edge,
 * decides whether that is an error.
 */
function closedLoopOf(scenario: SupervisedScenario, budget: Budget): SymbolicLoop {
  const loop = resultOrError(DoubtfulChoice, () => buildSymbolicLoop(scenario, budget));
  if (!(loop instanceof DoubtfulChoice)) return loop;
  const small = new Budget({ maxStates: Math.min(budget.maxStates, FEW_STATES) });
  const outcome = resultOrError(LimitError, () => closeExplicitly(scenario, small));
  throw outcome instanceof LimitError ? loop.refusal : loop;
}

export function closeSymbolically(scenario: SupervisedScenario, budget: Budget): SupervisedLoop {
  const closed = closedLoopOf(scenario, budget);
  const { manager, encoder } = closed.plant;
  const supervisor = once(() => loopSize(closed));
  const explicitLoop = once(() => closeExplicitly(scenario, budget));

  function attack(attacker: Attacker, unsafe: Expression = scenario.unsafe): SupervisedAnalysis {
    const own = { ...scenario, attacker, unsafe };
    const structure = new SymbolicStructure(closed, attacker);
    if (!checkReach(structure)) return explicitLoop().attack(attacker, unsafe);
    const stealth = stealthOf(structure);
    const judgement = once(() => judgeSymbolically(stealth, unsafe));
    const quick = quickJudgeOf(stealth);
    const hasArc = arcTestOf(structure);
    const searches = pathSearchesOf(stealth, judgement, unsafe);
    const arena = once(() => symbolicArena(stealth, searches, own));
    const counts = once(() => ({ supervisor: supervisor().size, ...attackSizes(stealth, structure.where(unsafe)) }));
    const explicit = once(() => explicitLoop().attack(attacker, unsafe));

    const isSmall = (): boolean => counts().attack.states <= Math.min(FEW_PLACES, budget.maxStates);

    function findWitness(): Witness | undefined {
      if (quick.verdictFor(unsafe) === "robust") return undefined;
      const { start, moves, isShortest } = searches.direct().search();
      if (!start || !moves) throw new Error(`the verdict ${judgement().verdict} has no witness`);
      // Where the BDDs gave up on a shortest witness, a small A gives one in its arrays.
      const shortest = !isShortest && isSmall() && witnessStringOf(explicit(), structure);
      return arena().witnessOf(shortest || { start, arcs: moves.map((move) => structure.arcs[move]), isShortest });
    }

    function findQuickWitness(): Witness | undefined {
      const found = quick.stringFor(unsafe);
      return found ? arena().witnessOf(found) : findWitness();
    }

    function enumerated(purpose: string, instead: string): EnumeratedAnalysis {
      const { states } = counts().attack;
      if (states <= budget.maxStates) return explicit().enumerated(purpose, instead);
      throw new LimitError(
        `${purpose} needs every state of A in memory, and its ${magnitude(states)} are more than --max-states allows (${magnitude(budget.maxStates)}); ${instead}`,
      );
    }

    return {
      loop,
      scenario: own,
      budget,
      verdict: quick.verdictFor(unsafe),
      isExact: true,
      get arena() {
        return arena();
      },
      counts,
      findWitness,
      findQuickWitness,
      variablesOfProof: () => variablesOfProof(structure, unsafe),
      verdictFor: quick.verdictFor,
      reachesStep: (event, condition) =>
        hasArc(
          (kind) => kind.event === event && kind.action !== INSERT,
          (places) => places.where(condition),
        ),
      reachesReading: (event, condition) =>
        hasArc(
          (kind) => (kind.replacement ?? kind.event) === event && !kind.exposes && !isErasure(kind.action),
          (places) => places.believed(and(manager, closed.events[event].expected, encoder.holds(condition))),
        ),
      forcedCycle: once(() => findForcedCycle(structure)),
      enumerated,
      surveyReach: quick.survey,
      buildsWithin: (nodes) => structure.manager.attempt(nodes, () => [judgement(), counts()]) !== undefined,
    };
  }

  const loop: SupervisedLoop = {
    scenario,
    budget,
    engine: "symbolic",
    enumerates: false,
    droppedStarts: closed.droppedStarts,
    attack,
    openLoop: once(() => openLoopOf(closed)),
    occurs: (event) => supervisor().byEvent[event] > 0n,
    deadlock: once(() => deadlockOf(closed)),
  };
  return loop;
}
