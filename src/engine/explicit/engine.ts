// The explicit engine behind the interfaces that both engines share.
import { remembered } from "../../base/arrays.js";
import type { Budget } from "../../base/budget.js";
import { once } from "../../base/cached.js";
import { InputError } from "../../base/errors.js";
import { compile } from "../../model/compile.js";
import type { Expression } from "../../model/expression.js";
import { type SupervisedScenario, supervisorEnds } from "../../scenario/scenario.js";
import { INSERT, isErasure, isFreeReply } from "../actions.js";
import type { Analysis, Counts, SupervisedAnalysis, SupervisedLoop } from "../analysis.js";
import { explicitArena } from "./arena.js";
import { findDeadlock } from "./deadlock.js";
import { firstLasso } from "./forcing.js";
import { OpenLoopSearch } from "./open-loop.js";
import {
  analyzeAttacker,
  buildExplicitLoop,
  type ExplicitResult,
  loopWithDamage,
  verdictWithDamage,
} from "./result.js";
import { actionOf, EXPOSING, eventOf, replacementOf } from "./structure.js";

interface ExplicitAnalysis extends SupervisedAnalysis {
  readonly placeCount: number;
  readonly result: ExplicitResult;
}

function countsOf({ supervisor, structure, weaklyExposing, stealthy }: ExplicitResult): Counts {
  return {
    supervisor: { states: BigInt(supervisor.monitored.size), transitions: BigInt(supervisor.monitored.rows.arcCount) },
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

/** Whether A reaches a step on an event. An unobservable one has no arcs, but can happen at any place. */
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

function reachesReading(
  { scenario, supervisor, structure }: ExplicitResult,
  event: number,
  condition: Expression,
): boolean {
  const holds = compile(condition);
  const mayHold = remembered((y) => supervisor.beliefs(y).some((values) => holds(values) === 1));
  const isRead = (place: number): boolean => {
    const y = structure.supervisorState[place];
    if (scenario.events.observable[event] === 0) return y !== supervisor.alarm;
    for (let arc = structure.offset[place]; arc < structure.offset[place + 1]; arc++) {
      if ((replacementOf(structure, arc) ?? eventOf(structure, arc)) === event && !isErasure(actionOf(structure, arc)))
        return supervisor.rows.follow(y, event) >= 0;
    }
    return false;
  };
  for (let place = 0; place < structure.size; place++)
    if (isRead(place) && mayHold(structure.supervisorState[place])) return true;
  return false;
}

/** The cycle nearest to the start. Only pending commands freeze the plant, so only arcs on which one occurs count. */
function forcedCycle({ scenario, structure }: ExplicitResult): number[] | undefined {
  const { forced } = scenario.events;
  if (!forced.includes(1)) return undefined;
  const isCommand = (arc: number): boolean =>
    forced[eventOf(structure, arc)] === 1 && isFreeReply(actionOf(structure, arc));
  // Places are numbered breadth first.
  return firstLasso(structure, isCommand)?.cycle.map((arc) => eventOf(structure, arc));
}

function analysisOf(loop: SupervisedLoop, result: ExplicitResult): ExplicitAnalysis {
  const analysis: ExplicitAnalysis = {
    loop,
    scenario: result.scenario,
    budget: result.budget,
    verdict: result.verdict,
    isExact: true,
    result,
    arena: explicitArena(result),
    counts: once(() => countsOf(result)),
    findWitness: () => result.witness && { ...result.witness, isShortest: true },
    verdictFor: (unsafe) => verdictWithDamage(result, unsafe),
    reachesStep: (event, condition) => reachesStep(result, event, condition),
    reachesReading: (event, condition) => reachesReading(result, event, condition),
    forcedCycle: once(() => forcedCycle(result)),
    placeCount: result.structure.size,
    enumerated: () => analysis,
  };
  return analysis;
}

/** The automata and arrays behind an analysis, for what reads or rebuilds them whole. It throws as `enumerated` does. */
export function explicitResultOf(analysis: Analysis, purpose: string, instead: string): ExplicitResult {
  if (analysis.scenario.program)
    throw new InputError(`${purpose} needs a supervisor, and this scenario has a program; ${instead}`);
  return (analysis.enumerated(purpose, instead) as ExplicitAnalysis).result;
}

export function closeExplicitly(scenario: SupervisedScenario, budget: Budget): SupervisedLoop {
  const closed = buildExplicitLoop(scenario, budget);
  const occurring = once(() => {
    const { rows } = closed.supervisor.monitored;
    const flags = new Uint8Array(scenario.events.names.length);
    for (let arc = 1; arc <= rows.arcCount; arc++) flags[rows.event[arc]] = 1;
    return flags;
  });
  const loop: SupervisedLoop = {
    scenario,
    budget,
    engine: "explicit",
    enumerates: true,
    droppedStarts: BigInt(closed.supervisor.monitored.controller.droppedStarts),
    attack: (attacker, unsafe = scenario.unsafe) =>
      analysisOf(loop, analyzeAttacker(loopWithDamage(closed, unsafe), attacker)),
    openLoop: once(() => new OpenLoopSearch(scenario)),
    occurs: (event) => occurring()[event] === 1,
    deadlock: once(() => findDeadlock(closed.plant, closed.supervisor.monitored, supervisorEnds(scenario))),
  };
  return loop;
}
