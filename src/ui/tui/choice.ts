// An answer in the making: the cursor, what is ticked, and what has been typed to filter the list.
import { WAIT } from "../../simulation/policies/strategy.js";
import type { Option, Question } from "./questions.js";

/** From this many options on, letters filter the list instead of being commands. */
const LONG_LIST = 5;
/** These keep their meaning until something has been typed. */
const COMMANDS = "q?+=- ";

export class Picker {
  selected = 0;
  enabled: readonly number[] = [];
  filter = "";
  takesTyping: boolean;

  constructor(readonly question: Question) {
    this.takesTyping = question.options.length >= LONG_LIST;
  }

  /** Those that hold every word of the filter. */
  get options(): readonly Option[] {
    const words = this.filter.split(" ");
    return this.question.options.filter(({ label, effect = "" }) => {
      const text = `${label} ${effect}`.toLowerCase();
      return words.every((word) => text.includes(word));
    });
  }

  /** Whether the key was one that moves the cursor or edits the filter. */
  edit(key: string): boolean {
    const { filter } = this;
    const isTyped = this.takesTyping && [...key].length === 1 && (filter !== "" || !COMMANDS.includes(key));
    if (key === "up" || key === "down") {
      const count = Math.max(1, this.options.length);
      this.selected = (this.selected + (key === "up" ? -1 : 1) + count) % count;
    } else if (key === "/" && filter === "") this.takesTyping = true;
    else if (key === "escape" && filter === "" && this.takesTyping) this.takesTyping = false;
    else if (key === "escape" && filter !== "") this.setFilter("");
    else if (key === "backspace") this.setFilter([...filter].slice(0, -1).join(""));
    else if (isTyped) this.setFilter(filter + key);
    else return false;
    return true;
  }

  /** The arc under the cursor, unless that is an event to tick: then it is ticked, and the cursor goes to `wait`. */
  choose(): number | undefined {
    const option = this.options.at(this.selected);
    if (option?.toggles === undefined) return option?.arc;
    const { toggles } = option;
    this.enabled = this.enabled.includes(toggles)
      ? this.enabled.filter((event) => event !== toggles)
      : [...this.enabled, toggles];
    this.filter = "";
    this.selected = this.options.findIndex(({ arc }) => arc === WAIT);
    return undefined;
  }

  private setFilter(filter: string): void {
    this.filter = filter;
    this.selected = 0;
  }
}
