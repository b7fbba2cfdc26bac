// From declarations to a model: variables, events and parts, each in the order in which they are written.

import { ascending, between } from "../../base/arrays.js";
import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { distinctWarnings, type Warning } from "../../base/warning.js";
import type { FileLimits } from "../../files/limits.js";
import { and, binary, type Expression, FALSE, isIn, not, or, TRUE } from "../../model/expression.js";
import {
  type Definition,
  type Kind,
  type Model,
  type ModelEvent,
  type Part,
  type Predicate,
  type Variable,
  valueName,
} from "../../model/model.js";
import { Checker } from "./checker.js";
import { Components } from "./components.js";
import { addExchanges, behaviourOf, type LoweredEdges } from "./edges.js";
import { lacksKind } from "./refusals.js";
import type { DeclaredEvent, Of, Scope } from "./scope.js";
import type { Declaration, InvariantSyntax, PredicateSyntax, VariableSyntax } from "./syntax.js";
import type { CifTerm } from "./terms.js";

/** A declaration with its component. An item with no declaration marks the start of the component. */
type Item = readonly [scope: Scope, declaration?: Declaration];

/** Everything in the order in which it is written, with each instance expanded. */
function itemsOf(scope: Scope, items: Item[] = []): Item[] {
  items.push([scope]);
  for (const one of scope.body.declarations) {
    if (one.form !== "component" && one.form !== "instance") items.push([scope, one]);
    else itemsOf((scope.own(one) as Of<"component">).scope, items);
  }
  return items;
}

export class CifLowering {
  private readonly checker: Checker;
  private readonly variables: Variable[] = [];
  private readonly events: ModelEvent[] = [];
  private readonly parts: Part[] = [];
  private readonly predicates = { initial: [] as Predicate[], marked: [] as Predicate[] };
  private readonly definitions: Definition[] = [];
  private readonly warnings: Warning[] = [];
  private readonly behaviours = new Map<Scope, LoweredEdges>();
  private readonly numbers = new Map<DeclaredEvent, number>();

  constructor(limits: FileLimits) {
    this.checker = new Checker(limits);
  }

  run(declarations: readonly Declaration[], file: string): { model: Model; warnings: Warning[] } {
    const items = itemsOf(new Components(this.checker).top(declarations, { file }));
    numberVariables(items);
    for (const [scope, one] of items) {
      if (one) this.declaration(scope, one);
      else for (const parameter of scope.definition?.parameters ?? []) scope.own(parameter);
    }
    // An event that is in no alphabet is left out of the model, so the alphabets are found before events are numbered.
    for (const [scope, one] of items) {
      if (!one && scope.body.kind) this.behaviours.set(scope, behaviourOf(scope, this.checker));
    }
    const automata = [...this.behaviours.values()];
    const exchanges = addExchanges(automata, this.checker);
    const used = new Set(automata.flatMap((automaton) => [...automaton.alphabet, ...channelsOf(automaton)]));
    for (const [scope, one] of items) {
      if (one?.form === "input") this.addInputEvents(scope, one);
      if (one?.form !== "event") continue;
      const { event } = scope.own(one) as Of<"event">;
      if (used.has(event)) this.addEvent(scope, event, exchanges.get(event) ?? 0);
    }
    for (const [scope, one] of items) {
      if (one) this.statement(scope, one);
      else this.addAutomaton(scope);
    }
    const { variables, events, parts, definitions } = this;
    const model = { variables, events, parts, ...this.predicates, definitions };
    return { model, warnings: distinctWarnings(this.warnings) };
  }

  private declaration(scope: Scope, one: Declaration): void {
    if (one.form === "disc" || one.form === "input") this.addVariable(scope, one);
    else if (one.form === "type") scope.own(one);
    else if (one.form === "const" || one.form === "alg" || one.form === "enum") {
      for (const named of one.form === "enum" ? one.literals : [one]) {
        const { type, min, max, labels, value } = (scope.own(named) as Of<"value">).term;
        this.definitions.push({ name: scope.absolute(named.name), type, min, max, labels, value });
      }
    }
  }

  private addVariable(scope: Scope, syntax: VariableSyntax): void {
    const { form, name, location } = syntax;
    const { variable, term } = scope.own(syntax) as Of<"variable">;
    const { type, min, max, labels } = term;
    const kind = form === "input" ? "plant" : (scope.body.kind ?? "plant");
    const role = form === "input" ? "input" : "data";
    const initial = form === "input" ? [] : this.startingValues(scope, syntax, term, kind);
    this.variables[variable] = { name: scope.absolute(name), kind, role, type, min, max, labels, initial, location };
  }

  private startingValues(scope: Scope, syntax: VariableSyntax, term: CifTerm, kind: Kind): number[] {
    const { initial, location: span } = syntax;
    const { min, max } = term;
    if (!initial) return [Math.min(max, Math.max(min, 0))];
    if (initial !== "any") {
      const starts = initial.map((phrase) => this.checker.fitted(phrase, term, scope).value);
      const fixed = starts.flatMap((start) => (start.op === "constant" ? start.value : []));
      if (fixed.length === starts.length) return ascending(fixed);
      this.predicates.initial.push({ kind, holds: or(starts.map((start) => binary("=", term.value, start))), span });
    }
    this.checker.charge(max - min, span);
    return between(min, max + 1);
  }

  private addEvent(scope: Scope, event: DeclaredEvent, exchanges: number): void {
    const { name, carries } = event;
    const { controllable, location } = event.syntax;
    this.numbers.set(event, this.events.length);
    const declaredBy = scope.body.kind && scope.name;
    this.events.push({ name, controllable, observable: true, declaredBy, ...(carries && { exchanges }), location });
    const cause = `the channel ${quote(name)} can never occur, since it needs one automaton to send and another to receive`;
    if (carries && exchanges === 0) this.warnings.push({ code: "idle-channel", cause, location });
  }

  /** Adds an event for each value of an input, by which the input takes that value. */
  private addInputEvents(scope: Scope, syntax: VariableSyntax): void {
    const { variable } = scope.own(syntax) as Of<"variable">;
    const [input, { location }] = [this.variables[variable], syntax];
    this.checker.charge(input.max - input.min, location);
    for (let value = input.min; value <= input.max; value++) {
      const name = `${input.name}=${valueName(input, value)}`;
      this.events.push({ name, controllable: false, observable: true, sets: { variable, value }, location });
    }
  }

  /** The condition under which each location is initial or marked. There is no list if no location says so. */
  private locationConditions(scope: Scope, form: PredicateSyntax["form"]): Expression[] | undefined {
    const written = scope.body.locations.map(({ statements }) =>
      statements.filter((one): one is PredicateSyntax => one.form === form),
    );
    if (written.every((list) => list.length === 0)) return undefined;
    const conditions = written.map((list) => list.flatMap((one) => one.conditions));
    return written.map((list, at) => (list.length === 0 ? FALSE : this.checker.all(conditions[at], scope).value));
  }

  private addAutomaton(scope: Scope): void {
    const { name, location: span, variable: location } = scope;
    const [kind, behaviour] = [scope.body.kind, this.behaviours.get(scope)];
    if (!kind || !behaviour) return;
    const starts = this.locationConditions(scope, "initial") ?? [];
    const initial = starts.flatMap((condition, at) => (condition === FALSE ? [] : at));
    if (initial.length === 0) throw new InputError(`the automaton ${quote(name)} has no initial location`, span);
    if (initial.some((at) => starts[at] !== TRUE)) {
      this.predicates.initial.push({ kind, holds: inSomeLocation(location, starts), span });
    }
    this.variables[location] = { name, kind, role: "location", ...scope.locations, initial, location: span };
    const marks = this.locationConditions(scope, "marked");
    const number = (event: DeclaredEvent): number => this.numbers.get(event) ?? -1;
    const numbered = (events: ReadonlySet<DeclaredEvent>): number[] => [...events].map(number).sort((a, b) => a - b);
    this.parts.push({
      form: "automaton",
      kind,
      name,
      location,
      alphabet: numbered(behaviour.alphabet),
      ...(behaviour.channelEdges.length > 0 && { channels: numbered(channelsOf(behaviour)) }),
      monitors: numbered(behaviour.monitors),
      edges: behaviour.edges.map((edge) => ({ ...edge, event: number(edge.event) })),
      marked: marks ? inSomeLocation(location, marks) : TRUE,
      span,
    });
    scope.body.locations.forEach(({ statements }, at) => {
      for (const one of statements) {
        if (one.form === "invariant") this.addInvariant(scope, one, at);
      }
    });
  }

  private statement(scope: Scope, one: Declaration): void {
    if (one.form === "invariant") this.addInvariant(scope, one);
    else if (one.form === "initial" || one.form === "marked") {
      if (one.conditions.length === 0)
        throw new InputError(`outside a location, "${one.form}" needs a condition`, one.location);
      const holds = this.checker.all(one.conditions, scope).value;
      this.predicates[one.form].push({ kind: scope.body.kind ?? "plant", holds, span: one.location });
    }
  }

  private addInvariant(scope: Scope, syntax: InvariantSyntax, location?: number): void {
    const { kind, exclusion, location: span } = syntax;
    if (!kind) throw lacksKind("invariants", span);
    const condition = this.checker.all([syntax.condition], scope).value;
    const elsewhere = location === undefined ? FALSE : not(isIn(scope.variable, [location]));
    const holds = or([elsewhere, exclusion?.verb === "disables" ? not(condition) : condition]);
    const label = syntax.label === undefined ? "" : `${syntax.label}: `;
    const locationName = location === undefined ? undefined : scope.body.locations[location].name;
    // Names in the text are relative, so the component is added to tell instances of one definition apart.
    const home = locationName ? scope.absolute(locationName) : exclusion ? "" : scope.name;
    const worded = (text: string): string => `${label}${text}${home && ` (in ${home})`}`;
    if (!exclusion) {
      this.parts.push({ form: "invariant", kind, holds, text: worded(syntax.text), span });
      return;
    }
    this.checker.charge(exclusion.events.length, span);
    for (const reference of exclusion.events) {
      const { event } = scope.expect("event", reference);
      const number = this.numbers.get(event);
      const text =
        exclusion.verb === "needs" ? `${event.name} needs ${syntax.text}` : `${syntax.text} disables ${event.name}`;
      const cause = `no automaton has the event ${quote(event.name)}, so this condition on it has no effect`;
      if (number === undefined) this.warnings.push({ code: "idle-condition", cause, location: span });
      else this.parts.push({ form: "condition", kind, event: number, holds, text: worded(text), span });
    }
  }
}

const channelsOf = ({ channelEdges }: LoweredEdges): Set<DeclaredEvent> =>
  new Set(channelEdges.map(({ event }) => event));

function numberVariables(items: readonly Item[]): void {
  let count = 0;
  for (const [scope, one] of items) {
    if (!one && scope.body.kind) scope.variable = count++;
    if (one?.form === "disc" || one?.form === "input") scope.variables.set(one.name, count++);
  }
}

/** The condition that the automaton is in a location whose own condition holds. */
function inSomeLocation(variable: number, conditions: readonly Expression[]): Expression {
  const plain = conditions.flatMap((condition, at) => (condition === TRUE ? at : []));
  if (plain.length === conditions.length) return TRUE;
  const guarded = conditions.map((condition, at) =>
    condition === TRUE ? FALSE : and([isIn(variable, [at]), condition]),
  );
  return or([isIn(variable, plain), ...guarded]);
}
