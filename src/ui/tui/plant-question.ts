// The question for whoever plays the plant.

import type { Analysis } from "../../engine/analysis.js";
import { CAN_WAIT } from "../../engine/arena.js";
import { hasAlarm } from "../../scenario/scenario.js";
import { permittedArcs } from "../../simulation/loop/control.js";
import type { Moment } from "../../simulation/loop/loop.js";
import type { NamedPolicy } from "../../simulation/loop/policy-module.js";
import { enableArcs, riskOf } from "../../simulation/policies/moves.js";
import { changesBetween, hasComponents } from "../../wording/board.js";
import { timeText } from "../../wording/program.js";
import { leadingArcs } from "./led-plant.js";
import type { Question, QuestionOption } from "./question.js";
import { isLed, type Settings } from "./settings.js";

/** The prompt for a person who plays the plant. Only a policy that leaves A^ss can be forced to raise the alarm. */
function invitation(analysis: Analysis, policy: NamedPolicy, { place, enabled }: Moment): string {
  const { scenario, arena, verdict } = analysis;
  const gambles =
    typeof policy !== "string" ||
    policy === "reckless" ||
    (policy === "direct" && (verdict === "risky" || verdict === "late-alarm"));
  if (policy === "none") return "This attacker only watches.";
  if (!hasAlarm(scenario)) return "There is no alarm: try to stay safe.";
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

export function plantQuestion(analysis: Analysis, settings: Settings, moment: Moment): Question {
  const { plant } = analysis.arena;
  const { names, observable } = analysis.scenario.events;
  const tick = analysis.scenario.program?.tick;
  const permitted = permittedArcs(analysis, moment.plantState, moment.received);
  const leading = isLed(settings, moment.steps) ? leadingArcs(analysis, moment.place, permitted) : [];
  const options = [...new Set([...leading, ...permitted])].map((arc): QuestionOption => {
    const [event, next] = [plant.event(arc), plant.target(arc)];
    const label = names[event] + (observable[event] ? "" : " (unseen)");
    const damage = plant.isUnsafe(next) ? "damage" : undefined;
    const leads = leading.includes(arc);
    if (!hasComponents(analysis.scenario)) return { label: `${label} → ${plant.name(next)}`, arc, damage, leads };
    const time = tick?.event === event ? [`${timeText(tick.milliseconds)} passes`] : [];
    const effect = [...time, ...changesBetween(analysis, moment.plantState, next)].join(", ");
    return { label, arc, damage, leads, effect };
  });
  return { prompt: `You are the plant. ${invitation(analysis, settings.policy, moment)}`, options };
}
