// Bounds the values of a process that has no end components, from both sides, one strongly connected part at a time.
// Sweeps from 0 and from 1 (interval iteration) close the gap where play mixes fast. Where it does not, policy
// iteration with exact solving does. The two take turns on a growing allowance, so the better one decides the cost.
import { components } from "../automata/digraph.js";
import type { Budget } from "../base/budget.js";
import { type Allowance, type Equation, eliminate } from "./elimination.js";
import type { Mdp } from "./mdp.js";

export interface Bounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The gap that all parts together may add, relative to the value; values below SMALL count as SMALL. */
const TOLERANCE = 1e-8;
const SMALL = 1e-4;
/** A choice is better than another only by more than rounding explains. */
const ROUNDING = 1 + 1e-14;
/** Arcs visited, after which a part keeps the gap that it has. The bounds stay true. */
const MOST_WORK = 2 ** 34;
const MOST_ELIMINATION_WORK = 2 ** 26;
const MOST_ELIMINATED_NODES = 500_000;
/** A step of elimination costs about as much as this many arcs of a sweep. */
const ELIMINATION_COST = 16;

/** Updates each node from its successors, in place. Returns the largest relative gap beyond `inherited`. */
function sweep(
  mdp: Mdp,
  { lower, upper }: Bounds,
  nodes: Int32Array,
  from: number,
  to: number,
  inherited: number,
): number {
  const { offset, target, chance, isChoice } = mdp;
  let excess = 0;
  for (let at = from; at < to; at++) {
    const node = nodes[at];
    let low = 0;
    let high = 0;
    for (let arc = offset[node], end = offset[node + 1]; arc < end; arc++) {
      const next = target[arc];
      low = isChoice[node] === 1 ? Math.max(low, lower[next]) : low + chance[arc] * lower[next];
      high = isChoice[node] === 1 ? Math.max(high, upper[next]) : high + chance[arc] * upper[next];
    }
    lower[node] = Math.min(1, low);
    upper[node] = Math.min(1, high);
    excess = Math.max(excess, (high - low - inherited) / Math.max(high, SMALL));
  }
  return excess;
}

/** Raises `lower` to the value of ever better policies. True once no choice improves, when that is the value itself. */
function iteratePolicies(mdp: Mdp, { lower }: Bounds, nodes: Int32Array, allowance: Allowance): boolean {
  const { offset, target, chance, isChoice } = mdp;
  const position = new Map(Array.from(nodes, (node, at) => [node, at]));
  const picked = Array.from(nodes, (node) => offset[node]);
  for (let round = 0; ; round++) {
    let changed = false;
    nodes.forEach((node, at) => {
      for (let arc = offset[node]; isChoice[node] === 1 && arc < offset[node + 1]; arc++) {
        if (lower[target[arc]] <= lower[target[picked[at]]] * ROUNDING) continue;
        picked[at] = arc;
        changed = true;
      }
    });
    if (!changed && round > 0) return true;
    const equations = Array.from(nodes, (node, at) => {
      const equation: Equation = { arcs: new Map(), leaving: 0, gain: 0 };
      const [from, to] = isChoice[node] === 1 ? [picked[at], picked[at] + 1] : [offset[node], offset[node + 1]];
      for (let arc = from; arc < to; arc++) {
        const [inner, share] = [position.get(target[arc]), isChoice[node] === 1 ? 1 : chance[arc]];
        if (inner !== undefined) equation.arcs.set(inner, (equation.arcs.get(inner) ?? 0) + share);
        else [equation.leaving, equation.gain] = [equation.leaving + share, equation.gain + share * lower[target[arc]]];
      }
      return equation;
    });
    const values = eliminate(equations, allowance);
    if (values === undefined) return false;
    for (const [at, node] of nodes.entries()) lower[node] = Math.max(lower[node], values[at]);
  }
}

function settlePart(
  mdp: Mdp,
  bounds: Bounds,
  nodes: Int32Array,
  component: Int32Array,
  tolerance: number,
  budget: Budget,
): void {
  const { offset, target } = mdp;
  const { lower, upper } = bounds;
  let [arcs, inherited, sweeps] = [0, 0, 0];
  for (const node of nodes) {
    for (let arc = offset[node]; arc < offset[node + 1]; arc++, arcs++) {
      const next = target[arc];
      if (component[next] !== component[node]) inherited = Math.max(inherited, upper[next] - lower[next]);
    }
  }
  for (let most = 128; sweeps * arcs < MOST_WORK; most *= 4) {
    for (; sweeps < most && sweeps * arcs < MOST_WORK; sweeps++) {
      if (sweep(mdp, bounds, nodes, 0, nodes.length, inherited) <= tolerance) return;
      if (arcs > 1 << 16 || sweeps % 4096 === 4095) budget.report("sweeps for the odds", sweeps + 1);
    }
    const allowance = { work: Math.min((most * arcs) / ELIMINATION_COST, MOST_ELIMINATION_WORK) };
    if (nodes.length > MOST_ELIMINATED_NODES || !iteratePolicies(mdp, bounds, nodes, allowance)) continue;
    for (const node of nodes) upper[node] = Math.max(lower[node], Math.min(upper[node], lower[node] + inherited));
    return;
  }
}

/** Narrows the bounds at every node where they differ. */
export function narrow(mdp: Mdp, bounds: Bounds, budget: Budget): void {
  const open = new Uint8Array(mdp.size);
  for (let node = 0; node < mdp.size; node++) open[node] = Number(bounds.lower[node] < bounds.upper[node]);
  const { component, order } = components(mdp, open);
  const parts: [number, number][] = [];
  const isCyclic = (from: number, to: number): boolean =>
    to - from > 1 || mdp.target.subarray(mdp.offset[order[from]], mdp.offset[order[from] + 1]).includes(order[from]);
  for (let from = 0, to = 0; from < order.length; from = to) {
    while (to < order.length && component[order[to]] === component[order[from]]) to++;
    if (isCyclic(from, to)) parts.push([from, to]);
  }
  let done = 0;
  for (const [from, to] of parts) {
    sweep(mdp, bounds, order, done, from, 0);
    settlePart(mdp, bounds, order.subarray(from, to), component, TOLERANCE / parts.length, budget);
    done = to;
  }
  sweep(mdp, bounds, order, done, order.length, 0);
}
