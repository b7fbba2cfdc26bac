import { range } from "../base/arrays.js";
import { type Allowance, type Equation, eliminate } from "./elimination.js";
import type { Subprocess } from "./subprocess.js";

/** A choice is better than another only by more than rounding explains. */
const ROUNDING = 1 + 1e-14;

/**
 * Raises `lower` to the exact value of ever better policies. A policy that no choice improves has the highest value,
 * which decides `upper` too. If the allowance runs out first, `upper` is left as it was.
 */
export function iteratePolicies({ mdp, lower, upper, inherited }: Subprocess, allowance: Allowance): void {
  const { size, offset, target, chance, isChoice } = mdp;
  const policy = offset.slice(0, size);

  function improve(): boolean {
    let changed = false;
    for (let node = 0; node < size; node++) {
      for (let arc = offset[node]; isChoice[node] === 1 && arc < offset[node + 1]; arc++) {
        if (lower[target[arc]] <= lower[target[policy[node]]] * ROUNDING) continue;
        policy[node] = arc;
        changed = true;
      }
    }
    return changed;
  }

  function equationOf(node: number): Equation {
    const equation: Equation = { arcs: new Map(), leaving: 0, gain: 0 };
    const [from, to] = isChoice[node] === 1 ? [policy[node], policy[node] + 1] : [offset[node], offset[node + 1]];
    for (let arc = from; arc < to; arc++) {
      const [next, share] = [target[arc], isChoice[node] === 1 ? 1 : chance[arc]];
      if (next < size) equation.arcs.set(next, (equation.arcs.get(next) ?? 0) + share);
      else [equation.leaving, equation.gain] = [equation.leaving + share, equation.gain + share * lower[next]];
    }
    return equation;
  }

  improve();
  do {
    allowance.work -= 4 * target.length;
    if (allowance.work < 0) return;
    const values = eliminate(range(size).map(equationOf), allowance);
    if (values === undefined) return;
    for (let node = 0; node < size; node++) lower[node] = Math.max(lower[node], values[node]);
  } while (improve());
  for (let node = 0; node < size; node++)
    upper[node] = Math.max(lower[node], Math.min(upper[node], lower[node] + inherited));
}
