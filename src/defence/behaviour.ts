import { components, distancesFrom, reversed, UNREACHED } from "../automata/digraph.js";
import { PairTable } from "../automata/pair-table.js";
import { IntList, Memo } from "../base/arrays.js";
import type { ExplicitLoop } from "../engine/explicit/result.js";
import { TRUE } from "../model/expression.js";

/** What the closed loop does with no attack. */
export interface Behaviour {
  /** The count of the plant's states that it reaches. */
  readonly plantStates: number;
  /** Whether it can come to a halt in a state that is not marked. */
  readonly canDeadlock: boolean;
  /** Whether it can lose its way to every marked state; `null` if the plant marks none. */
  readonly canBlock: boolean | null;
}

/** A behaviour, and what it is made of, to hold one against another. */
export interface Survey {
  readonly behaviour: Behaviour;
  /** The states of the plant that it reaches. */
  readonly states: Int32Array;
  /** The events that can occur. */
  readonly events: ReadonlySet<number>;
  /** The events that can occur between safe states. The others are no part of the plant's job. */
  readonly useful: ReadonlySet<number>;
  /** The useful events that can occur again and again. */
  readonly recurring: ReadonlySet<number>;
}

export function surveyOf({ scenario, plant, supervisor, budget }: ExplicitLoop): Survey {
  const { graph, events } = plant;
  const pairs = new PairTable();
  const isMarked = (pair: number): boolean => plant.isMarked(pairs.right[pair]);
  const [offset, target, seen] = [new IntList(), new IntList(), new Memo()];
  const [states, occurring] = [new IntList(), new Set<number>()];
  const [labels, useful] = [new IntList(), new Set<number>()];
  let canDeadlock = false;
  for (const { state, plantState } of supervisor.monitored.starts) pairs.intern(state, plantState);
  for (let pair = 0; pair < pairs.size; pair++) {
    budget.charge("the closed loop", pair + 1);
    const [y, state] = [pairs.left[pair], pairs.right[pair]];
    if (seen.get(state) === 0) states.push(state);
    seen.set(state, 1);
    offset.push(target.length);
    graph.expand(state);
    for (let arc = graph.rows.start(state); arc < graph.rows.end(state); arc++) {
      const event = graph.rows.event[arc];
      const next = events.observable[event] ? supervisor.monitored.read(y, event) : y;
      if (next === supervisor.monitored.alarm) continue;
      target.push(pairs.intern(next, graph.rows.target[arc]));
      occurring.add(event);
      labels.push(event);
      if (!plant.isUnsafe(state) && !plant.isUnsafe(graph.rows.target[arc])) useful.add(event);
    }
    canDeadlock ||= target.length === offset.items[pair] && !isMarked(pair);
  }
  offset.push(target.length);
  const closed = { size: pairs.size, offset: offset.items, target: target.items };
  const { component } = components(closed, new Uint8Array(pairs.size).fill(1));
  const recurring = new Set<number>();
  for (let pair = 0; pair < pairs.size; pair++)
    for (let arc = closed.offset[pair]; arc < closed.offset[pair + 1]; arc++)
      if (component[closed.target[arc]] === component[pair] && useful.has(labels.items[arc]))
        recurring.add(labels.items[arc]);
  const canBlock =
    scenario.plant.marked === TRUE ? null : distancesFrom(reversed(closed), isMarked).includes(UNREACHED);
  return {
    behaviour: { plantStates: states.length, canDeadlock, canBlock },
    states: states.view(),
    events: occurring,
    useful,
    recurring,
  };
}
