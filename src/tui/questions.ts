// The choices that the person at the keyboard is offered.
import type { Analysis } from "../attack/analysis.js";
import { moveOf } from "../attack/summary.js";
import { eventOf } from "../explicit/structure.js";
import type { Moment } from "../loop/loop.js";
import { permittedArcs } from "../loop/rules.js";
import { enableArcs, insertArcs, type Risk, replyArcs, riskOf } from "../policies/moves.js";
import { WAIT } from "../policies/strategy.js";
import { PREEMPTING } from "../scenario/standings.js";
import type { Role } from "./roles.js";

export interface Option {
  readonly label: string;
  /** An arc of A, WAIT, or an arc of the plant. */
  readonly arc: number;
  readonly risk?: Risk;
  /** Set if the option is not an answer, but an event to enable along with waiting. */
  readonly toggles?: number;
}

export interface Question {
  readonly prompt: string;
  readonly options: readonly Option[];
}

function optionOf(analysis: Analysis, place: number, arc: number): Option {
  const { action, event } = moveOf(analysis, arc);
  return { label: `${action.replace("-", " and ")} ${event}`, arc, risk: riskOf(analysis, place, arc) };
}

/** All of A's actions at this moment: the replies if an event awaits one, and otherwise all that can be done next. */
export function attackerOptions(analysis: Analysis, { phase, place, event }: Moment): Option[] {
  if (phase === "replying") return replyArcs(analysis, place, event).map((arc) => optionOf(analysis, place, arc));
  const enablings = enableArcs(analysis, place).map((arc) => {
    const label = `enable ${moveOf(analysis, arc).event}`;
    return { ...optionOf(analysis, place, arc), label, toggles: eventOf(analysis.structure, arc) };
  });
  const wait = { label: "wait", arc: WAIT, risk: riskOf(analysis, place, WAIT) };
  return [wait, ...insertArcs(analysis, place).map((arc) => optionOf(analysis, place, arc)), ...enablings];
}

export function questionAt(analysis: Analysis, role: Role, moment: Moment): Question | undefined {
  const { plant, scenario } = analysis;
  const { names, observable } = scenario.events;
  if (role === "plant" && moment.phase === "waiting") {
    const { rows } = plant.graph;
    const options = permittedArcs(analysis, moment.plantState, moment.received).map((arc) => ({
      label: `${names[rows.event[arc]]}${observable[rows.event[arc]] ? "" : " (unseen)"} → ${plant.graph.name(rows.target[arc])}`,
      arc,
    }));
    return { prompt: "You are the plant. Try to unmask the attacker.", options };
  }
  if (role !== "attacker" || (moment.phase !== "replying" && moment.phase !== "inserting")) return undefined;
  const options = attackerOptions(analysis, moment);
  if (options.length === 1) return undefined;
  if (moment.phase === "replying") return { prompt: `You saw ${names[moment.event]}. Your reply?`, options };
  if (analysis.standing[moment.place] === PREEMPTING)
    return { prompt: "Preempting: insert now, or the plant may expose you.", options };
  const mayEnable = options.some(({ toggles }) => toggles !== undefined);
  return {
    prompt: mayEnable
      ? "Your move. To enable an event, tick it and then wait."
      : "Insert an event, or wait for the plant?",
    options,
  };
}

/** Waiting takes on the risk of what is ticked. Enabling an event does not force it, so that is never more than a risk. */
export function riskWith({ options }: Question, option: Option, enabled: readonly number[]): Risk | undefined {
  const isRisky = ({ toggles, risk }: Option): boolean =>
    toggles !== undefined && enabled.includes(toggles) && risk !== "stealthy";
  return option.arc === WAIT && options.some(isRisky) ? "risks-exposure" : option.risk;
}
