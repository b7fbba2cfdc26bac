// Answers the questions about a program's game. Three methods take turns, on an allowance that grows: abstraction
// refinement on BDDs, the search for an attack that holds one forgery, and listing every state. Each is best on some
// programs, and all are sound, so the first answer stands. Allowances count work, and not time, so a result is the same
// on every machine.

import type { Budget } from "../../base/budget.js";
import { cached, getOrCompute } from "../../base/cached.js";
import { AttackedPlc, type Forger } from "../../circuit/attacked-plc.js";
import { NARROW_BITS } from "../../circuit/netlist.js";
import type { PlcLoop } from "../../circuit/plc-loop.js";
import { alternativesOf } from "../../circuit/plc-loop.js";
import { isReal, isTruth, junctsOf, type Term } from "../../circuit/terms.js";
import type { Expression } from "../../model/expression.js";
import type { EngineChoice } from "../analysis.js";
import { HeldSearch } from "./held-search.js";
import { attackIn } from "./listing/listed-game.js";
import type { Forgery } from "./machine.js";
import { Prover } from "./proof/prover.js";
import {
  alarmGoal,
  type Caution,
  damageGoal,
  faultGoal,
  type GameAnswer,
  type GameQuestion,
  type Goal,
  needsSafe,
  type ProgramAttack,
  withinScanGoal,
} from "./question.js";
import type { Run } from "./reactions.js";
import { type Attempt, Side } from "./side.js";

/** The work of a game that is listed before anything else is tried, and the first allowance of each method. */
const [TINY, FIRST_ALLOWANCE] = [50_000, 400_000];
/** The work that a lemma about the alarm may take. */
const FOR_LEMMA = 800_000;

/** A plant with more bits than this seldom has few enough states to list. */
const LISTABLE_BITS = 20;

/** A proof that an attacker cannot meet a goal. It also covers any attacker whose further signals are not in `read`. */
interface Proof {
  readonly caution: Caution;
  readonly forged: readonly number[];
  readonly read: readonly number[];
  readonly kept: readonly Term[];
}

export class ProgramSolver {
  readonly honest: Side;
  /** The most work on one question. */
  readonly limit: number;
  /** What the allowance is divided by for listing, which seldom ends where the plant has a wide variable, or many. */
  private readonly listingShare: number;
  private hasLargeGame = false;
  private latest: Side;
  private readonly proofs = cached((_: Goal): Proof[] => []);
  private readonly holders = new WeakMap<Forgery, Side>();
  private readonly reached = new WeakSet<Goal>();

  /** With `engine` as `explicit` it lists a game before all else, and as `symbolic` it never does so first. */
  constructor(
    readonly loop: PlcLoop,
    readonly budget: Budget,
    private readonly engine: EngineChoice,
  ) {
    this.honest = new Side(new AttackedPlc(loop, { signals: [] }));
    this.latest = this.honest;
    const { variables } = loop.scenario.model;
    const bits = variables.map(({ min, max }) => Math.log2(max - min + 1));
    const isLarge = Math.max(0, ...bits) > NARROW_BITS || bits.reduce((sum, own) => sum + own, 0) > LISTABLE_BITS;
    this.listingShare = isLarge ? 8 : 1;
    this.limit = 2 * budget.maxStates;
  }

  /** The attacker that has compromised some signals. The latest is kept, since a sweep asks it about every hazard. */
  sideOf(compromised: readonly number[]): Side {
    const signals = this.loop.influential(compromised);
    if (signals.length === 0) return this.honest;
    if (String(signals) !== String(this.latest.plc.forger.signals))
      this.latest = new Side(new AttackedPlc(this.loop, { signals }));
    return this.latest;
  }

  /** An attacker that always forges, whatever its limits. */
  relentless(forger: Forger, like?: Side): Side {
    return new Side(new AttackedPlc(this.loop, { ...forger, isRelentless: true }, like?.plc.clockLimits));
  }

  /** The attacker that never does anything but hold one forgery, unless a limit on its bias rules that out. */
  holding(side: Side, forgery: Forgery): Side | undefined {
    const { values, stored } = forgery;
    const signals = [...values.keys()];
    if (stored.length > 0 || signals.some((at) => this.loop.scenario.program.signals[at].limits?.bias !== undefined))
      return undefined;
    if (signals.length === 0) return this.honest;
    return getOrCompute(this.holders, forgery, () => this.relentless({ signals, values }, side));
  }

  /** Whether any attacker so far was found to meet a goal. */
  wasReached(goal: Goal): boolean {
    return this.reached.has(goal);
  }

  /** Refuses the scenario if a scan can fail. It tells whether it is proved that none can. */
  checkFaults(side: Side): boolean {
    const { loop } = this;
    if (loop.fault === loop.terms.false) return true;
    const answer = this.ask(side, { goal: faultGoal(loop), caution: "none" });
    if (answer) throw side.refusalOf(answer.run as Run);
    return answer === false;
  }

  /** The questions that decide a hazard. Its disjuncts are mostly asked apart, since each needs little of the plant. */
  questionsAbout(side: Side, hazard: Expression, caution: Caution): GameQuestion[] {
    const { loop } = this;
    const parts = caution === "covert" || this.isListedFirst(side) ? [hazard] : alternativesOf(hazard);
    const hasAlarm = loop.alarm !== loop.terms.false;
    return parts.map((part) => ({ goal: damageGoal(loop)(part), caution: hasAlarm ? caution : "none" }));
  }

  /** Whether a hazard can be brought about. */
  attackOn(side: Side, hazard: Expression, caution: Caution, limit = this.limit): GameAnswer {
    let answer: GameAnswer = false;
    for (const question of this.questionsAbout(side, hazard, caution)) {
      const own = this.ask(side, question, limit);
      if (own) return own;
      if (own === undefined) answer = undefined;
    }
    return answer;
  }

  ask(side: Side, question: GameQuestion, limit = this.limit): GameAnswer {
    if (this.proofFor(side, question)) return false;
    const known = side.attempts(question.goal).get(question.caution)?.answer;
    if (known !== undefined) return known;
    const listed = this.isListedFirst(side) ? this.byListing(side, question, 0) : undefined;
    if (listed) this.reached.add(question.goal);
    if (listed !== undefined) return listed;

    const attempt = this.attemptOn(side, question);
    attempt.answer ??= this.byWeakerQuestion(side, question);
    while (attempt.answer === undefined && attempt.allowance < limit) {
      const isFirst = attempt.allowance === 0;
      attempt.allowance = Math.min(limit, isFirst ? FIRST_ALLOWANCE : 3 * attempt.allowance);
      const mayBeCostly = !isFirst || attempt.allowance === limit;
      // An attacker that always forges every output mostly gets there by holding them all on, or all off.
      const isBlunt = isFirst && side.plc.forger.isRelentless && !side.plc.forger.values;
      attempt.answer =
        (isBlunt ? this.bySearch(attempt, attempt.allowance / 8) : undefined) ??
        (isFirst ? this.byProof(attempt, attempt.allowance, mayBeCostly) : this.byPlausibleLiesFirst(side, attempt)) ??
        this.bySearch(attempt, attempt.allowance) ??
        (mayBeCostly ? this.byListing(side, question, attempt.allowance / this.listingShare) : undefined);
      this.budget.report(`${attempt.prover.stage}, in nodes`, attempt.allowance);
    }
    if (attempt.answer) this.reached.add(question.goal);
    return attempt.answer;
  }

  attemptOn(given: Side, question: GameQuestion): Attempt {
    const { goal, caution } = question;
    const known = given.attempts(goal).get(caution);
    if (known) return known;
    const side = needsSafe(caution) || goal === alarmGoal(this.loop) ? this.withLemmas(given) : given;
    // What showed that a weaker attacker fails is likely to bear on this one too.
    const earlier = [...given.attempts(goal).values()].map(({ prover }) => prover.kept);
    const seed = [...(this.proofs(goal).at(0)?.kept ?? []), ...earlier.flatMap((kept) => [...kept])];
    const latches = seed.filter((term) => this.loop.latchOfTerm.has(term));
    const risky = needsSafe(caution) ? given.attempts(goal).get("risky")?.answer : undefined;
    const prover = new Prover(side.netlist(), side, question, this.budget, latches);
    prover.known = risky || undefined;
    if (this.reached.has(goal) && caution !== "none") prover.stage = "an attack is found; grading it";
    const attempt = { side, question, prover, search: new HeldSearch(side, question), answer: undefined, allowance: 0 };
    given.attempts(goal).set(caution, attempt);
    return attempt;
  }

  /** Whether a game is small enough to be listed before anything else is tried. */
  isListedFirst(side: Side): boolean {
    if (this.engine === "symbolic" || side.plc.forger.isRelentless) return false;
    const allowance = Math.min(this.limit, this.engine === "explicit" ? Infinity : TINY / this.listingShare);
    // One attacker's game is much like another's, so a sweep does not try each in vain.
    this.hasLargeGame ||= !side.game().isListed && !this.lists(side, allowance);
    return side.game().isListed && !side.game().failure;
  }

  private lists(side: Side, allowance: number): boolean {
    const game = side.game();
    const isListed = game.list(allowance);
    if (game.failure && !side.plc.forger.isRelentless) throw side.refusalOf(game.failure);
    return isListed;
  }

  private byListing(side: Side, question: GameQuestion, allowance: number): GameAnswer {
    // A listing that lacks some forgeries can prove nothing, so it gets little work.
    const worth = side.game().scanGraph.isComplete ? allowance : Math.min(allowance, FIRST_ALLOWANCE);
    if (side.plc.forger.values || !this.lists(side, worth)) return undefined;
    return attackIn(side.game(), question) ?? (side.game().scanGraph.isComplete ? false : undefined);
  }

  /** An attack that was found with less caution, if it happens to meet this caution too. */
  private byWeakerQuestion(side: Side, { goal, caution }: GameQuestion): GameAnswer {
    const attack = side.attempts(goal).get(caution === "risky" ? "none" : "risky")?.answer;
    if (!attack || caution === "none" || caution === "covert") return undefined;
    const isQuiet = attack.run?.reactions.slice(0, -1).every(({ isAlarmed }) => !isAlarmed);
    return isQuiet && (caution === "risky" || this.staysHidden(side, attack, FIRST_ALLOWANCE)) ? attack : undefined;
  }

  /** Whether an attack holds one forgery, and it is proved that holding it for ever never raises the alarm. */
  private staysHidden(side: Side, { held }: ProgramAttack, allowance: number): boolean {
    const holder = held && this.holding(side, held);
    return (
      holder !== undefined && this.ask(holder, { goal: alarmGoal(this.loop), caution: "none" }, allowance) === false
    );
  }

  /**
   * Where the program stores a real, as a rate-of-change check does, a proof can seldom track every value. So an attack
   * is first sought among forgeries that resemble true readings. If even that is undecided, the full proof is not
   * tried.
   */
  private byPlausibleLiesFirst(side: Side, attempt: Attempt): GameAnswer {
    const { forger } = side.plc;
    const { prover, question, allowance } = attempt;
    const forgesNumber = forger.signals.some((at) => !isTruth(this.loop.forgeries[at].value));
    const reals = prover.burdens().flatMap((term) => (isReal(term) && this.loop.latchOfTerm.get(term)) || []);
    // A filter's value is abstracted to bands, which mostly suffice to prove that there is no attack.
    const storesReal = reals.some((latch) => needsSafe(question.caution) || !this.loop.feedsItself(latch));
    const helps =
      forgesNumber && storesReal && !forger.isPlausible && !forger.isRelentless && question.caution !== "covert";
    const attack = helps && this.ask(this.plausible(side), question, allowance);
    if (attack === false) return this.byProof(attempt, allowance, true);
    if (!attack) return undefined;
    attempt.foundBy = this.attemptOn(this.plausible(side), question);
    return { ...attack, isShortest: attack.run?.steps.length === prover.leastSteps };
  }

  private readonly plausible = cached(
    ({ plc }: Side) => new Side(new AttackedPlc(this.loop, { ...plc.forger, isPlausible: true }, plc.clockLimits)),
  );

  private byProof({ side, prover, question }: Attempt, allowance: number, mayBeCostly: boolean): GameAnswer {
    const { goal, caution } = question;
    const answer = prover.advance(allowance, mayBeCostly ? Infinity : 0);
    const { signals: forged, isRelentless, isPlausible } = side.plc.forger;
    if (answer === false && !side.hasLemmas && !isRelentless && !isPlausible && !needsSafe(caution))
      this.proofs(goal).push({ caution, forged, read: prover.signalsRead(), kept: [...prover.kept] });
    return answer;
  }

  private bySearch({ side, search, prover, question: { caution } }: Attempt, allowance: number): GameAnswer {
    const matters = (latch: number): boolean => prover.kept.has(this.loop.latches[latch].term);
    for (let tries = 0; caution !== "covert" && tries < 3; tries++) {
      const attack = search.advance(allowance, matters);
      if (!attack || caution !== "stealthy" || this.staysHidden(side, attack, allowance)) return attack;
    }
    return undefined;
  }

  /** A proof that was made for another attacker, or with less caution, and holds here too. */
  proofFor({ plc: { forger } }: Side, { goal, caution }: GameQuestion): Proof | undefined {
    if (forger.isRelentless) return undefined;
    return this.proofs(goal).find(
      (proof) =>
        (proof.caution === "none" || caution !== "none") &&
        // An attacker may run more scans than an honest reaction has, so a proof for the honest loop covers no
        // attacker.
        (proof.forged.length > 0 || forger.signals.length === 0) &&
        forger.signals.every((at) => proof.forged.includes(at) || !proof.read.includes(at)),
    );
  }

  /**
   * The same attacker, with each disjunct of the alarm that is proved unreachable set to false. In a plant of many
   * units that share one alarm, each such lemma needs only its own unit, where the whole alarm would need them all.
   */
  private readonly withLemmas = cached((side: Side): Side => {
    const { alarm, latchOfTerm, next } = this.loop;
    const causes = new Set(junctsOf("or", alarm));
    for (const cause of causes) {
      const latch = latchOfTerm.get(cause);
      if (latch && isTruth(cause) && next[latch.index].operator === "or")
        for (const one of junctsOf("or", next[latch.index])) causes.add(one);
    }
    const impossible = [...causes].filter((cause) => {
      if (causes.size <= 2 || latchOfTerm.has(cause)) return false;
      const question: GameQuestion = { goal: withinScanGoal(cause), caution: "none" };
      const limit = Math.min(this.limit, FOR_LEMMA);
      return this.proofFor(side, question) || this.byProof(this.attemptOn(side, question), limit, true) === false;
    });
    const { forger, clockLimits } = side.plc;
    return impossible.length === 0 ? side : new Side(new AttackedPlc(this.loop, forger, clockLimits, impossible), true);
  });
}
