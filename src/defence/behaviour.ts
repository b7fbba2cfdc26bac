import type { ClosedLoop } from "../attack/analysis.js";
import { IntList, Memo } from "../automata/arrays.js";
import { distancesFrom, reversed, UNREACHED } from "../automata/digraph.js";
import { PairTable } from "../automata/pair-table.js";

/** What the closed loop does with no attack. */
export interface Behaviour {
  /** How many of the plant's states it reaches. */
  readonly plantStates: number;
  /** Whether it can come to a halt in a state that is not marked. */
  readonly canDeadlock: boolean;
  /** Whether it can lose its way to every marked state; `null` if the plant marks none. */
  readonly canBlock: boolean | null;
}

export function behaviourOf({ scenario, plant, supervisor, budget }: ClosedLoop): Behaviour {
  const { graph, events } = plant;
  const pairs = new PairTable();
  const isMarked = (pair: number): boolean => plant.isMarked(pairs.right[pair]);
  const [offset, target, seen] = [new IntList(), new IntList(), new Memo()];
  let [plantStates, canDeadlock] = [0, false];
  for (const state of graph.initial) pairs.intern(0, state);
  for (let pair = 0; pair < pairs.size; pair++) {
    budget.charge("the closed loop", pair + 1);
    const [y, state] = [pairs.left[pair], pairs.right[pair]];
    plantStates += 1 - seen.get(state);
    seen.set(state, 1);
    offset.push(target.length);
    graph.expand(state);
    for (let arc = graph.rows.start(state); arc < graph.rows.end(state); arc++) {
      const event = graph.rows.event[arc];
      const next = events.observable[event] ? supervisor.read(y, event) : y;
      if (next !== supervisor.alarm) target.push(pairs.intern(next, graph.rows.target[arc]));
    }
    canDeadlock ||= target.length === offset.items[pair] && !isMarked(pair);
  }
  offset.push(target.length);
  if (scenario.plant.every(({ marked }) => marked.length === 0)) return { plantStates, canDeadlock, canBlock: null };
  const back = reversed({ size: pairs.size, offset: offset.items, target: target.items });
  return { plantStates, canDeadlock, canBlock: distancesFrom(back, isMarked).includes(UNREACHED) };
}
