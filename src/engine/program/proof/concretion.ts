// Concretizes an abstract counterexample: follows it with the real plant and program. Where they cannot follow, the
// abstract move is forced on them, and they go on, so that one pass finds several causes. A run with no forced move is
// real.

import { resultOrError } from "../../../base/errors.js";
import { and, andAll, includes, or, without } from "../../../bdd/logic.js";
import { ALL, type Bdd, EMPTY } from "../../../bdd/manager.js";
import type { Source } from "../../../circuit/sources.js";
import type { ConcreteLoop } from "../forgery-classes.js";
import { scansToGoal } from "../held-search.js";
import { ALARMED, FAILED, type Forgery, HONEST, isSameState, type PlantStep, QUIET, type State } from "../machine.js";
import { cutOff, endsOf, hold, type PlcReaction, type Run, stretchesOf } from "../reactions.js";
import type { AbstractGame, Layer } from "./abstract-game.js";
import type { Abstraction } from "./abstraction.js";
import { Astray, Forcing } from "./forcing.js";
import { ForgerySets } from "./forgery-sets.js";
import type { ReactionRelations } from "./reaction-relations.js";

/** The most times that an abstract cycle of scans is repeated in wait for the concrete state to recur too. */
const MOST_LAPS = 300;

/** The scans of a reaction so far. */
interface Progress {
  state: State;
  isAlarmed: boolean;
  readonly forgeries: Forgery[];
}

/** What else is asked of a scan. */
interface Demands {
  readonly condition?: Bdd;
  /** The test of that condition on a real scan, by the state after it. */
  meets?(next: State, forgery: Forgery): boolean;
  /** The one forgery that meets it. */
  readonly given?: Forgery;
}

export class Concretion {
  readonly forcing: Forcing;
  private readonly abstraction: Abstraction;
  private readonly forgeries: ForgerySets;
  /** A forgery that was needed twice. It is then held for as long as it works, which gives a simpler witness. */
  private recurring: Forgery | undefined;

  constructor(
    private readonly game: AbstractGame,
    private readonly concrete: ConcreteLoop,
  ) {
    this.abstraction = game.abstraction;
    this.forcing = new Forcing(game.abstraction, concrete.machine);
    this.forgeries = new ForgerySets(game.abstraction, concrete);
  }

  /** The run along some layers, if it is a real one. */
  run(layers: readonly Layer[]): Run | undefined {
    const { ordinary, last, question } = this.game;
    const [reactions, steps]: [PlcReaction[], PlantStep[]] = [[], []];
    return this.ifReal(() => {
      for (const [at, { starts, ends }] of layers.entries()) {
        if (at > 0) steps.push(this.step(reactions[at - 1].end, starts));
        const start = steps.at(-1)?.state ?? this.concrete.machine.initial;
        if (at + 1 < layers.length) reactions.push(this.reaction(start, ends, ordinary));
        else reactions.push(question.goal.when === "end" ? this.reaction(start, ends, last) : this.scansToGoal(start));
      }
      const { machine } = this.concrete;
      this.forcing.isReal &&=
        question.goal.when === "scan" || question.goal.holds(machine, reactions[layers.length - 1].end, QUIET);
      return { reactions, steps };
    });
  }

  /** A real reaction from a state into a set, if one is found. With `isSure`, it tries a hold that is sure to get there. */
  reactionInto(start: State, ends: Bdd, relations: ReactionRelations, isSure = false): PlcReaction | undefined {
    return this.ifReal(() => {
      const sure = isSure ? this.abstraction.fixedAt(this.game.sureHolds()?.(ends) ?? EMPTY, start) : EMPTY;
      if (sure !== EMPTY) this.forgeries.previous = this.forgeries.forgeryIn(sure, start);
      return this.reaction(start, ends, relations);
    });
  }

  private ifReal<T>(work: () => T): T | undefined {
    const result = resultOrError(Astray, work);
    return result instanceof Astray || !this.forcing.isReal ? undefined : result;
  }

  private reaction(start: State, ends: Bdd, relations: ReactionRelations): PlcReaction {
    const { abstraction } = this;
    const { manager, preimage, image, forSome } = abstraction;
    const byHolding = (forgery: Forgery): PlcReaction | undefined =>
      endsOf(hold(this.concrete.machine, start, forgery)).find(
        ({ end, isAlarmed }) => (!isAlarmed || relations.condition === ALL) && abstraction.has(ends, end),
      );
    const [least, { previous }] = [this.forgeries.leastForgery(start), this.forgeries];
    for (const forgery of new Set(this.recurring === previous ? [previous, least] : [least, previous])) {
      const plain = byHolding(forgery);
      if (!plain) continue;
      this.recurring = forgery === least ? undefined : forgery;
      return plain;
    }

    const progress: Progress = { state: start, isAlarmed: false, forgeries: [] };
    const holdable = preimage(ends, relations.held());
    const forgeries = this.abstraction.fixedAt(holdable, start);
    if (relations.isHonest) {
      // With `tick`, the hold above has made every honest reaction that there is.
      if (this.concrete.machine.loop.isTimed) this.forcing.isReal = false;
      const isDue = forgeries !== EMPTY;
      this.holdInto(progress, isDue ? ends : preimage(ends, relations.scans()), HONEST, relations);
      if (!isDue) this.scanInto(progress, ends, relations, 1);
      return this.ended(progress, "overdue");
    }
    if (forgeries !== EMPTY) {
      const held = byHolding(this.forgeries.forgeryIn(forgeries, start));
      if (held) return held;
    }
    const steady = and(manager, ends, relations.steady());
    if (and(manager, steady, image(abstraction.singleton(start), relations.scans())) === EMPTY) {
      this.scanInto(progress, forSome.forged(holdable), relations, 0);
      const forgery = this.forgeries.forgeryIn(abstraction.fixedAt(holdable, progress.state), progress.state);
      this.holdInto(progress, ends, forgery, relations);
      return this.ended(progress, "overdue");
    }
    this.scanInto(progress, steady, relations, 1);
    return this.closingCycle(progress, relations);
  }

  /** Ends a reaction at a steady abstract state, by repeating its cycle until the concrete state recurs too. */
  private closingCycle(progress: Progress, relations: ReactionRelations): PlcReaction {
    const here = this.abstraction.singleton(progress.state);
    const laps = [{ ...progress, scans: progress.forgeries.length }];
    while (laps.length < MOST_LAPS) {
      this.scanInto(progress, here, relations, 1);
      const first = laps.find(({ state }) => !this.forcing.isReal || isSameState(state, progress.state));
      if (first) {
        const isHeld = new Set(progress.forgeries.slice(first.scans)).size === 1;
        // The scans of the cycle are dropped, unless they are the first to raise the alarm.
        if (first.isAlarmed === progress.isAlarmed) progress.forgeries.length = first.scans;
        return this.ended(progress, isHeld ? "steady" : "rhythm");
      }
      laps.push({ ...progress, scans: progress.forgeries.length });
    }
    throw new Astray();
  }

  private ended({ forgeries, state, isAlarmed }: Progress, ending: PlcReaction["ending"]): PlcReaction {
    return { stretches: stretchesOf(forgeries), end: state, isAlarmed, ending };
  }

  /** The scans up to one that meets the goal. */
  private scansToGoal(start: State): PlcReaction {
    const { machine } = this.concrete;
    const { goalSet, goalCondition, last, question } = this.game;
    const held = hold(machine, start, this.forgeries.previous);
    const scans = scansToGoal(machine, start, held, question.goal);
    if (scans > 0) return cutOff(held, scans);
    const progress: Progress = { state: start, isAlarmed: false, forgeries: [] };
    this.scanInto(progress, goalSet, last, 0);
    const before = progress.state;
    const meets = (state: State, forgery: Forgery): boolean =>
      question.goal.holds(machine, state, machine.outcome, { before, forgery });
    this.scan(progress, ALL, last, { condition: goalCondition, meets });
    return this.ended(progress, undefined);
  }

  /** Makes the fewest scans into a set, but no fewer than `least`. */
  private scanInto(progress: Progress, target: Bdd, relations: ReactionRelations, least: number): void {
    const { abstraction } = this;
    const rings = [target];
    for (let all = EMPTY; rings.length <= least || !abstraction.has(rings[rings.length - 1], progress.state); ) {
      const ring = abstraction.preimage(rings[rings.length - 1], relations.scan());
      if (includes(abstraction.manager, all, ring)) throw new Astray();
      rings.push(without(abstraction.manager, ring, all));
      all = or(abstraction.manager, all, ring);
    }
    for (let at = rings.length - 2; at >= 0; at--) this.scan(progress, rings[at], relations);
  }

  /** Makes as many scans as are due under one forgery, and ends in a set. */
  private holdInto(progress: Progress, target: Bdd, forgery: Forgery, relations: ReactionRelations): void {
    const { abstraction } = this;
    const { manager } = abstraction;
    const [due, forged] = [this.concrete.machine.scansDue(progress.state), this.forgeries.setOfForgery(forgery)];
    const scan = abstraction.forSome.forged(and(manager, relations.forgedScan(), forged));
    const rings = [target];
    while (rings.length < due && rings.at(-1) !== rings.at(-2))
      rings.push(abstraction.preimage(rings[rings.length - 1], scan));
    for (let left = due - 1; left >= 0; left--)
      this.scan(progress, rings[Math.min(left, rings.length - 1)], relations, { condition: forged, given: forgery });
  }

  /** Makes one scan into a set. */
  private scan(progress: Progress, target: Bdd, relations: ReactionRelations, demands: Demands = {}): void {
    const { condition = ALL, meets, given } = demands;
    const { machine } = this.concrete;
    const { state } = progress;
    const mustBeQuiet = relations.condition !== ALL;
    const tried = (forgery: Forgery): boolean => {
      const next = machine.scan(state, forgery);
      const { outcome } = machine;
      const isFine = meets ? meets(next, forgery) : outcome !== FAILED && !(mustBeQuiet && outcome === ALARMED);
      if (!isFine || !this.abstraction.has(target, next)) return false;
      Object.assign(progress, { state: next, isAlarmed: progress.isAlarmed || outcome === ALARMED });
      progress.forgeries.push(forgery);
      return true;
    };
    if (given ? tried(given) : tried(this.forgeries.leastForgery(state)) || tried(this.forgeries.previous)) return;

    const { abstraction, forcing, forgeries } = this;
    const { possible, functions } = abstraction.scan();
    const move = { possible: andAll(abstraction.manager, [possible, relations.condition, condition]), functions };
    const differing: Source[] = [];
    const options = forcing.asReal(forcing.optionsOf(move, state, target), state, undefined, differing);
    const forgery = given ?? forgeries.forgeryIn(forcing.asReal(options, state, forgeries.previous, []), state);
    if (!given && tried(forgery)) return;
    const forged = and(abstraction.manager, options, forgeries.setOfForgery(forgery));
    const nearest = forcing.asReal(forged, state, forgery, differing);
    progress.state = forcing.forced(move, nearest, state, machine.scan(state, forgery), differing);
    progress.forgeries.push(forgery);
  }

  /** A step of the plant into a set. */
  private step(state: State, target: Bdd): PlantStep {
    const { abstraction } = this;
    const { machine } = this.concrete;
    const events = abstraction.steps.flatMap(({ event, isOther }) => (isOther ? [] : event));
    const isThere = (step: PlantStep): boolean => abstraction.has(target, step.state);
    const real = machine.steps(state, events);
    const found = real.find(isThere);
    if (found) return found;
    for (const step of abstraction.steps) {
      const move = abstraction.moveOf(step);
      const options = this.forcing.optionsOf(move, state, target);
      if (options === EMPTY) continue;
      const other = step.isOther ? machine.steps(state).find(isThere) : undefined;
      if (other) return other;
      const [differing, near] = [[], real.find(({ event }) => event === step.event)?.state ?? state];
      const nearest = this.forcing.asReal(options, state, HONEST, differing);
      return { event: step.event, state: this.forcing.forced(move, nearest, state, near, differing) };
    }
    throw new Astray();
  }
}
