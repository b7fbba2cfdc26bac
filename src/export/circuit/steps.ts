// A system's rule for one event as gates: whether it can step, and the values that the step leaves.
import { LimitError } from "../../base/errors.js";
import { grouped, quote } from "../../base/text.js";
import { FALSE, TRUE } from "../../model/expression.js";
import type { Model, Update } from "../../model/model.js";
import { forSomeValues } from "../../model/satisfy.js";
import type { GuardedEdge, Participant, Rule, System } from "../../model/system.js";
import { HIGH, inverse, type Literal, LOW } from "./aig.js";
import type { CircuitState, Words } from "./state.js";
import { areEqual, hasValue, inputWord, muxWords, selected, truthWord, type Word } from "./words.js";

const MOST_COMBINATIONS = 4096;

export interface CircuitStep {
  readonly possible: Literal;
  /** The variables that it may change, with their values after it. They mean nothing where it is not possible. */
  readonly next: Words;
}

/** By participant and option, whether it is taken. At most one of each participant is. */
type Taken = readonly (readonly Literal[])[];

const openOptions = (state: CircuitState, { location, options }: Participant): Literal[] =>
  options.map(({ from, guard }) => state.aig.and(state.is(location, from), state.holds(guard)));

function stepTaking(state: CircuitState, { broken }: System, rule: Rule, taken: Taken): CircuitStep {
  const { aig } = state;
  const needs = [state.holds(rule.guard), ...taken.map((options) => aig.any(options))];
  const next = new Map<number, Word>();
  const assigned = new Map<number, Literal>();

  function assign({ variable, value, when }: Update, isTaken: Literal): void {
    const [applies, word] = [aig.and(isTaken, state.holds(when)), state.value(value)];
    const [before, isAssigned] = [next.get(variable) ?? state.word(variable), assigned.get(variable) ?? LOW];
    if (variable !== broken) needs.push(aig.or(inverse(aig.and(applies, isAssigned)), areEqual(aig, word, before)));
    next.set(variable, muxWords(aig, applies, word, before));
    assigned.set(variable, aig.or(isAssigned, applies));
  }

  for (const update of rule.updates) assign(update, HIGH);
  rule.participants.forEach(({ location, options }, at) => {
    for (const [i, { updates }] of options.entries()) for (const update of updates) assign(update, taken[at][i]);
    if (options.every(({ from, to }) => from === to)) return;
    const targets = options.map(({ to }) => to);
    next.set(location, selected(aig, state.word(location), taken[at], targets));
  });
  if (rule.after !== TRUE || rule.intact !== TRUE) {
    const after = state.with(next);
    needs.push(after.holds(rule.after));
    if (broken !== undefined)
      next.set(broken, truthWord(aig.or(after.is(broken, 1), inverse(after.holds(rule.intact)))));
  }
  return { possible: aig.all(needs), next };
}

/** A rank for each option, from 0, such that no two options of one rank can be open at once. */
function ranksOf(model: Model, { options }: Participant): number[] {
  const earlier = new Map<number, (GuardedEdge & { rank: number })[]>();
  const overlap = (a: GuardedEdge, b: GuardedEdge): boolean => {
    try {
      return forSomeValues([a.guard, b.guard], new Set(), model.variables) !== FALSE;
    } catch (error) {
      if (error instanceof LimitError) return true;
      throw error;
    }
  };
  return options.map((option) => {
    const others = earlier.get(option.from) ?? [];
    const rank = 1 + Math.max(-1, ...others.filter((other) => overlap(option, other)).map((other) => other.rank));
    earlier.set(option.from, [...others, { ...option, rank }]);
    return rank;
  });
}

/** Steps of the rule, of which one is possible wherever the rule has a step. */
function stepsToTry(model: Model, state: CircuitState, system: System, rule: Rule, event: number): CircuitStep[] {
  const { aig } = state;
  const { participants } = rule;
  const open = participants.map((participant) => openOptions(state, participant));
  const writes = participants.some(({ options }) =>
    options.some(({ updates }) => updates.some(({ variable }) => variable !== system.broken)),
  );
  if (rule.after === TRUE && !writes) {
    const taken = open.map((options) => aig.firstOf(options));
    return [stepTaking(state, system, rule, taken)];
  }

  // An invariant or a conflict of updates may kill one open option and spare another, so each combination is tried.
  let combinations: Taken[] = [[]];
  participants.forEach((participant, at) => {
    const ranks = ranksOf(model, participant);
    const layers = [...new Set([0, ...ranks])].map((rank) => open[at].map((one, i) => (ranks[i] === rank ? one : LOW)));
    combinations = combinations.flatMap((taken) => layers.map((layer) => [...taken, layer]));
    if (combinations.length <= MOST_COMBINATIONS) return;
    const cause = `the edges on ${quote(model.events[event].name)} combine in more than ${grouped(MOST_COMBINATIONS)} ways`;
    throw new LimitError(`${cause}, which is a fixed limit of a circuit`);
  });
  return combinations.map((taken) => stepTaking(state, system, rule, taken));
}

/** The first step that the systems have on an event. In a deterministic system it is the only one. */
export function firstStep(model: Model, state: CircuitState, systems: readonly System[], event: number): CircuitStep {
  const steps = systems.flatMap((system) =>
    system.rules(event).flatMap((rule) => stepsToTry(model, state, system, rule, event)),
  );
  return firstPossible(state, steps);
}

function firstPossible(state: CircuitState, steps: readonly CircuitStep[]): CircuitStep {
  if (steps.length === 0) return { possible: LOW, next: new Map() };
  return steps.reduceRight((other, step) => eitherStep(state, step, other));
}

/** The first step where it is possible, and elsewhere the second. */
function eitherStep(state: CircuitState, first: CircuitStep, second: CircuitStep): CircuitStep {
  const { aig } = state;
  const after = ({ next }: CircuitStep, variable: number): Word => next.get(variable) ?? state.word(variable);
  const next = [...new Set([...first.next.keys(), ...second.next.keys()])].map((variable): [number, Word] => [
    variable,
    muxWords(aig, first.possible, after(first, variable), after(second, variable)),
  ]);
  return { possible: aig.or(first.possible, second.possible), next: new Map(next) };
}

/** For each option, how many before it leave the same location. */
function rowPositions({ options }: Participant): number[] {
  const counts = new Map<number, number>();
  return options.map(({ from }) => {
    const position = counts.get(from) ?? 0;
    counts.set(from, position + 1);
    return position;
  });
}

/** By event, the steps of a system that may have a choice. Inputs pick each automaton's edge, and a channel's partners. */
export function pickedSteps(model: Model, state: CircuitState, system: System): CircuitStep[] {
  const { aig } = state;
  const rules = model.events.map((_, event) => system.rules(event));
  const longest = new Map<number, number>();
  for (const participant of rules.flat().flatMap(({ participants }) => participants)) {
    const before = longest.get(participant.location) ?? 0;
    longest.set(
      participant.location,
      rowPositions(participant).reduce((a, b) => Math.max(a, b), before),
    );
  }
  const picks = new Map(
    [...longest].map(([location, max]) => [
      location,
      inputWord(aig, `edge:${model.variables[location].name}`, { min: 0, max }),
    ]),
  );
  const mostRules = rules.reduce((most, { length }) => Math.max(most, length), 1);
  const pickedRule = inputWord(aig, "partners", { min: 0, max: mostRules - 1 });
  function picked(rule: Rule, at: number, { length }: readonly Rule[]): CircuitStep {
    const taken = rule.participants.map((participant) => {
      const [positions, pick] = [rowPositions(participant), picks.get(participant.location) as Word];
      return openOptions(state, participant).map((open, i) => aig.and(open, hasValue(aig, pick, positions[i])));
    });
    const { possible, next } = stepTaking(state, system, rule, taken);
    return { possible: aig.and(possible, length > 1 ? hasValue(aig, pickedRule, at) : HIGH), next };
  }
  return rules.map((own) => firstPossible(state, own.map(picked)));
}
