import type { Budget } from "../base/budget.js";
import type { Transition } from "./automaton.js";
import type { LazyGraph } from "./rows.js";

/** Expands every state of a lazy graph, and lists its transitions. The cost is the size of the whole graph. */
export function unfold(
  graph: LazyGraph,
  budget: Budget,
  stage: string,
  weight: (state: number, arc: number) => number = () => 1,
): Transition[] {
  const { rows } = graph;
  const transitions: Transition[] = [];
  for (let from = 0; from < graph.size; from++) {
    budget.charge(stage, from + 1);
    graph.expand(from);
    for (let arc = rows.start(from); arc < rows.end(from); arc++) {
      transitions.push({ from, event: rows.event[arc], to: rows.target[arc], weight: weight(from, arc) });
    }
  }
  return transitions;
}
