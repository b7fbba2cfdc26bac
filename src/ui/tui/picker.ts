// The state of an open question: the cursor, what is ticked, and the text that filters the list.
import type { Risk } from "../../simulation/policies/moves.js";
import { WAIT } from "../../simulation/policies/strategy.js";
import type { Question, QuestionOption } from "./question.js";

export class Picker {
  /** The position of the cursor among the options that pass the filter. */
  selected: number;
  /** The events that are ticked. */
  ticked: readonly number[];
  /** What has been typed since `/`. Until that key, there is no filter and letters are commands. */
  filter: string | undefined;
  /** After `t`, what is typed is no filter but a forgery. These are its options, or in words why it has none. */
  typed: readonly QuestionOption[] | string | undefined;

  constructor(readonly question: Question) {
    this.selected = question.suggested ?? 0;
    this.ticked = [...new Set([...(question.needed ?? []), ...(question.held ?? [])])];
  }

  /** The options that hold every word of the filter. */
  get options(): readonly QuestionOption[] {
    if (this.typed !== undefined) return typeof this.typed === "string" ? [] : this.typed;
    const words = this.filter?.split(" ") ?? [];
    return this.question.options.filter(({ label, effect = "" }) => {
      const text = `${label} ${effect}`.toLowerCase();
      return words.every((word) => text.includes(word));
    });
  }

  /** Whether the key was one that moves the cursor or edits the filter. */
  edit(key: string): boolean {
    const { filter } = this;
    if (key === "up" || key === "down") {
      const count = Math.max(1, this.options.length);
      this.selected = (this.selected + (key === "up" ? -1 : 1) + count) % count;
    } else if (filter === undefined) {
      if (key === "t" && this.question.typed) this.typed = "";
      else if (key !== "/") return false;
      this.setFilter("");
    } else if (key === "escape" || (key === "backspace" && filter === "")) this.setFilter(undefined);
    else if (key === "backspace") this.setFilter([...filter].slice(0, -1).join(""));
    else if ([...key].length === 1) this.setFilter(filter + key);
    else return false;
    return true;
  }

  /** The arc under the cursor, unless that is an event to tick: then it is ticked, and the cursor goes to `wait`. */
  choose(): number | undefined {
    const option = this.options.at(this.selected);
    if (option?.toggles === undefined) return option?.arc;
    const { toggles } = option;
    this.ticked = this.ticked.includes(toggles)
      ? this.ticked.filter((event) => event !== toggles)
      : [...this.ticked, toggles];
    this.filter = undefined;
    this.selected = this.options.findIndex(({ arc }) => arc === WAIT);
    return undefined;
  }

  /** An option's risk. Waiting takes on that of what is ticked, but never exposes for sure: enabling does not force an event. */
  riskOf(option: QuestionOption): Risk | undefined {
    return option.arc === WAIT && this.riskyTick() ? "risks-exposure" : option.risk;
  }

  /** Why an option has that risk. */
  reasonFor(option: QuestionOption): string | undefined {
    const tick = option.arc === WAIT ? this.riskyTick() : undefined;
    if (tick?.toggles === undefined) return option.reason?.();
    return this.ticked.includes(tick.toggles)
      ? `with "${tick.label}" ticked, that event may occur, and ${tick.reason?.()}`
      : `unless you tick "${tick.label}", that event may occur, and no reply to it is safe`;
  }

  /** The option whose tick, or lack of one, makes waiting risky. */
  private riskyTick(): QuestionOption | undefined {
    const { options, needed = [] } = this.question;
    return options.find(
      ({ toggles, risk }) =>
        toggles !== undefined && (this.ticked.includes(toggles) ? risk !== "stealthy" : needed.includes(toggles)),
    );
  }

  private setFilter(filter: string | undefined): void {
    this.filter = filter;
    this.selected = 0;
    if (this.typed !== undefined) this.typed = filter === undefined ? undefined : this.question.typed?.(filter);
  }
}
