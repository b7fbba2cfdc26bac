// The explicit engine behind the interfaces that both engines share.
import type { Budget } from "../../base/budget.js";
import { once } from "../../base/cached.js";
import { InputError } from "../../base/errors.js";
import type { Expression } from "../../model/expression.js";
import { type Scenario, supervisorEnds } from "../../scenario/scenario.js";
import { ERASE, INSERT } from "../actions.js";
import type { Analysis, ClosedLoop, Counts, ExplicitAnalysis } from "../analysis.js";
import { WEAKLY_EXPOSING } from "../standings.js";
import { explicitArena } from "./arena.js";
import { findDeadlock } from "./deadlock.js";
import { findCycle } from "./forcing.js";
import { OpenLoopSearch } from "./open-loop.js";
import {
  analyzeAttacker,
  buildExplicitLoop,
  type ExplicitResult,
  loopWithDamage,
  verdictWithDamage,
} from "./result.js";
import { actionOf, EXPOSING, eventOf } from "./structure.js";

function countWeaklyExposing(standing: Uint8Array): number {
  let count = 0;
  for (let state = 0; state < standing.length; state++) count += standing[state] === WEAKLY_EXPOSING ? 1 : 0;
  return count;
}

function countsOf({ supervisor, structure, standing, stealthy }: ExplicitResult): Counts {
  return {
    supervisor: { states: BigInt(supervisor.monitored.size), transitions: BigInt(supervisor.monitored.rows.arcCount) },
    attack: {
      states: BigInt(structure.size),
      transitions: BigInt(structure.offset[structure.size]),
      targets: BigInt(structure.targets),
      exposing: BigInt(structure.exposing),
      weaklyExposing: BigInt(countWeaklyExposing(standing)),
    },
    stealthy: {
      states: BigInt(stealthy.states.length),
      transitions: BigInt(stealthy.transitions),
      targets: BigInt(stealthy.targets),
      preempting: BigInt(stealthy.preempting),
    },
  };
}

/** An unobservable event has no arcs, but can happen at any place. */
function reachesStep({ plant, structure }: ExplicitResult, event: number, condition: Expression): boolean {
  const { graph, observer, events } = plant;
  const holds = plant.test(condition);
  const mayStep = observer.holding((state) => graph.rows.follow(state, event) >= 0 && holds(state));
  const hasArc = (place: number): boolean => {
    for (let arc = structure.offset[place]; arc < structure.offset[place + 1]; arc++)
      if (eventOf(structure, arc) === event && actionOf(structure, arc) !== INSERT) return true;
    return false;
  };
  for (let place = 0; place < structure.size; place++) {
    const canHappen = events.observable[event] === 1 ? hasArc(place) : (structure.kind[place] & EXPOSING) === 0;
    if (canHappen && mayStep(structure.estimate[place])) return true;
  }
  return false;
}

/** Only pending commands freeze the plant, so only the arcs that pass or erase one count. */
function forcedCycle({ scenario, structure }: ExplicitResult): number[] | undefined {
  const { forced } = scenario.events;
  if (!forced.includes(1)) return undefined;
  const isCommand = (arc: number): boolean =>
    forced[eventOf(structure, arc)] === 1 && actionOf(structure, arc) <= ERASE;
  return findCycle(structure, isCommand)?.arcs.map((arc) => eventOf(structure, arc));
}

function analysisOf(loop: ClosedLoop, arrays: ExplicitResult): ExplicitAnalysis {
  const analysis: ExplicitAnalysis = {
    loop,
    scenario: arrays.scenario,
    budget: arrays.budget,
    verdict: arrays.verdict,
    arrays,
    arena: explicitArena(arrays),
    counts: once(() => countsOf(arrays)),
    findWitness: () => arrays.witness && { start: 0, arcs: arrays.witness, isShortest: true },
    verdictFor: (unsafe) => verdictWithDamage(arrays, unsafe),
    reachesStep: (event, condition) => reachesStep(arrays, event, condition),
    forcedCycle: once(() => forcedCycle(arrays)),
    placeCount: arrays.structure.size,
    enumerated: () => analysis,
    explicit: () => analysis,
  };
  return analysis;
}

/** The automata and arrays behind an analysis, for what reads or rebuilds them whole. It throws as `enumerated` does. */
export function explicitResultOf(analysis: Analysis, purpose: string, instead: string): ExplicitResult {
  const { arrays }: Partial<ExplicitAnalysis> = analysis.enumerated(purpose, instead);
  if (!arrays) throw new InputError(`${purpose} needs a supervisor, and this scenario has a program; ${instead}`);
  return arrays;
}

export function closeExplicitly(scenario: Scenario, budget: Budget): ClosedLoop {
  const closed = buildExplicitLoop(scenario, budget);
  const occurring = once(() => {
    const { rows } = closed.supervisor.monitored;
    const flags = new Uint8Array(scenario.events.names.length);
    for (let arc = 1; arc <= rows.arcCount; arc++) flags[rows.event[arc]] = 1;
    return flags;
  });
  const loop: ClosedLoop = {
    scenario,
    budget,
    engine: "explicit",
    enumerates: true,
    attack: (attacker, unsafe = scenario.unsafe) =>
      analysisOf(loop, analyzeAttacker(loopWithDamage(closed, unsafe), attacker)),
    openLoop: once(() => new OpenLoopSearch(scenario)),
    occurs: (event) => occurring()[event] === 1,
    deadlock: once(() => findDeadlock(closed.plant, closed.supervisor.monitored, supervisorEnds(scenario))),
  };
  return loop;
}
