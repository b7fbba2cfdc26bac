// One question on one abstraction: symbolic reachability of the goal, layer by layer. The abstraction over-approximates
// the real loop, so finding no path is a proof. A path that it finds may be spurious.

import { once } from "../../../base/cached.js";
import { and, andAll, includes, meets, not, or, support, without } from "../../../bdd/logic.js";
import { type Bdd, type BddManager, EMPTY } from "../../../bdd/manager.js";
import { HIGH, LOW } from "../../../circuit/aig.js";
import type { Netlist, NetlistStep } from "../../../circuit/netlist.js";
import type { Term } from "../../../circuit/terms.js";
import type { State } from "../machine.js";
import { type GameQuestion, needsSafe } from "../question.js";
import { Abstraction } from "./abstraction.js";
import { closureOf, ReactionRelations } from "./reaction-relations.js";

/** From so many layers on, iterative squaring is tried now and then, since it may show at once that no path exists. */
const MANY_LAYERS = 256;

/** The states at which a reaction starts, and the ends that it should have, at some count of steps from the goal. */
export interface Layer {
  readonly starts: Bdd;
  readonly ends: Bdd;
}

/** The gates that a question reads. */
export function rootsOf(netlist: Netlist, { goal, caution }: GameQuestion) {
  const { specialized, loop } = netlist.plc;
  return {
    goal: netlist.literal(specialized(goal.term)),
    step: goal.step ? netlist.steps()[goal.step.event].possible : HIGH,
    alarm: caution === "none" ? LOW : netlist.literal(specialized(loop.alarm)),
    due: loop.afterTick ? netlist.literal(loop.afterTick.term) : LOW,
  };
}

/** A bidirectional search for the paths to the goal on which every reaction but the last ends in `within`. */
export class AbstractPaths {
  /** The layers, from the goal back. */
  readonly layers: Layer[];
  private readonly forward: Bdd[];
  private readonly reached: [forward: Bdd, backward: Bdd];
  private readonly work = [0, 0];
  private nextSquaring = MANY_LAYERS;

  constructor(
    private readonly game: AbstractGame,
    readonly within: Bdd,
  ) {
    const { abstraction, question, goalSet, last } = game;
    const ends = question.caution === "stealthy" ? and(abstraction.manager, goalSet, within) : goalSet;
    this.layers = [
      { starts: abstraction.preimage(ends, question.goal.when === "end" ? last.reaction() : last.during()), ends },
    ];
    this.forward = [abstraction.singleton(game.initial)];
    this.reached = [this.forward[0], this.layers[0].starts];
  }

  /** The layers of the shortest paths, from the initial state on, or nothing if there is no path. */
  readonly shortest = once((): Layer[] | undefined => {
    const { forward, layers, work } = this;
    const { manager } = this.game.abstraction;
    for (;;) {
      const [ahead, behind] = [forward[forward.length - 1], layers[layers.length - 1].starts];
      if (ahead === EMPTY || behind === EMPTY || this.isRuledOut()) return undefined;
      if (meets(manager, ahead, behind)) break;
      const [side, before] = [Number(work[1] <= work[0]), manager.work];
      if (side === 1) this.extend();
      else this.advance();
      work[side] += manager.work - before + 1;
    }
    const path = [...layers];
    for (let at = forward.length - 2; at >= 0; at--)
      path.push(this.before(and(manager, path[path.length - 1].starts, forward[at + 1])));
    return path.reverse();
  });

  /** Adds a layer at the far end from the goal. It tells whether that holds any new state. */
  extend(): boolean {
    const { manager } = this.game.abstraction;
    const { starts, ends } = this.before(this.layers[this.layers.length - 1].starts);
    const layer = { starts: without(manager, starts, this.reached[1]), ends };
    this.reached[1] = or(manager, this.reached[1], starts);
    this.layers.push(layer);
    return layer.starts !== EMPTY;
  }

  private advance(): void {
    const { abstraction, ordinary } = this.game;
    const { manager, image } = abstraction;
    const ends = and(manager, image(this.forward[this.forward.length - 1], ordinary.reaction()), this.within);
    const starts = without(manager, image(ends, abstraction.stepRelation()), this.reached[0]);
    this.reached[0] = or(manager, this.reached[0], starts);
    this.forward.push(starts);
  }

  private before(later: Bdd): Layer {
    const { abstraction, ordinary } = this.game;
    const ends = and(abstraction.manager, abstraction.preimage(later, abstraction.stepRelation()), this.within);
    return { starts: abstraction.preimage(ends, ordinary.reaction()), ends };
  }

  private isRuledOut(): boolean {
    const { abstraction, ordinary } = this.game;
    const { manager, composed, into, image } = abstraction;
    if (this.forward.length + this.layers.length < this.nextSquaring) return false;
    this.nextSquaring *= 4;
    const reached = manager.attempt(this.work[0] + this.work[1], () => {
      const move = composed(into(this.within, ordinary.reaction()), abstraction.stepRelation());
      return image(this.forward[0], closureOf(abstraction, move));
    });
    if (reached !== undefined) this.nextSquaring = Infinity;
    return reached !== undefined && !meets(manager, reached, this.layers[0].starts);
  }
}

export class AbstractGame {
  readonly abstraction: Abstraction;
  /** The condition of the goal. One within a scan reads forged and free bits too. */
  readonly goalCondition: Bdd;
  /** The states at which the goal is met, or from which a scan can meet it. */
  readonly goalSet: Bdd;
  /** The reactions before the last, and the last. */
  readonly ordinary: ReactionRelations;
  readonly last: ReactionRelations;
  private readonly any: ReactionRelations;
  private readonly alarm: Bdd;

  /** The paths within an over-approximation of Safe, and those within an under-approximation. */
  readonly possiblePaths = once(() => new AbstractPaths(this, this.safeSet(false)));
  readonly surePaths = once((): AbstractPaths => {
    const safe = this.safeSet(true);
    return safe === this.possiblePaths().within ? this.possiblePaths() : new AbstractPaths(this, safe);
  });
  /**
   * Maps a set to the pairs of a state and a forgery whose hold is quiet and ends in the set, whatever the free bits
   * do. It is undefined if no free bit affects a scan, since the abstraction's reactions are then the real ones.
   */
  readonly sureHolds = once(() => (this.isExact(this.alarm) ? undefined : this.any.sureHolds(this.alarm)));
  /** The last iterates of the greatest fixed points, so that one that ran out of its allowance can resume. */
  private readonly safeSoFar = new Map<boolean, Bdd>();

  constructor(
    netlist: Netlist,
    kept: ReadonlySet<Term>,
    readonly question: GameQuestion,
    readonly initial: State,
    manager: BddManager,
  ) {
    const [roots, { goal, caution }] = [rootsOf(netlist, question), question];
    const abstraction = new Abstraction(netlist, kept, Object.values(roots), manager);
    const { forSome } = abstraction;
    this.abstraction = abstraction;
    this.alarm = abstraction.setOf(roots.alarm);
    this.any = new ReactionRelations(abstraction);
    this.goalCondition = abstraction.setOf(roots.goal);
    const step = forSome.choice(abstraction.setOf(roots.step));
    const valid = [abstraction.valid, abstraction.validity("free"), abstraction.validity("forged")];
    const atStep = goal.step?.isPossible === false ? not(manager, this.surelyBefore(step)) : step;
    this.goalSet = forSome.forged(forSome.free(andAll(manager, [this.goalCondition, atStep, ...valid])));
    this.ordinary = this.alarm === EMPTY ? this.any : new ReactionRelations(abstraction, not(manager, this.alarm));
    this.last = caution === "stealthy" ? this.ordinary : this.any;
  }

  /** The states from which the plant can get into a set, whatever the free bits and the reactions do. */
  private surelyBefore(set: Bdd): Bdd {
    const { abstraction } = this;
    const { manager, preimage, forSome, valid } = abstraction;
    for (let all = set; !includes(manager, all, valid); ) {
      const astray = preimage(not(manager, all), this.any.reaction());
      const more = abstraction.steps.reduce((some, step) => {
        const fails = or(manager, this.mayBeBlocked(step), preimage(astray, abstraction.relationOfStep(step)));
        return step.isOther ? some : or(manager, some, forSome.choice(not(manager, fails)));
      }, all);
      if (more === all) return all;
      all = more;
    }
    return valid;
  }

  /** The states, with the plant's choices of edges, at which some values of the free bits make a step impossible. */
  private mayBeBlocked(step: NetlistStep): Bdd {
    const { manager, forSome, moveOf } = this.abstraction;
    return forSome.free(without(manager, this.abstraction.validity("free"), moveOf(step).possible));
  }

  /** Safe, or all states if the question does not need it. It is a subset of the real one if `isSure`, and else a superset. */
  private safeSet(isSure: boolean): Bdd {
    const { abstraction, question } = this;
    const { manager, preimage, forSome, valid } = abstraction;
    if (!needsSafe(question.caution)) return valid;
    const holds = isSure ? this.sureHolds() : undefined;
    const wayInto = (set: Bdd): Bdd => (holds ? forSome.forged(holds(set)) : preimage(set, this.ordinary.reaction()));
    const excused = question.caution === "covert" ? this.reactionsIntoGoal(isSure) : EMPTY;
    for (let safe = this.safeSoFar.get(isSure) ?? valid; ; ) {
      const answered = or(manager, wayInto(safe), excused);
      const lost = isSure
        ? preimage(not(manager, answered), abstraction.stepRelation())
        : abstraction.steps.reduce((all, step) => {
            if (step.isOther) return all;
            const escapes = or(manager, this.mayBeBlocked(step), preimage(answered, abstraction.relationOfStep(step)));
            return or(manager, all, forSome.choice(not(manager, escapes)));
          }, EMPTY);
      const smaller = without(manager, safe, lost);
      if (smaller === safe) return safe;
      safe = smaller;
      this.safeSoFar.set(isSure, safe);
    }
  }

  private reactionsIntoGoal(isSure: boolean): Bdd {
    const { abstraction, any, goalSet } = this;
    if (!isSure || this.isExact(EMPTY)) return abstraction.preimage(goalSet, any.reaction());
    return abstraction.forSome.forged(any.sureHolds(EMPTY)(goalSet));
  }

  /** Whether no free bit bears on a scan, or on a condition on it. */
  private isExact(condition: Bdd): boolean {
    const { abstraction } = this;
    const read = support(abstraction.manager, condition, ...abstraction.scan().functions.values());
    return [...read].every((level) => abstraction.roleAt(level) !== "free");
  }
}
