// A question for the person at the keyboard.
import type { Risk } from "../../simulation/policies/moves.js";
import type { Tone } from "./drawing/spans.js";

export interface QuestionOption {
  readonly label: string;
  /** What it answers with: an arc of A, WAIT, or an arc of the plant. */
  readonly arc: number;
  readonly risk?: Risk;
  /** Why it is not stealthy. That takes a search, so it is asked only of an option that is on screen. */
  readonly reason?: () => string | undefined;
  /** What it would change in the plant or the program, or why the supervisor would drop it. */
  readonly effect?: string;
  /** Whether the plant would be unsafe. An attacker that does not see all can tell only that it may be. */
  readonly damage?: "damage" | "may do damage";
  /** Whether it leads toward the attack. It is known only once the plant is led. */
  readonly leads?: boolean;
  /** The event that it ticks, if the option is not an answer but something to do along with waiting. */
  readonly toggles?: number;
}

export interface Question {
  readonly prompt: string;
  readonly options: readonly QuestionOption[];
  /** The option on which the cursor starts, if not the first. */
  readonly suggested?: number;
  /** The events that must be ticked for waiting to be stealthy. They are ticked at first. */
  readonly needed?: readonly number[];
  /** The events that the person is holding back already. They are ticked at first too. */
  readonly held?: readonly number[];
  /** The options for a forgery that the person types, or in words why there are none. Only a program's attacker can type one. */
  typed?(text: string): readonly QuestionOption[] | string;
  /** The option for any arc, where `options` has only some. */
  optionFor?(arc: number): QuestionOption;
  /** The arc that goes on with the forgery of the last scan. */
  holding?(): number | undefined;
}

/** How each risk is shown, from the safest to the worst. */
export const RISK_LOOKS: Readonly<Record<Risk, { symbol: string; words: string; tone: Tone }>> = {
  stealthy: { symbol: "✓", words: "stealthy", tone: "good" },
  "risks-exposure": { symbol: "?", words: "risks exposure", tone: "warning" },
  exposes: { symbol: "✗", words: "exposes", tone: "bad" },
};
const RISKS = Object.keys(RISK_LOOKS);

export const safestFirst = (options: readonly QuestionOption[]): QuestionOption[] =>
  options.toSorted((a, b) => RISKS.indexOf(a.risk ?? "stealthy") - RISKS.indexOf(b.risk ?? "stealthy"));
