// What it means for a part to object, to watch, to monitor and to leave a range, as rules that an engine can apply.
import { cached, once } from "../base/cached.js";
import { and, binary, constant, type Expression, FALSE, isIn, not, or, TRUE, valueOfVariable } from "./expression.js";
import type { AutomatonPart, Edge, InvariantPart, Model, Part, Update } from "./model.js";
import { staysInRange } from "./ranges.js";
import { readsOf } from "./satisfy.js";
import type { EdgeChoice, Enforcement, GuardedEdge, Overflow, Participant, Rule } from "./system.js";

function grouped<T>(items: readonly T[], keysOf: (item: T) => Iterable<number>): Map<number, T[]> {
  const groups = new Map<number, T[]>();
  for (const item of items) for (const key of keysOf(item)) if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  return groups;
}

const edgesByEvent = cached((part: AutomatonPart) => grouped(part.edges, ({ event }) => [event]));

export const edgesOn = (part: AutomatonPart, event: number): readonly Edge[] => edgesByEvent(part).get(event) ?? [];

const eventsOf = (part: Part): Iterable<number> =>
  part.form === "automaton" ? new Set(part.alphabet) : part.form === "condition" ? [part.event] : [];

/** Edges out of one location that do nothing but lead to the same one are one edge. */
function merged(edges: readonly Edge[]): Edge[] {
  const twins = grouped(edges, ({ to, updates }) => (updates.length === 0 ? [to] : []));
  return [
    ...[...twins.values()].map((same) => ({ ...same[0], guard: or(same.map(({ guard }) => guard)) })),
    ...edges.filter(({ updates }) => updates.length > 0),
  ];
}

/** Where two or more of the guards hold. */
function overlap(guards: readonly Expression[]): Expression {
  if (guards.length < 2) return FALSE;
  const [left, right] = [guards.slice(0, guards.length >> 1), guards.slice(guards.length >> 1)];
  return or([and([or(left), or(right)]), overlap(left), overlap(right)]);
}

/** Where an automaton has two edges on the event that do not do the same, by location. */
export function choicesOf(part: AutomatonPart, event: number): EdgeChoice[] {
  return [...grouped(edgesOn(part, event), ({ from }) => [from])].flatMap(([from, row]) => {
    const edges = merged(row.filter(({ guard }) => guard !== FALSE));
    if (edges.length < 2) return [];
    const when = and([isIn(part.location, [from]), overlap(edges.map(({ guard }) => guard))]);
    return { automaton: part.name, when, place: edges[1].place ?? part.place };
  });
}

/** Gathers the rule of one event. */
class Draft {
  readonly overflows: Overflow[] = [];
  readonly choices: EdgeChoice[] = [];

  constructor(
    private readonly model: Model,
    private readonly event: number,
    private readonly broken: number | undefined,
  ) {}

  breaking(when: Expression): Update[] {
    return this.broken === undefined || when === FALSE ? [] : [{ variable: this.broken, value: TRUE, when }];
  }

  mover(part: AutomatonPart, isEnforced: boolean): Participant {
    const { location, kind } = part;
    const isMonitored = part.monitors.includes(this.event);
    const rows = grouped(edgesOn(part, this.event), ({ from, guard }) => (guard === FALSE ? [] : [from]));
    const objection = isMonitored ? [] : this.breaking(TRUE);
    const locations = isEnforced && !isMonitored ? rows.keys() : this.model.variables[location].labels?.keys();
    const options: GuardedEdge[] = [];
    for (const from of locations ?? []) {
      const edges = kind === "requirement" ? merged(rows.get(from) ?? []) : (rows.get(from) ?? []);
      const guards = edges.map(({ guard }) => guard);
      for (const edge of edges) options.push(this.option(part, edge));
      const guard = isEnforced && !isMonitored ? FALSE : not(or(guards));
      if (guard !== FALSE) options.push({ from, to: from, guard, updates: objection, weight: 1 });
    }
    if (kind === "requirement") for (const choice of choicesOf(part, this.event)) this.choices.push(choice);
    return { location, options };
  }

  private option(part: AutomatonPart, { from, to, guard, updates, weight, place = part.place }: Edge): GuardedEdge {
    const kept: Update[] = [];
    const outside: Expression[] = [];
    for (const update of updates) {
      const inside = staysInRange(update, guard, this.model.variables);
      const [when, leaves] = [inside, not(inside)].map((side) => and([update.when, side]));
      if (when !== FALSE) kept.push({ ...update, when });
      if (leaves === FALSE) continue;
      outside.push(leaves);
      this.overflows.push({
        variable: update.variable,
        when: and([isIn(part.location, [from]), guard, leaves]),
        place,
      });
    }
    const all = [...kept, ...this.breaking(or(outside))];
    return { from, to, guard, updates: all, weight: part.kind === "plant" ? weight : 1 };
  }
}

function writtenBy(movers: readonly Participant[], updates: readonly Update[]): Set<number> {
  const written = new Set(updates.map(({ variable }) => variable));
  for (const { location, options } of movers) {
    for (const option of options) {
      if (option.from !== option.to) written.add(location);
      for (const { variable } of option.updates) written.add(variable);
    }
  }
  return written;
}

/** The rule of each event, made when first asked for. `broken` is the flag, if the system has one. */
export function rulesOf(model: Model, enforcement: Enforcement, broken?: number): (event: number) => Rule {
  const isEnforced = ({ kind }: Part): boolean => enforcement.enforced.includes(kind);
  const isWatching = (part: Part): boolean => !isEnforced(part) && enforcement.isWatched && part.kind === "requirement";
  const index = once(() => {
    const parts = model.parts.filter((part) => isEnforced(part) || isWatching(part));
    const invariants = parts.filter((part): part is InvariantPart => part.form === "invariant");
    return { byEvent: grouped(parts, eventsOf), byVariable: grouped(invariants, ({ holds }) => readsOf(holds)) };
  });

  function make(event: number): Rule {
    const draft = new Draft(model, event, broken);
    const parts = index().byEvent.get(event) ?? [];
    const conditions = parts.flatMap((part) => (part.form === "condition" ? part : []));
    const holding = (some: readonly { holds: Expression }[]): Expression[] => some.map(({ holds }) => holds);
    const guards = holding(conditions.filter(isEnforced));
    const updates = draft.breaking(not(and(holding(conditions.filter(isWatching)))));
    const { sets } = model.events[event];
    if (sets) {
      guards.unshift(binary("!=", valueOfVariable(sets.variable), constant(sets.value)));
      updates.unshift({ variable: sets.variable, value: constant(sets.value), when: TRUE });
    }
    const movers = parts.flatMap((part) => (part.form === "automaton" ? draft.mover(part, isEnforced(part)) : []));
    // An invariant over variables that the step leaves alone holds as it did before, or has already set the flag.
    const touched = [...new Set([...writtenBy(movers, updates)].flatMap((one) => index().byVariable.get(one) ?? []))];
    return {
      guard: and(guards),
      participants: movers,
      updates,
      after: and([...new Set([...enforcement.unsure, ...holding(touched.filter(isEnforced))])]),
      intact: broken === undefined ? TRUE : and(holding(touched.filter(isWatching))),
      overflows: draft.overflows,
      choices: draft.choices,
    };
  }

  const rules: Rule[] = [];
  return (event) => {
    rules[event] ??= make(event);
    return rules[event];
  };
}
