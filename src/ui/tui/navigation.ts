// Which screen is up (the menu, a run, or a page of text), and which of them gets each key.

import type { Analysis } from "../../engine/analysis.js";
import type { Verdict } from "../../engine/verdicts.js";
import { freshSeed } from "../../simulation/loop/dice.js";
import { policyToShow } from "../../simulation/policies/vocabulary.js";
import { Scroll } from "./drawing/scroll.js";
import type { MenuEntry } from "./menu.js";
import { aboutPage, HELP, type Page } from "./pages.js";
import { Playback } from "./playback.js";
import { ROLES, type Role, type Settings } from "./settings.js";
import { statesPage } from "./structures/state-list.js";

export interface Setup {
  /** The scenario to open. If it is left out, the menu comes first. */
  readonly scenario: string | undefined;
  readonly catalogue: readonly MenuEntry[];
  /** What the flags say. With no policy, each scenario gets the one that shows its verdict. */
  readonly settings: Omit<Settings, "seed" | "policy"> & Partial<Settings> & { readonly paused?: boolean };
  open(scenario: string): Analysis;
  /** The command that shows a run again. */
  replay(scenario: string, settings: Settings, verdict: Verdict): string;
}

export class Navigation {
  playback: Playback | undefined;
  /** The page of text that covers the screen, if one does. */
  page: { readonly content: Page; readonly scroll: Scroll } | undefined;
  hasQuit = false;
  selected = 0;
  role: Role;

  constructor(readonly setup: Setup) {
    this.role = setup.settings.role;
    if (setup.scenario !== undefined) this.open(setup.scenario);
  }

  press(key: string): void {
    const { catalogue } = this.setup;
    const session = this.playback?.session;
    const show = (content: Page): void => {
      this.page = { content, scroll: new Scroll() };
    };
    if (!this.page && this.playback?.picker?.edit(key)) return;
    if (key === "q") this.hasQuit = true;
    else if (this.page) this.page = this.page.scroll.press(key) ? this.page : undefined;
    else if (key === "?") show(HELP);
    else if (key === "i" && session) show(aboutPage(session.analysis));
    else if (key === "s" && session && !session.analysis.scenario.program) show(statesPage(session));
    else if (key === "m" || key === "escape") this.playback = catalogue.length > 0 ? undefined : this.playback;
    else if (this.playback) this.playback.press(key);
    else if (key === "up" || key === "down")
      this.selected = (this.selected + (key === "up" ? -1 : 1) + catalogue.length) % catalogue.length;
    else if (key === "tab") this.role = ROLES[(ROLES.indexOf(this.role) + 1) % ROLES.length];
    else if (key === "enter" || key === " ") this.open(catalogue[this.selected].scenario);
  }

  private open(scenario: string): void {
    const { settings, open, replay } = this.setup;
    const analysis = open(scenario);
    // Every policy but `none` needs the whole game, so a program that is too large for that opens on its witness.
    const isTooLarge = settings.policy === undefined && analysis.arena.program?.isSmall() === false;
    const chosen = {
      ...settings,
      policy: settings.policy ?? (isTooLarge ? "none" : policyToShow(analysis.verdict)),
      role: this.role,
      seed: settings.seed ?? freshSeed(),
      witness: (settings.witness || (isTooLarge && this.role === "watch")) && this.role !== "plant",
    };
    this.playback = new Playback(analysis, chosen, !settings.paused, (current) =>
      replay(scenario, current, analysis.verdict),
    );
  }
}
