// The chance of reaching WIN within a number of steps, by backward induction. Each step costs one pass over the arcs.
import { components } from "../automata/digraph.js";
import type { Budget } from "../base/budget.js";
import { LimitError } from "../base/errors.js";
import { grouped } from "../base/text.js";
import { type Mdp, START, WIN } from "./mdp.js";

/**
 * A process that counts steps: each draw of a chance node after START is one, unless it comes to an *offer*. That is a
 * choice between its first arc, which has the same node draw again, and its second, whose chance node makes the step.
 */
export interface TimedMdp extends Mdp {
  readonly isOffer: Uint8Array;
}

export interface HorizonQuestion {
  readonly steps: number;
  /** The position of the arc that a fixed policy takes at a choice node. Left out, the player does its best. */
  readonly policy?: (node: number) => number;
  /** An upper bound on the chance for any horizon. The induction stops early once it is nearly reached. */
  readonly ceiling: number;
  /** The most arcs to visit. Past that it throws a LimitError. */
  readonly mostVisits: number;
}

class Induction {
  /** The chance from each node with the present count of steps left, and with one fewer. */
  private now: Float64Array;
  private before: Float64Array;
  /** The choice nodes, less the offers, by their strongly connected components. Those that others lead to come first. */
  private readonly choices: ReturnType<typeof components>;

  constructor(
    private readonly mdp: TimedMdp,
    private readonly policy: HorizonQuestion["policy"],
  ) {
    const { size, offset, target, isChoice, isOffer } = mdp;
    [this.now, this.before] = [new Float64Array(size), new Float64Array(size)];
    this.now[WIN] = this.before[WIN] = 1;
    const inside = isChoice.slice(0, size).map((flag, node) => flag & ~isOffer[node]);
    const underPolicy = policy && {
      size,
      offset: Int32Array.from({ length: size + 1 }, (_, node) => node),
      target: Int32Array.from({ length: size }, (_, node) =>
        inside[node] ? target[offset[node] + policy(node)] : node,
      ),
    };
    this.choices = components(underPolicy || mdp, inside);
    this.choose();
  }

  get chance(): number {
    return this.mean(START, this.now);
  }

  /** Allows one more step, and tells whether that changed the chance from any node. */
  addStep(): boolean {
    const { size, isChoice } = this.mdp;
    [this.now, this.before] = [this.before, this.now];
    let isChanged = false;
    for (let node = START + 1; node < size; node++) {
      if (isChoice[node] === 1) continue;
      this.now[node] = Math.max(this.before[node], this.draw(node));
      isChanged ||= this.now[node] !== this.before[node];
    }
    this.choose();
    return isChanged;
  }

  private mean(node: number, values: Float64Array): number {
    const { offset, target, chance } = this.mdp;
    let sum = 0;
    for (let arc = offset[node]; arc < offset[node + 1]; arc++) sum += chance[arc] * values[target[arc]];
    return sum;
  }

  /** The value of a draw. The best offers are accepted, for as long as each raises the mean. */
  private draw(node: number): number {
    const { offset, target, chance, isOffer } = this.mdp;
    let [sum, weight] = [0, 0];
    let offers: { value: number; weight: number }[] | undefined;
    for (let arc = offset[node]; arc < offset[node + 1]; arc++) {
      const next = target[arc];
      if (isOffer[next] === 0) {
        sum += chance[arc] * this.before[next];
        weight += chance[arc];
      } else if (this.policy?.(next) !== 0) {
        offers ??= [];
        offers.push({ value: this.mean(target[offset[next] + 1], this.before), weight: chance[arc] });
      }
    }
    for (const offer of offers?.sort((a, b) => b.value - a.value) ?? []) {
      if (!this.policy && offer.value * weight < sum) break;
      sum += offer.weight * offer.value;
      weight += offer.weight;
    }
    return weight === 0 ? 0 : sum / weight;
  }

  /** Choices take no step, so all nodes of a component are worth its best way out. */
  private choose(): void {
    const { offset, target } = this.mdp;
    const { now, policy } = this;
    const { component, order } = this.choices;
    for (let first = 0, end = 0; first < order.length; first = end) {
      const own = component[order[first]];
      let best = 0;
      for (; end < order.length && component[order[end]] === own; end++) {
        const node = order[end];
        const from = offset[node] + (policy?.(node) ?? 0);
        for (let arc = from; arc < (policy ? from + 1 : offset[node + 1]); arc++)
          if (component[target[arc]] !== own) best = Math.max(best, now[target[arc]]);
      }
      for (let at = first; at < end; at++) now[order[at]] = best;
    }
  }
}

/** The chance of reaching WIN from START within so many steps. The best choice may depend on the steps that are left. */
export function chanceWithin(
  mdp: TimedMdp,
  { steps, policy, ceiling, mostVisits }: HorizonQuestion,
  budget: Budget,
): number {
  const induction = new Induction(mdp, policy);
  for (let done = 0; done < steps && induction.chance < ceiling * (1 - 1e-9); done++) {
    if (done * mdp.target.length > mostVisits) {
      const cause = `the odds can be worked out for ${grouped(done)} steps here, which is a fixed limit on the work`;
      throw new LimitError(`${cause}; lower --max-steps, or leave it out for the odds with no limit on steps`);
    }
    budget.report("the steps of the horizon", done);
    if (!induction.addStep()) break;
  }
  return induction.chance;
}
