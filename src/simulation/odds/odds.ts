import { cached, memoized } from "../../base/cached.js";
import { unlessRefused } from "../../base/errors.js";
import type { Analysis, EnumeratedAnalysis } from "../../engine/analysis.js";
import { isAsBadAs, type Verdict } from "../../engine/verdicts.js";
import { chanceWithin } from "../../mdp/horizon.js";
import { START } from "../../mdp/mdp.js";
import { solve } from "../../mdp/solve.js";
import { lieLow } from "../policies/lie-low.js";
import { direct, shortest } from "../policies/shortest.js";
import type { Plan } from "../policies/strategy.js";
import type { PolicyName } from "../policies/vocabulary.js";
import { BlindSearch } from "./blind-search.js";
import { type Aim, Game, NO_DECISION } from "./game.js";
import { translated } from "./translation.js";

/** Bounds on the highest chance of damage. */
export interface Chance {
  /** The chance of a policy that sees only events. With no horizon, it is the one that Feint plays. */
  readonly lower: number;
  /** The chance of an attacker that sees the true state. No policy does better. */
  readonly upper: number;
  /** Within a horizon, the chance of the policy that Feint plays, which takes no heed of one. */
  readonly played?: number;
}

export interface Odds {
  /** The chance of an attacker that stays in A^ss. */
  readonly optimal: Chance;
  /** The chance of an attacker that may risk the alarm. */
  readonly reckless: Chance;
}

export interface BestAttack extends Chance {
  readonly plan: Plan;
  /** The plan's chance of damage from here on, if a run of the plan's game can get here. */
  chanceAt(place: number, plantState: number, waiting: boolean): number | undefined;
  /** The plan's chance of damage within so many steps, unless that takes long to compute. */
  playedWithin(maxSteps: number): number | undefined;
  /** The highest chance within so many steps. */
  within(maxSteps: number): Chance;
}

/** The arcs that the odds within a horizon may visit, which takes about ten seconds. */
const MOST_VISITS = 1e9;

function findBestAttack(analysis: EnumeratedAnalysis, aim: Aim): BestAttack {
  const game = new Game(analysis, aim);
  const solution = solve(game.mdp, analysis.budget);
  const fallback = game.choicesOf(lieLow(analysis));

  /** The choice at each decision of a player that sees the true state, taken at the first of its nodes that can win. */
  function imitation(): Int32Array {
    const [choices, informed] = [fallback.slice(), solution.policy()];
    for (let node = game.mdp.size - 1; node >= 0; node--) {
      if (game.decision[node] !== NO_DECISION && informed[node] >= 0) choices[game.decision[node]] = informed[node];
    }
    return choices;
  }
  // Starting from the stealthy plan means that `reckless` never comes out worse than `optimal`.
  const knownPlan = (): Int32Array =>
    game.choicesOf(
      aim === "reckless" ? solved.optimal(analysis).plan : (aim === "optimal" ? shortest : direct)(analysis),
    );

  const search = new BlindSearch(game, solution.lower[START], fallback, analysis.budget);
  const { choices, values } = search.best([imitation, knownPlan, () => fallback.slice()]);
  const [lower, upper] = [values[START], Math.max(values[START], solution.upper[START])];

  function chanceOf(fixed: Int32Array | undefined, steps: number, ceiling: number, mostVisits = MOST_VISITS): number {
    const policy = fixed && ((node: number) => fixed[game.decision[node]] ?? 0);
    return chanceWithin(game.mdp, { steps, policy, ceiling, mostVisits }, analysis.budget);
  }

  function within(steps: number): Chance {
    const played = chanceOf(choices, steps, lower);
    const best = Math.max(played, chanceOf(undefined, steps, upper));
    if (game.isObserved || played === best) return { lower: best, upper: best, played };
    // Where time is short, heading straight for the damage can beat the plan that has all the time it needs.
    const rivals = aim === "reckless" ? [shortest, direct].map((policy) => game.choicesOf(policy(analysis))) : [];
    const others = [knownPlan(), ...rivals];
    return { lower: Math.max(played, ...others.map((fixed) => chanceOf(fixed, steps, best))), upper: best, played };
  }

  return {
    lower,
    upper,
    within,
    playedWithin: memoized((steps: number) => unlessRefused(() => chanceOf(choices, steps, lower, MOST_VISITS / 20))),
    plan: game.planOf(choices),
    chanceAt: (place, plantState, waiting) => values[game.nodeAt(place, plantState, waiting)],
  };
}

const solved: Readonly<Record<keyof Odds, (analysis: EnumeratedAnalysis) => BestAttack>> = {
  optimal: cached((analysis: EnumeratedAnalysis) => findBestAttack(analysis, "optimal")),
  reckless: cached((analysis: EnumeratedAnalysis) => findBestAttack(analysis, "reckless")),
};

/** The analysis with every place listed, or a LimitError that names the policies that need no list. */
export function enumeratedFor(analysis: Analysis, policy: PolicyName): EnumeratedAnalysis {
  return analysis.enumerated(`the policy ${policy}`, "use the policy direct, shortest, random or none");
}

function playable(analysis: Analysis, policy: keyof Odds): BestAttack {
  const enumerated = enumeratedFor(analysis, policy);
  const attack = solved[policy](enumerated);
  // The two arenas of a program are views of one graph.
  if (enumerated.arena === analysis.arena || analysis.arena.program) return attack;
  const { plan, counterpartOf } = translated(attack.plan, enumerated, analysis);
  return {
    ...attack,
    plan,
    chanceAt(place, _, waiting) {
      // The symbolic engine takes only fully observable plants, so here an estimate is just the true state.
      const listed = counterpartOf(place);
      return listed === undefined ? undefined : attack.chanceAt(listed, enumerated.arena.estimate(listed)[0], waiting);
    },
  };
}

/** The best attack of each policy, in the numbers of the analysis's own arena. */
export const bestAttack: Readonly<Record<keyof Odds, (analysis: Analysis) => BestAttack>> = {
  optimal: cached((analysis: Analysis) => playable(analysis, "optimal")),
  reckless: cached((analysis: Analysis) => playable(analysis, "reckless")),
};

/** Drops the last digits, which are rounding noise. */
const rounded = (chance: number): number => Number(chance.toPrecision(12));

function chanceFor(attack: BestAttack, maxSteps: number | undefined): Chance {
  const { lower, upper, played } = maxSteps === undefined ? attack : attack.within(maxSteps);
  return { lower: rounded(lower), upper: rounded(upper), ...(played !== undefined && { played: rounded(played) }) };
}

const enumeratedForOdds = (analysis: Analysis): EnumeratedAnalysis =>
  analysis.enumerated("computing the odds", "estimate them with `feint montecarlo --policy direct`");

/** The odds within `maxSteps` or, without that, with no limit on steps. */
export function oddsOf(analysis: Analysis, maxSteps?: number): Odds {
  const enumerated = enumeratedForOdds(analysis);
  const [optimal, reckless] = [solved.optimal, solved.reckless].map((best) => chanceFor(best(enumerated), maxSteps));
  if (!enumerated.lacksMoves) return { optimal, reckless };
  // A move that is not listed may do better, unless the verdict rules that out.
  const atMost = (worst: Verdict): number => Number(!analysis.isExact || isAsBadAs(analysis.verdict, worst));
  return { optimal: { ...optimal, upper: atMost("stealthy") }, reckless: { ...reckless, upper: atMost("risky") } };
}

/** The highest chance of an alarm after which damage may follow all the same, for the verdict `late-alarm`. */
export function lateAlarmOdds(analysis: Analysis, maxSteps?: number): Chance {
  return chanceFor(findBestAttack(enumeratedForOdds(analysis), "late-alarm"), maxSteps);
}

/**
 * A policy's chance with no limit on steps, if `maxSteps` is why its runs show a chance of at most `atMost`. If the exact
 * chance within `maxSteps` takes long to compute, `atMost` stands in for it.
 */
export function chanceLostToHorizon(
  analysis: Analysis,
  policy: keyof Odds,
  maxSteps: number,
  atMost: number,
): number | undefined {
  const { lower, playedWithin } = solved[policy](enumeratedFor(analysis, policy));
  if (atMost >= lower) return undefined;
  const played = playedWithin(maxSteps) ?? atMost;
  return played < 0.999 * lower ? rounded(lower) : undefined;
}
