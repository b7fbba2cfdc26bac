// An order of variables in which those that are used together lie near one another (FORCE, by Aloul, Markov and
// Sakallah). The size of a BDD can be exponential in how far apart they lie. Each round is linear in the edges.
import { groupedBy, range } from "../base/arrays.js";

/** Variables that one step reads or writes together, and how much it matters that they are near. */
export interface Hyperedge {
  readonly members: readonly number[];
  readonly weight: number;
}

const MOST_ROUNDS = 40;

function positionsOf(order: readonly number[]): Float64Array {
  const positions = new Float64Array(order.length);
  order.forEach((variable, position) => {
    positions[variable] = position;
  });
  return positions;
}

function totalSpan(order: readonly number[], edges: readonly Hyperedge[]): number {
  const positions = positionsOf(order);
  let total = 0;
  for (const { members, weight } of edges) {
    let [first, last] = [order.length, 0];
    for (const member of members)
      [first, last] = [Math.min(first, positions[member]), Math.max(last, positions[member])];
    total += weight * (last - first);
  }
  return total;
}

/** Moves each variable to the mean of the centres of its edges, again and again, and keeps the best order met. */
function pulled(start: readonly number[], edges: readonly Hyperedge[]): readonly number[] {
  let [best, least, order] = [start, totalSpan(start, edges), start];
  for (let round = 0, stale = 0; round < MOST_ROUNDS && stale < 4; round++, stale++) {
    const positions = positionsOf(order);
    const [sums, weights] = [new Float64Array(order.length), new Float64Array(order.length)];
    for (const { members, weight } of edges) {
      const centre = members.reduce((sum, member) => sum + positions[member], 0) / members.length;
      for (const member of members) {
        sums[member] += weight * centre;
        weights[member] += weight;
      }
    }
    const goal = (variable: number): number =>
      weights[variable] > 0 ? sums[variable] / weights[variable] : positions[variable];
    order = order.toSorted((a, b) => goal(a) - goal(b));
    const span = totalSpan(order, edges);
    if (span < least) [best, least, stale] = [order, span, -1];
  }
  return best;
}

/** Breadth first through the edges, from a variable at the far end. FORCE alone cannot unfold a long chain. */
function chained(count: number, edges: readonly Hyperedge[]): number[] {
  const heaviestFirst = edges.toSorted((a, b) => b.weight - a.weight);
  const edgesOf = groupedBy(heaviestFirst, ({ members }) => members);
  const from = (first: number): number[] => {
    const [reached, used] = [new Set([first]), new Set<Hyperedge>()];
    for (const variable of reached) {
      for (const edge of edgesOf.get(variable) ?? []) {
        if (!used.has(edge)) for (const member of edge.members) reached.add(member);
        used.add(edge);
      }
    }
    return [...reached];
  };
  const order = new Set<number>();
  for (let variable = 0; variable < count; variable++) {
    if (!order.has(variable)) for (const member of from(from(variable).at(-1) ?? variable)) order.add(member);
  }
  return [...order];
}

/** The variables from 0 to `count` - 1, in a good order. Their own order is one of the starts, since authors keep parts together. */
export function orderOf(count: number, edges: readonly Hyperedge[]): readonly number[] {
  const starts = [range(count), chained(count, edges)];
  const [own, other] = starts.map((start) => pulled(start, edges));
  return totalSpan(other, edges) < totalSpan(own, edges) ? other : own;
}
