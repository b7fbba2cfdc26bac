// What every reader gives: parts over finite variables. Variables and events are numbered within the model.
import type { EventFlags, Module, Transition } from "../automata/automaton.js";
import { cached } from "../base/cached.js";
import type { SourceLocation } from "../base/errors.js";
import type { Expression } from "./expression.js";

export type Kind = "plant" | "requirement" | "supervisor";

export interface Variable {
  /** The absolute name, with dots. An automaton's location has the automaton's name. */
  readonly name: string;
  readonly kind: Kind;
  /** What the variable is for. `broken` is the flag that a scenario adds, and no reader gives it. */
  readonly role: "location" | "data" | "input" | "broken";
  readonly type: "bool" | "int" | "enum";
  readonly min: number;
  readonly max: number;
  /** The name of each value, from 0, unless the type is `int`. A location is an `enum`. */
  readonly labels?: readonly string[];
  /** The values that it may start at, before the model's `initial`. An input may start at any, and lists none. */
  readonly initial: readonly number[];
  readonly location?: SourceLocation;
}

export interface ModelEvent extends EventFlags {
  readonly name: string;
  /** The name of the automaton that declares it, if one does. */
  readonly declaredBy?: string;
  /** What the event `x=v` of an input sets. The reader lists these events, and gives them no edges. */
  readonly sets?: { readonly variable: number; readonly value: number };
  /** The number of its exchanges, if it is a channel. A step on it makes exactly one of them. */
  readonly exchanges?: number;
  readonly location?: SourceLocation;
}

/** An assignment: where `when` holds, the variable takes `value`. Both are read from the state before the step. */
export interface Update {
  readonly variable: number;
  readonly value: Expression;
  readonly when: Expression;
}

export interface Edge extends Transition {
  readonly guard: Expression;
  /** A value may lie outside its variable's range. A format in which such an edge is not there says so in `guard`. */
  readonly updates: readonly Update[];
  /**
   * The exchange in which the edge sends or receives, if it does. An exchange pairs one sending edge with one other
   * automaton, whose receiving edges are written out for it, with the value sent in place.
   */
  readonly exchange?: { readonly number: number; readonly role: "send" | "receive" };
  readonly location?: SourceLocation;
}

interface Written {
  readonly kind: Kind;
  readonly span?: SourceLocation;
}

export interface AutomatonPart extends Written {
  readonly form: "automaton";
  readonly name: string;
  /** The variable that holds its location. It has one even if it has a single location. */
  readonly location: number;
  readonly alphabet: readonly number[];
  /** The channels on which it sends or receives. They are not in its alphabet. */
  readonly channels?: readonly number[];
  /** The events of its alphabet that it never blocks, as CIF's `monitor` declares them. */
  readonly monitors: readonly number[];
  readonly edges: readonly Edge[];
  /** The condition that it is in a marked location. It is `TRUE` if the automaton marks nothing. */
  readonly marked: Expression;
  /** The plain automaton that it stands for, if it stands for one. */
  readonly module?: Module;
}

/** A condition on an event: `event needs holds`. For one written in a location, `holds` is true everywhere else. */
export interface ConditionPart extends Written {
  readonly form: "condition";
  readonly event: number;
  readonly holds: Expression;
  /** The condition as its author wrote it, on one line, but for this event alone and by its absolute name. */
  readonly text: string;
}

export interface InvariantPart extends Written {
  readonly form: "invariant";
  readonly holds: Expression;
  readonly text: string;
}

export type Part = AutomatonPart | ConditionPart | InvariantPart;

/** A condition on the initial or the marked states. It is of the kind of the automaton that holds it, else the plant's. */
export interface Predicate extends Written {
  readonly holds: Expression;
}

/** The values that a variable or an expression can have. */
export type Domain = Pick<Variable, "type" | "min" | "max" | "labels">;

export const BOOL_DOMAIN: Domain = { type: "bool", min: 0, max: 1, labels: ["false", "true"] };

/** A name for an expression: a constant, a literal or an algebraic variable. Parts never refer to it. */
export interface Definition extends Domain {
  /** The absolute name, with dots. */
  readonly name: string;
  readonly value: Expression;
}

export interface Model {
  readonly variables: readonly Variable[];
  readonly events: readonly ModelEvent[];
  readonly parts: readonly Part[];
  readonly initial: readonly Predicate[];
  /** The conditions on marked states, beside each automaton's own. */
  readonly marked: readonly Predicate[];
  /** What a formula may name, beside variables and locations. */
  readonly definitions?: readonly Definition[];
}

/** A condition that a user wrote, with the terms that it joins, so that a view can show which of them hold. */
export interface Formula {
  readonly holds: Expression;
  readonly text: string;
  /** The operands of its outermost `and` or `or`; otherwise itself alone. */
  readonly terms: readonly { readonly holds: Expression; readonly text: string }[];
}

/** A value for each of the model's variables, by number. Those that its source lacks hold ABSENT. */
export type Valuation = Int32Array;
export const ABSENT = -(2 ** 31);

export function valueName({ labels }: Variable, value: number): string {
  return labels?.[value] ?? String(value);
}

/** The events that a part takes part in or restricts, each once. */
export function eventsOf(part: Part): number[] {
  if (part.form === "automaton") return [...new Set([...part.alphabet, ...(part.channels ?? [])])];
  return part.form === "condition" ? [part.event] : [];
}

/**
 * By event, the plant automaton to which it belongs: the one that declares it and has it in its alphabet or, failing
 * that, the only one that has it.
 */
export const ownersOf = cached(({ parts, events }: Model): (AutomatonPart | undefined)[] => {
  const having = events.map((): AutomatonPart[] => []);
  for (const part of parts) {
    if (part.form === "automaton" && part.kind === "plant")
      for (const event of eventsOf(part)) having[event].push(part);
  }
  return having.map((all, event) => all.find(({ name }) => name === events[event].declaredBy || all.length === 1));
});
