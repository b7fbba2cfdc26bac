// A system's rule for one event as gates: whether it can step, and the values that the step leaves.
import { groupedBy } from "../base/arrays.js";
import { cached } from "../base/cached.js";
import { LimitError, resultOrError } from "../base/errors.js";
import { grouped, quote } from "../base/text.js";
import { FALSE, TRUE } from "../model/expression.js";
import type { Model, Update } from "../model/model.js";
import { forSomeValues } from "../model/satisfy.js";
import type { GuardedEdge, Participant, Rule, System } from "../model/system.js";
import { type Aig, HIGH, inverse, type Literal, LOW } from "./aig.js";
import type { CircuitState, Words } from "./state.js";
import {
  areEqual,
  bitAt,
  constantWord,
  hasValue,
  inputWord,
  lookUp,
  muxWords,
  truthWord,
  type Word,
  wordOf,
} from "./words.js";

const MOST_COMBINATIONS = 4096;

export interface CircuitStep {
  readonly possible: Literal;
  /** The variables that it may change, with their values after it. They mean nothing where it is not possible. */
  readonly next: Words;
}

/** An input for each event. It gives the conditions that each is the first event that the inputs ask for. */
export const eventInputs = (aig: Aig, names: readonly string[]): Literal[] =>
  aig.firstOf(names.map((name) => aig.input(`event:${name}`)));

/**
 * For each participant and each of its edges, whether the edge is taken, given that the automaton is at its source. Of
 * the edges that leave one location (a *row*), at most one is.
 */
type Taken = readonly (readonly Literal[])[];

/** For each location, the positions of the options that leave it. */
const rowsOf = cached(({ options }: Participant) => groupedBy(options.keys(), (at) => [options[at].from]));

/** The options that `choose` takes in each row, given whether their guards hold. */
function byRow(state: CircuitState, participant: Participant, choose: (open: Literal[]) => Literal[]): Literal[] {
  const taken: Literal[] = [];
  for (const row of rowsOf(participant).values()) {
    const chosen = choose(row.map((at) => state.holds(participant.options[at].guard)));
    for (const [position, at] of row.entries()) taken[at] = chosen[position];
  }
  return taken;
}

/** Whether an automaton has an option to take, and its location afterwards. */
function moveOf(state: CircuitState, participant: Participant, taken: readonly Literal[]): [Literal, Word] {
  const { aig } = state;
  const [here, rows] = [state.word(participant.location), [...rowsOf(participant)]];
  const possible = new Map(rows.map(([from, row]) => [from, aig.any(row.map((at) => taken[at]))]));
  // The last option of a row needs no test, since the location matters only where some option is taken.
  const targets = rows.map(([from, row]) => {
    const words = row.map((at) => constantWord(participant.options[at].to));
    return [from, words.reduceRight((other, word, at) => muxWords(aig, taken[row[at]], word, other))] as const;
  });
  const bit = (at: number): Literal => lookUp(aig, here, new Map(targets.map(([from, to]) => [from, bitAt(to, at)])));
  return [lookUp(aig, here, possible, LOW), wordOf(here, bit)];
}

function stepTaking(state: CircuitState, { broken }: System, rule: Rule, taken: Taken): CircuitStep {
  const { aig } = state;
  const needs = [state.holds(rule.guard)];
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
  rule.participants.forEach((participant, at) => {
    const { location, options } = participant;
    const [possible, target] = moveOf(state, participant, taken[at]);
    needs.push(possible);
    if (options.some(({ from, to }) => from !== to)) next.set(location, target);
    for (const [i, { from, updates }] of options.entries())
      for (const update of updates) assign(update, aig.and(state.is(location, from), taken[at][i]));
  });
  if (rule.after !== TRUE || rule.intact !== TRUE) {
    const after = state.with(next);
    needs.push(after.holds(rule.after));
    if (broken !== undefined)
      next.set(broken, truthWord(aig.or(after.is(broken, 1), inverse(after.holds(rule.intact)))));
  }
  return { possible: aig.all(needs), next };
}

/** A greedy colouring of the edges, from 0: two of one rank that leave one location are never enabled together. */
function ranksOf(model: Model, { options }: Participant): number[] {
  const earlier = new Map<number, (GuardedEdge & { rank: number })[]>();
  // A search that passes its limit has not shown the guards to be disjoint.
  const overlap = (a: GuardedEdge, b: GuardedEdge): boolean =>
    resultOrError(LimitError, () => forSomeValues([a.guard, b.guard], new Set(), model.variables)) !== FALSE;
  return options.map((option) => {
    const others = earlier.get(option.from) ?? [];
    const rank = 1 + Math.max(-1, ...others.filter((other) => overlap(option, other)).map((other) => other.rank));
    earlier.set(option.from, [...others, { ...option, rank }]);
    return rank;
  });
}

/** Candidate steps for a rule. Wherever the rule has any step, one of these is possible. */
function stepsToTry(model: Model, state: CircuitState, system: System, rule: Rule, event: number): CircuitStep[] {
  const { aig } = state;
  const { participants } = rule;
  const writes = participants.some(({ options }) =>
    options.some(({ updates }) => updates.some(({ variable }) => variable !== system.broken)),
  );
  if (rule.after === TRUE && !writes) {
    const taken = participants.map((participant) => byRow(state, participant, (open) => aig.firstOf(open)));
    return [stepTaking(state, system, rule, taken)];
  }

  // An invariant, or updates in conflict, may rule out one enabled edge and not another, so each combination is tried.
  let combinations: Taken[] = [[]];
  participants.forEach((participant) => {
    const ranks = ranksOf(model, participant);
    const layers = [...new Set([0, ...ranks])].map((rank) =>
      participant.options.map(({ guard }, i) => (ranks[i] === rank ? state.holds(guard) : LOW)),
    );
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

/**
 * The step on each event of a nondeterministic system. Inputs choose each automaton's edge, and a channel's partners.
 */
export function chosenSteps(model: Model, state: CircuitState, system: System): CircuitStep[] {
  const { aig } = state;
  const rules = model.events.map((_, event) => system.rules(event));
  const longest = new Map<number, number>();
  for (const participant of rules.flat().flatMap(({ participants }) => participants)) {
    for (const { length } of rowsOf(participant).values())
      longest.set(participant.location, Math.max(length - 1, longest.get(participant.location) ?? 0));
  }
  const choices = new Map<number, Word>();
  for (const [location, max] of longest)
    choices.set(location, inputWord(aig, `edge:${model.variables[location].name}`, { min: 0, max }));
  const mostRules = rules.reduce((most, { length }) => Math.max(most, length), 1);
  const chosenRule = inputWord(aig, "partners", { min: 0, max: mostRules - 1 });
  function chosenStep(rule: Rule, at: number, { length }: readonly Rule[]): CircuitStep {
    const taken = rule.participants.map((participant) => {
      const choice = choices.get(participant.location) as Word;
      const choose = (open: Literal[]): Literal[] =>
        open.length === 1 ? open : open.map((one, position) => aig.and(one, hasValue(aig, choice, position)));
      return byRow(state, participant, choose);
    });
    const { possible, next } = stepTaking(state, system, rule, taken);
    return { possible: aig.and(possible, length > 1 ? hasValue(aig, chosenRule, at) : HIGH), next };
  }
  return rules.map((own) => firstPossible(state, own.map(chosenStep)));
}
