// Decides whether an attacker can meet an aim, without listing the whole game where that can be done.
//
// From above, a cone that cannot meet the aim proves that the whole loop cannot. From below, a search of the whole loop,
// guided by that cone, finds a real attack. The two take turns with growing allowances, and the cone grows with them.
// Every answer is exact. If neither settles it, the whole game is listed.
import { UNREACHED } from "../../automata/digraph.js";
import type { Budget } from "../../base/budget.js";
import { cached, once } from "../../base/cached.js";
import type { Expression } from "../../model/expression.js";
import type { EngineChoice } from "../analysis.js";
import type { Verdict } from "../verdicts.js";
import { coneOf, mayBeRefused, type ProgramScenario } from "./cone.js";
import { ConeLoop } from "./cone-loop.js";
import { ConeProofs } from "./cone-proofs.js";
import { type GameGraph, gameOf, SMALL_WORK } from "./graph.js";
import { IdleCauses } from "./idle-causes.js";
import { type Guide, searchByNovelty } from "./novelty-search.js";
import {
  distancesTo,
  isReachable,
  knownDistances,
  needsSafe,
  objectiveIn,
  type ProgramAim,
  type ProgramObjective,
} from "./objectives.js";
import { LOUD, pickCount } from "./reactions.js";

/** The allowances of the turns in which cones and guided searches are tried. */
const ALLOWANCES = [SMALL_WORK / 64, SMALL_WORK / 8, SMALL_WORK, 4 * SMALL_WORK];
/** An attacker with more sets of picks than this is also tried with one signal at a time. */
const FEW_PICKS = 32;

export interface AimAnswer {
  readonly isMet: boolean;
  /** The way that a guided search found, in a game of this attacker or of a weaker one, and what it kept to. */
  readonly found?: {
    readonly graph: GameGraph;
    readonly arcs: readonly number[];
    readonly objective: ProgramObjective;
  };
  /** The games in cones that together show that the aim cannot be met, if the whole game was not needed for that. */
  readonly proofs?: readonly GameGraph[];
}

export class ProgramSolver {
  readonly whole: ConeLoop;
  private readonly cones: ConeProofs;
  private readonly idleCauses: () => IdleCauses;
  private readonly answers = cached((_: GameGraph) => cached((_: Expression) => new Map<ProgramAim, AimAnswer>()));
  /** For an attacker, the cones of the program less the causes of the alarm that it cannot bring about. */
  private readonly simplerCones = cached(({ compromised }: GameGraph) =>
    this.idleCauses().conesFor(compromised, ALLOWANCES[1]),
  );

  constructor(
    private readonly scenario: ProgramScenario,
    budget: Budget,
    private readonly engine: EngineChoice,
  ) {
    this.whole = new ConeLoop(scenario, coneOf(scenario, [...scenario.model.variables.keys()], true), budget);
    this.cones = new ConeProofs(scenario, budget, false);
    this.idleCauses = once(() => new IdleCauses(scenario, budget));
  }

  verdict(graph: GameGraph, hazard: Expression): Verdict {
    const honest = gameOf(this.whole, []);
    // Once the program is known to fail by itself, an attacker's game is of use only if it may hold a fault.
    if (this.answers(honest)(hazard).get("late-alarm")?.isMet && !mayBeRefused(this.scenario)) return "unsafe";
    if (!this.answer(graph, "late-alarm", hazard).isMet) return "robust";
    if (this.answer(honest, "late-alarm", hazard).isMet) return "unsafe";
    if (this.whole.cone.alarm === undefined) return "stealthy";
    if (!this.answer(graph, "risky", hazard).isMet) return "late-alarm";
    return (["stealthy", "covert"] as const).find((aim) => this.answer(graph, aim, hazard).isMet) ?? "risky";
  }

  /** Whether an aim is met in a game of the whole loop, with the attack or the proof. */
  answer(graph: GameGraph, aim: ProgramAim, hazard: Expression): AimAnswer {
    const known = this.answers(graph)(hazard);
    const answer =
      known.get(aim) ??
      this.byAlternatives(graph, aim, hazard) ??
      this.tryAnswer(graph, aim, hazard, ALLOWANCES) ??
      listed(graph, aim, hazard);
    known.set(aim, answer);
    return answer;
  }

  /** Each hazard has a far smaller cone than all have together. Only `covert` depends on what the others excuse. */
  private byAlternatives(graph: GameGraph, aim: ProgramAim, hazard: Expression): AimAnswer | undefined {
    if (hazard.op !== "or" || aim === "covert") return undefined;
    const answers: (AimAnswer | undefined)[] = [];
    // One that is hard to decide must not hide another that is easily met.
    for (const isQuick of [true, false]) {
      for (const [at, one] of hazard.operands.entries()) {
        answers[at] ??= isQuick
          ? this.tryAnswer(graph, aim, one, ALLOWANCES.slice(0, 2))
          : this.answer(graph, aim, one);
        if (answers[at]?.isMet) return answers[at];
      }
    }
    const isProved = answers.every((answer) => answer?.proofs);
    return { isMet: false, proofs: isProved ? answers.flatMap((answer) => answer?.proofs ?? []) : undefined };
  }

  /** The same for a warning, which is not worth more than about a second. */
  quickAnswer(graph: GameGraph, aim: ProgramAim, hazard: Expression): boolean | undefined {
    return this.tryAnswer(graph, aim, hazard, ALLOWANCES.slice(0, 3))?.isMet;
  }

  private tryAnswer(
    graph: GameGraph,
    aim: ProgramAim,
    hazard: Expression,
    allowances: readonly number[],
  ): AimAnswer | undefined {
    const isFallible = mayBeRefused(this.scenario);
    const canList = !graph.reactions.hasTooManyPicks;
    // A fault is refused wherever it lies, so a game that may have one is listed if it can be.
    if (this.engine === "explicit") graph.explore();
    else if (isFallible && canList) graph.explore(SMALL_WORK);
    for (const [turn, allowance] of allowances.entries()) {
      if (graph.isExplored) break;
      // Leaving causes out takes a proof for each, which a small game is not worth.
      const simplifies = !isFallible && (turn > 0 || this.engine === "symbolic");
      const plain = this.cones.find(graph.compromised, aim, hazard, allowance);
      const simpler = simplifies && !plain.proof && !(turn === 1 && plain.guide) ? this.simplerCones(graph) : undefined;
      const { proof, guide = plain.guide } = simpler?.find(graph.compromised, aim, hazard, allowance) ?? plain;
      const answer = proof ? { isMet: false, proofs: [proof] } : this.search(graph, aim, hazard, allowance, guide);
      if (answer) return answer;
      if (needsSafe(aim, graph) && canList) graph.explore(allowance);
    }
    return graph.isExplored ? { isMet: isReachable(graph, aim, hazard) } : undefined;
  }

  private search(
    graph: GameGraph,
    aim: ProgramAim,
    hazard: Expression,
    allowance: number,
    guiding?: GameGraph,
  ): AimAnswer | undefined {
    // What is safe in a cone is safe in the whole loop, so the guide can stand in for Safe.
    const keepsToGuide = needsSafe(aim, graph);
    if (keepsToGuide && !guiding) return undefined;
    const isStrong = pickCount(this.scenario, graph.compromised) > FEW_PICKS && graph.compromised.length > 1;
    // More signals never do less harm, so one of them can settle it.
    const weaker = isStrong ? (guiding ?? graph).compromised.map((signal) => gameOf(this.whole, [signal])) : [];
    for (const game of [...weaker, ...(graph.reactions.hasTooManyPicks ? [] : [graph])]) {
      const guide = guiding && guideOf(game, guiding, distancesTo(guiding, aim, hazard));
      const plain = objectiveIn(game, keepsToGuide ? "risky" : aim, hazard);
      const isWithin = (place: number): boolean => !game.isSettled(place) || guide?.(place) !== UNREACHED;
      const objective = { ...plain, allows: (arc: number) => plain.allows(arc) && isWithin(game.target(arc)) };
      const result = searchByNovelty(game, plain, game === graph ? allowance : allowance / 4, guide);
      if (typeof result !== "string") return { isMet: true, found: { graph: game, arcs: result, objective } };
      if (result === "unreachable" && game === graph && !keepsToGuide) return { isMet: false };
    }
    return undefined;
  }
}

/** The distance from a settled place of the whole loop is guessed to be that from its image in a cone. */
function guideOf(graph: GameGraph, image: GameGraph, distances: Int32Array): Guide {
  const { plant, plc, cone, scenario } = image.loop;
  const memory = new Float64Array(scenario.program.code.slots.length);
  return (place) => {
    graph.loop.plc.memories.load(graph.memory(place), memory);
    const state = plant.intern(graph.loop.plant.values(graph.plantState(place)));
    const flags = graph.flags(place) & (cone.alarm === undefined ? ~LOUD : -1);
    const distance = distances[image.place(state, plc.memories.intern(memory), flags)];
    if (distance === undefined) throw new Error("a run of the whole loop is no run of its cone");
    return distance;
  };
}

/** Lists the game, and stops early if what is listed so far meets the aim. */
function listed(graph: GameGraph, aim: ProgramAim, hazard: Expression): AimAnswer {
  for (let allowance = 8 * SMALL_WORK; !needsSafe(aim, graph) && !graph.explore(allowance); allowance *= 3)
    if (knownDistances(graph, objectiveIn(graph, aim, hazard))[0] !== UNREACHED) return { isMet: true };
  return { isMet: isReachable(graph, aim, hazard) };
}
