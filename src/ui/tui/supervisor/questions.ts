// The moves that an attacker has against a supervisor, and the question that offers them to the person at the keyboard.
import { present } from "../../../base/arrays.js";
import { once } from "../../../base/cached.js";
import { INSERT, isErasure, isStalling } from "../../../engine/actions.js";
import type { Analysis } from "../../../engine/analysis.js";
import { type Arena, PREEMPTING, readingOf } from "../../../engine/arena.js";
import type { Moment } from "../../../simulation/loop/loop.js";
import { lieLow } from "../../../simulation/policies/lie-low.js";
import { enableArcs, holdableArcs, insertArcs, replyArcs, riskOf } from "../../../simulation/policies/moves.js";
import { WAIT } from "../../../simulation/policies/strategy.js";
import { whyRisky } from "../../../wording/exposure.js";
import { whyDropped } from "../../../wording/readings.js";
import { type Question, type QuestionOption, safestFirst } from "../question.js";

function damageAt(arena: Arena, place: number): QuestionOption["damage"] {
  if (!arena.isTarget(place)) return undefined;
  return arena.estimate(place).every((state) => arena.plant.isUnsafe(state)) ? "damage" : "may do damage";
}

/** What decides the attacker's options. */
type Turn = Pick<Moment, "phase" | "place" | "event">;

/** All of A's actions, stealthy ones first: the replies if an event awaits one, and otherwise all that can be done next. */
export function attackerOptions(analysis: Analysis, { phase, place, event }: Turn): QuestionOption[] {
  const { scenario, arena } = analysis;
  const nameOf = (arc: number): string => scenario.events.names[arena.event(arc)];
  const risked = (arc: number): Omit<QuestionOption, "label"> => ({
    arc,
    risk: riskOf(analysis, place, arc),
    reason: once(() => whyRisky(analysis, place, arc)),
  });
  const optionOf = (verb: string, arc: number): QuestionOption => ({
    ...risked(arc),
    label: `${verb} ${nameOf(arc)}`,
    damage: arena.action(arc) === INSERT ? undefined : damageAt(arena, arena.target(arc)),
  });
  function replyOption(arc: number): QuestionOption {
    const replacement = arena.replacement?.(arc);
    if (replacement === undefined) return optionOf(isErasure(arena.action(arc)) ? "erase" : "pass", arc);
    return { ...optionOf("replace", arc), label: `replace with ${scenario.events.names[replacement]}` };
  }
  if (phase === "replying") return safestFirst(replyArcs(analysis, place, event).map(replyOption));
  const toggle = (option: QuestionOption): QuestionOption => ({ ...option, toggles: arena.event(option.arc) });
  return safestFirst([
    { label: "wait", ...risked(WAIT) },
    ...insertArcs(analysis, place).map((arc) => optionOf("insert", arc)),
    ...enableArcs(analysis, place).map((arc) =>
      toggle(optionOf(isStalling(arena.action(arc)) ? "stall for" : "enable", arc)),
    ),
    ...holdableArcs(analysis, place).map((arc) => toggle({ label: `hold back ${nameOf(arc)}`, arc, risk: "stealthy" })),
  ]);
}

/** The options worth offering: it leaves out an insertion that changes nothing, and an alarm that gains nothing. */
function sensibleOptions({ arena, verdict }: Analysis, place: number, options: QuestionOption[]): QuestionOption[] {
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

export const isRealChoice = (analysis: Analysis, turn: Turn): boolean =>
  sensibleOptions(analysis, turn.place, attackerOptions(analysis, turn)).length > 1;

/** The attacker's question, or the arc that it takes unasked if it has no real choice. `kept` was ticked last time. */
export function attackerTurn(analysis: Analysis, moment: Moment, kept: readonly number[]): Question | number {
  const { scenario, arena } = analysis;
  const options = attackerOptions(analysis, moment);
  const sensible = sensibleOptions(analysis, moment.place, options);
  if (sensible.length < 2) return (sensible[0] ?? options[0]).arc;
  const permits = options.filter(({ toggles }) => toggles !== undefined);
  const holdable = holdableArcs(analysis, moment.place).map((arc) => arena.event(arc));
  function prompt(): string {
    if (moment.phase === "replying") return `You saw ${scenario.events.names[moment.event]}. Your reply?`;
    if (arena.standing(moment.place) === PREEMPTING) return "Preempting: insert now, or the plant may expose you.";
    if (permits.length === 0) return "Insert an event, or wait for the plant?";
    if (permits.some(({ arc }) => isStalling(arena.action(arc))))
      return "Your move. To stall a command, tick and then wait.";
    const verbs = present([permits.length > holdable.length && "enable", holdable.length > 0 && "hold back"]);
    return `Your move. To ${verbs.join(" or ")} an event, tick it and then wait.`;
  }
  const explained = options.map((option) => {
    const reading = option.arc !== WAIT && option.toggles === undefined ? readingOf(arena, option.arc) : undefined;
    const reason = reading !== undefined && whyDropped(analysis, moment.supervisorState, reading);
    return reason ? { ...option, effect: `dropped: ${reason}` } : option;
  });
  return {
    prompt: prompt(),
    options: explained,
    needed: moment.phase === "replying" ? [] : lieLow(analysis).enable(moment.place),
    held: moment.phase === "replying" ? [] : kept.filter((event) => holdable.includes(event)),
  };
}
