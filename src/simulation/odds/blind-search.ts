// Looks for the best policy that sees only the state of A. That is hard in general, so this is a local search:
// policy iteration that averages over the true states behind each decision, from several starts, then from small
// random changes to the best policy found. Its allowance is counted in work, not time, so the result is repeatable.
import alea from "seedrandom/lib/alea.js";
import type { Budget } from "../../base/budget.js";
import { restricted, START, WIN } from "../../mdp/mdp.js";
import { solve } from "../../mdp/solve.js";
import { type Game, NO_DECISION } from "./game.js";

interface Candidate {
  /** The option taken at each decision. */
  readonly choices: Int32Array;
  /** The chance of damage from each node. */
  readonly values: Float64Array;
  /** The sum of `values`. It rewards gains that lie off the present path, but may open a better one. */
  readonly total: number;
}

const EPSILON = 1e-9;
const CLOSE_ENOUGH = 3e-7;
const WORK = 2e6;
const [FEWEST_TRIALS, MOST_TRIALS] = [12, 600];
const VISIT_SWEEPS = 40;
/** The small chance given to each option not taken, so that decisions off the policy's path get weights too. */
const TREMBLE = 1e-4;

function isBetter(one: Candidate, other: Candidate): boolean {
  const gain = one.values[START] - other.values[START];
  return gain > EPSILON || (gain > -1e-12 && one.total > other.total + CLOSE_ENOUGH);
}

export class BlindSearch {
  private trials: number;
  /** A node of each decision. All of them have the same options. */
  private readonly sample: Int32Array;

  /** `bound` is what no policy can beat, and `fallback` is a policy whose insertions end. */
  constructor(
    private readonly game: Game,
    private readonly bound: number,
    private readonly fallback: Int32Array,
    private readonly budget: Budget,
  ) {
    this.trials = Math.min(MOST_TRIALS, Math.max(FEWEST_TRIALS, WORK / game.mdp.target.length));
    this.sample = new Int32Array(game.decisionCount);
    game.decision.forEach((decision, node) => {
      if (decision !== NO_DECISION) this.sample[decision] = node;
    });
  }

  /** The best policy found. `starts` are made as needed: on a fully observed plant, the first meets the bound. */
  best(starts: readonly (() => Int32Array)[]): Candidate {
    const share = this.trials / (starts.length + 1);
    let best = this.climb(this.evaluate(starts[0]()), share);
    const tryFrom = (choices: Int32Array): void => {
      const found = this.climb(this.evaluate(choices), share);
      if (isBetter(found, best)) best = found;
    };
    for (const start of starts.slice(1)) if (!this.meetsBound(best)) tryFrom(start());
    const dice = alea("blind search");
    while (this.trials > 0 && this.game.decisionCount > 0 && !this.meetsBound(best))
      tryFrom(this.shaken(best.choices, dice));
    return best;
  }

  private meetsBound({ values }: Candidate): boolean {
    return values[START] >= this.bound * (1 - CLOSE_ENOUGH);
  }

  private optionCount(decision: number): number {
    const { offset } = this.game.mdp;
    return offset[this.sample[decision] + 1] - offset[this.sample[decision]];
  }

  private choiceAt(choices: Int32Array, node: number): number {
    const decision = this.game.decision[node];
    return decision === NO_DECISION ? 0 : choices[decision];
  }

  private evaluate(choices: Int32Array): Candidate {
    this.trials--;
    this.endInsertions(choices);
    const { lower } = solve(
      restricted(this.game.mdp, (node) => this.choiceAt(choices, node)),
      this.budget,
    );
    return { choices, values: lower, total: lower.reduce((sum, value) => sum + value, 0) };
  }

  /** Replaces choices that form a cycle of insertions with those of the fallback policy. Endless insertions gain nothing. */
  private endInsertions(choices: Int32Array): void {
    const { mdp, decision } = this.game;
    const [UNSEEN, ENDLESS, ENDS] = [0, 1, 2];
    const fate = new Uint8Array(choices.length);
    for (let first = 0; first < choices.length; first++) {
      const path: number[] = [];
      let at = first;
      while (at !== NO_DECISION && fate[at] === UNSEEN) {
        fate[at] = ENDLESS;
        path.push(at);
        at = decision[mdp.target[mdp.offset[this.sample[at]] + choices[at]]];
      }
      const ends = at === NO_DECISION || fate[at] === ENDS;
      for (const passed of path) {
        if (ends) fate[passed] = ENDS;
        else choices[passed] = this.fallback[passed];
      }
    }
  }

  /** Roughly how often play passes each node. */
  private visits(choices: Int32Array): Float64Array {
    const { size, offset, target, chance, isChoice } = this.game.mdp;
    const [visits, arriving] = [new Float64Array(size), new Float64Array(size)];
    arriving[START] = 1;
    for (let sweep = 0; sweep < VISIT_SWEEPS; sweep++) {
      for (let node = WIN + 1; node < size; node++) {
        const mass = arriving[node];
        if (mass === 0) continue;
        arriving[node] = 0;
        visits[node] += mass;
        const taken = offset[node] + this.choiceAt(choices, node);
        const stray = this.game.decision[node] === NO_DECISION ? 0 : TREMBLE;
        for (let arc = offset[node]; arc < offset[node + 1]; arc++) {
          arriving[target[arc]] += mass * (isChoice[node] === 0 ? chance[arc] : arc === taken ? 1 : stray);
        }
      }
    }
    return visits;
  }

  /** The changes that gain on average over the true states, as [decision, option], the most promising first. */
  private promisingChanges({ choices, values }: Candidate): [number, number][] {
    const { offset, target } = this.game.mdp;
    const visits = this.visits(choices);
    /** What each option gains, kept at the arcs of its decision's sample node. */
    const gain = new Float64Array(target.length);
    this.game.decision.forEach((decision, node) => {
      if (decision === NO_DECISION) return;
      const present = values[target[offset[node] + choices[decision]]];
      for (let option = 0; option < this.optionCount(decision); option++) {
        const difference = values[target[offset[node] + option]] - present;
        if (Math.abs(difference) > EPSILON) gain[offset[this.sample[decision]] + option] += visits[node] * difference;
      }
    });
    const changes: [number, number, number][] = [];
    this.sample.forEach((node, decision) => {
      const gains = gain.subarray(offset[node], offset[node + 1]);
      const most = Math.max(...gains);
      if (most > 0) changes.push([decision, gains.indexOf(most), most]);
    });
    return changes.sort((a, b) => b[2] - a[2]).map(([decision, option]) => [decision, option]);
  }

  /** Tries all promising changes at once, then the better half, and so on, then each alone. */
  private *batches(changes: [number, number][]): Generator<[number, number][]> {
    for (let count = changes.length; count > 1; count = Math.floor(count / 2)) yield changes.slice(0, count);
    for (const change of changes) yield [change];
  }

  private climb(start: Candidate, allowance: number): Candidate {
    const floor = this.trials - allowance;
    let current = start;
    for (let previous: Candidate | undefined; current !== previous && !this.meetsBound(current); ) {
      previous = current;
      for (const batch of this.batches(this.promisingChanges(current))) {
        if (this.trials <= floor) return current;
        const choices = current.choices.slice();
        for (const [decision, option] of batch) choices[decision] = option;
        const candidate = this.evaluate(choices);
        if (!isBetter(candidate, current)) continue;
        current = candidate;
        break;
      }
    }
    return current;
  }

  /** Redraws a few decisions, among those that play reaches or nearly reaches. */
  private shaken(choices: Int32Array, dice: () => number): Int32Array {
    const visits = this.visits(choices);
    const near = this.game.decision.filter((decision, node) => decision !== NO_DECISION && visits[node] > TREMBLE ** 2);
    const shaken = choices.slice();
    for (let count = Math.min(near.length, 1 + 4 * dice()); count > 0; count--) {
      const decision = near[Math.floor(dice() * near.length)];
      shaken[decision] = Math.floor(dice() * this.optionCount(decision));
    }
    return shaken;
  }
}
