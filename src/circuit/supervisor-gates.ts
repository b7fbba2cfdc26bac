// The supervisor in a circuit: from the model's rules where its belief is a single state, and otherwise from a table.
import { LimitError } from "../base/errors.js";
import { grouped } from "../base/text.js";
import { ALL, type Bdd, type BddManager, EMPTY } from "../bdd/manager.js";
import type { Model, Valuation } from "../model/model.js";
import type { System } from "../model/system.js";
import type { SupervisedScenario } from "../scenario/scenario.js";
import { type Aig, HIGH, inverse, type Literal, LOW, literalOf } from "./aig.js";
import { type CircuitStart, type CircuitState, registersOf } from "./state.js";
import { firstStep } from "./steps.js";
import { bitAt, constantWord, hasValue, inputWord, register, selected, store, WORD_OPERATIONS } from "./words.js";

/** What an engine has computed of a supervisor whose belief is a single state. The sets are of such states. */
export interface SupervisorGuards {
  readonly manager: BddManager;
  /** The levels of each variable's bits, the highest bit first. They hold its value less its minimum. */
  readonly levels: readonly (readonly number[])[];
  /** Under `monitor: none`, the steps by which it follows a reading that its own rules do not list. */
  readonly believing?: System;
  readonly start: Bdd;
  /** Where synthesis allows a controllable event. It is exact only where the event breaks no requirement. */
  allowed(event: number): Bdd;
  disabled(event: number): Bdd;
}

/** A supervisor as an automaton, of which each state stands for a set of the plant's. */
export interface SupervisorTable {
  readonly initial: number;
  /** The count of the plant's initial states that it tells apart. It is 0 if it does not see the initial state. */
  readonly startCount: bigint;
  startAt(index: bigint): { readonly plant: Valuation; readonly state: number };
  /** The state that reading an observable event leads to. It is missing at the alarm. */
  read(state: number, event: number): number | undefined;
  disables(state: number, event: number): boolean;
}

export interface SupervisorGates {
  /** Whether it can start together with the plant's initial state that the inputs choose. */
  readonly canStart: Literal;
  /** Makes it start there whenever `when` holds. */
  start(when: Literal): void;
  disables(event: number): Literal;
  /** Whether it can read an observable event with no alarm. */
  expects(event: number): Literal;
  /** Makes it follow an event whenever `when` holds. */
  read(event: number, when: Literal): void;
}

/** Turns sets of believed states into gates over `state`, with a multiplexer for each node. */
function gatesOver(state: CircuitState, { variables }: Model, { manager, levels }: SupervisorGuards) {
  const { aig } = state;
  const owners = new Map(levels.flatMap((own, variable) => own.map((level) => [level, variable] as const)));
  const known = new Map([
    [EMPTY, LOW],
    [ALL, HIGH],
  ]);
  function gate(set: Bdd): Literal {
    if (known.has(set)) return known.get(set) as Literal;
    const level = manager.level(set);
    const variable = owners.get(level) as number;
    const code = WORD_OPERATIONS["-"](aig, state.word(variable), constantWord(variables[variable].min));
    const bit = bitAt(code, levels[variable].length - 1 - levels[variable].indexOf(level));
    known.set(set, aig.mux(bit, gate(manager.high(set, level)), gate(manager.low(set, level))));
    return gate(set);
  }
  return gate;
}

/**
 * The supervisor by its rules, with a copy of the plant's if it has a monitor. Two things have no rules, and are taken
 * from `guards`: what synthesis forbids beyond the requirements, and, under `unlisted: allowed`, what a supervisor
 * with no copy of the plant has to disable.
 */
export function supervisorByRules(
  aig: Aig,
  scenario: SupervisedScenario,
  guards: SupervisorGuards,
  start: CircuitStart,
): SupervisorGates {
  const { model, plant, events, supervisor, monitor } = scenario;
  const { system } = supervisor;
  const { believing } = guards;
  const hasMonitor = monitor === "model";
  const variables = new Set([...(hasMonitor ? plant.variables : []), ...system.variables]);
  const state = registersOf(aig, model, "supervisor", variables, start.resets);
  const gates = gatesOver(state, model, guards);
  const holdsCopy = new Set([...plant.variables, ...system.variables]).size === system.variables.length;

  const readings = events.names.map((_, event) => {
    const own = firstStep(model, state, believing ? [system, believing] : [system], event);
    let isListed = own.possible;
    if (supervisor.kind === "synthesized" && events.controllable[event]) {
      const flag = system.broken === undefined ? undefined : own.next.get(system.broken);
      isListed = aig.and(own.possible, inverse(flag?.bits[0] ?? LOW), gates(guards.allowed(event)));
    }
    const believed = hasMonitor ? firstStep(model, state, [plant], event) : own;
    return { isListed, believed, next: new Map([...believed.next, ...own.next]) };
  });
  const isPending = aig.any(
    readings.map(({ isListed, believed }, event) =>
      aig.and(literalOf(events.forced[event]), isListed, believed.possible),
    ),
  );
  function follows(event: number): Literal {
    const { isListed, believed } = readings[event];
    if (!hasMonitor) return isListed;
    return aig.and(isListed, believed.possible, events.forced[event] ? HIGH : inverse(isPending));
  }

  return {
    canStart: supervisor.kind === "synthesized" ? gatesOver(start.state, model, guards)(guards.start) : HIGH,
    start: (when) => state.store(when, start.chosen),
    disables(event) {
      const { isListed, believed } = readings[event];
      if (!events.controllable[event]) return LOW;
      if (scenario.unlisted === "disabled") return inverse(isListed);
      return aig.and(inverse(isListed), holdsCopy ? believed.possible : gates(guards.disabled(event)));
    },
    expects: (event) => (hasMonitor ? follows(event) : HIGH),
    read: (event, when) => state.store(aig.and(when, follows(event)), readings[event].next),
  };
}

const MOST_ROWS = 100_000;

/** The supervisor as a register that holds the number of its state, and a row of the table for each. */
export function supervisorByTable(
  aig: Aig,
  scenario: SupervisedScenario,
  table: SupervisorTable,
  start: CircuitStart,
): SupervisorGates {
  const { names, observable } = scenario.events;
  const numbers = new Map<number, number>();
  const checkRows = (count: number | bigint): void => {
    if (count <= MOST_ROWS) return;
    const cause = `here the supervisor keeps an estimate of the plant, and has more than ${grouped(MOST_ROWS)} states`;
    throw new LimitError(`${cause}, which is a fixed limit of a circuit`);
  };
  function numberOf(state: number): number {
    if (!numbers.has(state)) checkRows(numbers.set(state, numbers.size).size);
    return numbers.get(state) as number;
  }
  numberOf(table.initial);
  checkRows(table.startCount);
  const seen = Array.from({ length: Number(table.startCount) }, (_, at) => table.startAt(BigInt(at)));
  const firsts = seen.map(({ state }) => numberOf(state));
  /** The state that reading each event leads to from each state. It is missing at the alarm. */
  const rows: (number | undefined)[][] = [];
  for (const state of numbers.keys()) {
    const targets = names.map((_, event) => (observable[event] ? table.read(state, event) : state));
    rows.push(targets.map((target) => (target === undefined ? undefined : numberOf(target))));
  }

  const current = register(aig, "supervisor:state", { min: 0, max: rows.length - 1 }, 0);
  const isAt = rows.map((_, number) => hasValue(aig, current, number));
  const where = (test: (number: number) => boolean): Literal => aig.any(isAt.filter((_, number) => test(number)));
  const states = [...numbers.keys()];
  const index = inputWord(aig, "start", { min: 0, max: Math.max(0, seen.length - 1) });
  const isChosen = seen.map(({ plant }, at) => {
    const agrees = scenario.plant.variables.map((variable) => start.state.is(variable, plant[variable]));
    return aig.all([hasValue(aig, index, at), ...agrees]);
  });
  return {
    canStart: seen.length > 0 ? aig.any(isChosen) : HIGH,
    start: (when) => store(aig, current, when, selected(aig, current, isChosen, firsts)),
    disables: (event) => where((number) => table.disables(states[number], event)),
    expects: (event) => where((number) => rows[number][event] !== undefined),
    read(event, when) {
      const targets = rows.map((row, number) => row[event] ?? number);
      store(aig, current, when, selected(aig, current, isAt, targets));
    },
  };
}
