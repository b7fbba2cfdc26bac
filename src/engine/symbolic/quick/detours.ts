// The part of A that an attack adds to Y. A supervisor that checks its readings believes only states of Y, so a place
// at which the truth is as believed is also reached without any attack. It can wait for ever, and an attack that comes
// back to one might as well have started there. The verdict therefore rests only on the *detours*: the places from
// which the attacker can first interfere, and what follows until truth and belief agree again. Against one device of a
// tightly coupled plant, that is a small fraction of Y, which is then neither copied nor searched.
import { ascending, groupedBy } from "../../../base/arrays.js";
import { cached, once } from "../../../base/cached.js";
import { cofactorAt } from "../../../bdd/assignments.js";
import { successorsOf } from "../../../bdd/guarded-relations.js";
import { and, copyWithin, equalBits, meets, sizeOf, without } from "../../../bdd/logic.js";
import { ALL, type Bdd, EMPTY } from "../../../bdd/manager.js";
import { leadingTo, reachedFrom } from "../../../bdd/saturation.js";
import type { Expression } from "../../../model/expression.js";
import { INSERT, PASS } from "../../actions.js";
import type { ReachQuestion } from "../../analysis.js";
import type { Verdict } from "../../verdicts.js";
import { TRUTH } from "../layout.js";
import { type Arcs, type PlaceGraph, type SymbolicStructure, withAnyArc } from "../structure.js";
import type { SymbolicLoop } from "../supervisor.js";
import { judgeSymbolically, type Stealth, stealthOf } from "../verdict.js";

/** With fewer nodes than this, Y costs a search too little to be worth leaving out. */
const LARGE_LOOP = 5000;
/** The nodes that the detours may make for each node of Y. A search that starts from all of Y makes about as many. */
const NODES_A_NODE = 2;

const sizeOfLoop = cached(({ plant, pairs }: SymbolicLoop) => sizeOf(plant.manager, pairs.states));

/** A function that answers questions about Y, each list once. */
const answersOfLoop = cached(({ plant: { manager, encoder }, pairs, events }: SymbolicLoop) =>
  cached((questions: readonly ReachQuestion[]) =>
    questions.map(({ event, condition }) => {
      const step = event === undefined ? ALL : and(manager, events[event].expected, events[event].from);
      return meets(manager, pairs.states, and(manager, step, encoder.holds(condition)));
    }),
  ),
);

const isFalseAlarm = ({ action, exposes }: Arcs): boolean => action === INSERT && exposes;

export class Detours {
  private readonly graph: PlaceGraph;
  private readonly stealth: Stealth<PlaceGraph>;
  /** The level of the true flag `broken`, if there is one. */
  private readonly flag: number | undefined;
  /** The places at which the truth is as believed and nothing is used. Those with a belief in Y need no attack. */
  private readonly honest: Bdd;

  /** The structure's supervisor must check its readings. */
  constructor(private readonly structure: SymbolicStructure) {
    const { manager, loop, counters, trueLevels } = structure;
    const { scenario, layout } = loop.plant;
    const { broken } = scenario.plant;
    this.flag = broken === undefined ? undefined : layout.levels[broken][0] + TRUTH;
    const apart = ascending(layout.levels.flat()).filter((level) => trueLevels[level + TRUTH] === 1);
    this.honest = and(manager, equalBits(manager, apart, TRUTH), counters.unused);
    // No step reads the flag, so a detour ends whether or not it has broken a requirement.
    const unflagged = apart.filter((level) => level + TRUTH !== this.flag);
    const agreeing = equalBits(manager, unflagged, TRUTH);
    const arcs = structure.arcs.map((kind) =>
      kind.action === PASS ? { ...kind, from: without(manager, kind.from, agreeing) } : kind,
    );
    const [quiet, exposing] = [arcs.filter(({ exposes }) => !exposes), arcs.filter(({ exposes }) => exposes)];
    // An insertion that raises the alarm is possible nearly everywhere, and leaves the truth in Y.
    const undisturbed = once(() => this.startsOf(arcs.filter((kind) => kind.action !== PASS && !isFalseAlarm(kind))));
    const undetected = once(() => reachedFrom(manager, undisturbed(), quiet));
    const exposed = once(() => structure.projected(successorsOf(manager, exposing, undetected()), trueLevels));
    this.graph = { ...structure, arcs, quiet, exposing, undisturbed, undetected, exposed };
    this.stealth = stealthOf(this.graph);
  }

  /** The places among `wanted` that are reached without any attack, and that have one of these arcs. */
  private startsOf(arcs: readonly Arcs[], wanted: Bdd = ALL): Bdd {
    const { structure, honest } = this;
    const { manager, loop, believedLevels } = structure;
    const places = and(manager, withAnyArc(manager, arcs, honest), wanted);
    const beliefs = structure.projected(places, believedLevels);
    return and(manager, places, copyWithin(loop.plant.manager, loop.pairs.states, manager, beliefs));
  }

  /** The verdict. There is none if `unsafe` reads the flag `broken` and the flag alone does not make it true. */
  verdictFor(unsafe: Expression): Verdict | undefined {
    const { structure, flag } = this;
    const { manager } = structure;
    const targets = structure.where(unsafe);
    const ifBroken = flag === undefined ? targets : cofactorAt(manager, targets, flag, 1);
    if (ifBroken !== targets && ifBroken !== ALL) return undefined;
    const { verdict } = judgeSymbolically(this.stealth, unsafe);
    const falseAlarms = structure.arcs.filter(isFalseAlarm);
    if (verdict !== "robust" || falseAlarms.length === 0) return verdict;
    const doomed = leadingTo(manager, targets, structure.unstoppableMoves());
    return this.startsOf(falseAlarms, doomed) === EMPTY ? "robust" : "late-alarm";
  }

  /** The answer to each question. None may be about the flag `broken`. */
  answers(questions: readonly ReachQuestion[]): boolean[] {
    const { manager, loop, arcs, where, undetected, exposed } = this.graph;
    const inLoop = answersOfLoop(loop)(questions);
    const steps = groupedBy(arcs, ({ event, action }) => (action === INSERT ? [] : [event]));
    return questions.map(({ event, condition }, at) => {
      if (inLoop[at]) return true;
      const goal = where(condition);
      if (event === undefined) return meets(manager, undetected(), goal) || meets(manager, exposed(), goal);
      return (steps.get(event) ?? []).some(({ guard, from }) =>
        meets(manager, undetected(), and(manager, and(manager, guard, goal), from)),
      );
    });
  }
}

/** A function that puts a question to the detours. It has no answer where they do not pay, or prove too large. */
export function detoursIfFew(structure: SymbolicStructure): <T>(ask: (detours: Detours) => T) => T | undefined {
  const { manager, loop } = structure;
  const detours = once(() => new Detours(structure));
  let isWorthTrying = loop.plant.scenario.monitor === "model" && sizeOfLoop(loop) >= LARGE_LOOP;
  return (ask) => {
    const answer = isWorthTrying ? manager.attempt(NODES_A_NODE * sizeOfLoop(loop), () => ask(detours())) : undefined;
    isWorthTrying = answer !== undefined;
    return answer;
  };
}
