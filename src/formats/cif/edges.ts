// An automaton's edges and alphabet, over its events as they are declared.
import { InputError } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import type { Edge, Update } from "../../model/model.js";
import type { Checker } from "./checker.js";
import type { ExpansionAllowance } from "./limits.js";
import type { DeclaredEvent, Scope } from "./scope.js";
import { type AssignmentSyntax, type EventListSyntax, type Identifier, type Reference, spelling } from "./syntax.js";
import { junction, negation, type Term } from "./terms.js";

export interface LoweredEdges {
  readonly alphabet: ReadonlySet<DeclaredEvent>;
  readonly monitors: ReadonlySet<DeclaredEvent>;
  readonly edges: readonly (Omit<Edge, "event"> & { readonly event: DeclaredEvent })[];
}

function eventList(scope: Scope, form: EventListSyntax["form"]): readonly Reference[] | undefined {
  const [first, second] = scope.body.declarations.filter((one): one is EventListSyntax => one.form === form);
  if (second) throw new InputError(`an automaton has at most one "${form}"`, second.place);
  return first?.events;
}

function eventWithin(
  alphabet: ReadonlySet<DeclaredEvent> | undefined,
  scope: Scope,
  reference: Reference,
): DeclaredEvent {
  const { event } = scope.expect("event", reference);
  if (!alphabet || alphabet.has(event)) return event;
  throw new InputError(`${quote(event.name)} is not in the alphabet of ${quote(scope.name)}`, reference.place);
}

function locationIndex(scope: Scope, indices: ReadonlyMap<string, number>, { name, place }: Identifier): number {
  const index = indices.get(name);
  if (index !== undefined) return index;
  throw new InputError(
    `${quote(scope.name)} has no location ${quote(name)}${suggestion(name, [...indices.keys()])}`,
    place,
  );
}

function updatesOf(scope: Scope, checker: Checker, assignments: readonly AssignmentSyntax[]): Update[] {
  const updates: Update[] = [];
  /** Gives the variables that it may assign. Only different branches of one `if` may assign the same. */
  const add = (list: readonly AssignmentSyntax[], when: Term): Map<number, Reference> => {
    const assigned = new Map<number, Reference>();
    for (const assignment of list) {
      for (const [variable, target] of assignment.form === "if" ? branch(assignment, when) : assign(assignment, when)) {
        if (assigned.has(variable))
          throw new InputError(`this edge assigns ${quote(spelling(target))} twice`, target.place);
        assigned.set(variable, target);
      }
    }
    return assigned;
  };
  const assign = ({ target, value }: AssignmentSyntax & { form: "assign" }, when: Term): Map<number, Reference> => {
    const { owner, variable, term } = scope.expect("variable", target);
    const isInput = owner.inputs.has(variable);
    if (owner !== scope || isInput) {
      const cause = isInput ? "is an input, which no edge can assign" : `can only be assigned by ${quote(owner.name)}`;
      throw new InputError(`${quote(spelling(target))} ${cause}`, target.place);
    }
    updates.push({ variable, value: checker.typed(value, term, scope).value, when: when.value });
    return new Map([[variable, target]]);
  };
  const branch = ({ branches }: AssignmentSyntax & { form: "if" }, when: Term): Map<number, Reference> => {
    const assigned = new Map<number, Reference>();
    const { place } = branches[0].guards[0];
    let remaining = when;
    for (const { guards, body } of branches) {
      const guard = checker.all(guards, scope);
      for (const [variable, target] of add(body, junction("and", [remaining, guard], place)))
        assigned.set(variable, target);
      remaining = junction("and", [remaining, negation(guard, place)], place);
    }
    return assigned;
  };
  add(assignments, checker.all([], scope));
  return updates;
}

export function behaviourOf(scope: Scope, checker: Checker, allowance: ExpansionAllowance): LoweredEdges {
  const listed = eventList(scope, "alphabet");
  const declared = listed && new Set(listed.map((reference) => scope.expect("event", reference).event));
  const indices = new Map(scope.locations.labels?.map((label, at) => [label, at]));
  const edges: LoweredEdges["edges"][number][] = [];
  scope.body.locations.forEach((location, from) => {
    for (const { events, guards, assignments, target, place } of location.edges) {
      allowance.charge(events.length, place);
      const resolved = events.map((reference) => eventWithin(declared, scope, reference));
      const guard = checker.all(guards, scope).value;
      const updates = assignments.length === 0 ? [] : updatesOf(scope, checker, assignments);
      const to = target ? locationIndex(scope, indices, target) : from;
      for (const event of new Set(resolved)) edges.push({ from, event, to, guard, updates, weight: 1, place });
    }
  });
  const alphabet = declared ?? new Set(edges.map(({ event }) => event));
  const monitored = eventList(scope, "monitor");
  allowance.charge((listed?.length ?? 0) + (monitored?.length ?? 0), scope.place);
  const monitors =
    monitored?.length === 0 ? alphabet : new Set(monitored?.map((one) => eventWithin(alphabet, scope, one)));
  return { alphabet, monitors, edges };
}
