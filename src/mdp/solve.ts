import { distancesFrom, reversed, UNREACHED } from "../automata/digraph.js";
import type { Budget } from "../base/budget.js";
import { narrow } from "./bounds.js";
import { collapse, keepTraps } from "./end-components.js";
import { type Mdp, WIN } from "./mdp.js";
import type { ValueBounds } from "./subprocess.js";

export interface Solution extends ValueBounds {
  /** The position, at each choice node, of an arc that attains `lower`; -1 where none can win. */
  policy(): Int32Array;
}

/** The highest chance of reaching WIN from each node. Values of 0 and 1 come from the graph alone, and are exact. */
export function solve(mdp: Mdp, budget: Budget): Solution {
  const { size, offset, target, isChoice } = mdp;
  const back = reversed(mdp);
  const canWin = new Uint8Array(
    distancesFrom(back, (node) => node === WIN).map((distance) => Number(distance !== UNREACHED)),
  );
  const { quotient, leader } = collapse(mdp, back, canWin);
  // With no end components left, a player who can avoid LOSS for ever reaches WIN with probability 1.
  const mustWin = canWin.slice();
  keepTraps(quotient, reversed(quotient), mustWin, new Int32Array(size));
  const bounds = { lower: new Float64Array(mustWin), upper: new Float64Array(canWin) };
  narrow(quotient, bounds, budget);

  // Among the optimal arcs it takes one that is nearer to WIN, so that it never stays in an end component.
  function policy(): Int32Array {
    const best = new Float64Array(size);
    for (let node = 0; node < size; node++) {
      for (let arc = quotient.offset[node]; arc < quotient.offset[node + 1]; arc++) {
        best[node] = Math.max(best[node], bounds.lower[quotient.target[arc]]);
      }
    }
    const keepsValue = (node: number, arc: number): boolean =>
      isChoice[node] === 0 || leader[target[arc]] === leader[node] || bounds.lower[target[arc]] >= best[leader[node]];
    const distance = distancesFrom(reversed(mdp, keepsValue), (node) => node === WIN);
    const taken = new Int32Array(size).fill(-1);
    for (let node = 0; node < size; node++) {
      for (let arc = offset[node]; isChoice[node] === 1 && taken[node] < 0 && arc < offset[node + 1]; arc++) {
        if (distance[target[arc]] < distance[node] && keepsValue(node, arc)) taken[node] = arc - offset[node];
      }
    }
    return taken;
  }
  return { ...bounds, policy };
}
