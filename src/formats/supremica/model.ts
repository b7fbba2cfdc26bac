// A Supremica module as a model.

import { Names } from "../../automata/automaton.js";
import { between } from "../../base/arrays.js";
import { cached, getOrCompute, memoized } from "../../base/cached.js";
import { LimitError } from "../../base/errors.js";
import { grouped, joined, quote } from "../../base/text.js";
import type { Warning } from "../../base/warning.js";
import { type Charge, countUpTo } from "../../files/limits.js";
import { compile } from "../../model/compile.js";
import {
  and,
  type Expression,
  FALSE,
  isIn,
  not,
  or,
  TRUE,
  valueOfVariable,
  variablesOf,
} from "../../model/expression.js";
import type { Edge, Kind, ModelEvent, Part, Predicate, Variable } from "../../model/model.js";
import { markingOf, variableOf } from "../../model/plain.js";
import { rangeWhere } from "../../model/ranges.js";
import type { ModelReading } from "../component.js";
import { childrenOf, tagOf, type XmlElement, type XmlFile } from "../xml.js";
import { type Effect, effectsOfClauses, type Writable } from "./clauses.js";
import { captionOf, contentOf, expressionIn, IDENTIFIERS, identifierOf, nameOf, only, refusal } from "./elements.js";
import { Evaluator } from "./expressions.js";
import { type Arrow, type Drawn, leavesInside, type SupremicaModule } from "./module.js";
import { labelled, numeric, type SupremicaValue } from "./values.js";

const KINDS: Readonly<Record<string, Kind>> = { PLANT: "plant", SPEC: "requirement", SUPERVISOR: "supervisor" };
const MOST_VALUES = 1 << 16;
const PLAIN: readonly Effect[] = [{ guard: TRUE, updates: [] }];

class ModelBuilder {
  private readonly variables: Variable[] = [];
  private readonly events: ModelEvent[] = [];
  private readonly parts: Part[] = [];
  private readonly initial: Predicate[] = [];
  private readonly marked: Predicate[] = [];
  private readonly warnings: Warning[] = [];
  private readonly eventNames = new Names();
  private readonly writable = new Map<string, Writable>();
  /** The kind of the first component that writes each variable. */
  private readonly writers: Kind[] = [];
  private readonly evaluator: Evaluator;
  /** Counts edges and initial values before they are made, since a few lines can expand to any number of them. */
  private readonly charge: Charge;

  constructor(private readonly xml: XmlFile) {
    this.evaluator = new Evaluator(xml);
    this.charge = countUpTo(xml.limits.items, "the model has", "edges and initial values");
  }

  build({ components, variables, constants }: SupremicaModule): ModelReading {
    const { xml } = this;
    const properties = components.filter(({ component }) => component.kind === "PROPERTY");
    if (properties.length > 0) {
      const names = joined(properties.map(({ component }) => quote(component.name)));
      const text = `a PROPERTY is no part of the model, so Feint leaves out ${names}; as a SPEC it would count`;
      this.warnings.push(xml.warning("property-left-out", properties[0].element, text));
    }
    const isEmpty = ({ component }: Drawn): boolean =>
      component.kind === "SUPERVISOR" && component.initial.length === 0;
    const empty = components.find(isEmpty);
    const emptySupervisor = empty && { name: empty.component.name, location: xml.location(empty.element) };
    const automata = components.filter((drawn) => drawn.component.kind !== "PROPERTY" && !isEmpty(drawn));
    if (automata.length === 0) throw xml.error(xml.root, "the file holds no plant, specification or supervisor");
    // A constant may stand for a member of a variable's enumeration, or for a state.
    for (const range of variables.flatMap((element) => childrenOf(element, "VariableRange")))
      for (const members of childrenOf(range, "EnumSetExpression")) this.evaluator.value(members);
    for (const state of automata.flatMap(({ component }) => component.states)) this.evaluator.literals.add(state);
    for (const element of constants) {
      if (tagOf(element) !== "ConstantAlias") throw refusal(xml, element);
      const value = this.evaluator.value(expressionIn(xml, element, "ConstantAliasExpression"));
      this.define(nameOf(xml, element), value, element);
    }
    const ranges = variables.map((element, v) => this.declareVariable(element, automata.length + v));
    for (const drawn of automata) this.declareAutomaton(drawn);
    for (const [location, drawn] of automata.entries()) this.automaton(drawn, location);
    for (const [v, element] of variables.entries()) this.variable(element, ranges[v]);
    const { events, parts, initial, marked, warnings } = this;
    return { model: { variables: this.variables, events, parts, initial, marked }, warnings, emptySupervisor };
  }

  private define(name: string, value: SupremicaValue, element: XmlElement): void {
    if (this.evaluator.names.has(name)) throw this.xml.error(element, `the name ${quote(name)} is declared twice`);
    this.evaluator.names.set(name, value);
  }

  private declareVariable(element: XmlElement, variable: number): Writable {
    const { xml } = this;
    only(xml, element, "VariableRange", "VariableInitial", "VariableMarking", ...IDENTIFIERS);
    const [name, range] = [nameOf(xml, element), this.evaluator.value(expressionIn(xml, element, "VariableRange"))];
    if (range.is !== "range" || range.max < range.min)
      throw xml.error(element, `the variable ${quote(name)} needs a range with values in it, as 0..3 or [low, high]`);
    if (range.max - range.min >= MOST_VALUES) {
      const cause = `the variable ${quote(name)} has more than ${grouped(MOST_VALUES)} values, which is a fixed limit`;
      throw new LimitError(cause, xml.location(element));
    }
    const value = range.labels ? labelled(variable, range.labels) : numeric(valueOfVariable(variable), range);
    this.define(name, value, element);
    this.writable.set(name, { ...range, variable });
    return { ...range, variable };
  }

  private declareAutomaton({ component, element }: Drawn): void {
    const { name, states, initial } = component;
    const kind = KINDS[component.kind ?? ""];
    if (!kind) throw this.xml.error(element, `the type of ${quote(name)} must be Plant, Specification or Supervisor`);
    if (initial.length === 0) throw this.xml.error(element, `the automaton ${quote(name)} has no initial state`);
    this.define(name, labelled(this.variables.length, states), element);
    this.variables.push({ ...variableOf(component, kind), location: this.xml.location(element) });
    this.warnings.push(...(component.warnings ?? []));
  }

  private alphabetOf({ component, element }: Drawn): number[] {
    return component.events.map((name, e) => {
      const event = this.eventNames.add(name);
      const { controllable = true, observable = true } = component.flags[e] ?? {};
      this.events[event] ??= { name, controllable, observable, location: this.xml.location(element) };
      if (this.events[event].controllable === controllable && this.events[event].observable === observable)
        return event;
      const cause = `the event ${quote(name)} has other flags in ${quote(component.name)}`;
      throw this.xml.error(element, `${cause} than in the automaton on line ${this.events[event].location?.line}`);
    });
  }

  private edgesOf(arrows: readonly Arrow[], alphabet: readonly number[]): Edge[] {
    const effectsFor = memoized((clauses: readonly XmlElement[]): readonly Effect[] =>
      effectsOfClauses(clauses, this.writable, this.evaluator, this.xml),
    );
    const leaving = new Map<string, { edge: Edge; arrow: Arrow }[]>();
    for (const arrow of arrows) {
      const { element, sources, targets, labels } = arrow;
      const span = this.xml.location(element);
      for (const label of labels) {
        const [event, effects] = [alphabet[label.event], label.clauses.length > 0 ? effectsFor(label.clauses) : PLAIN];
        this.charge(effects.length * sources.length * targets.length, span);
        for (const from of sources) {
          const row = getOrCompute(leaving, `${from} ${event}`, () => []);
          for (const effect of effects)
            for (const to of targets)
              row.push({ edge: { ...effect, from, event, to, weight: 1, location: span }, arrow });
        }
      }
    }
    return [...leaving.values()].flatMap(withMembersFirst);
  }

  private automaton(drawn: Drawn, location: number): void {
    const { component, arrows, nodes } = drawn;
    const { name, kind, location: span } = this.variables[location];
    const alphabet = this.alphabetOf(drawn);
    const edges = this.edgesOf(arrows, alphabet);
    for (const { updates } of edges) for (const { variable } of updates) this.writers[variable] ??= kind;
    const marked = markingOf(component, location);
    this.parts.push({ form: "automaton", kind, name, location, alphabet, monitors: [], edges, marked, span });
    for (const state of component.forbidden)
      this.forbid(isIn(location, [state]), `${name}.${component.states[state]}`, kind, nodes[state]);
  }

  private forbid(condition: Expression, text: string, owner: Kind, element: XmlElement): void {
    if (owner === "supervisor") {
      const warning = `${quote(text)} is :forbidden, which does not count, as it is a supervisor's`;
      this.warnings.push(this.xml.warning("forbidden-ignored", element, warning));
    } else if (condition !== FALSE) {
      const span = this.xml.location(element);
      this.parts.push({ form: "invariant", kind: "requirement", holds: not(condition), text: `not ${text}`, span });
    }
  }

  private variable(element: XmlElement, { variable, min, max, labels }: Writable): void {
    const { xml, evaluator } = this;
    const [name, kind, location] = [nameOf(xml, element), this.writers[variable] ?? "plant", xml.location(element)];
    const holds = evaluator.condition(expressionIn(xml, element, "VariableInitial"));
    const range = rangeWhere(holds, variable, { min, max });
    this.charge(Math.max(0, range.max - range.min + 1), location);
    let initial = between(range.min, range.max + 1);
    if (variablesOf(holds).every((read) => read === variable)) {
      const [test, values] = [compile(holds), new Int32Array(variable + 1)];
      initial = initial.filter((value) => test(values.fill(value, variable)) === 1);
    } else this.initial.push({ kind, holds, span: location });
    if (initial.length === 0) throw xml.error(element, `no value of ${quote(name)} meets its initial predicate`);
    const type = labels ? "enum" : "int";
    this.variables.push({ name, kind, role: "data", type, min, max, labels, initial, location });

    const accepting: Expression[] = [];
    for (const marking of childrenOf(element, "VariableMarking")) {
      const [proposition, predicate, surplus] = contentOf(marking);
      if (!predicate || surplus) throw xml.error(marking, "a marking is a proposition and a predicate");
      const mark = identifierOf(xml, proposition);
      if (mark === ":accepting") accepting.push(evaluator.condition(predicate));
      const text = `(${predicate.attributes.Text ?? `${captionOf(marking)} of ${name}`})`;
      if (mark === ":forbidden") this.forbid(evaluator.condition(predicate), text, kind, marking);
    }
    if (accepting.length > 0) this.marked.push({ kind, holds: or(accepting), span: location });
  }
}

/** The edges from one state on one event, without repeats. An edge from a group node yields to those from its members. */
function withMembersFirst(rivals: readonly { edge: Edge; arrow: Arrow }[]): Edge[] {
  const unlessInner = cached((outer: Arrow) =>
    not(or(rivals.flatMap(({ edge, arrow }) => (leavesInside(arrow, outer) ? edge.guard : [])))),
  );
  const plainTargets = new Set<number>();
  return rivals.flatMap(({ edge, arrow }) => {
    const guard = arrow.group === undefined ? edge.guard : and([edge.guard, unlessInner(arrow)]);
    const isPlain = guard === TRUE && edge.updates.length === 0;
    if (guard === FALSE || (isPlain && plainTargets.has(edge.to))) return [];
    if (isPlain) plainTargets.add(edge.to);
    return [{ ...edge, guard }];
  });
}

export function modelOf(module: SupremicaModule, xml: XmlFile): ModelReading {
  return new ModelBuilder(xml).build(module);
}
