// The explicit engine behind the interfaces that both engines share.
import { reaches } from "../automata/reach.js";
import type { Budget } from "../base/budget.js";
import { once } from "../base/cached.js";
import { type Arrays, analyzeAttacker, closeLoop } from "../explicit/analysis.js";
import { compile } from "../model/compile.js";
import type { Scenario } from "../scenario/scenario.js";
import { WEAKLY_EXPOSING } from "../scenario/standings.js";
import type { ClosedLoop, Counts, ExplicitAnalysis } from "./analysis.js";
import { explicitArena } from "./explicit-arena.js";

function countsOf({ supervisor, structure, standing, stealthy }: Arrays): Counts {
  let weaklyExposing = 0;
  for (let state = 0; state < standing.length; state++) if (standing[state] === WEAKLY_EXPOSING) weaklyExposing++;
  return {
    supervisor: { states: BigInt(supervisor.size), transitions: BigInt(supervisor.rows.arcCount) },
    attack: {
      states: BigInt(structure.size),
      transitions: BigInt(structure.offset[structure.size]),
      targets: BigInt(structure.targets),
      exposing: BigInt(structure.exposing),
      weaklyExposing: BigInt(weaklyExposing),
    },
    stealthy: {
      states: BigInt(stealthy.states.length),
      transitions: BigInt(stealthy.transitions),
      targets: BigInt(stealthy.targets),
      preempting: BigInt(stealthy.preempting),
    },
  };
}

function analysisOf(loop: ClosedLoop, arrays: Arrays): ExplicitAnalysis {
  const analysis: ExplicitAnalysis = {
    ...arrays,
    loop,
    arrays,
    arena: explicitArena(arrays),
    counts: once(() => countsOf(arrays)),
    findWitness: () => arrays.witness && { arcs: arrays.witness, isShortest: true },
    verdictFor: (unsafe) => loop.attack(arrays.scenario.attacker, unsafe).verdict,
    reachesStep: () => false,
    forcedCycle: () => undefined,
    explicit: () => analysis,
  };
  return analysis;
}

export function closeExplicitly(scenario: Scenario, budget: Budget): ClosedLoop {
  const closed = closeLoop(scenario, budget);
  const { graph, values } = closed.plant;
  const every = new Uint8Array(scenario.events.names.length).fill(1);
  const loop: ClosedLoop = {
    scenario,
    budget,
    engine: "explicit",
    attack: (attacker) => analysisOf(loop, analyzeAttacker(closed, attacker)),
    openLoop: () => ({
      reaches(condition) {
        const holds = compile(condition);
        return graph.initial.some(reaches(graph, every, (state) => holds(values(state)) === 1));
      },
      canOccur: () => undefined,
    }),
    deadlock: () => undefined,
  };
  return loop;
}
