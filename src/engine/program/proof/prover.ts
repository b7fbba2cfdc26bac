// Decides a question by counterexample-guided abstraction refinement (Clarke, Grumberg, Jha, Lu and Veith). It starts
// from the latches that the goal reads. If the abstraction has no path to the goal, that is a proof. If the real
// program can follow one, that is an attack. Otherwise it keeps what the spurious path relied on, the cheapest first,
// and tries again.

import type { Budget } from "../../../base/budget.js";
import { once } from "../../../base/cached.js";
import { isStackOverflow } from "../../../base/errors.js";
import { BddManager } from "../../../bdd/manager.js";
import type { Literal } from "../../../circuit/aig.js";
import type { Netlist } from "../../../circuit/netlist.js";
import type { Source } from "../../../circuit/sources.js";
import { numericOperands, subterms, type Term } from "../../../circuit/terms.js";
import type { ConcreteLoop } from "../forgery-classes.js";
import type { GameAnswer, GameQuestion, ProgramAttack } from "../question.js";
import { AbstractGame, rootsOf } from "./abstract-game.js";
import { Concretion } from "./concretion.js";
import { CHEAP, costOf } from "./forcing.js";

/** The bits of narrow latches to keep at once if the goal reads a wide one, since each refinement is then slow. */
const EAGER_BITS = 24;

/** The work of making an abstraction, beside that of its diagrams. */
const SETTING_UP = 2000;

export class Prover {
  /** The latches and cut points that the abstraction keeps. */
  readonly kept = new Set<Term>();
  /** The abstraction at hand. */
  game: AbstractGame | undefined;
  /** A bound from below on the steps of any attack. */
  leastSteps = 0;
  /** A known attack on the goal. Checking whether it stays in Safe is quicker than finding another. */
  known: ProgramAttack | undefined;
  /** What is being done, for the line of progress. */
  stage = "looking for a proof";
  /** Whether no refinement is left to try. */
  isStuck = false;
  /** The costly sources to keep next, the cheapest first. They wait until quicker methods have had their turn. */
  private pending: Source[] = [];
  private readonly undefinable = new Map<Source, number>();
  private manager: BddManager | undefined;
  private work = 0;

  /** `seed` has latches that are likely to be needed. */
  constructor(
    private readonly netlist: Netlist,
    private readonly concrete: ConcreteLoop,
    private readonly question: GameQuestion,
    private readonly budget: Budget,
    private readonly seed: Iterable<Term> = [],
  ) {}

  /**
   * Resumes the refinement, until its total work passes `allowance`. It keeps no further costly source once attacks are
   * known to need `enoughSteps` steps.
   */
  advance(allowance: number, enoughSteps = Infinity): GameAnswer {
    try {
      this.begin();
      while (!this.isStuck && this.work < allowance) {
        if (this.pending.length > 0 && !(this.leastSteps < enoughSteps && this.keepCostly(allowance))) break;
        const answer = this.withinAllowance(allowance);
        if (answer !== undefined) return answer;
      }
    } catch (error) {
      // Diagrams and numbers are walked by recursion, so one of many thousands of levels runs out of stack.
      if (!isStackOverflow(error)) throw error;
      this.isStuck = true;
    }
    return undefined;
  }

  /** The signals that the proof depends on. It still holds if any others are compromised too. */
  signalsRead(): number[] {
    const { loop } = this.netlist.plc;
    // The proof also relies on the value analysis of each number that it reads, even one whose latch is not kept.
    const roots = new Set([this.question.goal.term, ...(this.question.caution === "none" ? [] : [loop.alarm])]);
    const met = new Set([...roots, ...[...this.kept].filter((term) => loop.latchOfTerm.has(term))]);
    for (const term of met) {
      const latch = loop.latchOfTerm.get(term);
      const isRead = latch && (this.kept.has(term) || (!latch.variable && term.type.kind !== "bool"));
      for (const part of isRead ? [loop.next[latch.index]] : term.operands) met.add(part);
    }
    return loop.forgeries.flatMap(({ isForged }, at) => (met.has(isForged) ? at : []));
  }

  /** The wide variables that the abstraction keeps, or is to keep next, the widest first. */
  burdens(): Term[] {
    const width = (variable: Term): number => this.netlist.plc.encodingOf(variable).width;
    return subterms([...this.kept, ...this.pending.map(({ term }) => term)], numericOperands)
      .filter((term) => term.operator === "variable" && width(term) > CHEAP)
      .sort((a, b) => width(b) - width(a));
  }

  private readonly begin = once((): void => {
    const { netlist, question, kept } = this;
    const roots = rootsOf(netlist, question);
    const isAtEnd = question.goal.when === "end";
    const first = this.sourcesOf([roots.due, ...(isAtEnd ? [roots.goal, roots.step] : [])]);
    for (const source of first) if (source.latch || source.define?.({ left: Infinity })) kept.add(source.term);
    for (const term of this.seed) kept.add(term);
    if (first.every((source) => costOf(source) <= CHEAP)) return;
    let bits = 0;
    const near = new Set([...first, ...this.sourcesOf([roots.alarm])]);
    for (const source of near) {
      const { latch, term } = source;
      const isFreeInput = latch?.variable?.role === "input" && netlist.plc.next(latch) === term;
      if (!latch || (!kept.has(term) && (costOf(source) > CHEAP || isFreeInput))) continue;
      if (!kept.has(term)) bits += source.bits.length;
      if (bits > EAGER_BITS) return;
      kept.add(term);
      const written = netlist.stepsWriting(latch).flatMap(({ writes }) => writes.get(latch)?.() ?? []);
      for (const read of this.sourcesOf([...written, ...netlist.afterScan(latch)])) near.add(read);
    }
  });

  /** The sources that some gates read. */
  private sourcesOf(literals: readonly Literal[]): Source[] {
    const nodes = new Set(literals.map((literal) => literal >> 1));
    for (const node of nodes) for (const operand of this.netlist.aig.operandsOf(node) ?? []) nodes.add(operand >> 1);
    return [...new Set([...nodes].flatMap((node) => this.netlist.sourceOfNode(node) ?? []))];
  }

  private withinAllowance(allowance: number): GameAnswer {
    const { machine } = this.concrete;
    this.manager ??= new BddManager(this.budget).meterOperations();
    const { manager } = this;
    const before = manager.work + machine.work;
    manager.stage = this.stage;
    const done = manager.attempt(allowance - this.work, () => {
      this.game ??= new AbstractGame(this.netlist, this.kept, this.question, machine.initial, manager);
      return { answer: this.decide(this.game) };
    });
    this.work = done ? this.work + manager.work + machine.work - before + SETTING_UP : allowance;
    return done?.answer;
  }

  private decide(game: AbstractGame): GameAnswer {
    const { abstraction } = game;
    const hidden = this.known && this.withinSafe(game, this.known);
    if (hidden) return hidden;
    const possible = game.possiblePaths().shortest();
    if (!possible) return false;
    this.leastSteps = Math.max(this.leastSteps, possible.length - 1);
    const layers = game.surePaths().shortest();
    const concretion = new Concretion(game, this.concrete);
    const run = layers && concretion.run(layers);
    if (run) return { run, isShortest: run.steps.length === this.leastSteps };

    // With nothing to blame, whatever the abstraction reads may be the cause.
    const { blamed } = concretion.forcing;
    const suspects = (blamed.size > 0 ? [...blamed] : abstraction.keepable()).sort((a, b) => costOf(a) - costOf(b));
    const cheap = suspects.filter((source) => costOf(source) <= CHEAP);
    if (cheap.length > 0) this.keep(cheap);
    else if (suspects.length > 0) this.pending = suspects;
    else this.keepWholePlant();
    return undefined;
  }

  /** An attack whose reactions are all sure to end in Safe, if it has them. Its last one may be replaced. */
  private withinSafe(game: AbstractGame, attack: ProgramAttack): ProgramAttack | undefined {
    const { reactions = [], steps = [] } = attack.run ?? {};
    const [{ within, layers }, before] = [game.surePaths(), reactions.slice(0, -1)];
    if (!before.every(({ end, isAlarmed }) => !isAlarmed && game.abstraction.has(within, end))) return undefined;
    const concretion = new Concretion(game, this.concrete);
    const last = concretion.reactionInto(steps.at(-1)?.state ?? game.initial, layers[0].ends, game.last);
    return last && { isShortest: attack.isShortest, run: { reactions: [...before, last], steps } };
  }

  private keep(sources: readonly Pick<Source, "term">[]): void {
    for (const { term } of sources) this.kept.add(term);
    [this.game, this.manager, this.pending] = [undefined, undefined, []];
  }

  /** Keeps the cheapest of the costly sources whose gates can be made within the allowance. */
  private keepCostly(allowance: number): boolean {
    for (const source of this.pending) {
      const share = (allowance - this.work) / 2;
      if (share <= (this.undefinable.get(source) ?? 0)) continue;
      const left = { left: share };
      const isMade = !source.define || source.define(left) !== undefined;
      this.work += share - left.left;
      if (!isMade) this.undefinable.set(source, share);
      else {
        const { latchOfTerm } = this.netlist.plc.loop;
        const read = source.define ? subterms([source.term], numericOperands) : [];
        this.keep([source, ...read.flatMap((term) => latchOfTerm.get(term) ?? [])]);
        return true;
      }
    }
    return false;
  }

  /** The last resort, where all that is unknown is whether some other step of the plant is possible. */
  private keepWholePlant(): void {
    const missing = this.netlist.plc.loop.latches.filter(({ variable, term }) => variable && !this.kept.has(term));
    this.isStuck = missing.length === 0;
    if (!this.isStuck) this.keep(missing);
  }
}
