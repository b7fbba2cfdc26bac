import { cached, once } from "../../base/cached.js";
import { InputError, type SourceLocation } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import { fileLimits } from "../../files/limits.js";
import { constant } from "../../model/expression.js";
import type { Formula, Model } from "../../model/model.js";
import { Checker, type NameResolver } from "./checker.js";
import { formulaDialect, tokenize } from "./lexer.js";
import { PhraseParser } from "./phrase-parser.js";
import { checkTruthSpelling } from "./refusals.js";
import type { Phrase, Reference } from "./syntax.js";
import { type CifTerm, locationTerm, term, variableTerm } from "./terms.js";

/** A reference as one name, since names in other formats may hold dots themselves. */
const nameOf = ({ path }: Reference): string => path.join(".").normalize("NFC");

/** A model's absolute names. */
class ModelNames implements NameResolver {
  private readonly terms = new Map<string, CifTerm>();
  private readonly automata = new Map<string, number>();

  constructor(private readonly model: Model) {
    for (const definition of model.definitions ?? [])
      this.terms.set(definition.name, term(definition, definition.value));
    model.variables.forEach((variable, number) => {
      if (variable.role !== "broken") this.terms.set(variable.name, variableTerm(variable, number));
      if (variable.role === "location") this.automata.set(variable.name, number);
    });
  }

  value(reference: Reference): CifTerm {
    const name = nameOf(reference);
    const found = this.terms.get(name) ?? this.location(name) ?? this.literal(name);
    if (found) return found;
    checkTruthSpelling(name, reference.location);
    throw new InputError(`the model has no location or variable ${quote(name)}${this.hint(name)}`, reference.location);
  }

  private location(name: string): CifTerm | undefined {
    for (let dot = name.indexOf("."); dot >= 0; dot = name.indexOf(".", dot + 1)) {
      const variable = this.automata.get(name.slice(0, dot));
      if (variable === undefined) continue;
      const location = this.model.variables[variable].labels?.indexOf(name.slice(dot + 1)) ?? -1;
      if (location >= 0) return locationTerm(variable, location);
    }
    return undefined;
  }

  private literal(name: string): CifTerm | undefined {
    const owner = this.model.variables.find(({ role, labels }) => role !== "location" && labels?.includes(name));
    return owner && term(owner, constant(owner.labels?.indexOf(name) ?? 0));
  }

  private hint(name: string): string {
    const names = [...this.terms.keys()].filter((known) => !this.automata.has(known));
    for (const [automaton, variable] of this.automata) {
      for (const label of this.model.variables[variable].labels ?? []) names.push(`${automaton}.${label}`);
    }
    const longer = names.find((known) => known.endsWith(`.${name}`));
    return longer === undefined ? suggestion(name, names) : `; did you mean ${quote(longer)}?`;
  }

  automaton(phrase: Phrase): CifTerm | undefined {
    return phrase.form === "reference" && this.automata.has(nameOf(phrase)) ? this.value(phrase) : undefined;
  }

  isLabel(phrase: Phrase): boolean {
    if (phrase.form !== "reference" || this.terms.has(nameOf(phrase))) return false;
    return this.model.variables.some(({ labels }) => labels?.includes(nameOf(phrase)));
  }

  label(phrase: Phrase, labels: readonly string[]): number | undefined {
    if (phrase.form !== "reference" && phrase.form !== "literal") return undefined;
    const name = phrase.form === "literal" ? String(phrase.value) : nameOf(phrase);
    if (labels.includes(name)) return labels.indexOf(name);
    if (phrase.form === "literal" || this.terms.has(name)) return undefined;
    throw new InputError(`${quote(name)} is not a value that it can have${suggestion(name, labels)}`, phrase.location);
  }
}

const dialect = once(formulaDialect);
const namesOf = cached((model: Model) => new ModelNames(model));

/** Parses an expression that is written outside a model file. `texts` has its text, and that of each `and` or `or` operand. */
function parsed(text: string, location: SourceLocation): { phrase: Phrase; texts: ReadonlyMap<Phrase, string> } {
  const tokens = tokenize(text, dialect(), () => location, fileLimits().items);
  const parser = new PhraseParser(tokens, dialect());
  parser.texts = new Map();
  const phrase = parser.phrase();
  parser.expect("<end>", "an operator");
  return { phrase, texts: parser.texts.set(phrase, parser.textSince(0)) };
}

/** Reads an expression in CIF's syntax, over the absolute names of a model. Errors are reported at `location`. */
export function readExpression(text: string, model: Model, location: SourceLocation): Omit<CifTerm, "depth"> {
  const { depth: _, ...typed } = new Checker(fileLimits()).term(parsed(text, location).phrase, namesOf(model));
  return typed;
}

/** Reads a Boolean condition as `readExpression` does, and also gives the operands of its outermost `and` or `or`. */
export function readFormula(text: string, model: Model, location: SourceLocation): Formula {
  const { phrase, texts } = parsed(text, location);
  const checker = new Checker(fileLimits());
  const termOf = (part: Phrase): Formula["terms"][number] => ({
    holds: checker.all([part], namesOf(model)).value,
    text: texts.get(part) ?? "",
  });
  const whole = termOf(phrase);
  const joins = phrase.form === "operation" && (phrase.operator === "and" || phrase.operator === "or");
  return { ...whole, terms: joins ? phrase.operands.map(termOf) : [whole] };
}
