// The paper's structures behind one small interface. A view is explored on demand, since a plant may be too large to list.

import { observerArcsOn, supervisorArcsOn } from "../analysis/attacked-arcs.js";
import type { EventFlags } from "../automata/automaton.js";
import type { Rows } from "../automata/rows.js";
import { between, range } from "../base/arrays.js";
import { ACTIONS, type Action, notation } from "../engine/actions.js";
import { PREEMPTING, WEAKLY_EXPOSING } from "../engine/arena.js";
import { estimateNames, type Plant } from "../engine/explicit/plant.js";
import type { ExplicitLoop, ExplicitResult } from "../engine/explicit/result.js";
import { actionOf, EXPOSING, eventOf, replacementOf, TARGET, usedOf } from "../engine/explicit/structure.js";
import type { Supervisor } from "../engine/explicit/supervisor.js";
import { isUsable } from "../engine/explicit/weakly-exposing.js";
import { remainingOf } from "../engine/powers.js";
import { type Attacker, type Events, isStartSeen, type Scenario } from "../scenario/scenario.js";
import { setText } from "../wording/board.js";

export type Mark = "unsafe" | "marked" | "target" | "exposing" | "weaklyExposing" | "preempting";

export interface Arc {
  readonly event: number;
  /** What the attacker does. Erasing is one label in the paper, whether or not the event was enabled for it. */
  readonly action: Exclude<Action, "enable-erase">;
  /** The event that the supervisor reads instead, if the action is `replace`. */
  readonly replacement?: number;
  readonly to: number;
  readonly weight?: number;
}

export interface PathArc extends Arc {
  readonly from: number;
}

export type ViewEvent = EventFlags & { readonly name: string };

export interface View {
  readonly title: string;
  readonly initial: readonly number[];
  /** The count of its states, which is missing where it takes exploring to know. */
  readonly size?: number;
  /** The events that it has even if they are on no arc. */
  readonly alphabet: readonly number[];
  eventOf(event: number): ViewEvent;
  arcs(state: number): Arc[];
  /** The name of a state. A set in it shows at most `most` members. */
  name(state: number, most: number): string;
  marks(state: number): Mark[];
}

export function labelOf({ eventOf }: View, { event, action, replacement }: Omit<Arc, "to">): string {
  const name = eventOf(event).name + (action.startsWith("stall") ? "_stall" : "");
  return notation(name, action, replacement === undefined ? "" : eventOf(replacement).name);
}

export const paperAction = (action: Action): Arc["action"] => (action === "enable-erase" ? "erase" : action);

export const marksIf = (marks: Partial<Record<Mark, boolean>>): Mark[] =>
  (Object.keys(marks) as Mark[]).filter((mark) => marks[mark]);
export const viewEvents =
  ({ names, controllable, observable }: Events) =>
  (event: number): ViewEvent => ({
    name: names[event],
    controllable: controllable[event] === 1,
    observable: observable[event] === 1,
  });
const observableEvents = ({ events }: Plant): number[] =>
  range(events.names.length).filter((event) => events.observable[event]);

function arcsOf(rows: Rows, state: number): (Arc & { arc: number })[] {
  const arcs = between(rows.start(state), rows.end(state));
  return arcs.map((arc) => ({ arc, event: rows.event[arc], action: "pass", to: rows.target[arc] }));
}

export function plantView({ graph, events, isUnsafe, isMarked }: Plant): View {
  return {
    title: "The plant G",
    initial: graph.initial,
    alphabet: range(events.names.length),
    eventOf: viewEvents(events),
    arcs(state) {
      graph.expand(state);
      return arcsOf(graph.rows, state).map((arc) => ({ ...arc, weight: graph.weight(state, arc.arc) }));
    },
    name: (state) => graph.name(state),
    marks: (state) => marksIf({ unsafe: isUnsafe(state), marked: isMarked(state) }),
  };
}

export function observerView(plant: Plant, scenario: Scenario): View {
  return {
    title: "The observer Obs(G)",
    initial: isStartSeen(scenario)
      ? [...new Set(plant.graph.initial.map((state) => plant.observer.closureOf([state])))]
      : [0],
    eventOf: viewEvents(plant.events),
    alphabet: observableEvents(plant),
    arcs(state) {
      plant.observer.expand(state);
      return arcsOf(plant.observer.rows, state);
    },
    name: (state, most) => setText(estimateNames(plant, state), most),
    marks: (state) => marksIf({ target: plant.mayBeUnsafe(state) }),
  };
}

export function attackerObserverView(plant: Plant, scenario: Scenario): View {
  const { attacker } = scenario;
  const observer = observerView(plant, scenario);
  const variants = (arc: Arc): Arc[] => observerArcsOn(attacker, arc.event).map((word) => ({ ...arc, ...word }));
  return {
    ...observer,
    title: "The attacker observer Obs_att(G)",
    arcs: (state) => [
      ...observer.arcs(state).flatMap(variants),
      ...attacker.insert.map((event): Arc => ({ event, action: "insert", to: state })),
    ],
  };
}

export function supervisorView(loop: ExplicitLoop, supervisor: Supervisor = loop.supervisor.monitored): View {
  return {
    title: "The supervisor",
    initial: [...new Set(range(supervisor.monitored.initialCount).map((y) => supervisor.stateAt(y)))],
    eventOf: viewEvents(loop.plant.events),
    size: supervisor.size,
    alphabet: observableEvents(loop.plant),
    arcs: (state) => arcsOf(supervisor.rows, state),
    name(state, most) {
      if (state === supervisor.alarm) return "y∅";
      const own = supervisor.ownState(state);
      const believed = supervisor.beliefNames(state);
      return believed.length === 0 ? own : setText(believed, most) + (own && `|${own}`);
    },
    marks: (state) => marksIf({ exposing: state === supervisor.alarm }),
  };
}

export function supervisorUnderAttackView(loop: ExplicitLoop, attacker: Attacker): View {
  const { supervisor } = loop;
  const plain = supervisorView(loop, supervisor);
  return {
    ...plain,
    title: "The supervisor under attack S_Pa",
    size: undefined,
    arcs: (state) =>
      state === supervisor.alarm
        ? []
        : plain.alphabet.flatMap((event) => supervisorArcsOn(attacker, supervisor, state, event)),
  };
}

export function attackView(analysis: ExplicitResult, stealthyOnly: boolean): View {
  const { structure, standing, plant, stealthy, scenario } = analysis;
  const [observer, supervisor] = [observerView(plant, scenario), supervisorView(analysis, analysis.supervisor)];
  function remaining(state: number): string {
    if (!structure.counters || structure.kind[state] & EXPOSING) return "";
    const left = remainingOf(scenario.attacker, (name) => usedOf(structure.counters?.[state] ?? 0, name));
    return Object.entries(left).reduce((text, [name, count]) => `${text},${name}=${count}`, "");
  }
  return {
    title: stealthyOnly ? "The supremal stealthy attack substructure A^ss" : "The attack structure A",
    initial: range(structure.initialCount),
    eventOf: observer.eventOf,
    size: stealthyOnly ? stealthy.states.length : structure.size,
    alphabet: observer.alphabet,
    arcs: (state) =>
      between(structure.offset[state], structure.offset[state + 1])
        .filter((arc) => !stealthyOnly || isUsable(structure, standing, state, arc))
        .map((arc) => ({
          event: eventOf(structure, arc),
          action: paperAction(ACTIONS[actionOf(structure, arc)]),
          replacement: replacementOf(structure, arc),
          to: structure.target[arc],
        })),
    name: (state, most) =>
      `(${observer.name(structure.estimate[state], most)},${supervisor.name(structure.supervisorState[state], most)}${remaining(state)})`,
    marks: (state) =>
      marksIf({
        target: (structure.kind[state] & TARGET) !== 0,
        exposing: (structure.kind[state] & EXPOSING) !== 0,
        weaklyExposing: standing[state] === WEAKLY_EXPOSING,
        preempting: standing[state] === PREEMPTING,
      }),
  };
}
