import type { Analysis } from "../attack/analysis.js";
import { realize } from "../attack/witness.js";
import { actionOf, eventOf } from "../explicit/structure.js";
import { lieLow } from "../policies/lie-low.js";
import { type Strategy, WAIT } from "../policies/strategy.js";
import { isEnabling } from "../scenario/actions.js";
import { diceFor } from "./dice.js";
import type { Players } from "./loop.js";
import { natureOf, rolled } from "./rules.js";

/** Run `index` of a seed. */
export function seededPlayers(analysis: Analysis, strategy: Strategy, seed: string, index: number): Players {
  const dice = diceFor(seed, index);
  return { nature: natureOf(analysis.plant, dice), plan: rolled(strategy, dice) };
}

export interface WitnessPlayers extends Players {
  /** The plant's events that are still to come. A run stops at the alarm, which may be before the damage. */
  remaining(): number[];
}

/** Both sides follow the verdict's witness. */
export function witnessPlayers(analysis: Analysis): WitnessPlayers {
  const { structure, plant } = analysis;
  const { initial, moves } = realize(analysis);
  const fallback = lieLow(analysis);
  const lastAttack = moves.findLastIndex(({ attackArc }) => attackArc >= 0);
  let next = 0;
  return {
    nature: { initial: () => initial, step: () => moves[next++].plantArc },
    plan: {
      reply: () => moves[next - 1].attackArc,
      move: (state) =>
        next > lastAttack ? fallback.move(state) : moves[next].plantArc < 0 ? moves[next++].attackArc : WAIT,
      enable() {
        let ahead = next;
        while (ahead < lastAttack && moves[ahead].attackArc < 0) ahead++;
        const arc = moves[ahead]?.attackArc ?? -1;
        return arc >= 0 && isEnabling(actionOf(structure, arc)) ? [eventOf(structure, arc)] : [];
      },
    },
    remaining: () => moves.slice(next).map(({ plantArc }) => plant.graph.rows.event[plantArc]),
  };
}
