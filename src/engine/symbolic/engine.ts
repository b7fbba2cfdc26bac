// The symbolic engine behind the interfaces that both engines share.
import type { Budget } from "../../base/budget.js";
import { once } from "../../base/cached.js";
import { LimitError } from "../../base/errors.js";
import { magnitude } from "../../base/text.js";
import { cycleIn } from "../../bdd/cycles.js";
import { and, meets } from "../../bdd/logic.js";
import { BddManager } from "../../bdd/manager.js";
import type { Expression } from "../../model/expression.js";
import type { Attacker, Scenario } from "../../scenario/scenario.js";
import { ERASE, INSERT, PASS } from "../actions.js";
import type { Analysis, ClosedLoop, ExplicitAnalysis, OpenLoop, Witness } from "../analysis.js";
import type { Arena } from "../arena.js";
import { closeExplicitly } from "../explicit/engine.js";
import { OpenLoopSearch } from "../explicit/open-loop.js";
import { symbolicArena } from "./arena.js";
import { attackSizes, loopSize } from "./counts.js";
import { censusOf, deadlockOf, openLoopOf } from "./open-loop.js";
import { pathSearchesOf } from "./path-searches.js";
import { SymbolicStructure } from "./structure.js";
import { buildSymbolicLoop, type SymbolicLoop } from "./supervisor.js";
import { judgeSymbolically, stealthOf } from "./verdict.js";

/** The explicit engine builds this many in a few seconds. */
const FEW_PLACES = 5_000_000;

/** Where diagrams cannot tell all, the closed loop shows most, and a search of single states often finds the rest. */
function surveyed({ plant, pairs }: SymbolicLoop): OpenLoop {
  const whole = openLoopOf(plant);
  if (whole) return whole;
  const [closed, search] = [
    censusOf(plant, pairs.variables, pairs.states),
    once(() => new OpenLoopSearch(plant.scenario)),
  ];
  return {
    reaches: (condition) => closed.reaches(condition) || search().reaches(condition),
    canOccur: (event) => closed.canOccur(event) || search().canOccur(event),
  };
}

function arcsAlong(arena: Arena, string: readonly { event: number; action: number }[]): number[] {
  let place = 0;
  return string.map(({ event, action }) => {
    const arc = arena.arcs(place).find((one) => arena.event(one) === event && arena.action(one) === action) as number;
    place = arena.target(arc);
    return arc;
  });
}

export function closeSymbolically(scenario: Scenario, budget: Budget): ClosedLoop {
  const closed = buildSymbolicLoop(scenario, budget);
  const supervisor = once(() => loopSize(closed));
  const explicitLoop = once(() => closeExplicitly(scenario, budget));

  function attack(
    attacker: Attacker,
    unsafe: Expression = scenario.unsafe,
    manager = new BddManager(budget),
  ): Analysis {
    const own = { ...scenario, attacker, unsafe };
    const structure = new SymbolicStructure(closed, attacker, manager);
    const { arcs, quiet } = structure;
    const { words } = closed.plant.layout;
    const stealth = stealthOf(structure);
    const judgement = once(() => judgeSymbolically(stealth, unsafe));
    const ways = pathSearchesOf(stealth, judgement, unsafe);
    const arena = once(() => symbolicArena(stealth, ways, own));
    const counts = once(() => ({ supervisor: supervisor().size, ...attackSizes(stealth, structure.where(unsafe)) }));
    const explicit = once(() => explicitLoop().attack(attacker, unsafe) as ExplicitAnalysis);

    /** Where the diagrams gave up on a shortest witness, a small A gives one in its arrays. */
    const shortestByArrays = once(() => {
      if (counts().attack.states > Math.min(FEW_PLACES, budget.maxStates)) return undefined;
      const { arena, findWitness } = explicit();
      return findWitness()?.arcs.map((arc) => ({ event: arena.event(arc), action: arena.action(arc) }));
    });

    function findWitness(): Witness | undefined {
      if (judgement().verdict === "robust") return undefined;
      const { moves, isShortest } = ways.direct().search();
      if (!moves) throw new Error(`the verdict ${judgement().verdict} has no witness`);
      const shorter = isShortest ? undefined : shortestByArrays();
      return {
        start: 0,
        arcs: arcsAlong(arena(), shorter ?? moves.map((move) => arcs[move])),
        isShortest: isShortest || shorter !== undefined,
      };
    }

    function enumerated(purpose: string, instead: string): ExplicitAnalysis {
      const { states } = counts().attack;
      if (states <= budget.maxStates) return explicit();
      throw new LimitError(
        `${purpose} needs every state of A in memory, and its ${magnitude(states)} are more than --max-states allows (${magnitude(budget.maxStates)}); ${instead}`,
      );
    }

    return {
      loop,
      scenario: own,
      budget,
      verdict: judgement().verdict,
      get arena() {
        return arena();
      },
      counts,
      findWitness,
      verdictFor: (other: Expression) => judgeSymbolically(stealth, other).verdict,
      reachesStep: (event, condition) =>
        arcs.some(
          ({ guard, from, ...one }) =>
            one.event === event &&
            one.action !== INSERT &&
            meets(manager, and(manager, structure.undetected, from), and(manager, guard, structure.where(condition))),
        ),
      forcedCycle() {
        const commands = quiet.filter(
          ({ event, action }) => scenario.events.forced[event] && (action === PASS || action === ERASE),
        );
        return cycleIn(manager, structure.undetected, commands, words)?.moves.map((move) => commands[move].event);
      },
      enumerated,
      explicit: enumerated,
    };
  }

  const loop: ClosedLoop = {
    scenario,
    budget,
    engine: "symbolic",
    enumerates: false,
    attack,
    attackWithin(attacker, nodes) {
      const manager = new BddManager(budget);
      return manager.attempt(nodes, () => attack(attacker, scenario.unsafe, manager));
    },
    openLoop: once(() => surveyed(closed)),
    occurs: (event) => supervisor().byEvent[event] > 0n,
    deadlock: once(() => deadlockOf(closed)),
  };
  return loop;
}
