/** What a project declares, by name, with each block's inheritance written out. */

import { getOrCompute } from "../../base/cached.js";
import { InputError } from "../../base/errors.js";
import { quote } from "../../base/text.js";
import { ast } from "../syntax/build.js";
import { checkProgramLimit, Nesting } from "../syntax/limits.js";
import { rewriteAst, walkAst } from "../syntax/rewrite.js";
import {
  type AstBody,
  type AstExpression,
  type AstName,
  type AstProject,
  type AstType,
  type AstUnit,
  type AstVariable,
  lastName,
} from "../syntax/tree.js";
import { declaredOnce } from "./names.js";
import type { StandardBlocks } from "./standard-blocks.js";

/** Whether an expression is `THIS^` or `SUPER^`. */
export const isSelf = (node: AstExpression, key: "THIS" | "SUPER"): boolean =>
  node.form === "dereference" && node.of.form === "name" && node.of.name.key === key;

/** The name that a variable's path starts with. */
export function firstName(path: AstExpression): AstName | undefined {
  return path.form === "name" ? path.name : "of" in path ? firstName(path.of) : undefined;
}

/** The names, in capitals, of the types that a type is made of. */
export function typeNames(type: AstType): string[] {
  if (type.form === "array") return typeNames(type.element);
  if (type.form === "struct") return type.members.flatMap((member) => typeNames(member.type));
  return type.form === "named" ? [type.name.key] : [];
}

/** A method's VAR_INST belong to the instance. They move to its owner, under the method's name. */
function withInstanceVariables(unit: AstUnit): AstUnit {
  const variables = [...unit.variables];
  const parts = unit.parts?.map((part) => {
    const moved = new Map<string, AstName>();
    for (const variable of part.variables.filter(({ section }) => section === "VAR_INST")) {
      const name = ast.name(`${unit.name.text}_${part.name.text}_${variable.name.text}`, variable.name.span);
      moved.set(variable.name.key, name);
      variables.push({ ...variable, name, section: "VAR" });
    }
    if (moved.size === 0) return part;
    const body = rewriteAst(part.body, {
      expression: (node) => (node.form === "name" ? { ...node, name: moved.get(node.name.key) ?? node.name } : node),
    });
    return { ...part, body, variables: part.variables.filter(({ name }) => !moved.has(name.key)) };
  });
  return parts ? { ...unit, variables, parts } : unit;
}

/** A block with what it inherits. For SUPER^, it keeps its base's body and parts as `Base^` and `Base^Part`. */
function extending(unit: AstUnit, base: AstUnit): AstUnit {
  const inherited = ({ text, span }: AstName): AstName => ast.name(`${base.name.text}^${text}`, span);
  const withoutSuper = (body: AstBody): AstBody =>
    rewriteAst(body, {
      expression(node) {
        if (isSelf(node, "SUPER")) return ast.variable(`${base.name.text}^`, node.span);
        if (node.form !== "member" || node.of.form !== "name" || node.of.name.key !== `${base.name.key}^`) return node;
        return { form: "name", name: hasPart(base, node.name.key) ? inherited(node.name) : node.name, span: node.span };
      },
    });
  const own = (unit.parts ?? []).map((part) => ({ ...part, body: withoutSuper(part.body) }));
  const isOverridden = (part: AstUnit): boolean =>
    own.some(({ name, kind }) => name.key === part.name.key && kind === part.kind);
  const parts: AstUnit[] = [
    ...own,
    ...(base.parts ?? []).filter((part) => !isOverridden(part)),
    ...(base.parts ?? [])
      .filter(({ name }) => !name.key.includes("^"))
      .map((part) => ({ ...part, name: inherited(part.name) })),
    { kind: "ACTION", name: inherited({ ...base.name, text: "" }), variables: [], body: base.body },
  ];
  const variables = [...base.variables, ...unit.variables];
  return { ...unit, variables, body: withoutSuper(unit.body), parts, base: base.base };
}

/** A variable's declaration, and the unit whose constants that may use. */
export interface Declared {
  readonly variable: AstVariable;
  readonly unit?: AstUnit;
}

export class Declarations {
  readonly types: ReadonlyMap<string, AstVariable>;
  /** A unit still has its `base` only if that has no source. */
  readonly units = new Map<string, AstUnit>();
  /** The lists of globals. Those that are in none are under the empty name. */
  readonly lists = new Map<string, ReadonlyMap<string, AstVariable>>();
  /** The names, in capitals, of the instances and functions whose EN or ENO some code uses. */
  readonly enabled = new Set<string>();
  /** Whether the alarm's condition is being checked. An undeclared name there is an error, and never a library's. */
  isAlarm = false;
  private readonly globals = new Map<string, AstVariable>();
  private readonly mentioned = new Set<string>();
  private readonly owners = new Map<AstUnit, AstUnit>();
  private readonly locals = new Map<AstUnit, ReadonlyMap<string, AstVariable>>();

  constructor(
    readonly project: AstProject,
    readonly standardBlock: StandardBlocks,
  ) {
    declaredOnce([...project.types, ...project.units]);
    this.types = declaredOnce(project.types);
    const [written, nesting] = [declaredOnce(project.units), new Nesting()];
    const flattened = (unit: AstUnit): AstUnit => {
      const known = this.units.get(unit.name.key);
      if (known) return known;
      const [own, base] = [withInstanceVariables(unit), unit.base && written.get(unit.base.key)];
      const whole = base ? nesting.within(unit.name.span, () => extending(own, flattened(base))) : own;
      const ancestors = whole.parts?.filter(({ name }) => name.key.endsWith("^")).length ?? 0;
      checkProgramLimit("nesting", ancestors, unit.name.span);
      // An inherited part is copied, so that each has one owner.
      const result = { ...whole, parts: whole.parts?.map((part) => ({ ...part })) };
      for (const part of result.parts ?? []) this.owners.set(part, result);
      this.units.set(unit.name.key, result);
      return result;
    };
    for (const unit of project.units) {
      flattened(unit);
      for (const { body } of [unit, ...(unit.parts ?? [])]) this.noteEnabling(body);
    }
    for (const key of new Set(project.globals.map(({ list }) => list?.key ?? "")))
      this.lists.set(key, declaredOnce(project.globals.filter(({ list }) => (list?.key ?? "") === key)));
    for (const variable of project.globals)
      if (!this.globals.has(variable.name.key) || this.globals.get(variable.name.key)?.qualifiedOnly)
        this.globals.set(variable.name.key, variable);
  }

  private noteEnabling(body: AstBody): void {
    const isEnabling = (name?: AstName): boolean => name?.key === "EN" || name?.key === "ENO";
    walkAst(body, (node) => {
      if (node.form === "member" && isEnabling(node.name)) this.enabled.add(lastName(node.of)?.key ?? "");
      if (node.form === "call" && node.arguments.some(({ name }) => isEnabling(name)))
        this.enabled.add(lastName(node.callee)?.key ?? "");
    });
  }

  /** The variable of a name in capitals, as the code of `unit` sees it. */
  variable(key: string, unit?: AstUnit): Declared | undefined {
    if (!unit) {
      const variable = this.globals.get(key);
      return variable && { variable };
    }
    const variable = getOrCompute(this.locals, unit, () => declaredOnce(unit.variables)).get(key);
    if (variable?.section === "VAR_EXTERNAL") return this.variable(key);
    return variable ? { variable, unit } : this.variable(key, this.owners.get(unit));
  }

  /** The names, as written, of the variables that the code of `unit` sees. */
  visibleNames(unit?: AstUnit): string[] {
    const own = (unit?.variables ?? this.project.globals).map(({ name }) => name.text);
    return unit ? [...own, ...this.visibleNames(this.owners.get(unit))] : own;
  }

  /** Whether an undeclared name is met for the first time. The search for a typo is slow, and is done only then. */
  isFirstMention(key: string): boolean {
    return !this.mentioned.has(key) && Boolean(this.mentioned.add(key));
  }

  /** The global that a VAR_EXTERNAL stands for. */
  external({ key, text, span }: AstName): AstVariable {
    const global = this.globals.get(key);
    if (global) return global;
    throw new InputError(`no VAR_GLOBAL declares ${quote(text)}; add the file of the configuration`, span);
  }

  /** The closure of some names in capitals: each unit or type among them adds the names that it may write or call. */
  reachedFrom(keys: Iterable<string>): Set<string> {
    const reached = new Set(keys);
    const add = (path: AstExpression): void => {
      if (path.form === "name" || path.form === "member") reached.add(path.name.key);
      if ("of" in path) add(path.of);
    };
    const addTypes = (variable?: AstVariable): void => {
      for (const name of variable ? typeNames(variable.type) : []) reached.add(name);
    };
    for (const key of reached) {
      addTypes(this.types.get(key));
      for (const list of this.lists.values()) addTypes(list.get(key));
      const unit = this.units.get(key);
      for (const { variables, body } of unit ? [unit, ...(unit.parts ?? [])] : []) {
        variables.forEach(addTypes);
        walkAst(body, (node) => {
          if (node.form === "assign") add(node.target);
          else if (node.form === "for") add(node.counter);
          else if (node.form === "call") [node.callee, ...node.arguments.map(({ value }) => value)].forEach(add);
          else if (node.form === "opaque" && "writes" in node) {
            if (node.writes !== "unit") node.writes.forEach(add);
            else for (const { name, section } of variables) if (section === "VAR_EXTERNAL") reached.add(name.key);
            for (const word of node.mentions ?? []) reached.add(word);
          }
        });
      }
    }
    return reached;
  }
}

/** Whether a unit has an action, a method or a property of a name in capitals. */
export const hasPart = (unit: AstUnit | undefined, key: string): boolean =>
  unit?.parts?.some(({ name }) => name.key === key) ?? false;

/** The part that has a name in capitals, and is of one of these kinds. */
export function partNamed(unit: AstUnit | undefined, key: string, ...kinds: AstUnit["kind"][]): AstUnit | undefined {
  return unit?.parts?.find(({ name, kind }) => name.key === key && kinds.includes(kind));
}
