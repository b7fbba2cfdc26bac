// Declares each component's names, and makes the instances of definitions.
import { InputError, type SourceLocation } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { counted, grouped, quote } from "../../base/text.js";
import { type Charge, countUpTo, MAX_NESTING, nestedTooDeep, pastFileLimit } from "../../files/limits.js";
import { constant } from "../../model/expression.js";
import { BOOL_DOMAIN, type Domain } from "../../model/model.js";
import type { Checker } from "./checker.js";
import { type Meaning, Scope } from "./scope.js";
import type {
  Body,
  Declaration,
  EventSyntax,
  Identifier,
  InstanceSyntax,
  Parameter,
  Phrase,
  TypePhrase,
  ValueSyntax,
  VariableSyntax,
} from "./syntax.js";
import { type CifTerm, choice, enumeration, INT_DOMAIN, locationTerm, term, variableTerm } from "./terms.js";

/** The body with its groups of one name merged, so that several files can each add to a group. */
function withGroupsMerged(body: Body): Body {
  const groups = new Map<string, Declaration[]>();
  const declarations = body.declarations.flatMap((declaration) => {
    if (declaration.form !== "component" || declaration.body.kind) return declaration;
    const earlier = groups.get(declaration.name);
    const members = earlier ?? [];
    for (const member of declaration.body.declarations) members.push(member);
    groups.set(declaration.name, members);
    return earlier ? [] : { ...declaration, body: { declarations: members, locations: [] } };
  });
  return { ...body, declarations };
}

type Equations = ReadonlyMap<string, Phrase>;

/** The equations among some statements. `open` has the variables that are declared with no value. */
function equationsAmong(statements: readonly Declaration[], open: ReadonlySet<string>): Equations {
  const equations = new Map<string, Phrase>();
  for (const statement of statements) {
    if (statement.form !== "equation") continue;
    const { name, value, location } = statement;
    if (equations.has(name)) throw new InputError(`${quote(name)} already has an equation here`, location);
    if (!open.has(name)) {
      const cause = `this component has no alg variable ${quote(name)} that lacks a value`;
      throw new InputError(`${cause}${suggestion(name, [...open], 2)}`, location);
    }
    equations.set(name, value);
  }
  return equations;
}

export class Components {
  private readonly equations = new Map<Scope, { everywhere: Equations; local: readonly Equations[] }>();
  private readonly chargeComponents: Charge;

  constructor(private readonly checker: Checker) {
    this.chargeComponents = countUpTo(checker.limits.items / 64, "the model has", "components");
  }

  top(declarations: readonly Declaration[], location: SourceLocation): Scope {
    return this.fill(new Scope("", withGroupsMerged({ declarations, locations: [] }), location));
  }

  private fill(scope: Scope): Scope {
    const { body, location } = scope;
    let depth = 0;
    for (let above = scope.parent; above; above = above.parent)
      if (++depth > MAX_NESTING) throw nestedTooDeep(location);
    this.chargeComponents(1, location);
    this.checker.charge(body.declarations.length, location);
    for (const { statements } of body.locations) this.checker.charge(1 + statements.length, location);
    const open = new Set(body.declarations.flatMap((one) => (one.form === "alg" && !one.value ? one.name : [])));
    const local = body.locations.map(({ statements }) => equationsAmong(statements, open));
    this.equations.set(scope, { everywhere: equationsAmong(body.declarations, open), local });
    for (const declaration of body.declarations) {
      if (declaration.form === "enum") this.declareEnumeration(scope, declaration, declaration.literals);
      else if ("name" in declaration && declaration.form !== "equation") {
        this.declare(scope, declaration, () => this.meaning(scope, declaration));
      }
    }
    body.locations.forEach(({ name, location }, index) => {
      if (name !== undefined) scope.declare({ name, location }, () => ({ sort: "location", owner: scope, index }));
      else if (body.locations.length > 1) throw new InputError("a location beside others needs a name", location);
    });
    return scope;
  }

  private declare(scope: Scope, identifier: Identifier, work: () => Meaning): void {
    scope.declare(identifier, () => this.checker.nested(identifier.location, work));
  }

  private declareEnumeration(scope: Scope, identifier: Identifier, literals: readonly Identifier[]): void {
    this.checker.charge(literals.length, identifier.location);
    const domain = enumeration(literals.map(({ name }) => name));
    scope.declare(identifier, () => ({ sort: "type", domain }));
    literals.forEach((literal, at) => {
      scope.declare(literal, () => ({ sort: "value", term: term(domain, constant(at)) }));
    });
  }

  private meaning(
    scope: Scope,
    syntax: Exclude<Extract<Declaration, Identifier>, { form: "enum" | "equation" }>,
  ): Meaning {
    const name = scope.absolute(syntax.name);
    switch (syntax.form) {
      case "component": {
        const body = withGroupsMerged(syntax.body);
        return { sort: "component", scope: this.fill(new Scope(name, body, syntax.location, scope, scope)) };
      }
      case "instance":
        return { sort: "component", scope: this.instance(scope, syntax) };
      case "definition":
        return { sort: "definition", syntax, home: scope };
      case "event":
        return { sort: "event", event: { name, syntax, carries: this.carried(scope, syntax) } };
      case "type":
        return { sort: "type", domain: this.domain(scope, syntax) };
      case "disc":
      case "input":
        return this.variable(scope, syntax);
      case "const":
      case "alg":
        return { sort: "value", term: this.value(scope, syntax) };
    }
  }

  private instance(parent: Scope, { name, location, definition, values }: InstanceSyntax): Scope {
    const { syntax, home } = parent.expect("definition", definition);
    for (let above: Scope | undefined = parent; above; above = above.parent) {
      if (above.definition !== syntax) continue;
      const cause = `the definition ${quote(syntax.name)} is recursive: it holds an instance of itself`;
      throw new InputError(cause, location);
    }
    const { parameters } = syntax;
    if (values.length !== parameters.length) {
      const cause = `${quote(syntax.name)} takes ${counted(parameters.length, "argument")}, not ${values.length}`;
      throw new InputError(cause, definition.location);
    }
    this.checker.charge(parameters.length, location);
    const scope = new Scope(parent.absolute(name), withGroupsMerged(syntax.body), location, home, parent, syntax);
    parameters.forEach((parameter, at) => {
      this.declare(scope, parameter, () => this.argument(scope, parameter, parent, values[at]));
    });
    return this.fill(scope);
  }

  private argument(instance: Scope, parameter: Parameter, caller: Scope, phrase: Phrase): Meaning {
    const misfit = (wanted: string): InputError =>
      new InputError(`the parameter ${quote(parameter.name)} takes ${wanted}, and this is not one`, phrase.location);
    switch (parameter.form) {
      case "alg":
        return { sort: "value", term: this.checker.fitted(phrase, this.domain(instance, parameter), caller) };
      case "location":
        return caller.expect("location", phrase);
      case "event": {
        const meaning = caller.expect("event", phrase);
        if (parameter.controllable !== !meaning.event.syntax.controllable) return meaning;
        throw misfit(parameter.controllable ? "a controllable event" : "an uncontrollable event");
      }
      case "component": {
        const meaning = caller.expect("component", phrase);
        const { syntax } = (instance.outer ?? instance).expect("definition", parameter.definition);
        if (meaning.scope.definition === syntax) return meaning;
        throw misfit(`an instance of ${quote(syntax.name)}`);
      }
    }
  }

  private carried(scope: Scope, { name, carries }: EventSyntax): Domain | "void" | undefined {
    if (carries === undefined || carries === "void") return carries;
    if (carries.form === "reference" && carries.path.length === 1 && !scope.hasType(carries.path[0])) {
      const cause = `${quote(carries.path[0])} is no type that a channel could carry, so perhaps a comma or a semicolon is missing after it`;
      throw new InputError(cause, carries.location);
    }
    return this.domain(scope, { name, type: carries });
  }

  private domain(scope: Scope, { name, type }: { name: string; type: TypePhrase }): Domain {
    if (type.form === "reference") return scope.forTypeOf(name, type).expect("type", type).domain;
    if (type.form === "bool") return BOOL_DOMAIN;
    if (!type.range) return INT_DOMAIN;
    const [min, max] = type.range.map((bound) => this.fixed(scope, bound, INT_DOMAIN).min);
    if (min > max) throw new InputError(`the range ${min}..${max} is empty`, type.location);
    return { type: "int", min, max };
  }

  private variable(scope: Scope, { form, name, type }: VariableSyntax): Meaning {
    const domain = this.domain(scope, { name, type });
    if (domain === INT_DOMAIN)
      throw new InputError(`the variable ${quote(name)} needs a range, such as int[0..9]`, type.location);
    const { items, hasWideInputs } = this.checker.limits;
    // Each value of an input is an event, so an input may have fewer.
    const [values, most] = [domain.max - domain.min + 1, items / (form === "input" && !hasWideInputs ? 2048 : 32)];
    const limit = `${form === "input" ? "an input" : "a variable"} may have ${grouped(most)}`;
    if (values > most) throw pastFileLimit(`this range has ${grouped(values)} values, and ${limit}`, type.location);
    const variable = scope.variables.get(name) ?? -1;
    const owner = form === "disc" ? scope : undefined;
    return { sort: "variable", owner, variable, term: variableTerm(domain, variable) };
  }

  private fixed(scope: Scope, phrase: Phrase, domain: Domain): CifTerm {
    const found = this.checker.fitted(phrase, domain, scope);
    if (found.value.op === "constant") return found;
    throw new InputError("this must be constant, but it depends on the state", phrase.location);
  }

  private value(scope: Scope, { form, name, type, value, location }: ValueSyntax): CifTerm {
    const domain = this.domain(scope, { name, type });
    if (value) return form === "const" ? this.fixed(scope, value, domain) : this.checker.fitted(value, domain, scope);
    const { locations } = scope.body;
    this.checker.charge(locations.length, location);
    const everywhere = this.equations.get(scope)?.everywhere.get(name);
    const local = this.equations.get(scope)?.local.map((equations) => equations.get(name)) ?? [];
    const some = local.find((phrase) => phrase !== undefined);
    if (everywhere && some)
      throw new InputError(`${quote(name)} already has an equation for all locations`, some.location);
    if (everywhere) return this.checker.fitted(everywhere, domain, scope);
    if (!some) throw new InputError(`${quote(name)} has neither a value nor an equation`, location);
    const alternatives = local.map((phrase, at) => {
      if (!phrase) throw new InputError(`this location has no equation for ${quote(name)}`, locations[at].location);
      return { when: locationTerm(scope.variable, at), result: this.checker.fitted(phrase, domain, scope) };
    });
    return choice(alternatives, location);
  }
}
