// One run as a list of frames, a frame for each happening, with a cursor that moves both ways.
import type { Analysis } from "../attack/analysis.js";
import { Loop, type Moment, type Players } from "../loop/loop.js";
import { seededPlayers, witnessPlayers } from "../loop/players.js";
import { strategyOf } from "../loop/strategies.js";
import { bestAttack } from "../odds/odds.js";
import type { PolicyName } from "../policies/vocabulary.js";
import { attackerOptions, type Question, questionAt } from "./questions.js";
import type { Role } from "./roles.js";

export interface Settings {
  readonly role: Role;
  readonly policy: PolicyName;
  readonly seed: string;
  readonly index: number;
  readonly maxSteps: number;
  readonly witness?: boolean;
}

interface Answer {
  readonly frame: number;
  readonly isReply: boolean;
  readonly arc: number;
  readonly enabled: readonly number[];
}

export class Session {
  frames: Moment[] = [];
  cursor = 0;
  /** Events that still do the damage when a witness has ended at the alarm. */
  afterAlarm: () => number[] = () => [];
  private loop: Loop;
  private answers: Answer[] = [];
  private answersUsed = 0;
  /** What the person's side does when the loop next asks it. */
  private intent: Pick<Answer, "arc" | "enabled"> = { arc: 0, enabled: [] };
  private pending: Question | undefined;

  constructor(
    readonly analysis: Analysis,
    readonly settings: Settings,
  ) {
    this.loop = this.begin();
    this.runAhead();
  }

  get frame(): Moment {
    return this.frames[this.cursor];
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
    if (witness || role === "attacker" || (policy !== "optimal" && policy !== "reckless")) return undefined;
    const { place, plantState, phase, outcome } = this.frame;
    return outcome === "damage"
      ? 1
      : (bestAttack[policy](this.analysis).chanceAt(place, plantState, phase === "waiting") ?? 0);
  }

  forward(): void {
    if (this.canAdvance) this.cursor++;
    this.runAhead();
  }

  /** Stepping back takes back the choices made since. The loop cannot rewind, so it is run again with the rest. */
  back(): void {
    this.cursor = Math.max(0, this.cursor - 1);
    const kept = this.answers.filter(({ frame, isReply }) => frame < this.cursor || (frame === this.cursor && isReply));
    if (kept.length === this.answers.length) return;
    this.answers = kept;
    this.loop = this.begin();
    this.runAhead();
  }

  answer(arc: number, enabled: readonly number[]): void {
    const isReply = this.frame.phase === "replying";
    this.answers.push({ frame: this.cursor, isReply, arc, enabled });
    this.runAhead();
    if (!isReply) this.forward();
  }

  private players(): Players {
    const { analysis, settings } = this;
    if (settings.witness) {
      const players = witnessPlayers(analysis);
      this.afterAlarm = players.remaining;
      return players;
    }
    const { nature, plan } = seededPlayers(
      analysis,
      strategyOf(analysis, settings.policy),
      settings.seed,
      settings.index,
    );
    const arc = (): number => this.intent.arc;
    return {
      nature: settings.role === "plant" ? { ...nature, step: arc } : nature,
      plan: settings.role === "attacker" ? { reply: arc, move: arc, enable: () => this.intent.enabled } : plan,
    };
  }

  private begin(): Loop {
    const loop = new Loop(
      this.analysis,
      this.players(),
      this.settings.witness ? Number.POSITIVE_INFINITY : this.settings.maxSteps,
    );
    this.frames = [loop.moment()];
    this.answersUsed = 0;
    return loop;
  }

  /** A frame is complete only once the next has begun, so the loop keeps one frame ahead of the cursor. */
  private runAhead(): void {
    const { analysis, frames, settings } = this;
    this.pending = undefined;
    for (let last = frames[frames.length - 1]; !last.outcome && !this.canAdvance; frames[last.serial] = last) {
      const question = questionAt(analysis, settings.role, last);
      if (question && this.answersUsed === this.answers.length) {
        this.pending = question;
        return;
      }
      if (question) this.intent = this.answers[this.answersUsed++];
      else if (settings.role === "attacker" && last.phase !== "enabling")
        this.intent = { arc: attackerOptions(analysis, last)[0].arc, enabled: [] };
      last = this.loop.advance();
    }
  }
}
