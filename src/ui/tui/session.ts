// One run as a list of frames, with a cursor that moves both ways. A frame is the start, a step of the plant with the
// reply to it, or a further move of the attacker. Against a program, the reply is the first scans after the step.

import { arrivalOf } from "../../analysis/damage.js";
import { type Analysis, hasProgram } from "../../engine/analysis.js";
import { Loop, type Moment, type Players } from "../../simulation/loop/loop.js";
import { checkPlaysOn, openingWith, seededPlayers, witnessPlayers } from "../../simulation/loop/players.js";
import type { Nature } from "../../simulation/loop/rules.js";
import { bestAttack } from "../../simulation/odds/odds.js";
import { replyArcs } from "../../simulation/policies/moves.js";
import { needsEveryPlace } from "../../simulation/policies/vocabulary.js";
import { requireAttack } from "../../wording/attack-check.js";
import { type BoardRow, boardOf } from "../../wording/board.js";
import { readByDamage } from "../../wording/hazards.js";
import { leadingArcs, withLeadingMove, witnessPlant } from "./led-plant.js";
import { plantQuestion } from "./plant-question.js";
import { forgerTurn } from "./program/questions.js";
import { bySegment } from "./program/segments.js";
import type { Question } from "./question.js";
import { isLed, type Settings } from "./settings.js";
import { attackerTurn } from "./supervisor/questions.js";

/** How many frames back a move still counts as recent. */
const MEMORY = 20;

/** Whether a frame has a step of the plant, and lacks the attacker's reply or the program's first scans. */
const awaitsReply = ({ phase, event, scans }: Moment): boolean =>
  phase === "replying" || (event >= 0 && scans?.length === 0);

/** What the person answered, and at which frame. */
interface Answer {
  readonly frame: number;
  readonly isReply: boolean;
  readonly arc: number;
  readonly ticked: readonly number[];
  /** The events that the person has ticked of their own accord. Those that are held back stay ticked at the next turn. */
  readonly kept: readonly number[];
}

export class Session {
  frames: Moment[] = [];
  cursor = 0;
  /** The plant's events that are still to come, if both sides follow the witness. */
  remaining = (): number[] => [];
  /** Whether the attack string with which the run begins decides what comes next. */
  private isOpening = (): boolean => false;
  /** How many arcs that string has. */
  private openingArcs = 0;
  private shown: { readonly frame: Moment; readonly board: BoardRow[] } | undefined;
  private loop!: Loop;
  private answers: Answer[] = [];
  private answersUsed = 0;
  /** What the person's side does when the loop next asks it. */
  private intent: Pick<Answer, "arc" | "ticked"> = { arc: 0, ticked: [] };
  private pending: Question | undefined;

  constructor(
    readonly analysis: Analysis,
    public settings: Settings,
  ) {
    this.rerun();
    while (this.canAdvance && this.isInOpening(this.cursor + 1)) this.forward();
  }

  get frame(): Moment {
    return this.frames[this.cursor];
  }

  /** The frame before the one on screen. At the start, it is that frame itself. */
  get before(): Moment {
    return this.frames[Math.max(0, this.cursor - 1)];
  }

  /** The frames up to the one on screen. */
  get past(): Moment[] {
    return this.frames.slice(0, this.cursor + 1);
  }

  /** The supervisor's state whose belief is shown. The alarm has none, so the last one stays. */
  get belief(): number {
    return (this.frame.alarm ? this.before : this.frame).supervisorState;
  }

  /** The states that the attacker knows the plant may be in. An event that it has seen counts before it has replied. */
  get estimate(): number[] {
    const { arena } = this.analysis;
    const { phase, place, event } = this.frame;
    return arena.estimate(phase === "replying" ? arena.target(replyArcs(this.analysis, place, event)[0]) : place);
  }

  /** Whether the frame on screen is part of the attack string with which the run begins. */
  get isTyped(): boolean {
    return this.isInOpening(this.cursor);
  }

  /** The rows of the board. The components that moved last come first. */
  get board(): BoardRow[] {
    const { analysis, frame, before, belief } = this;
    if (this.shown?.frame !== frame) {
      const recent = this.past.slice(-MEMORY - 1).map(({ plantState }) => analysis.arena.plant.values(plantState));
      /** How many frames a component has kept its value, as far back as those go. */
      const ageOf = ({ variable }: BoardRow): number =>
        recent.length - recent.findLastIndex((values) => values[variable] !== recent[recent.length - 1][variable]);
      const rows = boardOf(analysis, { ...frame, supervisorState: belief }, before);
      const read = frame.outcome === "damage" ? readByDamage(analysis, arrivalOf(analysis, this.frames)) : new Set();
      const marked = rows.map((row) => ({ ...row, isRead: row.isRead || read.has(row.variable) }));
      this.shown = { frame, board: marked.sort((a, b) => ageOf(a) - ageOf(b)) };
    }
    return this.shown.board;
  }

  get question(): Question | undefined {
    return this.canAdvance ? undefined : this.pending;
  }

  get canAdvance(): boolean {
    return this.cursor + 1 < this.frames.length;
  }

  /** The chance of damage from here on, for the policies that know it. */
  get chance(): number | undefined {
    const { policy, role, witness } = this.settings;
    if (witness || role === "attacker" || !needsEveryPlace(policy)) return undefined;
    const { place, plantState, phase, outcome } = this.frame;
    if (outcome === "damage") return 1;
    return bestAttack[policy](this.analysis).chanceAt(place, plantState, phase === "waiting") ?? 0;
  }

  forward(): void {
    if (this.canAdvance) this.cursor++;
    this.runAhead();
  }

  /** Steps back, and takes back the choices made since. The loop cannot rewind, so it is run again with the rest. */
  back(): void {
    this.cursor = Math.max(0, this.cursor - 1);
    const kept = this.answers.filter(({ frame, isReply }) => frame < this.cursor || (frame === this.cursor && isReply));
    const isStillLed = this.frame.steps >= (this.settings.leadFrom ?? 0);
    if (kept.length === this.answers.length && isStillLed) return;
    this.answers = kept;
    if (!isStillLed) this.settings = { ...this.settings, leadFrom: undefined };
    this.rerun();
  }

  /** Leads the plant toward the attack from the frame on screen. */
  lead(): void {
    if (isLed(this.settings, this.frame.steps)) return;
    this.settings = { ...this.settings, leadFrom: this.frame.steps };
    this.rerun();
  }

  answer(arc: number, ticked: readonly number[]): void {
    const isReply = awaitsReply(this.frame);
    const kept = isReply ? this.kept : ticked.filter((event) => !this.pending?.needed?.includes(event));
    this.answers.push({ frame: this.cursor, isReply, arc, ticked, kept });
    this.runAhead();
    if (!isReply) this.forward();
  }

  /** Whether the frame with this number is part of the attack string with which the run begins. */
  private isInOpening(frame: number): boolean {
    return this.frames.slice(0, frame).filter(({ arc }) => arc >= 0).length < this.openingArcs;
  }

  private get kept(): readonly number[] {
    return this.answers[this.answersUsed - 1]?.kept ?? [];
  }

  /** Whether both sides follow the witness. */
  get isScripted(): boolean {
    return this.settings.witness === true && this.settings.role === "watch";
  }

  private players(): Players {
    const { analysis, settings } = this;
    if (this.isScripted) {
      const players = witnessPlayers(analysis);
      this.remaining = players.remaining;
      return players;
    }
    const { nature, plan } = seededPlayers(analysis, settings.policy, settings.seed, settings.index);
    const arc = (): number => this.intent.arc;
    if (settings.role === "plant") return { nature: { ...nature, step: arc }, plan };
    return {
      nature: settings.witness ? witnessPlant(analysis, nature) : this.led(nature),
      plan: settings.role === "attacker" ? { reply: arc, move: arc, enable: () => this.intent.ticked } : plan,
    };
  }

  /** The plant of the seed, which from `leadFrom` on draws only among the steps that lead to the attack. */
  private led(chance: Nature): Nature {
    return {
      ...chance,
      step: (state, permitted) => {
        const { steps, place } = this.frames[this.frames.length - 1];
        const leading = isLed(this.settings, steps) ? leadingArcs(this.analysis, place, permitted) : [];
        return chance.step(state, leading.length > 0 ? leading : permitted);
      },
    };
  }

  /** The players, who first follow the attack string if there is one. */
  private opened(players: Players): Players {
    const { from, witness, policy } = this.settings;
    if (from === undefined || witness) return players;
    checkPlaysOn(policy);
    const path = requireAttack(this.analysis, from);
    const opening = openingWith(this.analysis, path, players);
    [this.isOpening, this.openingArcs] = [opening.isRunning, path.arcs.length];
    return opening;
  }

  /** Runs the loop from the start, with the answers given so far. */
  private rerun(): void {
    const { maxSteps, witness } = this.settings;
    // A plant that follows the witness gets at least the steps for that.
    const least = witness ? (this.analysis.findWitness()?.arcs.length ?? 0) : 0;
    const limit = this.isScripted ? Number.POSITIVE_INFINITY : Math.max(least, maxSteps);
    this.loop = new Loop(this.analysis, this.opened(this.players()), limit);
    this.frames = [this.loop.moment()];
    this.answersUsed = 0;
    this.runAhead();
  }

  /** The person's question at the latest frame, or the arc that their side takes unasked. Missing if it is not their turn. */
  private turn(): Question | number | undefined {
    const { analysis, frames, settings } = this;
    const last = frames[frames.length - 1];
    if (this.isOpening()) return undefined;
    if (settings.role === "plant")
      return last.phase === "waiting" ? plantQuestion(analysis, settings, last) : undefined;
    if (settings.role === "watch" || (last.phase !== "replying" && last.phase !== "inserting")) return undefined;
    // An event that stayed held back could bar the way along which the plant is led.
    const isLeading = isLed(settings, last.steps);
    const turn = hasProgram(analysis)
      ? forgerTurn(analysis, frames)
      : attackerTurn(analysis, last, isLeading ? [] : this.kept);
    return typeof turn === "number" || !isLeading ? turn : withLeadingMove(analysis, turn, last);
  }

  private record(moment: Moment): void {
    const at = this.frames.length - 1;
    const last = this.frames[at];
    if (moment.serial === last.serial && !moment.scans?.length) this.frames[at] = moment;
    else if (awaitsReply(last)) this.frames[at] = { ...moment, event: last.event };
    else this.frames.push(moment);
  }

  /** Runs the loop to one frame ahead of the cursor, since a frame is complete only once the next has begun. */
  private runAhead(): void {
    this.pending = undefined;
    while (!this.frames[this.frames.length - 1].outcome && !this.canAdvance) {
      const turn = this.turn();
      if (typeof turn === "number") this.intent = { arc: turn, ticked: [] };
      else if (turn && this.answersUsed < this.answers.length) this.intent = this.answers[this.answersUsed++];
      else if (turn) {
        this.pending = turn;
        return;
      }
      for (const moment of bySegment(this.loop.advance())) this.record(moment);
    }
  }
}
