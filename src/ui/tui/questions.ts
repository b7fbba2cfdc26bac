// The choices that the person at the keyboard is offered.

import { INSERT, isErasure, isStalling } from "../../engine/actions.js";
import type { Analysis } from "../../engine/analysis.js";
import type { Arena } from "../../engine/arena.js";
import { CAN_WAIT, PREEMPTING } from "../../engine/standings.js";
import type { Moment } from "../../simulation/loop/loop.js";
import { permittedArcs } from "../../simulation/loop/rules.js";
import { enableArcs, insertArcs, type Risk, replyArcs, riskOf } from "../../simulation/policies/moves.js";
import { WAIT } from "../../simulation/policies/strategy.js";
import type { PolicyName } from "../../simulation/policies/vocabulary.js";
import { changesBetween, hasComponents } from "../wording/board.js";
import { whyDropped } from "../wording/readings.js";
import type { Tone } from "./drawing/spans.js";
import { leadingArcs } from "./led-plant.js";
import type { Settings } from "./settings.js";

export interface Choice {
  readonly label: string;
  /** What it answers with: an arc of A, WAIT, or an arc of the plant. */
  readonly arc: number;
  readonly risk?: Risk;
  /** What it would change in the plant, or why the supervisor would drop it. */
  readonly effect?: string;
  /** Whether the plant would be unsafe. An attacker that does not see all can tell only that it may be. */
  readonly damage?: "damage" | "may do damage";
  /** Whether this step of the plant leads toward the attack. It is known only once the plant is led. */
  readonly leads?: boolean;
  /** The event that it ticks, if the option is not an answer but something to do along with waiting. */
  readonly toggles?: number;
}

export interface Question {
  readonly prompt: string;
  readonly options: readonly Choice[];
}

/** How each risk is shown, from the safest to the worst. */
export const RISK_LOOKS: Readonly<Record<Risk, { symbol: string; words: string; tone: Tone }>> = {
  stealthy: { symbol: "✓", words: "stealthy", tone: "good" },
  "risks-exposure": { symbol: "?", words: "risks exposure", tone: "warning" },
  exposes: { symbol: "✗", words: "exposes", tone: "bad" },
};
const RISKS = Object.keys(RISK_LOOKS);

function damageAt(arena: Arena, place: number): Choice["damage"] {
  if (!arena.isTarget(place)) return undefined;
  return arena.estimate(place).every((state) => arena.plant.isUnsafe(state)) ? "damage" : "may do damage";
}

/** All of A's actions, stealthy ones first: the replies if an event awaits one, and otherwise all that can be done next. */
export function attackerOptions(
  analysis: Analysis,
  { phase, place, event }: Pick<Moment, "phase" | "place" | "event">,
): Choice[] {
  const { scenario, arena } = analysis;
  const optionOf = (verb: string, arc: number): Choice => ({
    label: `${verb} ${scenario.events.names[arena.event(arc)]}`,
    arc,
    risk: riskOf(analysis, place, arc),
    damage: arena.action(arc) === INSERT ? undefined : damageAt(arena, arena.target(arc)),
  });
  const options: Choice[] =
    phase === "replying"
      ? replyArcs(analysis, place, event).map((arc) => optionOf(isErasure(arena.action(arc)) ? "erase" : "pass", arc))
      : [
          { label: "wait", arc: WAIT, risk: riskOf(analysis, place, WAIT) },
          ...insertArcs(analysis, place).map((arc) => optionOf("insert", arc)),
          ...enableArcs(analysis, place).map((arc) => ({
            ...optionOf(isStalling(arena.action(arc)) ? "stall for" : "enable", arc),
            toggles: arena.event(arc),
          })),
        ];
  return options.sort((a, b) => RISKS.indexOf(a.risk ?? "") - RISKS.indexOf(b.risk ?? ""));
}

/** The options that can be told apart and can be of use. An insertion may change nothing, and an alarm may gain nothing. */
export function sensibleOptions({ arena, verdict }: Analysis, place: number, options: readonly Choice[]): Choice[] {
  const reached = new Set<number>();
  return options.filter(({ arc, risk, damage, toggles }) => {
    if (arc === WAIT) return true;
    const next = arena.target(arc);
    if (risk === "exposes" && !damage && !(verdict === "late-alarm" && arena.direct.isNearer(next, 1))) return false;
    if (toggles !== undefined) return true;
    const isNew = !reached.has(next) && !(next === place && arena.action(arc) === INSERT);
    reached.add(next);
    return isNew;
  });
}

export function isRealChoice(analysis: Analysis, place: number, options: readonly Choice[]): boolean {
  return sensibleOptions(analysis, place, options).length > 1;
}

function attackerQuestion(analysis: Analysis, moment: Moment): Question | undefined {
  const { scenario, arena } = analysis;
  const options = attackerOptions(analysis, moment);
  if (!isRealChoice(analysis, moment.place, options)) return undefined;
  const permits = options.filter(({ toggles }) => toggles !== undefined);
  const prompt =
    moment.phase === "replying"
      ? `You saw ${scenario.events.names[moment.event]}. Your reply?`
      : arena.standing(moment.place) === PREEMPTING
        ? "Preempting: insert now, or the plant may expose you."
        : permits.some(({ arc }) => isStalling(arena.action(arc)))
          ? "Your move. To stall a command, tick and then wait."
          : permits.length > 0
            ? "Your move. To enable an event, tick it and then wait."
            : "Insert an event, or wait for the plant?";
  const explained = options.map((option) => {
    const isRead = option.arc !== WAIT && !isErasure(arena.action(option.arc));
    const reason = isRead && whyDropped(analysis, moment.supervisorState, arena.event(option.arc));
    return reason ? { ...option, effect: `dropped: ${reason}` } : option;
  });
  return { prompt, options: explained };
}

/** What the plant can hope for against the policy in force. Only one that leaves A^ss can be unmasked. */
function invitation(analysis: Analysis, policy: PolicyName, { place, enabled }: Moment): string {
  const { scenario, arena, verdict } = analysis;
  const gambles = policy === "reckless" || (policy === "direct" && (verdict === "risky" || verdict === "late-alarm"));
  if (policy === "none") return "This attacker only watches.";
  if (scenario.monitor !== "model") return "There is no alarm: try to stay safe.";
  if (!gambles)
    return policy === "direct" && verdict === "covert"
      ? "No alarm before damage: try to stay safe."
      : "The attacker cannot be unmasked: try to stay safe.";
  const isAtRisk =
    arena.standing(place) !== CAN_WAIT ||
    enableArcs(analysis, place).some(
      (arc) => enabled.includes(arena.event(arc)) && riskOf(analysis, place, arc) !== "stealthy",
    );
  return isAtRisk ? "The attacker takes a risk: try to unmask it." : "The attacker is hidden now, but may gamble.";
}

function plantQuestion(analysis: Analysis, { policy, leadFrom }: Settings, moment: Moment): Question {
  const { plant } = analysis.arena;
  const { names, observable } = analysis.scenario.events;
  const permitted = permittedArcs(analysis, moment.plantState, moment.received);
  const isLed = leadFrom !== undefined && moment.steps >= leadFrom;
  const leading = isLed ? leadingArcs(analysis, moment.place, permitted) : [];
  const options = [...new Set([...leading, ...permitted])].map((arc): Choice => {
    const [event, next] = [plant.event(arc), plant.target(arc)];
    const label = names[event] + (observable[event] ? "" : " (unseen)");
    const damage = plant.isUnsafe(next) ? "damage" : undefined;
    const leads = leading.includes(arc);
    return hasComponents(analysis.scenario)
      ? { label, arc, damage, leads, effect: changesBetween(analysis, moment.plantState, next).join(", ") }
      : { label: `${label} → ${plant.name(next)}`, arc, damage, leads };
  });
  return { prompt: `You are the plant. ${invitation(analysis, policy, moment)}`, options };
}

export function questionAt(analysis: Analysis, settings: Settings, moment: Moment): Question | undefined {
  const { role } = settings;
  if (role === "plant" && moment.phase === "waiting") return plantQuestion(analysis, settings, moment);
  const decides = moment.phase === "replying" || moment.phase === "inserting";
  return role === "attacker" && decides ? attackerQuestion(analysis, moment) : undefined;
}

/** An option's risk. Waiting takes on that of what is ticked, but never exposes for sure: enabling does not force an event. */
export function riskWith({ options }: Question, option: Choice, enabled: readonly number[]): Risk | undefined {
  const isRisky = ({ toggles, risk }: Choice): boolean =>
    toggles !== undefined && enabled.includes(toggles) && risk !== "stealthy";
  return option.arc === WAIT && options.some(isRisky) ? "risks-exposure" : option.risk;
}
