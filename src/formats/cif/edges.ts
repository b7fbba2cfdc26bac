// An automaton's edges and alphabet, over its events as they are declared.
import { addTo } from "../../base/arrays.js";
import { getOrCompute } from "../../base/cached.js";
import { InputError } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import type { Edge, Update } from "../../model/model.js";
import type { Checker, NameResolver } from "./checker.js";
import type { DeclaredEvent, Scope } from "./scope.js";
import {
  type AssignmentSyntax,
  type EdgeEvent,
  type EventListSyntax,
  type Identifier,
  type Reference,
  spelling,
} from "./syntax.js";
import { type CifTerm, junction, negation } from "./terms.js";

/** What each edge of an exchange is charged against the limit on a model's size, since it becomes a rule of its own. */
const EXCHANGE_COST = 16;

type LoweredEdge = Omit<Edge, "event"> & { readonly event: DeclaredEvent };

/** An edge that sends or receives on a channel, before it is paired with those of other automata. */
interface ChannelEdge extends Omit<LoweredEdge, "updates"> {
  readonly role: "send" | "receive";
  readonly sent?: CifTerm;
  /** Gives the edge's updates, for the value that it receives. */
  updatesFor(received?: CifTerm): Update[];
}

export interface LoweredEdges {
  readonly alphabet: ReadonlySet<DeclaredEvent>;
  readonly monitors: ReadonlySet<DeclaredEvent>;
  readonly edges: LoweredEdge[];
  readonly channelEdges: readonly ChannelEdge[];
}

function eventList(scope: Scope, form: EventListSyntax["form"]): readonly Reference[] | undefined {
  const [first, second] = scope.body.declarations.filter((one): one is EventListSyntax => one.form === form);
  if (second) throw new InputError(`an automaton has at most one "${form}"`, second.location);
  return first?.events;
}

function updatesOf(
  scope: Scope,
  checker: Checker,
  assignments: readonly AssignmentSyntax[],
  received?: CifTerm,
): Update[] {
  const names: NameResolver = received
    ? { value: (name) => scope.value(name), automaton: (name) => scope.automaton(name), received }
    : scope;
  const updates: Update[] = [];
  /** Adds updates, and gives the variables assigned. A variable may be assigned again only in another branch of an `if`. */
  const add = (list: readonly AssignmentSyntax[], when: CifTerm): Map<number, Reference> => {
    const assigned = new Map<number, Reference>();
    for (const assignment of list) {
      for (const [variable, target] of assignment.form === "if" ? branch(assignment, when) : assign(assignment, when)) {
        if (assigned.has(variable))
          throw new InputError(`this edge assigns ${quote(spelling(target))} twice`, target.location);
        assigned.set(variable, target);
      }
    }
    return assigned;
  };
  const assign = ({ target, value }: AssignmentSyntax & { form: "assign" }, when: CifTerm): Map<number, Reference> => {
    const { owner, variable, term } = scope.expect("variable", target);
    if (owner !== scope) {
      const cause = owner ? `can only be assigned by ${quote(owner.name)}` : "is an input, which no edge can assign";
      throw new InputError(`${quote(spelling(target))} ${cause}`, target.location);
    }
    updates.push({ variable, value: checker.typed(value, term, names).value, when: when.value });
    return new Map([[variable, target]]);
  };
  const branch = ({ branches }: AssignmentSyntax & { form: "if" }, when: CifTerm): Map<number, Reference> => {
    const assigned = new Map<number, Reference>();
    const { location } = branches[0].guards[0];
    let remaining = when;
    for (const { guards, body } of branches) {
      const guard = checker.all(guards, names);
      for (const [variable, target] of add(body, junction("and", [remaining, guard], location)))
        assigned.set(variable, target);
      remaining = junction("and", [remaining, negation(guard, location)], location);
    }
    return assigned;
  };
  add(assignments, checker.all([], scope));
  return updates;
}

/** The channel on which an edge sends or receives, and the value that it sends. */
function channelUse(
  scope: Scope,
  checker: Checker,
  { event: reference, role, value }: EdgeEvent,
): Pick<ChannelEdge, "event" | "sent"> {
  const { event } = scope.expect("event", reference);
  const { name, carries } = event;
  const fault = (cause: string): InputError => new InputError(cause, reference.location);
  if (!carries) throw fault(`${quote(name)} is no channel; to ${role} on it, declare it with a type, or with "void"`);
  if (scope.body.kind !== "plant")
    throw fault(`only a plant can ${role} on a channel; a ${scope.body.kind} can have it on an edge as a plain event`);
  if (carries === "void" && value) throw fault(`the channel ${quote(name)} is void, so it carries no value`);
  if (role === "receive" || carries === "void") return { event };
  if (!value) throw fault(`a value must follow "!", since the channel ${quote(name)} carries one`);
  return { event, sent: checker.fitted(value, carries, scope) };
}

export function behaviourOf(scope: Scope, checker: Checker): LoweredEdges {
  const listed = eventList(scope, "alphabet");
  const declared = listed && new Set(listed.map((reference) => scope.expect("event", reference).event));
  const eventWithin = (alphabet: ReadonlySet<DeclaredEvent> | undefined, reference: Reference): DeclaredEvent => {
    const { event } = scope.expect("event", reference);
    if (!alphabet || alphabet.has(event)) return event;
    throw new InputError(`${quote(event.name)} is not in the alphabet of ${quote(scope.name)}`, reference.location);
  };
  const indices = new Map(scope.locations.labels?.map((label, at) => [label, at]));
  const indexOf = ({ name, location }: Identifier): number => {
    const index = indices.get(name);
    if (index !== undefined) return index;
    const hint = suggestion(name, [...indices.keys()]);
    throw new InputError(`${quote(scope.name)} has no location ${quote(name)}${hint}`, location);
  };
  const edges: LoweredEdge[] = [];
  const channelEdges: ChannelEdge[] = [];
  scope.body.locations.forEach((written, from) => {
    for (const { events, guards, assignments, target, location } of written.edges) {
      checker.charge(events.length, location);
      const resolved = events.flatMap(({ event, role }) => (role ? [] : eventWithin(declared, event)));
      const guard = checker.all(guards, scope).value;
      const updatesFor = (received?: CifTerm): Update[] =>
        assignments.length === 0 ? [] : updatesOf(scope, checker, assignments, received);
      const updates = resolved.length > 0 ? updatesFor() : [];
      const to = target ? indexOf(target) : from;
      for (const event of new Set(resolved)) edges.push({ from, event, to, guard, updates, weight: 1, location });
      for (const use of events) {
        if (!use.role) continue;
        const channel = channelUse(scope, checker, use);
        channelEdges.push({ ...channel, role: use.role, from, to, guard, updatesFor, weight: 1, location });
      }
    }
  });
  const alphabet = declared ?? new Set(edges.map(({ event }) => event));
  const twice = channelEdges.find(({ event }) => alphabet.has(event));
  if (twice) {
    const cause = `${quote(scope.name)} has the channel ${quote(twice.event.name)} in its alphabet`;
    throw new InputError(`${cause}, so it cannot also ${twice.role} on it`, twice.location);
  }
  const monitored = eventList(scope, "monitor");
  checker.charge((listed?.length ?? 0) + (monitored?.length ?? 0), scope.location);
  const monitors = monitored?.length === 0 ? alphabet : new Set(monitored?.map((one) => eventWithin(alphabet, one)));
  return { alphabet, monitors, edges, channelEdges };
}

/**
 * Pairs each sending edge with each other automaton that receives on its channel, and adds the edges of each such
 * exchange to the two automata. It gives the number of exchanges of each channel that has any.
 */
export function addExchanges(automata: readonly LoweredEdges[], checker: Checker): Map<DeclaredEvent, number> {
  const receivers = new Map<DeclaredEvent, Map<LoweredEdges, ChannelEdge[]>>();
  for (const automaton of automata) {
    for (const edge of automaton.channelEdges.filter(({ role }) => role === "receive")) {
      const byAutomaton = getOrCompute(receivers, edge.event, () => new Map());
      addTo(byAutomaton, automaton, edge);
    }
  }
  const counts = new Map<DeclaredEvent, number>();
  const add = (into: LoweredEdges, { role, sent: _, updatesFor, ...edge }: ChannelEdge, received?: CifTerm): void => {
    checker.charge(EXCHANGE_COST, edge.event.syntax.location);
    const exchange = { number: counts.get(edge.event) ?? 0, role };
    into.edges.push({ ...edge, updates: updatesFor(received), exchange });
  };
  for (const sender of automata) {
    for (const sending of sender.channelEdges.filter(({ role }) => role === "send")) {
      for (const [receiver, edges] of receivers.get(sending.event) ?? []) {
        if (receiver === sender) continue;
        add(sender, sending);
        for (const edge of edges) add(receiver, edge, sending.sent);
        counts.set(sending.event, (counts.get(sending.event) ?? 0) + 1);
      }
    }
  }
  return counts;
}
