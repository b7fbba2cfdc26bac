// A system's rule for one event as a relation, on the believed copy of its variables.
import { and, andAll, implies, not, or, orAll, without } from "../../bdd/logic.js";
import { ALL, type Bdd, EMPTY } from "../../bdd/manager.js";
import { guardOf, preimage, type Relation } from "../../bdd/relations.js";
import { TRUE } from "../../model/expression.js";
import type { Update } from "../../model/model.js";
import type { GuardedEdge, Participant, System } from "../../model/system.js";
import type { Encoder } from "./encoding.js";
import { AFTER } from "./layout.js";
import { writtenBy } from "./order.js";

export interface StepRelation {
  /** The step, but for the flag `broken`. */
  readonly unflagged: Relation;
  readonly relation: Relation;
  /** Where the event is possible. */
  readonly guard: Bdd;
  /** Where, if possible, it sets the flag. */
  readonly breaks: Bdd;
  /** Where an automaton may take it in more than one way. The relation takes the first. */
  readonly choices: readonly { readonly location: number; readonly where: Bdd }[];
}

const isAlike = (a: GuardedEdge, b: GuardedEdge): boolean => a.to === b.to && a.updates.length + b.updates.length === 0;

/** Where each option is taken, so that no two are at once, and where two with different effects could be. */
function takings({ location, options }: Participant, encoder: Encoder): { taken: Bdd[]; choice: Bdd } {
  const { manager } = encoder;
  const earlier = new Map<number, { option: GuardedEdge; where: Bdd }[]>();
  const choices: Bdd[] = [];
  const taken = options.map((option) => {
    let where = and(manager, encoder.is(location, option.from), encoder.holds(option.guard));
    const rivals = earlier.get(option.from) ?? [];
    for (const rival of rivals) {
      if (!isAlike(rival.option, option)) choices.push(and(manager, rival.where, where));
      where = without(manager, where, rival.where);
    }
    earlier.set(option.from, [...rivals, { option, where }]);
    return where;
  });
  return { taken, choice: orAll(manager, choices) };
}

export function stepOf(system: System, event: number, encoder: Encoder): StepRelation {
  const { manager } = encoder;
  const rule = system.rule(event);
  const written = new Set(writtenBy(rule).filter((variable) => variable !== system.broken));
  const factors = [encoder.holds(rule.guard)];
  const choices: StepRelation["choices"][number][] = [];
  /** By variable: where each of its updates applies, and what that demands. */
  const assigned = new Map<number, { where: Bdd; demand: Bdd }[]>();
  const breaking: Bdd[] = [];

  function assign({ variable, value, when }: Update, taken: Bdd): void {
    const where = and(manager, taken, encoder.holds(when));
    if (variable === system.broken) return void breaking.push(where);
    const values = [...encoder.cases(value)].map(([one, set]) => and(manager, set, encoder.is(variable, one, AFTER)));
    const entry = { where, demand: implies(manager, where, orAll(manager, values)) };
    if (!assigned.get(variable)?.push(entry)) assigned.set(variable, [entry]);
  }

  for (const update of rule.updates) assign(update, ALL);
  for (const mover of rule.participants) {
    const { location, options } = mover;
    const { taken, choice } = takings(mover, encoder);
    if (choice !== EMPTY) choices.push({ location, where: choice });
    const moves = written.has(location)
      ? options.map(({ to }, i) => and(manager, taken[i], encoder.is(location, to, AFTER)))
      : taken;
    factors.push(orAll(manager, moves));
    for (const [i, option] of options.entries()) for (const update of option.updates) assign(update, taken[i]);
  }
  for (const [variable, entries] of assigned) {
    const somewhere = orAll(
      manager,
      entries.map(({ where }) => where),
    );
    factors.push(...entries.map(({ demand }) => demand), or(manager, somewhere, encoder.keeps(variable)));
  }
  if (rule.after !== TRUE) factors.push(encoder.after(written).holds(rule.after));

  const unflagged = andAll(manager, factors);
  if (rule.intact !== TRUE) breaking.push(preimage(manager, not(manager, encoder.holds(rule.intact)), unflagged));
  const breaks = orAll(manager, breaking);
  const relation =
    system.broken === undefined
      ? unflagged
      : and(manager, unflagged, implies(manager, breaks, encoder.is(system.broken, 1, AFTER)));
  return { unflagged, relation, guard: guardOf(manager, unflagged), breaks, choices };
}

export function initialOf({ variables, initial }: System, encoder: Encoder): Bdd {
  const each = variables.map((variable, i) => encoder.isAny(variable, initial.values[i]));
  return and(encoder.manager, andAll(encoder.manager, each), encoder.holds(initial.holds));
}
