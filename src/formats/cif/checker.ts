import { InputError, type SourceLocation } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import { type Charge, countUpTo, type FileLimits } from "../../files/limits.js";
import { type Arithmetic, type Comparison, constant, TRUE } from "../../model/expression.js";
import { BOOL_DOMAIN, type Domain } from "../../model/model.js";
import { MAX_DEPTH, tooDeep } from "./refusals.js";
import { type Operation, type Phrase, type Reference, type Switch, spelling } from "./syntax.js";
import {
  absolute,
  arithmetic,
  type CifTerm,
  checkType,
  choice,
  comparison,
  INT_DOMAIN,
  integer,
  junction,
  negation,
  opposite,
  term,
} from "./terms.js";

/** What the names in a phrase stand for. */
export interface NameResolver {
  value(reference: Reference): CifTerm;
  /** The location of the automaton that the phrase names, if it names one. */
  automaton(phrase: Phrase): CifTerm | undefined;
  /** Whether the phrase is a bare label, which several types may have. */
  isLabel?(phrase: Phrase): boolean;
  /** For a phrase that is compared with an enumeration: its index among `labels`, if it is one of them. */
  label?(phrase: Phrase, labels: readonly string[]): number | undefined;
  /** The value of `?`, in the updates of an edge that receives one. */
  readonly received?: CifTerm;
}

/** A branch of an `if` or a case of a `switch`, with its condition checked and its value not yet. */
type Arm = { readonly when: CifTerm; readonly body: Phrase };

/** Turns phrases into terms, and refuses those whose types do not fit. */
export class Checker {
  /** Limits the size of the model with its definitions instantiated, which can be exponential in that of the file. */
  readonly charge: Charge;
  private depth = 0;

  constructor(readonly limits: FileLimits) {
    this.charge = countUpTo(limits.items, "the model has", "declarations, edges and terms");
  }

  typed(phrase: Phrase, wanted: Domain, names: NameResolver): CifTerm {
    return checkType(this.term(phrase, names), wanted, phrase.location);
  }

  /** A term of this type. It is refused if it can never lie within the domain's range. */
  fitted(phrase: Phrase, domain: Domain, names: NameResolver): CifTerm {
    const found = this.typed(phrase, domain, names);
    if (found.max >= domain.min && found.min <= domain.max) return found;
    throw new InputError(`this value is outside the range ${domain.min}..${domain.max}`, phrase.location);
  }

  /** The term that holds where all the conditions do. */
  all(conditions: readonly Phrase[], names: NameResolver): CifTerm {
    if (conditions.length === 0) return term(BOOL_DOMAIN, TRUE);
    const operands = conditions.map((condition) => this.typed(condition, BOOL_DOMAIN, names));
    return junction("and", operands, conditions[0].location);
  }

  /** Runs `work` one level deeper, and checks the limits on depth and size, since definitions can nest without end. */
  nested<T>(location: SourceLocation, work: () => T): T {
    this.charge(1, location);
    if (++this.depth > MAX_DEPTH) throw tooDeep(location);
    const result = work();
    this.depth--;
    return result;
  }

  term(phrase: Phrase, names: NameResolver): CifTerm {
    const { location } = phrase;
    this.charge(1, location);
    switch (phrase.form) {
      case "literal":
        return typeof phrase.value === "number"
          ? integer(phrase.value, location)
          : term(BOOL_DOMAIN, constant(+phrase.value));
      case "reference":
        return names.value(phrase);
      case "self":
        throw new InputError('"self" can only be what a "switch" in an automaton looks at', location);
      case "received":
        if (names.received) return names.received;
        throw new InputError(
          '"?" is the value received, so it belongs in the updates of an edge that receives one',
          location,
        );
      case "operation":
        return this.nested(location, () => this.operation(phrase, names));
      case "switch":
        return this.nested(location, () => this.switch(phrase, names));
      case "if":
        return this.nested(location, () => {
          const arms = phrase.branches.map(({ guards, body }) => ({ when: this.all(guards, names), body }));
          return this.choice(arms, names, location);
        });
    }
  }

  private operation({ operator, operands, location }: Operation, names: NameResolver): CifTerm {
    if (operator === "=" || operator === "!=") return comparison(operator, ...this.alike(operands, names), location);
    const logical = ["and", "or", "not", "=>", "<=>"].includes(operator);
    const terms: CifTerm[] = [];
    for (const operand of operands) {
      if (operator === "not" && operand.form === "reference") terms.push(this.negated(operand, names));
      else terms.push(this.typed(operand, logical ? BOOL_DOMAIN : INT_DOMAIN, names));
    }
    const [left, right] = terms;
    switch (operator) {
      case "and":
      case "or":
        return junction(operator, terms, location);
      case "not":
        return negation(left, location);
      case "=>":
        return junction("or", [negation(left, location), right], location);
      case "<=>":
        return comparison("=", left, right, location);
      case "abs":
        return absolute(left, location);
      case "<":
      case "<=":
      case ">":
      case ">=":
        return comparison(operator satisfies Comparison, left, right, location);
    }
    if (terms.length === 1) return operator === "-" ? opposite(left, location) : left;
    return arithmetic(operator as Arithmetic, left, right, location);
  }

  private negated(reference: Reference, names: NameResolver): CifTerm {
    const operand = names.value(reference);
    if (operand.type === "bool") return operand;
    const cause = `"not" takes ${quote(spelling(reference))} alone, which is not true or false; use brackets`;
    throw new InputError(cause, reference.location);
  }

  /** The two sides of `=` or `!=`, which must have one type. A bare label takes its type from the other side. */
  private alike([left, right]: readonly Phrase[], names: NameResolver): [CifTerm, CifTerm] {
    const [leading, other] = names.isLabel?.(left) ? [right, left] : [left, right];
    const first = this.term(leading, names);
    return [first, this.beside(first, other, names)];
  }

  /** A term of the same type as `other`. */
  private beside(other: CifTerm, phrase: Phrase, names: NameResolver): CifTerm {
    const label = other.type === "enum" ? names.label?.(phrase, other.labels ?? []) : undefined;
    return label === undefined ? this.typed(phrase, other, names) : term(other, constant(label));
  }

  private choice(arms: readonly Arm[], names: NameResolver, location: SourceLocation): CifTerm {
    const first = this.term(arms[0].body, names);
    const resultOf = (body: Phrase, at: number): CifTerm => (at === 0 ? first : this.beside(first, body, names));
    const alternatives = arms.map(({ when, body }, at) => ({ when, result: resultOf(body, at) }));
    return choice(alternatives, location);
  }

  private switch({ subject, cases, location }: Switch, names: NameResolver): CifTerm {
    const automaton = names.automaton(subject);
    const watched = automaton ?? this.term(subject, names);
    const covered = new Set<number>();
    const arms = cases.map(({ key, body }) => {
      if (!key) return { when: term(BOOL_DOMAIN, TRUE), body };
      const value = automaton ? locationKey(automaton, key) : this.beside(watched, key, names);
      if (value.value.op === "constant") covered.add(value.value.value);
      return { when: comparison("=", watched, value, key.location), body };
    });
    let missing = watched.min;
    while (covered.has(missing)) missing++;
    if (missing <= watched.max && cases.at(-1)?.key) {
      const value = quote(watched.labels?.[missing] ?? String(missing));
      throw new InputError(`this "switch" has no case for ${value}, and no "else"`, location);
    }
    return this.choice(arms, names, location);
  }
}

function locationKey(automaton: CifTerm, key: Phrase): CifTerm {
  const labels = automaton.labels ?? [];
  const name = key.form === "reference" ? spelling(key) : key.form === "literal" ? String(key.value) : undefined;
  if (name === undefined) throw new InputError("this case must be the name of a location", key.location);
  if (labels.includes(name)) return term(automaton, constant(labels.indexOf(name)));
  throw new InputError(`the automaton has no location ${quote(name)}${suggestion(name, labels)}`, key.location);
}
