// Solves a Markov chain by state elimination. Nothing is ever subtracted, so it stays accurate where weights differ by
// many orders of magnitude and value iteration is slow. The cost is between linear and cubic, so the caller limits the
// work.

/** A node's arcs to other nodes of the system, its chance of leaving the system, and the value gained by leaving. */
export interface Equation {
  readonly arcs: Map<number, number>;
  leaving: number;
  gain: number;
}

export interface Allowance {
  work: number;
}

/** The value of each node, or nothing if the allowance ran out. Every node must have a way out. Spends `equations`. */
export function eliminate(equations: readonly Equation[], allowance: Allowance): Float64Array | undefined {
  const sources = equations.map(() => new Set<number>());
  equations.forEach(({ arcs }, node) => {
    arcs.delete(node);
    for (const target of arcs.keys()) sources[target].add(node);
  });
  const totals = new Float64Array(equations.length);
  const order: number[] = [];

  function remove(node: number): void {
    const { arcs, leaving, gain } = equations[node];
    totals[node] = leaving;
    for (const [target, chance] of arcs) {
      totals[node] += chance;
      sources[target].delete(node);
    }
    for (const source of sources[node]) {
      const equation = equations[source];
      const share = (equation.arcs.get(node) ?? 0) / totals[node];
      equation.arcs.delete(node);
      equation.leaving += share * leaving;
      equation.gain += share * gain;
      for (const [target, chance] of arcs) {
        if (target === source) continue;
        equation.arcs.set(target, (equation.arcs.get(target) ?? 0) + share * chance);
        sources[target].add(source);
      }
    }
    order.push(node);
  }

  // The cheapest nodes go first, which keeps the rest sparse.
  for (let left = [...equations.keys()], mostCost = 1; left.length > 0; mostCost *= 1.5) {
    left = left.filter((node) => {
      const cost = sources[node].size * equations[node].arcs.size;
      if (cost > mostCost || allowance.work < 0) return true;
      allowance.work -= cost + 1;
      remove(node);
      return false;
    });
    if (allowance.work < 0) return undefined;
  }

  const values = new Float64Array(equations.length);
  for (const node of order.reverse()) {
    let sum = equations[node].gain;
    for (const [target, chance] of equations[node].arcs) sum += chance * values[target];
    values[node] = totals[node] > 0 ? Math.min(1, sum / totals[node]) : 0;
  }
  return values;
}
