// The plant and the supervisor of the symbolic engine, one state at a time.
import { TupleTable } from "../../automata/tuple-table.js";
import { cached, once } from "../../base/cached.js";
import { type Assignment, bitOf, holds, setBit, step } from "../../bdd/assignments.js";
import type { BddManager } from "../../bdd/manager.js";
import type { Relation } from "../../bdd/relations.js";
import { WatchedConditions } from "../../bdd/watched-conditions.js";
import { compile } from "../../model/compile.js";
import type { Expression } from "../../model/expression.js";
import type { Valuation } from "../../model/model.js";
import { stateName } from "../../model/system.js";
import type { PlantView, SupervisorView } from "../arena.js";
import { copyNames, ownName } from "../beliefs.js";
import type { SymbolicLoop } from "./supervisor.js";

/** Numbers assignments in the order first met. */
export class AssignmentTable {
  private table = new TupleTable();
  private readonly loaded: Assignment;
  private loadedNumber = -1;
  /** Scratch space for whoever builds an assignment to number. */
  readonly next: Assignment;

  /** The assignments of `kept` get the first numbers, and keep them. */
  constructor(private readonly kept: readonly Assignment[]) {
    this.loaded = kept[0].slice();
    this.next = kept[0].slice();
    this.clear();
  }

  get size(): number {
    return this.table.size;
  }

  /** The assignment of a number, in an array that the next call may overwrite. */
  at(number: number): Assignment {
    const { loaded } = this;
    if (number !== this.loadedNumber) {
      const { data } = this.table;
      for (let word = 0; word < loaded.length; word++) loaded[word] = data[number * loaded.length + word];
      this.loadedNumber = number;
    }
    return loaded;
  }

  numberOf(assignment: Assignment): number {
    return this.table.intern(assignment, assignment.length);
  }

  /** Leaves the successor of an assignment in `next`. Was there one? */
  follow(manager: BddManager, number: number, relation: Relation): boolean {
    const { next } = this;
    const assignment = this.at(number);
    for (let word = 0; word < next.length; word++) next[word] = assignment[word];
    return step(manager, relation, assignment, next);
  }

  clear(): void {
    this.table = new TupleTable();
    this.loadedNumber = -1;
    for (const assignment of this.kept) this.numberOf(assignment);
  }
}

/** The first initial state of Y, cut down to some variables. */
function firstStart({ plant: { layout }, starts }: SymbolicLoop, variables: readonly number[]): Assignment {
  const [whole, part] = [starts().at(0n), new Int32Array(layout.words)];
  for (const variable of variables)
    for (const level of layout.levels[variable]) setBit(part, level, bitOf(whole, level));
  return part;
}

/** The automata of each event whose weights on it are not all 1. */
const weightedParticipants = cached(({ plant: { scenario } }: SymbolicLoop) =>
  scenario.events.names.map((_, event) =>
    scenario.plant
      .rules(event)
      .flatMap(({ participants }) => participants)
      .filter(({ options }) => options.some(({ weight }) => weight !== 1)),
  ),
);

/** Whether some steps of the plant are likelier than others. */
export const isWeighted = (loop: SymbolicLoop): boolean => weightedParticipants(loop).some(({ length }) => length > 0);

/** The plant, one state at a time. An arc is its state times the count of events, plus its event. */
export function symbolicPlantView(
  loop: SymbolicLoop,
  unsafe: Expression,
): PlantView & { readonly states: AssignmentTable } {
  const { scenario, manager, layout, encoder, steps } = loop.plant;
  const states = new AssignmentTable([firstStart(loop, scenario.plant.variables)]);
  const conditions = steps.map(({ guard }) => [guard]);
  const possible = once(() => new WatchedConditions(manager, conditions, layout.words));
  const [count, damage, weighted] = [steps.length, encoder.holds(unsafe), weightedParticipants(loop)];
  const values = (state: number): Valuation => layout.valuationAt(states.at(state), scenario.plant.variables);
  return {
    states,
    arcs(state) {
      possible().moveTo(states.at(state));
      return possible().list(state * count);
    },
    event: (arc) => arc % count,
    target(arc) {
      states.follow(manager, Math.floor(arc / count), steps[arc % count].relation);
      return states.numberOf(states.next);
    },
    weight(state, arc) {
      let product = 1;
      for (const { location, options } of weighted[arc % count]) {
        const now = values(state);
        product *= options.find(({ from, guard }) => from === now[location] && compile(guard)(now) === 1)?.weight ?? 1;
      }
      return product;
    },
    isUnsafe: (state) => holds(manager, damage, states.at(state)),
    values,
    name: (state) => stateName(scenario.model, scenario.plant, values(state)),
  };
}

/** The number of the supervisor's state at the alarm. */
export const ALARM = 1;

export function symbolicSupervisorView(loop: SymbolicLoop): SupervisorView & { readonly states: AssignmentTable } {
  const { scenario, manager, layout } = loop.plant;
  const { controllable } = scenario.events;
  const alarm = new Int32Array(layout.words);
  setBit(alarm, layout.alarm, 1);
  const states = new AssignmentTable([firstStart(loop, loop.variables), alarm]);
  const commands = [...controllable.keys()].filter((event) => controllable[event]);
  const disables = (state: number, event: number): boolean =>
    controllable[event] === 1 && (state === ALARM || holds(manager, loop.disabled(event), states.at(state)));
  const beliefs = (state: number): Valuation[] =>
    state === ALARM ? [] : [layout.valuationAt(states.at(state), loop.variables)];
  return {
    states,
    read(state, event) {
      const { relation, from } = loop.events[event];
      if (state !== ALARM && holds(manager, from, states.at(state)) && states.follow(manager, state, relation))
        return states.numberOf(states.next);
      return scenario.monitor === "model" ? ALARM : state;
    },
    isAlarm: (state) => state === ALARM,
    disables,
    controlInput: (state) => commands.filter((event) => disables(state, event)),
    beliefs,
    beliefNames: (state) =>
      scenario.monitor !== "model"
        ? copyNames(scenario, beliefs(state))
        : beliefs(state).map((values) => stateName(scenario.model, scenario.plant, values)),
    ownState: (state) => (state === ALARM ? "" : ownName(scenario, beliefs(state))),
  };
}
