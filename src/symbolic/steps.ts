// A system's rule for one event as a relation, on the believed copy of its variables.
import { and, andAll, implies, not, or, orAll, without } from "../diagrams/logic.js";
import { guardOf, preimage, type Relation } from "../diagrams/relations.js";
import { ALL, type Diagram, EMPTY } from "../diagrams/store.js";
import { TRUE } from "../model/expression.js";
import type { Update } from "../model/model.js";
import type { Mover, Option, System } from "../model/system.js";
import type { Encoder } from "./encoding.js";
import { AFTER } from "./layout.js";
import { writtenBy } from "./order.js";

export interface Step {
  /** The step, but for the flag `broken`. */
  readonly unflagged: Relation;
  readonly relation: Relation;
  /** Where the event is possible. */
  readonly guard: Diagram;
  /** Where, if possible, it sets the flag. */
  readonly breaks: Diagram;
  /** Where an automaton may take it in more than one way. The relation takes the first. */
  readonly choices: readonly { readonly location: number; readonly where: Diagram }[];
}

const isAlike = (a: Option, b: Option): boolean => a.to === b.to && a.updates.length + b.updates.length === 0;

/** Where each option is taken, so that no two are at once, and where two with different effects could be. */
function takings({ location, options }: Mover, encoder: Encoder): { taken: Diagram[]; choice: Diagram } {
  const { store } = encoder;
  const earlier = new Map<number, { option: Option; where: Diagram }[]>();
  const choices: Diagram[] = [];
  const taken = options.map((option) => {
    let where = and(store, encoder.is(location, option.from), encoder.holds(option.guard));
    const rivals = earlier.get(option.from) ?? [];
    for (const rival of rivals) {
      if (!isAlike(rival.option, option)) choices.push(and(store, rival.where, where));
      where = without(store, where, rival.where);
    }
    earlier.set(option.from, [...rivals, { option, where }]);
    return where;
  });
  return { taken, choice: orAll(store, choices) };
}

export function stepOf(system: System, event: number, encoder: Encoder): Step {
  const { store } = encoder;
  const rule = system.rule(event);
  const written = new Set(writtenBy(rule).filter((variable) => variable !== system.broken));
  const factors = [encoder.holds(rule.guard)];
  const choices: Step["choices"][number][] = [];
  /** By variable: where each of its updates applies, and what that demands. */
  const assigned = new Map<number, { where: Diagram; demand: Diagram }[]>();
  const breaking: Diagram[] = [];

  function assign({ variable, value, when }: Update, taken: Diagram): void {
    const where = and(store, taken, encoder.holds(when));
    if (variable === system.broken) return void breaking.push(where);
    const values = [...encoder.cases(value)].map(([one, set]) => and(store, set, encoder.is(variable, one, AFTER)));
    const entry = { where, demand: implies(store, where, orAll(store, values)) };
    if (!assigned.get(variable)?.push(entry)) assigned.set(variable, [entry]);
  }

  for (const update of rule.updates) assign(update, ALL);
  for (const mover of rule.movers) {
    const { location, options } = mover;
    const { taken, choice } = takings(mover, encoder);
    if (choice !== EMPTY) choices.push({ location, where: choice });
    const moves = written.has(location)
      ? options.map(({ to }, i) => and(store, taken[i], encoder.is(location, to, AFTER)))
      : taken;
    factors.push(orAll(store, moves));
    for (const [i, option] of options.entries()) for (const update of option.updates) assign(update, taken[i]);
  }
  for (const [variable, entries] of assigned) {
    const somewhere = orAll(
      store,
      entries.map(({ where }) => where),
    );
    factors.push(...entries.map(({ demand }) => demand), or(store, somewhere, encoder.keeps(variable)));
  }
  if (rule.after !== TRUE) factors.push(encoder.after(written).holds(rule.after));

  const unflagged = andAll(store, factors);
  if (rule.intact !== TRUE) breaking.push(preimage(store, not(store, encoder.holds(rule.intact)), unflagged));
  const breaks = orAll(store, breaking);
  const relation =
    system.broken === undefined
      ? unflagged
      : and(store, unflagged, implies(store, breaks, encoder.is(system.broken, 1, AFTER)));
  return { unflagged, relation, guard: guardOf(store, unflagged), breaks, choices };
}

export function initialOf({ variables, initial }: System, encoder: Encoder): Diagram {
  const each = variables.map((variable, i) => encoder.isAny(variable, initial.values[i]));
  return and(encoder.store, andAll(encoder.store, each), encoder.holds(initial.holds));
}
