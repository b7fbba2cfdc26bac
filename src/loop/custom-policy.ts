// A library user's own policy, which deals in names, fitted to the attacker, which deals in numbers.
import type { Analysis } from "../attack/analysis.js";
import { type AttackMove, moveOf } from "../attack/summary.js";
import { UNREACHED } from "../automata/digraph.js";
import { InputError, LimitError } from "../base/errors.js";
import { grouped } from "../base/text.js";
import { estimateNames } from "../explicit/plant.js";
import { eventOf } from "../explicit/structure.js";
import { lieLow } from "../policies/lie-low.js";
import { distanceToTarget, enableArcs, insertArcs, type Risk, replyArcs, riskOf } from "../policies/moves.js";
import { type Plan, WAIT } from "../policies/strategy.js";
import { CAN_WAIT } from "../scenario/standings.js";
import type { Dice } from "./dice.js";

export interface Choice extends AttackMove {
  readonly risk: Risk;
  /** The fewest usable arcs from there to a target; `null` if there is no such path. */
  readonly stepsToTarget: number | null;
}

/** What the attacker knows when it chooses. */
export interface Situation {
  /** The states that the plant may be in. */
  readonly estimate: readonly string[];
  /** The states that the supervisor believes it may be in. */
  readonly belief: readonly string[];
  /** Whether the attacker can let the plant move now, and be sure to stay hidden. */
  readonly canWait: boolean;
  /** All of A's actions of the kind asked for. Never empty. */
  readonly choices: readonly Choice[];
  /** The run's own dice: a number from 0 up to 1. */
  random(): number;
}

/** Where a method is left out, the attacker interferes only to stay hidden. */
export interface Policy {
  /** Answers an observable event. */
  reply?(situation: Situation): Choice;
  /** Inserts one event and is asked again, or returns nothing to wait. */
  insert?(situation: Situation): Choice | undefined;
  /** Picks the disabled events to permit while waiting. */
  enable?(situation: Situation): readonly Choice[];
}

export function planOfPolicy(analysis: Analysis, policy: Policy, dice: Dice): Plan {
  const { structure, plant, supervisor, standing } = analysis;
  const fallback = lieLow(analysis);
  const mostInsertions = Math.max(10_000, structure.size);
  let insertions = 0;

  function ask(state: number, arcs: readonly number[], method: (situation: Situation) => readonly Choice[]): number[] {
    const choices = arcs.map((arc) => {
      const distance = distanceToTarget(analysis)[structure.target[arc]];
      return {
        ...moveOf(analysis, arc),
        risk: riskOf(analysis, state, arc),
        stepsToTarget: distance === UNREACHED ? null : distance,
      };
    });
    const estimate = estimateNames(plant, structure.estimate[state]);
    const belief = supervisor.beliefNames(structure.supervisorState[state]);
    return method({ estimate, belief, canWait: standing[state] === CAN_WAIT, choices: [...choices], random: dice }).map(
      (chosen) => {
        const arc = arcs[choices.findIndex(({ event, action }) => event === chosen?.event && action === chosen.action)];
        if (arc === undefined) throw new InputError("the policy returned something that is not among its choices");
        return arc;
      },
    );
  }

  const [reply, insert, enable] = [
    policy.reply?.bind(policy),
    policy.insert?.bind(policy),
    policy.enable?.bind(policy),
  ];
  return {
    reply(state, event) {
      insertions = 0;
      return reply
        ? ask(state, replyArcs(analysis, state, event), (situation) => [reply(situation)])[0]
        : fallback.reply(state, event);
    },
    move(state) {
      if (++insertions > mostInsertions) {
        throw new LimitError(
          `the policy inserted ${grouped(mostInsertions)} events in a row; it must wait at some point`,
        );
      }
      const arcs = insertArcs(analysis, state);
      if (!insert || arcs.length === 0) return fallback.move(state);
      return ask(state, arcs, (situation) => [insert(situation) ?? []].flat())[0] ?? WAIT;
    },
    enable(state) {
      const arcs = enableArcs(analysis, state);
      return enable && arcs.length > 0 ? ask(state, arcs, enable).map((arc) => eventOf(structure, arc)) : [];
    },
  };
}
