// A question for the person at the keyboard.
import type { Risk } from "../../simulation/policies/moves.js";
import { WAIT } from "../../simulation/policies/strategy.js";
import type { Tone } from "./drawing/spans.js";

export interface QuestionOption {
  readonly label: string;
  /** What it answers with: an arc of A, WAIT, or an arc of the plant. */
  readonly arc: number;
  readonly risk?: Risk;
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

/** An option's risk. Waiting takes on that of what is ticked, but never exposes for sure: enabling does not force an event. */
export function riskWith(
  { options, needed = [] }: Question,
  option: QuestionOption,
  ticked: readonly number[],
): Risk | undefined {
  const isRisky = ({ toggles, risk }: QuestionOption): boolean =>
    toggles !== undefined && (ticked.includes(toggles) ? risk !== "stealthy" : needed.includes(toggles));
  return option.arc === WAIT && options.some(isRisky) ? "risks-exposure" : option.risk;
}
