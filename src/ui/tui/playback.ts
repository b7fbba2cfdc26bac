// What each key does to a run on screen. It holds no React state, so keys that arrive together each see the last one's effect.

import { cached } from "../../base/cached.js";
import { LimitError, resultOrError } from "../../base/errors.js";
import { grouped, joined } from "../../base/text.js";
import { PASS } from "../../engine/actions.js";
import { type Analysis, hasProgram } from "../../engine/analysis.js";
import { freshSeed } from "../../simulation/loop/dice.js";
import { type NamedPolicy, policyLabel } from "../../simulation/loop/policy-module.js";
import { needsEveryPlace, POLICIES } from "../../simulation/policies/vocabulary.js";
import { verdictLabel } from "../../wording/passes.js";
import { Scroll } from "./drawing/scroll.js";
import { Picker } from "./picker.js";
import { changeTest } from "./program/changes.js";
import type { Question } from "./question.js";
import { Session } from "./session.js";
import { ROLES, type Settings } from "./settings.js";

const SPEEDS = [0.25, 0.5, 1, 2, 4, 8, 16];
const FRAME_MILLISECONDS = 1100;
/** The most frames that one skip passes. No key is read during a skip, so it has to end. */
const LONGEST_SKIP = 250;
/** The same for a program, whose ticks come by the thousand. A witness has an end of its own. */
const LONGEST_PROGRAM_SKIP = 5000;

const after = <T>(items: readonly T[], item: T): T => items[(items.indexOf(item) + 1) % items.length];
const pickerFor = cached((question: Question) => new Picker(question));

/** Whether the attacker does anything in the frame on screen. */
function interferes({ analysis, frame, before }: Session): boolean {
  const holdsAnew = frame.held.some((event) => !before.held.includes(event));
  return holdsAnew || (frame.arc >= 0 && analysis.arena.action(frame.arc) !== PASS);
}

export class Playback {
  /** The policies to go through, among which is any module that the run began with. */
  private policies: readonly NamedPolicy[] = POLICIES;
  session: Session;
  speed = 1;
  /** How far the board is scrolled. It returns to the top with each frame. */
  scroll = new Scroll();
  /** Whether the paper's structures are on screen, in place of the loop. */
  showsStructures = false;
  /** Why the last key did not do all that it usually does. */
  notice: string | undefined;

  constructor(
    readonly analysis: Analysis,
    settings: Settings,
    public isPlaying: boolean,
    private readonly commandOf: (settings: Settings) => string,
  ) {
    this.session = new Session(analysis, { ...settings, witness: settings.witness && analysis.verdict !== "robust" });
  }

  get replay(): string {
    return this.commandOf(this.session.settings);
  }

  get picker(): Picker | undefined {
    const { question } = this.session;
    return question && pickerFor(question);
  }

  /** How long until the next frame comes by itself, if it does. */
  get delay(): number | undefined {
    return this.isPlaying && this.session.canAdvance ? FRAME_MILLISECONDS / this.speed : undefined;
  }

  /** Shows the next frame, when its time has come. */
  tick(): void {
    this.session.forward();
    this.scroll = new Scroll();
    if (this.session.cursor > 1) this.notice = undefined;
  }

  press(key: string): void {
    const { session, picker } = this;
    const { settings } = session;
    const speedAt = (shift: number): number => SPEEDS[SPEEDS.indexOf(this.speed) + shift] ?? this.speed;
    this.notice = undefined;
    if (this.scroll.press(key)) this.isPlaying = false;
    else if (picker && (key === "enter" || key === " ")) this.choose(picker);
    else if (key === " " || key === "right" || key === "enter") this.byHand(() => session.forward());
    else if (key === "left") this.byHand(() => session.back());
    else if (key === "f") this.byHand(() => this.skip());
    else if (key === "h" && hasProgram(this.analysis)) this.byHand(() => this.skip(true));
    else if (key === "l") this.byHand(() => this.lead());
    else if (key === "a") this.toggleStructures();
    else if (key === "p") this.isPlaying = !this.isPlaying;
    else if (key === "+" || key === "=") this.speed = speedAt(1);
    else if (key === "-" || key === "_") this.speed = speedAt(-1);
    else if (key === "r") this.restart({});
    else if (key === "n") this.restart({ seed: freshSeed(), index: 0, witness: false });
    else if (key === "tab") this.restart({ role: after(ROLES, settings.role), witness: false });
    else if (key === "o") this.nextPolicy();
    else if (key === "w" && this.analysis.verdict === "robust")
      this.notice = `The verdict is ${verdictLabel(this.analysis)}, so there is no witness.`;
    else if (key === "w")
      this.restart({ witness: !settings.witness, role: settings.role === "plant" ? "watch" : settings.role });
  }

  private toggleStructures(): void {
    if (this.analysis.scenario.program)
      this.notice = "Obs_att, S_Pa, A and A^ss belong to a supervisor, and this is a program.";
    else this.showsStructures = !this.showsStructures;
    this.scroll = new Scroll();
  }

  private byHand(move: () => void): void {
    this.isPlaying = false;
    move();
    this.scroll = new Scroll();
  }

  /** Skips to the attacker's next interference or a program's next change, the end, or the next question unless `isHolding` answers that. */
  private skip(isHolding = false): void {
    const { session, analysis } = this;
    const isChange = hasProgram(analysis) ? changeTest(session, analysis, isHolding) : () => interferes(session);
    const longest = hasProgram(analysis) ? LONGEST_PROGRAM_SKIP : LONGEST_SKIP;
    const most = session.isScripted ? Number.POSITIVE_INFINITY : longest;
    for (let frames = 0; frames < most; frames++) {
      const held = isHolding ? session.question?.holding?.() : undefined;
      if (held !== undefined) session.answer(held, []);
      else if (session.canAdvance) session.forward();
      else return;
      // A step of the plant that awaits the person's answer is no change yet.
      if (!session.question && isChange()) return;
    }
    const canLead = this.analysis.verdict !== "robust" && session.settings.leadFrom === undefined;
    if (session.canAdvance && !isHolding)
      this.notice = `The attacker has let ${grouped(most)} moves go by.${canLead ? " Press l to lead the plant to the attack." : ""}`;
  }

  /** Leads the plant toward the attack, and skips to it. The plant of a witness is led already. */
  private lead(): void {
    if (this.analysis.verdict === "robust") {
      this.notice = `The verdict is ${verdictLabel(this.analysis)}, so there is no attack to lead the plant to.`;
      return;
    }
    if (this.analysis.arena.program?.isSmall() === false && !this.session.settings.witness) {
      this.notice = "This program is too large for leading. Press w to see the attack.";
      return;
    }
    if (!this.session.settings.witness) this.session.lead();
    this.skip();
  }

  private choose(picker: Picker): void {
    const arc = picker.choose();
    if (arc === undefined) return;
    this.session.answer(arc, picker.ticked);
    this.isPlaying = true;
    this.scroll = new Scroll();
  }

  /** Restarts with the next policy. It passes over those that need all of A, where that would not fit. */
  private nextPolicy(): void {
    if (this.analysis.arena.program?.isSmall() === false) {
      this.notice = "A policy may take minutes on so large a program. To wait for one, start again with --policy.";
      return;
    }
    const unfit: string[] = [];
    const current = this.session.settings.policy;
    if (typeof current !== "string") this.policies = [...POLICIES, current];
    for (let policy = after(this.policies, current); policy !== current; policy = after(this.policies, policy)) {
      if (this.session.settings.from !== undefined && needsEveryPlace(policy)) continue;
      const failure = resultOrError(LimitError, () => this.restart({ policy, witness: false }));
      if (!(failure instanceof LimitError)) break;
      unfit.push(policyLabel(policy));
    }
    if (unfit.length > 0) this.notice = `This plant is too large for ${joined(unfit)}.`;
  }

  private restart(changes: Partial<Settings>): void {
    this.session = new Session(this.analysis, { ...this.session.settings, leadFrom: undefined, ...changes });
    this.scroll = new Scroll();
  }
}
