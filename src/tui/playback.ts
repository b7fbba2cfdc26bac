// What each key does to a run on screen. It holds no React state, so keys that arrive together each see the last one's effect.
import type { Analysis } from "../attack/analysis.js";
import { freshSeed } from "../loop/dice.js";
import { POLICIES } from "../policies/vocabulary.js";
import { ROLES } from "./roles.js";
import { Session, type Settings } from "./session.js";

const SPEEDS = [0.25, 0.5, 1, 2, 4, 8, 16];
const FRAME_MILLISECONDS = 1100;

const after = <T>(items: readonly T[], item: T): T => items[(items.indexOf(item) + 1) % items.length];

export class Playback {
  session: Session;
  speed = 1;
  /** The option under the cursor, and the events ticked to enable. */
  selected = 0;
  enabled: readonly number[] = [];

  constructor(
    private readonly analysis: Analysis,
    settings: Settings,
    public isPlaying: boolean,
    private readonly commandOf: (settings: Settings) => string,
  ) {
    this.session = new Session(analysis, { ...settings, witness: settings.witness && analysis.witness !== undefined });
  }

  get replay(): string {
    return this.commandOf(this.session.settings);
  }

  /** How long until the next frame comes by itself, if it does. */
  get delay(): number | undefined {
    return this.isPlaying && this.session.canAdvance ? FRAME_MILLISECONDS / this.speed : undefined;
  }

  press(key: string): void {
    const { session } = this;
    const { settings, question } = session;
    const speedAt = (shift: number): number => SPEEDS[SPEEDS.indexOf(this.speed) + shift] ?? this.speed;
    if (question && (key === "up" || key === "down")) {
      this.selected = (this.selected + (key === "up" ? -1 : 1) + question.options.length) % question.options.length;
    } else if (question && (key === "enter" || key === " ")) this.choose();
    else if (key === " " || key === "right" || key === "enter") this.byHand(() => session.forward());
    else if (key === "left") this.byHand(() => session.back());
    else if (key === "p") this.isPlaying = !this.isPlaying;
    else if (key === "+" || key === "=") this.speed = speedAt(1);
    else if (key === "-" || key === "_") this.speed = speedAt(-1);
    else if (key === "r") this.restart({});
    else if (key === "n") this.restart({ seed: freshSeed(), index: 0, witness: false });
    else if (key === "tab") this.restart({ role: after(ROLES, settings.role), witness: false });
    else if (key === "o") this.restart({ policy: after(POLICIES, settings.policy), witness: false });
    else if (key === "w" && this.analysis.witness) this.restart({ witness: !settings.witness, role: "watch" });
  }

  private byHand(move: () => void): void {
    this.isPlaying = false;
    move();
    this.clearChoice();
  }

  private choose(): void {
    const { arc, toggles } = this.session.question?.options[this.selected] ?? { arc: 0 };
    if (toggles !== undefined) {
      this.enabled = this.enabled.includes(toggles)
        ? this.enabled.filter((event) => event !== toggles)
        : [...this.enabled, toggles];
      this.selected = 0;
      return;
    }
    this.session.answer(arc, this.enabled);
    this.isPlaying = true;
    this.clearChoice();
  }

  private restart(changes: Partial<Settings>): void {
    this.session = new Session(this.analysis, { ...this.session.settings, ...changes });
    this.clearChoice();
  }

  private clearChoice(): void {
    this.selected = 0;
    this.enabled = [];
  }
}
