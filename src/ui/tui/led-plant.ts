// Plants that are steered toward the attack, since a large one left to chance may never give the attacker an opening.

import { realize } from "../../analysis/witness.js";
import { UNREACHED } from "../../automata/digraph.js";
import { INSERT } from "../../engine/actions.js";
import type { Analysis } from "../../engine/analysis.js";
import type { Moment } from "../../simulation/loop/loop.js";
import { witnessPlayers } from "../../simulation/loop/players.js";
import type { Nature } from "../../simulation/loop/rules.js";
import { replyArcs } from "../../simulation/policies/moves.js";
import { direct } from "../../simulation/policies/shortest.js";
import { WAIT } from "../../simulation/policies/strategy.js";
import type { Question } from "./question.js";

/** Makes the plant's moves of the witness, each as soon as it is permitted. Until then, and afterwards, `chance` chooses. */
export function witnessPlant(analysis: Analysis, chance: Nature): Nature {
  const { plant } = analysis.arena;
  const arcs = analysis.arena.program
    ? (analysis.findWitness()?.arcs ?? []).filter((arc) => analysis.arena.action(arc) !== INSERT)
    : realize(analysis).moves.flatMap(({ plantArc }) => (plantArc < 0 ? [] : plantArc));
  let next = 0;
  return {
    start: witnessPlayers(analysis).nature.start,
    step(state, permitted) {
      const alike = next < arcs.length ? permitted.filter((arc) => plant.event(arc) === plant.event(arcs[next])) : [];
      if (alike.length === 0) return chance.step(state, permitted);
      const wanted = arcs[next++];
      return alike.includes(wanted) ? wanted : alike[0];
    },
  };
}

/**
 * The permitted arcs that lead toward the attack, from the attacker's place: one that does damage, or else the first
 * after which the attacker can be nearer its goal, or else the unobservable ones, which may open the way.
 */
export function leadingArcs(analysis: Analysis, place: number, permitted: readonly number[]): number[] {
  const { arena, scenario } = analysis;
  const { plant, direct: route } = arena;
  const distance = route.distance(place);
  if (distance === UNREACHED) return [];
  const isNearer = (arc: number): boolean =>
    (arena.program ? [arc] : replyArcs(analysis, place, plant.event(arc))).some(
      (reply) => route.allows(place, reply) && route.isNearer(arena.target(reply), distance),
    );
  const best = permitted.find((arc) => plant.isUnsafe(plant.target(arc))) ?? permitted.find(isNearer);
  return best === undefined ? permitted.filter((arc) => !scenario.events.observable[plant.event(arc)]) : [best];
}

/** The attacker's question, with the cursor on what the policy `direct` would do, and that marked. */
export function withLeadingMove(analysis: Analysis, question: Question, { phase, place, event }: Moment): Question {
  const plan = direct(analysis);
  const move = phase === "replying" ? plan.reply(place, event) : plan.move(place);
  const ticks = move === WAIT ? plan.enable(place).filter((tick) => !question.needed?.includes(tick)) : [];
  // The question lists one reaction of a program for each target, so the policy's own replaces the one that ends alike.
  const own = question.optionFor?.(move);
  const others = question.options.filter(
    ({ arc }) => !own || analysis.arena.target(arc) !== analysis.arena.target(move),
  );
  const options = [...(own ? [own] : []), ...others].map((option) => ({
    ...option,
    leads: option.toggles === undefined ? option.arc === move : ticks.includes(option.toggles),
  }));
  const suggested = options.findLastIndex(
    ({ leads, toggles }) => leads && (ticks.length === 0 || toggles !== undefined),
  );
  return { ...question, options, suggested: Math.max(0, suggested) };
}
