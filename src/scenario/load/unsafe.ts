// Reads the items of `unsafe`, or of one hazard: states, maps and expressions.

import { Names } from "../../automata/automaton.js";
import { groupedBy } from "../../base/arrays.js";
import { InputError, type SourceLocation } from "../../base/errors.js";
import { suggestion } from "../../base/nearest.js";
import { quote } from "../../base/text.js";
import type { Path, Tree } from "../../files/document.js";
import { type NameList, namesAt } from "../../files/shape.js";
import { readFormula } from "../../formats/cif/formula.js";
import { and, isIn, variablesOf } from "../../model/expression.js";
import { type Formula, type Kind, type Model, valueName } from "../../model/model.js";
import type { System } from "../../model/system.js";
import type { Hazard } from "../scenario.js";
import { lazyLocation } from "./context.js";
import type { UnsafeSource } from "./schema.js";

export type Condition = Hazard["conditions"][number];

const notOfPlant = (name: string, kind: Kind, location: SourceLocation): InputError =>
  new InputError(`${quote(name)} is a ${kind}'s, and only the plant's state can be unsafe`, location);

export class ConditionReader {
  private readonly labels: Names[] = [];
  private readonly own: ReadonlySet<number>;
  /** The plant's variables by name. Only plain modules can share one. */
  private readonly byName: ReadonlyMap<string, number[]>;
  /** Whether the plant is one plain automaton, whose states need no prefix. */
  private readonly isLone: boolean;

  constructor(
    /** The model as its reader gave it, since that knows more names than the variables'. */
    private readonly model: Model,
    private readonly plant: System,
  ) {
    this.own = new Set(plant.variables);
    this.isLone = plant.modules?.length === 1;
    this.byName = groupedBy(plant.variables, (variable) => [model.variables[variable].name]);
  }

  /** The condition that a variable has one of these values. */
  among(variable: number, values: readonly number[]): Formula {
    const about = this.model.variables[variable];
    const prefix = this.isLone ? "" : `${about.name}${about.role === "location" ? "." : " = "}`;
    const text = values.map((value) => prefix + valueName(about, value)).join(" or ");
    const term = { holds: isIn(variable, values), text };
    return { ...term, terms: [term] };
  }

  conditions(source: UnsafeSource | undefined, tree: Pick<Tree, "location">, at: Path): Condition[] {
    return [source ?? []].flat().map((item, index) => {
      const location = (...steps: Path): SourceLocation =>
        tree.location([...at, ...(Array.isArray(source) ? [index] : []), ...steps]);
      if (typeof item === "string") return { ...this.fromText(item, location), location };
      return { ...this.fromMap(item, location), isMap: true, location };
    });
  }

  /** The items in a flag's text. For a plant of one automaton, commas separate states, unless a state has that very name. */
  statesIn(text: string): string[] {
    const isList = this.isLone && this.labelsOf(0).find(text) === undefined;
    return isList ? text.split(",").flatMap((name) => name.trim() || []) : [text];
  }

  private labelsOf(variable: number): Names {
    this.labels[variable] ??= new Names(this.model.variables[variable].labels);
    return this.labels[variable];
  }

  private fromText(text: string, location: () => SourceLocation): Formula {
    const { model, plant } = this;
    if (this.isLone) return this.among(0, [this.valueOf(0, text, location)]);
    const owner = plant.modules?.find((_, module) => this.labelsOf(module).find(text) !== undefined);
    if (owner)
      throw new InputError(`the plant has modules, so say whose state is unsafe: {${owner.name}: ${text}}`, location());
    const formula = readFormula(text, model, lazyLocation(location));
    for (const variable of variablesOf(formula.holds)) {
      const { name, kind } = model.variables[variable];
      if (!this.own.has(variable)) throw notOfPlant(name, kind, location());
      // This refuses a name that two modules share.
      this.variableOf(name, location);
    }
    return formula;
  }

  private fromMap(map: Readonly<Record<string, NameList>>, location: (...steps: Path) => SourceLocation): Formula {
    const entries = Object.entries(map).map(([name, list]) => {
      const variable = this.variableOf(name, () => location(name));
      // zod skips a key named `__proto__`, so its value may be anything.
      const listed = Array.isArray(list) || typeof list === "string" ? namesAt(list, [name]) : [];
      const values = listed.map(([text, at]) =>
        this.valueOf(variable, typeof text === "string" ? text : "", () => location(...at)),
      );
      return { term: this.among(variable, values).terms[0], count: values.length };
    });
    if (entries.length === 0 || entries.some(({ count }) => count === 0))
      throw new InputError("an unsafe condition must give a state for each module that it names", location());
    const terms = entries.map(({ term }) => term);
    const texts = entries.map(({ term, count }) => (count > 1 && entries.length > 1 ? `(${term.text})` : term.text));
    return { holds: and(terms.map(({ holds }) => holds)), text: texts.join(" and "), terms };
  }

  private variableOf(name: string, location: () => SourceLocation): number {
    const found = this.byName.get(name);
    if (found?.length === 1) return found[0];
    if (found) throw new InputError(`two modules are named ${quote(name)}; give one another "name"`, location());
    const kind = this.model.variables.find((variable) => variable.name === name)?.kind;
    if (kind) throw notOfPlant(name, kind, location());
    const noun = this.plant.modules ? "module" : "automaton or variable";
    const hint = suggestion(name, [...this.byName.keys()]);
    throw new InputError(`the plant has no ${noun} ${quote(name)}${hint}`, location());
  }

  private valueOf(variable: number, text: string, location: () => SourceLocation): number {
    const { name, role, labels, min, max } = this.model.variables[variable];
    if (labels === undefined) {
      if (/^[-+]?\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text) + 0;
      const cause = `${quote(name)} is a whole number from ${min} to ${max}, and never ${quote(text)}`;
      throw new InputError(cause, location());
    }
    const value = this.labelsOf(variable).find(text);
    if (value !== undefined) return value;
    const owner = this.isLone ? "the plant" : `${this.plant.modules ? "the module " : ""}${quote(name)}`;
    const noun = role === "location" ? "state" : "value";
    throw new InputError(`${owner} has no ${noun} ${quote(text)}${suggestion(text, labels)}`, location());
  }
}
