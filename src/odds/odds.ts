import type { Analysis } from "../attack/analysis.js";
import { cached } from "../base/cached.js";
import { START } from "../mdp/mdp.js";
import { solve } from "../mdp/solve.js";
import { lieLow } from "../policies/lie-low.js";
import { shortest } from "../policies/shortest.js";
import type { Plan } from "../policies/strategy.js";
import { BlindSearch } from "./blind-search.js";
import { Game, NO_DECISION } from "./game.js";

/** Bounds on the highest chance of damage, with no horizon. */
export interface Chance {
  /** The chance of the policy that Feint plays. */
  readonly lower: number;
  /** The chance of an attacker that sees the true state. No policy does better. */
  readonly upper: number;
}

export interface Odds {
  /** For an attacker that stays in A^ss. */
  readonly optimal: Chance;
  /** For an attacker that may risk the alarm. */
  readonly reckless: Chance;
}

export interface BestAttack extends Chance {
  readonly plan: Plan;
  /** The plan's chance of damage from here on, if a run of the plan's game can get here. */
  chanceAt(state: number, plantState: number, waiting: boolean): number | undefined;
}

function findBestAttack(analysis: Analysis, stealthy: boolean): BestAttack {
  const game = new Game(analysis, stealthy);
  const solution = solve(game.mdp, analysis.budget);
  const fallback = game.picksOf(lieLow(analysis));

  /** At each decision, what the player that sees the true state does at the first of its nodes that can win. */
  function imitation(): Int32Array {
    const [picks, informed] = [fallback.slice(), solution.picks()];
    for (let node = game.mdp.size - 1; node >= 0; node--) {
      if (game.decision[node] !== NO_DECISION && informed[node] >= 0) picks[game.decision[node]] = informed[node];
    }
    return picks;
  }
  // Starting from the stealthy plan means that `reckless` never comes out worse than `optimal`.
  const seasoned = (): Int32Array => game.picksOf(stealthy ? shortest(analysis) : bestAttack.optimal(analysis).plan);

  const search = new BlindSearch(game, solution.lower[START], fallback, analysis.budget);
  const { picks, values } = search.best([imitation, seasoned, () => fallback.slice()]);
  return {
    lower: values[START],
    upper: Math.max(values[START], solution.upper[START]),
    plan: game.planOf(picks),
    chanceAt: (state, plantState, waiting) => values[game.nodeAt(state, plantState, waiting)],
  };
}

export const bestAttack: Readonly<Record<keyof Odds, (analysis: Analysis) => BestAttack>> = {
  optimal: cached((analysis: Analysis) => findBestAttack(analysis, true)),
  reckless: cached((analysis: Analysis) => findBestAttack(analysis, false)),
};

export function odds(analysis: Analysis): Odds {
  // The last digits are rounding noise.
  const tidy = (value: number): number => Number(value.toPrecision(12));
  const chance = ({ lower, upper }: Chance): Chance => ({ lower: tidy(lower), upper: tidy(upper) });
  return { optimal: chance(bestAttack.optimal(analysis)), reckless: chance(bestAttack.reckless(analysis)) };
}
