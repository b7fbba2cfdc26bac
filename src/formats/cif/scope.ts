// What names stand for. Each instance of a definition has a scope of its own, so a name in one has a single meaning.
import { InputError, type SourceLocation } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import type { Domain } from "../../model/model.js";
import type { NameResolver } from "./checker.js";
import { checkTruthSpelling } from "./refusals.js";
import {
  type Body,
  type DefinitionSyntax,
  type EventSyntax,
  type Identifier,
  type Phrase,
  type Reference,
  spelling,
} from "./syntax.js";
import { type CifTerm, enumeration, locationTerm, variableTerm } from "./terms.js";

export interface DeclaredEvent {
  readonly name: string;
  readonly syntax: EventSyntax;
  /** What the event carries, if it is a channel. */
  readonly carries?: Domain | "void";
}

export type Meaning =
  | { readonly sort: "component"; readonly scope: Scope }
  | { readonly sort: "definition"; readonly syntax: DefinitionSyntax; readonly home: Scope }
  | { readonly sort: "event"; readonly event: DeclaredEvent }
  | { readonly sort: "location"; readonly owner: Scope; readonly index: number }
  /** An input has no `owner`, since no automaton can assign it. */
  | { readonly sort: "variable"; readonly owner?: Scope; readonly variable: number; readonly term: CifTerm }
  | { readonly sort: "value"; readonly term: CifTerm }
  | { readonly sort: "type"; readonly domain: Domain };

type Sort = Meaning["sort"];
export type Of<S extends Sort> = Extract<Meaning, { sort: S }>;

const NOUNS: Readonly<Record<Sort, string>> = {
  component: "a component",
  definition: "a definition",
  event: "an event",
  location: "a location",
  variable: "a variable",
  value: "a value",
  type: "a type",
};

/** What a location without a name is shown as. */
const NAMELESS = "*";

interface Entry {
  readonly location: SourceLocation;
  readonly work: () => Meaning;
  meaning?: Meaning;
  working: boolean;
}

export class Scope implements NameResolver {
  /** The number of an automaton's location among the variables. Components are numbered before any term is made. */
  variable = -1;
  /** The numbers of its `disc` and `input` variables. */
  readonly variables = new Map<string, number>();
  readonly locations: Domain;
  private readonly entries = new Map<string, Entry>();

  constructor(
    /** The component's absolute name. That of the top is empty. */
    readonly name: string,
    readonly body: Body,
    readonly location: SourceLocation,
    /** The lexically enclosing scope. For an instance, that of its definition. */
    readonly outer?: Scope,
    /** The component that it is part of. */
    readonly parent?: Scope,
    readonly definition?: DefinitionSyntax,
  ) {
    this.locations = enumeration(body.locations.map(({ name }) => name ?? NAMELESS));
  }

  absolute(name: string): string {
    return this.name === "" ? name : `${this.name}.${name}`;
  }

  /** A name may be used before it is declared, so its meaning is worked out when first asked for. */
  declare({ name, location }: Identifier, work: () => Meaning): void {
    const first = this.entries.get(name)?.location;
    if (first) {
      const where = first.file === location.file ? `on line ${first.line}` : `at ${first.file}:${first.line}`;
      throw new InputError(`${quote(this.absolute(name))} is already declared ${where}`, location);
    }
    this.entries.set(name, { location, work, working: false });
  }

  /** Whether a type of this name is declared here or further out. */
  hasType(name: string): boolean {
    const isOwn = this.body.declarations.some(
      (one) => (one.form === "type" || one.form === "enum") && one.name === name,
    );
    return isOwn || (this.outer?.hasType(name) ?? false);
  }

  /** The meaning of a name that is declared here. */
  own({ name, location }: Identifier): Meaning {
    const entry = this.entries.get(name);
    if (!entry) {
      const owner = this.name === "" ? "the model's top level" : quote(this.name);
      throw new InputError(`${owner} has no ${quote(name)}${suggestion(name, [...this.entries.keys()])}`, location);
    }
    if (entry.meaning) return entry.meaning;
    if (entry.working) throw new InputError(`${quote(this.absolute(name))} is defined in terms of itself`, location);
    entry.working = true;
    entry.meaning = entry.work();
    return entry.meaning;
  }

  /**
   * The scope in which to look up the type in the declaration of `name`. Neither `name` itself nor a parameter can be
   * a type, so in `alg Mode Mode` the first word is looked up in the enclosing scope.
   */
  forTypeOf(name: string, { anchor, path }: Reference): Scope {
    const isParameter = this.definition?.parameters.some((parameter) => parameter.name === path[0]);
    return anchor === "" && (path[0] === name || (isParameter && path.length === 1)) ? (this.outer ?? this) : this;
  }

  resolve(reference: Reference): Meaning {
    const { path, location } = reference;
    let meaning = this.start(reference).own({ name: path[0], location });
    for (let at = 1; at < path.length; at++) {
      if (meaning.sort !== "component") {
        const through = quote(path.slice(0, at).join("."));
        throw new InputError(`${through} is ${NOUNS[meaning.sort]}, so it has no ${quote(path[at])}`, location);
      }
      meaning = meaning.scope.own({ name: path[at], location });
    }
    return meaning;
  }

  private start({ anchor, path: [name], location }: Reference): Scope {
    for (let scope: Scope | undefined = this; scope; scope = scope.outer) {
      if (anchor === "" ? scope.entries.has(name) : !scope.outer || (anchor === "." && scope.definition)) return scope;
    }
    checkTruthSpelling(name, location);
    throw new InputError(`nothing named ${quote(name)} is declared here${this.hint(name)}`, location);
  }

  private hint(name: string): string {
    const visible: string[] = [];
    for (let scope: Scope | undefined = this; scope; scope = scope.outer) {
      for (const [known, { meaning }] of scope.entries) {
        // The commonest mistake is to leave out the component that the name belongs to.
        if (meaning?.sort === "component" && meaning.scope.entries.has(name)) {
          return `; did you mean ${quote(`${known}.${name}`)}?`;
        }
        visible.push(known);
      }
    }
    return suggestion(name, visible);
  }

  expect<S extends Sort>(sort: S, phrase: Phrase): Of<S> {
    if (phrase.form !== "reference") throw new InputError(`this must be the name of ${NOUNS[sort]}`, phrase.location);
    const meaning = this.resolve(phrase);
    if (meaning.sort === sort) return meaning as Of<S>;
    throw new InputError(`${quote(spelling(phrase))} is ${NOUNS[meaning.sort]}, not ${NOUNS[sort]}`, phrase.location);
  }

  value(reference: Reference): CifTerm {
    const meaning = this.resolve(reference);
    if ("term" in meaning) return meaning.term;
    if (meaning.sort === "location") return locationTerm(meaning.owner.variable, meaning.index);
    const name = spelling(reference);
    const first = meaning.sort === "component" ? meaning.scope.body.locations[0]?.name : undefined;
    const hint = first ? `; name one of its locations, such as ${quote(`${name}.${first}`)}` : "";
    throw new InputError(`${quote(name)} is ${NOUNS[meaning.sort]}, and has no value${hint}`, reference.location);
  }

  automaton(phrase: Phrase): CifTerm | undefined {
    const meaning = phrase.form === "reference" ? this.resolve(phrase) : undefined;
    const scope = phrase.form === "self" ? this : meaning?.sort === "component" ? meaning.scope : undefined;
    return scope?.body.kind ? variableTerm(scope.locations, scope.variable) : undefined;
  }
}
